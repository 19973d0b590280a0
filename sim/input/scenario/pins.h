/* Pins by the names that a scenario may give them. */
#ifndef SIM_INPUT_SCENARIO_PINS_H
#define SIM_INPUT_SCENARIO_PINS_H

#include "sim/input/scenario/json.h"

/* HW_PIN_OF() for "PD6", or for a switch such as "SW1". */
bool pin_by_name(const char *name, unsigned *pin);
unsigned json_as_pin(struct json *json, const cJSON *value);

#endif

/* Pins by the names that a scenario may give them. */
#ifndef SIM_INPUT_SCENARIO_PINS_H
#define SIM_INPUT_SCENARIO_PINS_H

#include "sim/input/scenario/json.h"

/* HW_PIN_OF() for "PD6", or for a switch such as "SW1". */
unsigned json_as_pin(struct json *json, const cJSON *value);

#endif

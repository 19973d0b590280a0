/* Times and frequencies, as people type them. */
#ifndef SIM_INPUT_SCENARIO_QUANTITY_H
#define SIM_INPUT_SCENARIO_QUANTITY_H

#include "sim/input/scenario/json.h"

/* In ticks of virtual time. */
uint64_t json_as_time(struct json *json, const cJSON *value, uint64_t min, uint64_t max,
                      uint64_t fallback);

/* In cycles at 80 MHz, to the nearest. */
uint64_t json_as_cycles(struct json *json, const cJSON *value, uint64_t min, uint64_t max,
                        uint64_t fallback);

/* The object's "period", or one over its "frequency", in ticks. `min` after a failure. */
uint64_t json_period(struct json *json, const cJSON *object, uint64_t min, uint64_t max);

/* "1.5 ms", for messages and comments. */
const char *json_spell_time(struct json *json, uint64_t ticks);

#endif

/* The `expect` block. */
#ifndef SIM_INPUT_SCENARIO_EXPECTATIONS_H
#define SIM_INPUT_SCENARIO_EXPECTATIONS_H

#include "sim/input/scenario/json.h"

extern const char *const expectation_conditions[];

void expectations_read(struct json *json, const cJSON *expect, struct scenario *scenario);

#endif

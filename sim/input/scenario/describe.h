/* The key `describe`, which says what a kernel of the user's own does. */
#ifndef SIM_INPUT_SCENARIO_DESCRIBE_H
#define SIM_INPUT_SCENARIO_DESCRIBE_H

#include "sim/input/scenario/json.h"

void describe_read(struct json *json, const cJSON *describe, struct scenario_description *given);

#endif

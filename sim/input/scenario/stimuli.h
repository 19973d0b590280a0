/* The `inputs` block. */
#ifndef SIM_INPUT_SCENARIO_STIMULI_H
#define SIM_INPUT_SCENARIO_STIMULI_H

#include "sim/input/scenario/json.h"

void stimuli_read(struct json *json, const cJSON *inputs, struct scenario *scenario);

#endif

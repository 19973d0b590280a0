/* The `inputs` block. */
#ifndef SIM_INPUT_SCENARIO_STIMULI_H
#define SIM_INPUT_SCENARIO_STIMULI_H

#include "sim/input/scenario/json.h"

void stimuli_read(struct json *json, const cJSON *inputs, const char *folder,
                  struct scenario *scenario);

/* Reads [1, 255] or "01 ff". The bytes last as long as the tree. */
const char *stimuli_read_bytes(struct json *json, const cJSON *value, size_t *length);

#endif

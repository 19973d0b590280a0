/* The choices that select what is built: the kernel's variants and the optimisation level. */
#ifndef SIM_INPUT_SCENARIO_CHOICES_H
#define SIM_INPUT_SCENARIO_CHOICES_H

#include "sim/input/scenario/json.h"

void choices_read(struct json *json, struct scenario *scenario);

/* Does the scenario agree with `when`, such as {"kernel.semaphore": ["spin", "cooperative"]}? */
bool choices_match(struct json *json, const cJSON *when);

#endif

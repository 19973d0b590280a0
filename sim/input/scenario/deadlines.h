/* The key `deadlines`: what releases a thread's jobs, and how soon each must end. */
#ifndef SIM_INPUT_SCENARIO_DEADLINES_H
#define SIM_INPUT_SCENARIO_DEADLINES_H

#include "sim/input/scenario/json.h"

/* The names of a scenario's own threads must have been published. */
void deadlines_read(struct json *json, const cJSON *deadlines, struct scenario *scenario);

#endif

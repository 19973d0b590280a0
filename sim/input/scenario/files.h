/* The user's own code: `sources`, `include`, `define`, `project`, `image` and `entry`. */
#ifndef SIM_INPUT_SCENARIO_FILES_H
#define SIM_INPUT_SCENARIO_FILES_H

#include "sim/input/scenario/json.h"

/* Paths are relative to `folder`. */
void files_read(struct json *json, const char *folder, struct scenario *scenario);

#endif

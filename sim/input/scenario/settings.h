/* --set PATH=VALUE: an edit of the scenario's tree, made before anything reads it. */
#ifndef SIM_INPUT_SCENARIO_SETTINGS_H
#define SIM_INPUT_SCENARIO_SETTINGS_H

#include "sim/input/scenario/json.h"

/* `option` is what the user typed, and is the place of the value in any later message. */
void settings_apply(struct json *json, const char *path, const char *value, const char *option);

#endif

/* An analog input's samples, from a CSV file as a spreadsheet or an oscilloscope saves it. */
#ifndef SIM_INPUT_SCENARIO_SAMPLES_H
#define SIM_INPUT_SCENARIO_SAMPLES_H

#include "hw_model/core/inputs.h"
#include "sim/input/scenario/json.h"

/* `csv` is a path relative to `folder`, or an object with that as "file". Each value must lie
 * between `least` and `most`. */
void samples_read(struct json *json, const cJSON *csv, const char *folder, double least,
                  double most, struct input *input);

#endif

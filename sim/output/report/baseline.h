/* An earlier report, to which the figures of a run are held. */
#ifndef SIM_OUTPUT_REPORT_BASELINE_H
#define SIM_OUTPUT_REPORT_BASELINE_H

#include <cJSON.h>

#include "sim/support/error.h"

/* Null, with the place in the file, unless it is the whole report of a scenario with this title. */
struct baseline *baseline_load(const char *path, const char *title, double tolerance_pct,
                               struct error *error);
void baseline_free(struct baseline *baseline); /* takes null too */

/* Gives `report` a failed expectation for each figure that has moved, or else one that passed. */
void baseline_check(const struct baseline *baseline, cJSON *report);

#endif

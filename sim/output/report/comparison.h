/* Several runs side by side. `reports` is an array, in which each has `varied`: the keys that were
 * varied, with its values. One that could not be built or run has `error` in place of figures. */
#ifndef SIM_OUTPUT_REPORT_COMPARISON_H
#define SIM_OUTPUT_REPORT_COMPARISON_H

#include "sim/output/report/figures.h"
#include "sim/output/report/report.h"

void comparison_text(const cJSON *reports, const struct figures *figures, struct report_style style,
                     struct text *out);

/* A row for each run, and a column for each key and figure. */
void comparison_csv(const cJSON *reports, const struct figures *figures, struct text *out);

/* A member of `varied` as one would type it. The caller frees it. */
char *comparison_spell(const cJSON *value);

#endif

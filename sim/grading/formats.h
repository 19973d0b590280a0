/* The forms in which grades are written. A grade is one submission's item of what `grade --json`
 * prints, and `grades` is an array of them. */
#ifndef SIM_GRADING_FORMATS_H
#define SIM_GRADING_FORMATS_H

#include "sim/grading/suite.h"

/* For the instructor. */
void format_table(const cJSON *grades, struct report_style style, struct text *out);
void format_csv(const struct suite *suite, const cJSON *grades, struct text *out);

/* Students may see these, so they give no more of a hidden test than its name and its score. The
 * page gives only the sum of those scores. */
void format_junit(const struct suite *suite, const cJSON *grades, struct text *out);
void format_gradescope(const struct suite *suite, const cJSON *grade, struct text *out);
void format_page(const struct suite *suite, const cJSON *grade, struct text *out);

#endif

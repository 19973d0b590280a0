/* What came of one test on one submission: an item of `tests[]`, as `grade --json` prints it.
 *
 * It has all the details of a hidden test too. Whoever shows it to a student must mind `hidden`. */
#ifndef SIM_GRADING_OUTCOME_H
#define SIM_GRADING_OUTCOME_H

#include "sim/grading/suite.h"

/* The values of `status`. */
#define OUTCOME_PASSED    "passed"
#define OUTCOME_FAILED    "failed"
#define OUTCOME_NOT_BUILT "not_built"
#define OUTCOME_TIMED_OUT "timed_out"

/* From what `run --json` or `explore --json` prints, and from what `check --json` does. */
cJSON *outcome_of_run(const struct suite_test *test, const cJSON *result);
cJSON *outcome_of_check(const struct suite_test *test, const cJSON *result);

/* For a test that gave no result. `message` may have many lines. */
cJSON *outcome_of_refusal(const struct suite_test *test, const char *status, const char *message);
cJSON *outcome_of_timeout(const struct suite_test *test);

bool outcome_is_hidden(const cJSON *outcome);

/* What an item of `expectations[]` found, on one line. The caller frees it. */
char *outcome_actual(const cJSON *expectation, size_t room);

/* Appends all that there is to tell of it, as plain lines. */
void outcome_describe(const cJSON *outcome, struct text *out);

#endif

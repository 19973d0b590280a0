/* Builds and runs one check on a lab, by itself. */
#ifndef SIM_GRADING_CHECK_RUN_H
#define SIM_GRADING_CHECK_RUN_H

#include "sim/grading/check.h"
#include "sim/grading/check_table.h"

#define CHECK_PASSED      "passed"
#define CHECK_FAILED      "failed"
#define CHECK_ADVICE      "advice"      /* it fails, as the course allows */
#define CHECK_NOT_WRITTEN "not_written" /* a function that it needs is missing or empty */
#define CHECK_WAITING     "waiting"     /* it cannot be judged until an earlier one holds */
#define CHECK_ABSENT      "absent"      /* the lab has no such step */

/* 2, 3 or 4; or else 0, with `error`. `notes` gets what the build has to say. */
unsigned check_recognise(const struct check_request *request, struct string_list *notes,
                         struct error *error);

/* An entry of `checks`, with `status`, `findings` and `end_us`. `settings` gets the scenario
 * settings that it ran with. Null, with `error`, if it does not build. */
cJSON *check_run(const struct check_request *request, const struct check *check,
                 struct string_list *settings, struct error *error);

#endif

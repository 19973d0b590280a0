/* Tests a kernel for Lab 2, 3 or 4 of the course against the promises of its calls, by linking it
 * with the programs in firmware/contract/. Everything runs on the firmware engine. */
#ifndef SIM_GRADING_CHECK_H
#define SIM_GRADING_CHECK_H

#include <cJSON.h>

#include "sim/output/report/report.h"
#include "sim/support/string_list.h"

struct check_request {
    const char *folder; /* of the lab */
    unsigned jobs;
    const struct string_list *libraries; /* may be null */
    bool may_borrow_switch;              /* the assembly is not the student's to write */
};

/* What `check --json` prints, which the caller deletes. Null, with `error`, if the lab does not
 * build or is none of the three. */
cJSON *check_lab(const struct check_request *request, struct error *error);

/* `target` is the lab as the user named it, quoted for a shell. */
void check_text(const cJSON *result, const char *target, struct report_style style,
                struct text *out);

/* "ok", "later" and so on, for the status of one of the checks. */
const char *check_word(const cJSON *check);

/* Runs the check of this name, and gives its entry of `checks`, which the caller deletes. It adds
 * the scenario settings with which the run repeats, up to its verdict at `end_us`. */
cJSON *check_repeat(const struct check_request *request, const char *name,
                    struct string_list *settings, struct error *error);

#endif

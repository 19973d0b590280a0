/* One test on one submission: build it, run it on the firmware engine, and score it. */
#ifndef SIM_GRADING_ATTEMPT_H
#define SIM_GRADING_ATTEMPT_H

#include "sim/grading/submission.h"

/* The member that holds a PNG of the run, in base 64. It is only for the student's page. */
#define ATTEMPT_PICTURE "picture"

struct attempt_request {
    const struct suite *suite;
    size_t test;
    const struct submission *submission;
    const char *scratch;               /* a folder that all attempts share */
    const struct string_list *secrets; /* see confine.h */
    const struct string_list *libraries;
    bool wants_picture;
};

/* Gives an outcome (outcome.h), or null after Ctrl-C. It limits the process for good, so call it in
 * a child. */
cJSON *attempt_run(const struct attempt_request *request);

#endif

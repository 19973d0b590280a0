/* Runs the programs in programs/, as programs/case.h describes them. */
#ifndef TESTS_SIM_ANALYSIS_CASES_H
#define TESTS_SIM_ANALYSIS_CASES_H

#include "tests/support/program.h"

#define ENGINE_COUNT 2
extern const char *const engines[ENGINE_COUNT];

struct test_case {
    const char *program; /* "threads" stands for threads.json */
    const char *name;
};

/* The report of one form of a case, which must end with `status`. The caller deletes it. */
cJSON *case_report(struct test_case which, bool faulty, const char *engine, int status);

/* Checks that `where` is the line marked for the case. */
void case_check_blame(struct test_case which, const char *where);

#endif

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

enum severity { WARNING, ERROR }; /* which are also the exit statuses */

struct wanted {
    const char *kind;
    enum severity severity;
    const char *context; /* null if either of two would be right */
    const char *message; /* a part of it */
    bool has_no_one_line;
};

#define WANTED(...) ((struct wanted){.kind = __VA_ARGS__})

void case_check_finding(struct test_case which, const cJSON *finding, struct wanted wanted);

/* On both engines: this form has no finding. */
void case_check_clean(struct test_case which, bool form);

/* On both engines: the faulty form has just this finding, and its twin has none. */
void case_check(const char *program, const char *name, struct wanted wanted);

#endif

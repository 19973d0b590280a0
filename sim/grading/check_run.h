/* Builds a lab with the test programs, and runs one check on it by itself. */
#ifndef SIM_GRADING_CHECK_RUN_H
#define SIM_GRADING_CHECK_RUN_H

#include "sim/build/build.h"
#include "sim/grading/check.h"
#include "sim/grading/check_table.h"

#define CHECK_PASSED      "passed"
#define CHECK_FAILED      "failed"
#define CHECK_ADVICE      "advice"      /* it fails, as the course allows */
#define CHECK_NOT_WRITTEN "not_written" /* a function that it needs is missing or empty */
#define CHECK_WAITING     "waiting"     /* it cannot be judged until an earlier one holds */
#define CHECK_ABSENT      "absent"      /* the lab has no such step */

struct check_kernel {
    struct check_request request;
    unsigned lab;
    struct scenario *scenario;
    struct program *program;    /* with all the test programs */
    unsigned init_ms;           /* that OS_Init takes */
    bool has_threads;           /* enough is written for a launch to be worth trying */
    struct string_list entries; /* the lab's functions that may be its steps */
};

/* False, with `error`, if the lab does not build or is none of the three. Close it even then. */
bool check_open(struct check_kernel *kernel, const struct check_request *request,
                struct error *error);
void check_close(struct check_kernel *kernel);

/* An entry of `checks`, with `status`, `findings`, and the stretch that is worth a look, from
 * `start_us` to the verdict at `end_us`. `settings` gets the scenario settings that it ran with.
 * Null, with `error`, if it cannot be run. */
cJSON *check_run(const struct check_kernel *kernel, const struct check *check,
                 struct string_list *settings, struct error *error);

/* ---- Shared by check_kernel.c, check_run.c and check_step.c ---- */

struct simulation;
struct symbol;

void check_add_test_programs(struct string_list *settings);

/* The first of the functions in `needs` that is empty or missing, or null. A function that the
 * course only suggests, such as Scheduler, may be missing. A call may not. */
char *check_find_unwritten(const struct simulation *simulation, const char *needs,
                           const struct symbol **function);

cJSON *check_run_step(const struct check_kernel *kernel, const struct check *check,
                      struct string_list *settings, struct error *error);

/* The lab as a scenario with these settings, to which the check's own are added. */
struct scenario *check_load(const struct check_kernel *kernel, const struct check *check,
                            struct string_list *settings, struct error *error);
struct program *check_build(const struct check_kernel *kernel, const struct scenario *scenario,
                            struct error *error);

cJSON *check_make_finding(const struct check *check, char *message); /* takes `message` */

/* Takes `finding`. That and `report` may be null. */
cJSON *check_make_entry(const struct check *check, const char *status, cJSON *finding,
                        const cJSON *report);

#endif

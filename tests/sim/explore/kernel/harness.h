/* A small system for an exhaustive search: a few threads and one interrupt, which comes once.
 *
 * Each of them calls Finish() when it has done its part. The last to do so runs the check, and sets
 * Done. So a broken invariant fails an assertion, and a lost wake-up leaves Done at 0. */
#ifndef TESTS_SIM_EXPLORE_KERNEL_HARNESS_H
#define TESTS_SIM_EXPLORE_KERNEL_HARNESS_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>

#include "CortexM.h"
#include "os.h"

#define MAX_TASKS 4

struct system {
    void (*tasks[MAX_TASKS])(void);
    uint32_t priorities[MAX_TASKS];
    void (*event)(void);   /* in the handler, or null for no interrupt; the harness finishes it */
    void (*prepare)(void); /* before the launch, or null */
    void (*check)(void);   /* or null */
    uint32_t later_tasks;  /* that are added as it runs, and finish too */
    uint32_t slice_cycles; /* 0 for a short one, in which a thread that spins adds few points */
    bool is_open_at_start; /* main unmasks interrupts before OS_Launch */
};

/* Each program defines it. */
extern const struct system System;

void Finish(void);

/* Fails if two callers are ever in here at once. */
void BeAlone(void);

#endif

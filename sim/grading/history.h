/* What a student's code did in one run: for each instruction and each word that it reached, when it
 * last did so and with what value. Set-up is short, and its stores are all kept. */
#ifndef SIM_GRADING_HISTORY_H
#define SIM_GRADING_HISTORY_H

#include "sim/run/simulation.h"

struct history_access {
    uint32_t pc;     /* in set-up, a driver's access counts as the line that called the driver */
    uint32_t caller; /* under the suspected function: `pc`, or the call of the kernel that led to
                        it. Else 0 */
    uint32_t address, size, value;
    uint64_t cycle;
    bool is_store, in_set_up, in_handler;
    bool in_switcher; /* the innermost handler is SysTick's or PendSV's */
};

/* A call of BSP_PeriodicTask_Init, InitB or InitC. */
struct timer_start {
    uint32_t pc, timer, task, hz;
    uint64_t cycle;
};

struct history {
    const struct subject *subject;
    const struct arm_image *image;
    const struct symbol *function; /* under suspicion; may be null */
    ARRAY(struct history_access) accesses;
    ARRAY(struct timer_start) timers;

    /* The student's lines, and the cycles, at which these last happened; 0 if never. */
    uint32_t masked_pc, unmasked_pc;
    uint32_t test_interrupted_pc, other_interrupted_pc; /* in `function`, by a device */
    uint64_t test_cycle, test_end_cycle;                /* of the test's interrupt */
    uint64_t call_cycle;                                /* of `function` */
    uint64_t switch_cycle, switcher_cycle; /* another thread ran; SysTick or PendSV did */
    uint64_t clock_cycle, interrupt_cycle; /* the latter by a device of the kernel's */
};

/* Runs the program from reset to that cycle. */
struct history *history_record(struct simulation *simulation, const struct symbol *function,
                               uint64_t end_cycle);
void history_free(struct history *history);

enum history_trait {
    ACCESS_LOAD = 1,
    ACCESS_STORE = 2,
    ACCESS_DECIDES = 4, /* a load for a condition */
    ACCESS_IN_FUNCTION = 8,
    ACCESS_ELSEWHERE = 16,
    ACCESS_IN_SET_UP = 32,
    ACCESS_AFTER_SET_UP = 64,
    ACCESS_IN_HANDLER = 128,
    ACCESS_IN_THREAD = 256,
    ACCESS_OF_VALUE = 512,
    ACCESS_OWN =
        1024, /* in the function or its helpers, and not in another of the kernel's calls */
};

/* A member that is 0 asks for nothing. */
struct history_query {
    unsigned traits;
    uint32_t address, size; /* it starts among these bytes */
    const struct symbol *code;
    uint32_t pc, value;
    uint64_t after, before;
};

bool history_matches(const struct history *history, const struct history_access *access,
                     const struct history_query *query);

/* The latest that matches, or null. */
const struct history_access *history_last(const struct history *history,
                                          struct history_query query);

/* The innermost call in progress in a thread, or in CPU_RUNNING, that lies in `function`. If that
 * is null, the innermost that is the student's. 0 if there is none. */
uint32_t history_frame(const struct history *history, uint32_t thread,
                       const struct symbol *function);

#endif

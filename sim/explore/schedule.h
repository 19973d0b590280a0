/* A move raises an armed interrupt early, at a given cycle. A schedule is a few moves, and the
 * baseline is the run with none. Runs repeat exactly, so a schedule is all that it takes to see
 * a failure again. */
#ifndef SIM_EXPLORE_SCHEDULE_H
#define SIM_EXPLORE_SCHEDULE_H

#include "hw_model/core/board.h"

#define SCHEDULE_MAX_MOVES 10

struct move {
    uint64_t cycle;
    unsigned exception;

    /* For the search only. */
    uint32_t site; /* stands for the instruction, its thread or handler, and the exception */
    uint32_t rank; /* 1 is the most promising; in a schedule, of all its moves up to this one */
};

struct schedule {
    unsigned count;
    struct move moves[SCHEDULE_MAX_MOVES]; /* by rising cycle */
};

/* Raises a schedule's interrupts during a run. It takes the board's one alarm, so its user sets
 * `pause` in place of an alarm of its own. */
struct injector {
    struct board *board;
    const struct schedule *schedule;
    unsigned made;
    uint64_t pause; /* a cycle at which to call `paused`, once; or HW_NEVER */

    /* A move whose interrupt is masked or not armed does not land, and changes nothing. */
    void (*moved)(void *context, bool landed);
    void (*paused)(void *context);
    void *context;
};

/* Call before the run, and after a listener has changed the schedule or the pause. */
void injector_plan(struct injector *injector);

/* Spreads the bits of a number. It makes hashes, and of a counter it makes random numbers. */
static inline uint64_t hash_mix(uint64_t value)
{
    value = (value + 0x9E3779B97F4A7C15U) * 0xBF58476D1CE4E5B9U;
    value = (value ^ value >> 29) * 0x94D049BB133111EBU;
    return value ^ value >> 32;
}

#endif

/* A move raises an armed interrupt early, at a given cycle. A schedule is a few moves, and the
 * baseline is the run with none. Runs repeat exactly, so a schedule is all that it takes to see
 * a failure again. */
#ifndef SIM_EXPLORE_SCHEDULE_H
#define SIM_EXPLORE_SCHEDULE_H

#include "hw_model/core/board.h"

#define SCHEDULE_MAX_MOVES 10
#define MOVE_MAX_REPEATS   4096

struct move {
    uint64_t cycle;
    uint8_t exception;

    /* The source acts although its interrupt has to wait: a timer wraps under a mask, say. */
    bool may_wait;

    /* It is raised again this often, each time as the interrupted code is about to go on. So a
     * handler that acts only on its 100th call does so between the same two instructions. */
    uint16_t repeats;

    /* For the search only. */
    uint32_t site; /* stands for the instruction, its thread or handler, and the exception */
    uint32_t rank; /* 1 is the most promising; in a schedule, of all its moves up to this one */
};

/* What does not come until a move raises it. That is how an interrupt is made late. */
struct hold {
    unsigned input;     /* 1 + the index of an input of the scenario; or 0 */
    unsigned exception; /* or else this one's requests, from `cycle` on; or 0 */
    uint64_t cycle;
    bool recurs; /* for the search only: it is periodic, so a program may count on its pace */
};

static inline bool hold_is_set(struct hold hold)
{
    return hold.input || hold.exception;
}

void hold_apply(struct hold hold, struct board *board); /* after the reset */

struct schedule {
    unsigned count;
    struct hold hold;
    struct move moves[SCHEDULE_MAX_MOVES]; /* by rising cycle */
};

/* Follows a run's thread switches, so that it can tell the context that runs: a handler's
 * exception, or HW_EXCEPTION_COUNT plus a thread's number. */
struct contexts {
    const struct board *board;
    uint32_t thread;
};

void contexts_follow(struct contexts *contexts, struct board *board); /* before the run */

static inline uint32_t contexts_current(const struct contexts *contexts)
{
    unsigned exception = board_active_exception(contexts->board);
    return exception ? exception : HW_EXCEPTION_COUNT + contexts->thread;
}

/* Raises a schedule's interrupts during a run. It takes the board's one alarm, so its user sets
 * `pause` in place of an alarm of its own. */
struct injector {
    const struct schedule *schedule;
    uint64_t pause; /* a cycle at which to call `paused`, once; or HW_NEVER */

    /* A move whose interrupt is not armed, or is masked, does not land and changes nothing. */
    void (*moved)(void *context, bool landed);
    void (*paused)(void *context);
    bool (*repeats)(void *context); /* may end a move's repeats early; may be null */
    void *context;

    struct board *board;
    struct contexts contexts;
    unsigned made;
    unsigned repeated, repeats_left; /* of the last move */
    uint32_t interrupted;            /* the context that it found running */
};

/* After the reset. It leaves the fields up to `context` as they are. */
void injector_attach(struct injector *injector, struct board *board, struct hold hold);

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

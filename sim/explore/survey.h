/* A first look at a program: when an interrupt can first come, which data its contexts share, and
 * what it costs to run. */
#ifndef SIM_EXPLORE_SURVEY_H
#define SIM_EXPLORE_SURVEY_H

#include "sim/analysis/races/races.h"
#include "sim/explore/cost.h"
#include "sim/explore/schedule.h"
#include "sim/explore/sharing.h"
#include "sim/run/simulation.h"

/* A period of an interrupt at whose end the handler runs code that it never ran before: the 60th
 * tick of a clock, say, which carries into the minutes. That interrupt is well worth moving,
 * however late in the run it comes. */
struct novel_period {
    unsigned exception;
    uint64_t from, to; /* cycles */
};

/* A read with interrupts open, from which its context went on to compute a write of the same word.
 * Of one statement and word, the 1st, 4th and 16th are kept, for each interrupt that was armed. */
struct open_update {
    struct move move; /* just after the read */
    uint32_t address, store;
    uint16_t context, visit;
};

struct survey {
    struct hold hold;
    struct sharing *sharing;
    struct cost cost;
    uint64_t first_cycle; /* at which an armed interrupt is not masked; HW_NEVER if none ever is */
    uint64_t last_cycle;  /* that was looked at; HW_NEVER if the whole run was */
    uint64_t first_time, last_time;
    unsigned thread_count;
    ARRAY(struct novel_period) novel_periods; /* by their ends */
    ARRAY(struct open_update) updates;

    /* Words of a stack that another context reaches. The firmware engine leaves out a function's
     * accesses to its own frame, unless it is asked for these. */
    ARRAY(uint32_t) escaped;

    bool is_armed_at_end[HW_EXCEPTION_COUNT];
    bool shares_malloc;                 /* two contexts call it, with interrupts open */
    bool is_silent[HW_EXCEPTION_COUNT]; /* enabled at the end, but it has come in no run */

    /* For each interrupt, the request whose handler last wrote a word that another context updates
     * later, although the interrupt goes on coming. Else a cycle of 0. */
    struct last_write {
        uint64_t request;
        uint32_t address;
    } outdated_writes[HW_EXCEPTION_COUNT];

    /* When an interrupt last came, if it was no longer armed on its return; else 0. */
    uint64_t final_request[HW_EXCEPTION_COUNT];
};

/* `end_cycle` is where the baseline run ends, and `races` says what counts as an update. Ctrl-C
 * cuts the survey short. */
void survey_make(struct survey *survey, struct simulation *simulation, struct races *races,
                 struct hold hold, uint64_t end_cycle);
void survey_free(struct survey *survey);

#endif

/* A first look at a program: when an interrupt can first come, which data its contexts share, and
 * what it costs to run. */
#ifndef SIM_EXPLORE_SURVEY_H
#define SIM_EXPLORE_SURVEY_H

#include "sim/explore/cost.h"
#include "sim/explore/sharing.h"
#include "sim/run/simulation.h"

/* A period of an interrupt at whose end the handler runs code that it never ran before: the 60th
 * tick of a clock, say, which carries into the minutes. That interrupt is well worth moving,
 * however late in the run it comes. */
struct novel_period {
    unsigned exception;
    uint64_t from, to; /* cycles */
};

struct survey {
    struct sharing *sharing;
    struct cost cost;
    uint64_t first_cycle; /* at which an armed interrupt is not masked; HW_NEVER if none ever is */
    uint64_t last_cycle;  /* that was looked at; HW_NEVER if the whole run was */
    uint64_t first_time, last_time;
    unsigned thread_count;
    ARRAY(struct novel_period) novel_periods; /* by their ends */
};

/* `end_cycle` is where the baseline run ends. Ctrl-C cuts the survey short. */
void survey_make(struct survey *survey, struct simulation *simulation, uint64_t end_cycle);
void survey_free(struct survey *survey);

#endif

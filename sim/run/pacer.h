/* Runs a simulation in short stretches, and keeps virtual time from getting ahead of real time.
 * The host's clock only decides where the pauses fall, which changes no result. */
#ifndef SIM_RUN_PACER_H
#define SIM_RUN_PACER_H

#include "sim/run/simulation.h"

struct pacer {
    struct simulation *simulation;
    double speed;   /* virtual seconds in a real one; INFINITY for as fast as it goes */
    uint64_t limit; /* a time to go no further than, or HW_NEVER */

    /* A moment by both clocks, from which the goal is worked out. */
    uint64_t anchor_us, anchor_time;
};

/* Also call it after a pause, which the run is then not to make up for. */
void pacer_set_speed(struct pacer *pacer, double speed);

/* Runs until it has caught up with real time, but for a few milliseconds at most. True if it has
 * caught up, or the run has ended, so that the caller may rest. */
bool pacer_advance(struct pacer *pacer);

/* Ends the run in a moment, just as a run of that duration would end. */
void pacer_finish(struct pacer *pacer);

#endif

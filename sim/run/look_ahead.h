/* Lets the findings see how a run would have gone on: a subject's `look_ahead`. */
#ifndef SIM_RUN_LOOK_AHEAD_H
#define SIM_RUN_LOOK_AHEAD_H

#include "sim/run/simulation.h"

/* A board that has stopped cannot go on, since its end may cut an instruction in two. So the run
 * is saved this many ticks before that. */
#define LOOK_AHEAD_LEAD (100U * HW_TICKS_PER_US)

bool look_ahead_run(void *simulation, void (*look)(struct cpu *cpu, void *state), void *state,
                    size_t size);

#endif

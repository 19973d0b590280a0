/* An estimate of the host time that each part of a run takes to simulate, in units of very
 * roughly a nanosecond.
 *
 * The search plans and limits itself by this estimate, and not by the clock, so that it tries
 * the same schedules on every machine. */
#ifndef SIM_EXPLORE_COST_H
#define SIM_EXPLORE_COST_H

#include <stdbool.h>
#include <stdint.h>

#include "sim/support/memory.h"

#define COST_SECOND     1000000000ULL
#define COST_OF_A_RESET 30000U
#define COST_OF_A_FORK  2500000U

/* Running totals of the baseline run. */
struct cost_sample {
    uint64_t cycle;
    uint64_t plain;
    uint64_t traced; /* with every access looked at */
};

/* The first sample is all zeros. Past the last, the cost is extrapolated. */
struct cost {
    ARRAY(struct cost_sample) samples;
    uint64_t end_cycle;
};

/* Cycles past the end of the run, HW_NEVER among them, cost nothing. */
uint64_t cost_between(const struct cost *cost, uint64_t from, uint64_t to, bool is_traced);

/* The cycle by which `amount` has been spent since `from`; HW_NEVER if the run ends first. */
uint64_t cost_reach(const struct cost *cost, uint64_t from, uint64_t amount);

#endif

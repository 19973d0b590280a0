/* Counts the cycles of an aligned path, and its doubt: how many cycles the count may be off.
 *
 * Doubt arises wherever the host will not know what the board does: at a branch that only the ARM
 * code has, a call that only one side makes, or a step whose ARM instruction the path has missed.
 */
#ifndef SIM_BUILD_NATIVE_TALLY_H
#define SIM_BUILD_NATIVE_TALLY_H

#include "sim/build/native/align.h"

/* Runs an ARM instruction, takes a host step, or does both. */
struct arm_hop {
    int instruction; /* next to run, or REFERENCE_EXIT */
    int move;        /* by which the path leaves it, or -1 if it stays */
    size_t row;      /* the next host step */
    bool takes_step;
    bool matched; /* that step stands for the instruction */
};

struct arm_path {
    struct reference *reference;
    const struct reference_function *function;
    const struct assembly *assembly;
    struct align_step *steps;
    size_t step_count;
    struct arm_hop *hops;
    size_t hop_count;
};

/* Fills in the results of the steps, whose `match` and `is_lost` are known. */
void tally_path(const struct arm_path *path);

#endif

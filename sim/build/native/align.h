/* Finds the path through an ARM function that does what a path through the host's does.
 *
 * The two compilers start from the same flow graph, but lay it out, expand it and label it in their
 * own ways. So this is approximate matching, like diff: of all ARM paths, it takes the one with the
 * fewest differences in source positions, accesses, calls and branches. */
#ifndef SIM_BUILD_NATIVE_ALIGN_H
#define SIM_BUILD_NATIVE_ALIGN_H

#include "sim/build/native/clock.h"
#include "sim/build/native/flow.h"
#include "sim/build/native/function.h"

struct align_step {
    struct host_step *step;
    unsigned condition;                /* of a branch: what holds on this path, or ARM_ALWAYS */
    size_t table_entry, table_entries; /* of a jump through a table: the one taken, and how many */

    /* The result. */
    int match;            /* an ARM instruction, or STEP_UNMATCHED */
    uint64_t cycle;       /* when that instruction starts */
    uint64_t doubt;       /* how far `cycle` may be off; see tally.h */
    unsigned own_cycles;  /* how long it takes; 0 for a plain step */
    bool is_taken;        /* of a branch, in the ARM code */
    unsigned fall_cycles; /* of the few instructions after it, were it not taken */
    struct arm_access access;
    struct arm_pipeline pipeline;    /* as it ends */
    struct path_constants constants; /* as it starts */
    bool is_lost; /* unmatched, though the ARM code does its work on some other path */
    bool twice;   /* a second call of the same routine goes with it */
};

/* One alignment serves all the paths of one function. */
struct alignment *align_create(struct reference *reference,
                               const struct reference_function *function,
                               const struct assembly *assembly);
void align_destroy(struct alignment *search);

/* Notes that a step stands for this ARM instruction, so that others are steered away from it. */
void align_claim(struct alignment *search, int instruction);

/* The ARM path starts at instruction `start`, at cycle 0, and may end anywhere. */
void align_path(struct alignment *search, int start, struct align_step *steps, size_t count);

#endif

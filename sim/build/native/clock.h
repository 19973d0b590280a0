/* Counts the cycles of a path through ARM code without running it. */
#ifndef SIM_BUILD_NATIVE_CLOCK_H
#define SIM_BUILD_NATIVE_CLOCK_H

#include "hw_model/armv7m/cycles.h"
#include "sim/build/native/reference.h"

/* A call that only one of the two builds makes could take any time. */
enum { UNKNOWN_CALL_DOUBT = 100 };

/* The values of R0 to R12, where `known` has their bits. */
struct path_constants {
    uint32_t values[ARM_SP];
    unsigned known;
    unsigned results; /* those that hold the R0 of the last call, which was to `result_of` */
    uint32_t result_of;
    unsigned into_flash; /* those that point there, even if it is not known where */
};

/* The cycles of a run of instructions, one at a time. It starts as {0}. */
struct path_clock {
    uint64_t cycles;
    uint64_t doubt; /* how far `cycles` may be off */
    struct arm_pipeline pipeline;
    struct path_constants constants;
};

/* Adds an instruction. `unmatched` means that the host build does the work in some other way, so
 * the operands of a divide or a helper routine will not be known, and typical ones stand in. */
void clock_tick(struct reference *reference, struct path_clock *clock,
                const struct arm_instruction *instruction, bool executed, bool unmatched);

#endif

/* The firmware engine: runs a TM4C123 image from its reset vector, on the virtual board, and counts
 * cycles instruction by instruction. It needs no symbols, and knows nothing of any kernel. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_FIRMWARE_ENGINE_H
#define HW_MODEL_ENGINES_FIRMWARE_FIRMWARE_ENGINE_H

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "hw_model/engines/cpu.h"

struct firmware_options {
    struct arm_timing timing;

    /* The address of Default_Handler, or 0. A vector that leads there means "no handler", as does
     * one that is null or leads to a branch to itself. */
    uint32_t default_handler;

    bool executes_repeats; /* for tests: it skips no loop whose state repeats */
};

/* `board` and `image` must outlive the engine, which starts out reset. Returns null, with the cause
 * in `why`, if memory ran out. */
struct cpu *firmware_engine_create(struct board *board, const struct arm_image *image,
                                   struct firmware_options options, char *why, size_t why_size);

/* The cycles since reset that were counted without being executed, sleep left aside. */
uint64_t firmware_engine_skipped_cycles(const struct cpu *cpu);

#endif

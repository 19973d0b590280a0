/* Follows a loaded value forwards through ARM code, along every path: in registers, in the
 * function's frame, into the functions that it is passed to, and back to those that called. */
#ifndef SIM_ANALYSIS_RACES_TAINT_H
#define SIM_ANALYSIS_RACES_TAINT_H

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "sim/program/symbols.h"
#include "sim/support/memory.h"

struct taint_code {
    const struct arm_image *image;
    struct symbols *symbols;
    bool counts_strex; /* as a store; else it is taken to fail after an interrupt */
};

struct taint_listing {
    ARRAY(struct arm_instruction) instructions;
};

/* The instructions of a function, without its literals. The caller frees them. */
struct taint_listing taint_list(const struct taint_code *code, const struct symbol *function);

/* `store[0]` is the address of a store, and the rest are those of the calls that led to it. */
bool taint_reaches(const struct taint_code *code, const struct arm_instruction *load,
                   const uint32_t *store, size_t depth);

/* Is the value stored outside the frame, in any form, or is it still needed after `store`? */
bool taint_is_taken(const struct taint_code *code, const struct arm_instruction *load,
                    uint32_t store);

#endif

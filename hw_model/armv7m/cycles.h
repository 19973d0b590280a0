/* What instructions cost on a Cortex-M4.
 *
 * The firmware engine charges these cycles as it runs, and the native engine's costs are sums of
 * them along paths through the ARM build. So that the two agree, a cost depends only on the
 * instructions since the last jump, and on whether each executed; a divide adds its operands'
 * share. */
#ifndef HW_MODEL_ARMV7M_CYCLES_H
#define HW_MODEL_ARMV7M_CYCLES_H

#include "hw_model/armv7m/instruction.h"

/* What the instructions since the last jump or exception leave behind that bears on the cost of the
 * next. It starts as all zeros, and has no padding, so that two can be compared as bytes. */
struct arm_pipeline {
    uint32_t float_writes;
    uint16_t late_registers; /* an address that needs one of them cannot be ready early */
    uint8_t overlap, size;
};

/* Returns the cycles of `instruction`, and moves `pipeline` past it. `executed` is false for a
 * branch that is not taken, or an instruction that its IT block skips. */
unsigned arm_pipeline_issue(struct arm_pipeline *pipeline, const struct arm_timing *timing,
                            const struct arm_instruction *instruction, bool executed);

/* The same, with only the instruction before, which is null after a jump or an exception. */
unsigned arm_cycles(const struct arm_timing *timing, const struct arm_instruction *previous,
                    const struct arm_instruction *instruction, bool executed);

/* What a divide of these magnitudes takes beyond the minimum that arm_cycles() charges. */
unsigned arm_divide_extra_cycles(uint32_t dividend, uint32_t divisor);

/* For the decoder: fills in `cycles`, `refill` and `overlap`. */
void arm_price(struct arm_instruction *instruction);

#endif

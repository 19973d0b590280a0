/* What instructions cost on a Cortex-M4: the one timing model of both engines.
 *
 * The firmware engine charges these cycles as it runs, and the native engine's costs are sums of
 * them along paths through the ARM build. So that the two agree, and so that the cost can be worked
 * out when an instruction is decoded, it depends only on the instructions since the last jump and
 * on whether each executed. A divide adds its operands' share, and bus_timing.h what depends on an
 * address. docs/cycles.md gives the rules and their sources. */
#ifndef HW_MODEL_ARMV7M_CYCLES_H
#define HW_MODEL_ARMV7M_CYCLES_H

#include "hw_model/armv7m/fetch.h"

/* What the instructions since the last jump or exception leave behind that bears on the cost of the
 * next. It starts as all zeros, and has no padding, so that two can be compared as bytes. */
struct arm_pipeline {
    uint32_t float_writes;   /* of the last instruction, if they come a cycle late */
    uint16_t late_registers; /* an address that needs one of them cannot be ready early */
    uint8_t overlap;         /* the last instruction's enum arm_overlap */
    uint8_t float_busy;      /* cycles until VDIV or VSQRT is done */
    struct arm_fetch fetch;
    uint8_t load_base; /* the last instruction's base register, if it was a single load */
    bool overlapped;   /* it was a transfer that began during a load through another base */
};

/* Returns the cycles of `instruction`, and moves `pipeline` past it. `executed` is false for a
 * branch that is not taken, or an instruction that its IT block skips. */
unsigned arm_pipeline_issue(struct arm_pipeline *pipeline, const struct arm_timing *timing,
                            const struct arm_instruction *instruction, bool executed);

static inline bool arm_is_single_transfer(enum arm_overlap overlap)
{
    return overlap == ARM_LOADS_ONE || overlap == ARM_STORES_ONE || overlap == ARM_STORES_BUFFERED;
}

/* For the decoder: fills in `cycles` and `overlap`. */
void arm_price(struct arm_instruction *instruction);

/* What a divide of these magnitudes takes beyond the 2 cycles that the pipeline charges. */
static inline unsigned arm_divide_extra_cycles(uint32_t dividend, uint32_t divisor)
{
    if (dividend == 0 || divisor == 0) {
        return 0;
    }
    int longer_by = __builtin_clz(divisor) - __builtin_clz(dividend);
    return longer_by < 0 ? 1 : 3 + (unsigned)longer_by / 4;
}

#endif

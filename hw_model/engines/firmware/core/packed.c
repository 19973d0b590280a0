/* Saturating arithmetic, and the DSP extension's arithmetic on the bytes or halfwords of a word. */
#include "hw_model/engines/firmware/core/op.h"

static int32_t lane(uint32_t value, unsigned lowest, unsigned bits, bool is_signed)
{
    return (int32_t)extend(value >> lowest, bits, is_signed);
}

static bool adds_in_lane(enum arm_op op, unsigned lowest)
{
    return op == ARM_OP_PARALLEL_ADD || (op == ARM_OP_PARALLEL_ASX && lowest != 0) ||
           (op == ARM_OP_PARALLEL_SAX && lowest == 0);
}

/* Only the forms that wrap around set GE: where an unsigned sum carries, or else where the exact
 * result is not negative. */
static bool parallel(struct core *core, const struct arm_instruction *in)
{
    bool exchanges = in->op == ARM_OP_PARALLEL_ASX || in->op == ARM_OP_PARALLEL_SAX;
    uint32_t m = rotate_right(core->r[in->rm], exchanges ? 16 : 0);
    unsigned bits = 8U * in->width;
    uint32_t result = 0;
    unsigned greater_or_equal = 0;
    for (unsigned lowest = 0; lowest < 32; lowest += bits) {
        bool adds = adds_in_lane(in->op, lowest);
        int32_t right = lane(m, lowest, bits, in->is_signed);
        int32_t exact =
            lane(core->r[in->rn], lowest, bits, in->is_signed) + (adds ? right : -right);
        uint32_t value = (uint32_t)(in->variant & ARM_HALVES ? exact >> 1 : exact);
        if (in->variant & ARM_SATURATES) {
            bool ignored = false;
            value = saturate(exact, bits, in->is_signed, &ignored);
        }
        if (exact >= (adds && !in->is_signed ? 1 << bits : 0)) {
            greater_or_equal |= ((1U << in->width) - 1) << lowest / 8;
        }
        result |= extend(value, bits, false) << lowest;
    }
    if (in->variant == 0) {
        core->greater_or_equal = (uint8_t)greater_or_equal;
    }
    core->r[in->rd] = result;
    return true;
}

static uint32_t select_bytes(const struct core *core, uint32_t n, uint32_t m)
{
    uint32_t from_n = 0;
    for (unsigned byte = 0; byte < 4; byte++) {
        from_n |= core->greater_or_equal >> byte & 1 ? 0xFFU << 8 * byte : 0;
    }
    return (n & from_n) | (m & ~from_n);
}

static uint32_t saturate_halves(struct core *core, const struct arm_instruction *in, uint32_t value)
{
    uint32_t low = saturate((int16_t)value, in->constant, in->is_signed, &core->saturated);
    uint32_t high = saturate((int32_t)value >> 16, in->constant, in->is_signed, &core->saturated);
    return high << 16 | (low & 0xFFFF);
}

static uint32_t add_saturating(struct core *core, const struct arm_instruction *in)
{
    int64_t n = (int32_t)core->r[in->rn];
    int64_t m = (int32_t)core->r[in->rm];
    if (in->variant & ARM_DOUBLES) {
        n = (int32_t)saturate(2 * n, 32, true, &core->saturated);
    }
    return saturate(in->op == ARM_OP_QADD ? m + n : m - n, 32, true, &core->saturated);
}

static uint32_t result_of(struct core *core, const struct arm_instruction *in)
{
    uint32_t n = core->r[in->rn];
    uint32_t m = core->r[in->rm];
    uint32_t shifted = in->shift == ARM_LSL ? m << in->shift_amount
                                            : (uint32_t)((int64_t)(int32_t)m >> in->shift_amount);
    switch (in->op) {
    case ARM_OP_PKH:
        return in->shift == ARM_LSL ? (shifted & 0xFFFF0000) | (n & 0xFFFF)
                                    : (n & 0xFFFF0000) | (shifted & 0xFFFF);
    case ARM_OP_SAT:
        return saturate((int32_t)shifted, in->constant, in->is_signed, &core->saturated);
    case ARM_OP_SAT16:
        return saturate_halves(core, in, m);
    case ARM_OP_SEL:
        return select_bytes(core, n, m);
    default:
        return add_saturating(core, in);
    }
}

static bool pack_or_saturate(struct core *core, const struct arm_instruction *in)
{
    core->r[in->rd] = result_of(core, in);
    return true;
}

void packed_prepare(struct core_op *op, const struct arm_instruction *in)
{
    op->site->semantics = in->op >= ARM_OP_PARALLEL_ADD ? parallel : pack_or_saturate;
    if (is_self_contained(in)) {
        op->run = core_run_plainly;
    }
}

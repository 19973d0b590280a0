/* Instructions that move bits about: extensions, bit fields, reversals, and CLZ. */
#include "hw_model/engines/firmware/core/op.h"

static uint32_t reverse_bits(uint32_t value)
{
    value = (value & 0x55555555) << 1 | (value >> 1 & 0x55555555);
    value = (value & 0x33333333) << 2 | (value >> 2 & 0x33333333);
    value = (value & 0x0F0F0F0F) << 4 | (value >> 4 & 0x0F0F0F0F);
    return __builtin_bswap32(value);
}

static uint32_t extend_both_halves(uint32_t addend, uint32_t value, bool is_signed)
{
    uint32_t low = addend + extend(value, 8, is_signed);
    uint32_t high = (addend >> 16) + extend(value >> 16, 8, is_signed);
    return high << 16 | (low & 0xFFFF);
}

static uint32_t insert_field(uint32_t word, uint32_t field, unsigned lowest, unsigned width)
{
    uint32_t mask = UINT32_MAX >> (32 - width) << lowest;
    return (word & ~mask) | (field << lowest & mask);
}

static uint32_t result_of(const struct core *core, const struct arm_instruction *in)
{
    uint32_t n = core->r[in->rn];
    uint32_t m = core->r[in->rm];
    switch (in->op) {
    case ARM_OP_EXTEND:
        return n + extend(rotate_right(m, in->shift_amount), 8U * in->width, in->is_signed);
    case ARM_OP_EXTEND16:
        return extend_both_halves(n, rotate_right(m, in->shift_amount), in->is_signed);
    case ARM_OP_BFX:
        return extend(n >> in->shift_amount, in->constant, in->is_signed);
    case ARM_OP_BFI:
        return insert_field(core->r[in->rd], n, in->shift_amount, in->constant);
    case ARM_OP_CLZ:
        return m ? (uint32_t)__builtin_clz(m) : 32;
    case ARM_OP_RBIT:
        return reverse_bits(m);
    case ARM_OP_REV:
        return __builtin_bswap32(m);
    case ARM_OP_REV16:
        return rotate_right(__builtin_bswap32(m), 16);
    default: /* REVSH */
        return extend(__builtin_bswap32(m) >> 16, 16, true);
    }
}

static bool rearrange(struct core *core, const struct arm_instruction *in)
{
    core->r[in->rd] = result_of(core, in);
    return true;
}

/* Handlers. */

TEMPLATE void extend_and_add(struct core *core, const struct core_op *op, int budget, unsigned bits,
                             bool is_signed)
{
    core->r[op->rd] = core->r[op->rn] + extend(core->r[op->rm], bits, is_signed);
    go_on(core, op, budget);
}

HANDLER(run_uxtb, extend_and_add, 8, false)
HANDLER(run_sxtb, extend_and_add, 8, true)
HANDLER(run_uxth, extend_and_add, 16, false)
HANDLER(run_sxth, extend_and_add, 16, true)

TEMPLATE void extract_field(struct core *core, const struct core_op *op, int budget, bool is_signed)
{
    core->r[op->rd] = extend(core->r[op->rn] >> op->amount, op->constant, is_signed);
    go_on(core, op, budget);
}

HANDLER(run_ubfx, extract_field, false)
HANDLER(run_sbfx, extract_field, true)

static core_handler *choose(const struct arm_instruction *in)
{
    static core_handler *const extensions[][2] = {{run_uxtb, run_sxtb}, {run_uxth, run_sxth}};
    if (in->op == ARM_OP_EXTEND && in->shift_amount == 0) {
        return extensions[in->width - 1][in->is_signed];
    }
    if (in->op == ARM_OP_BFX) {
        return in->is_signed ? run_sbfx : run_ubfx;
    }
    return core_run_plainly;
}

void bits_prepare(struct core_op *op, const struct arm_instruction *in)
{
    op->site->semantics = rearrange;
    if (is_self_contained(in)) {
        op->run = choose(in);
    }
}

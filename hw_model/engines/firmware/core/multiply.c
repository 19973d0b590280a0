/* Multiplication, with the DSP extension's products of halfwords, and division. */
#include <stdlib.h>

#include "hw_model/engines/firmware/core/op.h"

static int64_t half(uint32_t value, bool top)
{
    return (int16_t)(top ? value >> 16 : value);
}

static int64_t sum_of_differences(uint32_t left, uint32_t right)
{
    int sum = 0;
    for (unsigned at = 0; at < 32; at += 8) {
        sum += abs((int)(left >> at & 0xFF) - (int)(right >> at & 0xFF));
    }
    return sum;
}

/* What the instruction adds to its accumulator. */
static int64_t product(const struct core *core, const struct arm_instruction *in)
{
    uint32_t n = core->r[in->rn];
    uint32_t m = rotate_right(core->r[in->rm], in->variant & ARM_EXCHANGES ? 16 : 0);
    int64_t whole = (int64_t)(int32_t)n * (int32_t)m;
    switch (in->op) {
    case ARM_OP_MLS:
    case ARM_OP_SMMLS:
        return -whole;
    case ARM_OP_SMLAXY:
    case ARM_OP_SMLALXY:
        return half(n, in->variant & ARM_TOP_N) * half(m, in->variant & ARM_TOP_M);
    case ARM_OP_SMLAWY:
        return (int32_t)n * half(m, in->variant & ARM_TOP_M) >> 16;
    case ARM_OP_SMLAD:
    case ARM_OP_SMLALD:
        return half(n, false) * half(m, false) + half(n, true) * half(m, true);
    case ARM_OP_SMLSD:
    case ARM_OP_SMLSLD:
        return half(n, false) * half(m, false) - half(n, true) * half(m, true);
    case ARM_OP_USADA8:
        return sum_of_differences(n, m);
    case ARM_OP_MULL:
    case ARM_OP_MLAL:
    case ARM_OP_UMAAL:
        return in->is_signed ? whole : (int64_t)((uint64_t)n * m);
    default:
        return whole;
    }
}

static bool multiply_to_word(struct core *core, const struct arm_instruction *in)
{
    int64_t sum = product(core, in) + (int32_t)core->r[in->ra];
    if (in->op >= ARM_OP_SMLAXY && in->op <= ARM_OP_SMLSD) {
        core->saturated |= sum != (int32_t)sum;
    }
    if (in->sets_flags) {
        set_result(core, (uint32_t)sum);
    }
    core->r[in->rd] = (uint32_t)sum;
    return true;
}

static bool multiply_to_top_word(struct core *core, const struct arm_instruction *in)
{
    uint64_t rounding = in->variant & ARM_ROUNDS ? 0x80000000U : 0;
    uint64_t sum = ((uint64_t)core->r[in->ra] << 32) + (uint64_t)product(core, in) + rounding;
    core->r[in->rd] = (uint32_t)(sum >> 32);
    return true;
}

static bool multiply_to_pair(struct core *core, const struct arm_instruction *in)
{
    uint64_t sum = (uint64_t)product(core, in);
    if (in->op != ARM_OP_MULL) {
        sum += core->r[in->rd] + ((uint64_t)core->r[in->ra] << (in->op == ARM_OP_UMAAL ? 0 : 32));
    }
    core->r[in->rd] = (uint32_t)sum;
    core->r[in->ra] = (uint32_t)(sum >> 32);
    return true;
}

/* Divides by way of the magnitudes, as the chip does, and returns the cycles that it adds. */
TEMPLATE unsigned divide_into(uint32_t *quotient, uint32_t n, uint32_t m, bool is_signed)
{
    uint32_t dividend = is_signed && n >> 31 ? 0U - n : n;
    uint32_t divisor = is_signed && m >> 31 ? 0U - m : m;
    uint32_t magnitude = divisor ? dividend / divisor : 0;
    *quotient = is_signed && (n ^ m) >> 31 ? 0U - magnitude : magnitude;
    return arm_divide_extra_cycles(dividend, divisor);
}

static bool divide(struct core *core, const struct arm_instruction *in)
{
    if (core->r[in->rm] == 0 && core->hooks.divides_by_zero && !core->hooks.divides_by_zero(core)) {
        return false;
    }
    core->cycle += divide_into(&core->r[in->rd], core->r[in->rn], core->r[in->rm], in->is_signed);
    return true;
}

/* Handlers. */

TEMPLATE void accumulate(struct core *core, const struct core_op *op, int budget, bool subtracts,
                         bool sets_flags)
{
    uint32_t value = core->r[op->rn] * core->r[op->rm];
    core->r[op->rd] = subtracts ? core->r[op->ra] - value : core->r[op->ra] + value;
    if (sets_flags) {
        set_result(core, value);
    }
    go_on(core, op, budget);
}

HANDLER(run_mla, accumulate, false, false)
HANDLER(run_muls, accumulate, false, true)
HANDLER(run_mls, accumulate, true, false)

TEMPLATE void multiply_long(struct core *core, const struct core_op *op, int budget, bool is_signed,
                            bool accumulates)
{
    uint32_t n = core->r[op->rn];
    uint32_t m = core->r[op->rm];
    uint64_t sum = is_signed ? (uint64_t)((int64_t)(int32_t)n * (int32_t)m) : (uint64_t)n * m;
    sum += accumulates ? (uint64_t)core->r[op->ra] << 32 | core->r[op->rd] : 0;
    core->r[op->rd] = (uint32_t)sum;
    core->r[op->ra] = (uint32_t)(sum >> 32);
    go_on(core, op, budget);
}

HANDLER(run_umull, multiply_long, false, false)
HANDLER(run_smull, multiply_long, true, false)
HANDLER(run_umlal, multiply_long, false, true)
HANDLER(run_smlal, multiply_long, true, true)

TEMPLATE void divide_by_some(struct core *core, const struct core_op *op, int budget,
                             bool is_signed)
{
    if (UNLIKELY(core->r[op->rm] == 0)) {
        core_run_in_full(core, op, budget);
        return;
    }
    unsigned cycles = divide_into(&core->r[op->rd], core->r[op->rn], core->r[op->rm], is_signed);
    go_on(core, op, budget - (int)cycles);
}

HANDLER(run_udiv, divide_by_some, false)
HANDLER(run_sdiv, divide_by_some, true)

static core_handler *choose(const struct arm_instruction *in)
{
    switch (in->op) {
    case ARM_OP_MLA:
        return in->sets_flags ? run_muls : run_mla;
    case ARM_OP_MLS:
        return run_mls;
    case ARM_OP_MULL:
        return in->is_signed ? run_smull : run_umull;
    case ARM_OP_MLAL:
        return in->is_signed ? run_smlal : run_umlal;
    case ARM_OP_DIV:
        return in->is_signed ? run_sdiv : run_udiv;
    default:
        return core_run_plainly;
    }
}

void multiply_prepare(struct core_op *op, const struct arm_instruction *in)
{
    if (in->op >= ARM_OP_DIV) {
        op->site->semantics = in->op == ARM_OP_DIV ? divide : multiply_to_pair;
    } else {
        bool keeps_top = in->op == ARM_OP_SMMLA || in->op == ARM_OP_SMMLS;
        op->site->semantics = keeps_top ? multiply_to_top_word : multiply_to_word;
    }
    if (is_self_contained(in)) {
        op->run = choose(in);
    }
}

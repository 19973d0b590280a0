/* The floating-point unit's instructions, but for its loads and stores. */
#include "hw_model/engines/firmware/core/ieee.h"
#include "hw_model/engines/firmware/core/op.h"

#define FPSCR_NZCV     0xF0000000U
#define FPSCR_WRITABLE 0xF7C0009FU

static uint32_t negated_if(uint32_t value, bool negates)
{
    return negates ? value ^ IEEE_SIGN : value;
}

static uint32_t convert_half(struct core *core, const struct arm_instruction *in)
{
    unsigned lowest = in->variant & ARM_TOP_M ? 16 : 0;
    if (in->op == ARM_OP_VCVT_FROM_HALF) {
        return ieee_from_half(&core->fpscr, (uint16_t)(core->s[in->sm] >> lowest));
    }
    uint32_t half = ieee_to_half(&core->fpscr, core->s[in->sm]);
    return (core->s[in->sd] & ~(0xFFFFU << lowest)) | half << lowest;
}

static uint32_t convert_integer(struct core *core, const struct arm_instruction *in)
{
    struct ieee_fixed format = {.bits = 8U * in->width,
                                .fraction_bits = in->shift_amount,
                                .is_signed = in->is_signed,
                                .rounds_by_fpscr = in->variant & ARM_ROUNDS};
    return in->op == ARM_OP_VCVT_TO_INTEGER
               ? ieee_to_fixed(&core->fpscr, core->s[in->sm], format)
               : ieee_from_fixed(&core->fpscr, core->s[in->sm], format);
}

static uint32_t result_of(struct core *core, const struct arm_instruction *in)
{
    uint32_t *fpscr = &core->fpscr;
    uint32_t n = core->s[in->sn];
    uint32_t m = core->s[in->sm];
    uint32_t addend = negated_if(core->s[in->sd], in->variant & ARM_NEGATES_ADDEND);
    bool negates = in->variant & ARM_NEGATES_PRODUCT;
    switch (in->op) {
    case ARM_OP_VADD:
        return ieee_add(fpscr, n, m);
    case ARM_OP_VSUB:
        return ieee_subtract(fpscr, n, m);
    case ARM_OP_VMUL:
        return negated_if(ieee_multiply(fpscr, n, m), negates);
    case ARM_OP_VDIV:
        return ieee_divide(fpscr, n, m);
    case ARM_OP_VMLA:
        return ieee_add(fpscr, addend, negated_if(ieee_multiply(fpscr, n, m), negates));
    case ARM_OP_VFMA:
        return ieee_multiply_add(fpscr, addend, negated_if(n, negates), m);
    case ARM_OP_VSQRT:
        return ieee_square_root(fpscr, m);
    case ARM_OP_VABS:
        return m & ~IEEE_SIGN;
    case ARM_OP_VNEG:
        return m ^ IEEE_SIGN;
    case ARM_OP_VMOV:
        return in->sm == ARM_NO_FLOAT ? in->constant : m;
    case ARM_OP_VCVT_TO_HALF:
    case ARM_OP_VCVT_FROM_HALF:
        return convert_half(core, in);
    default:
        return convert_integer(core, in);
    }
}

static bool compute(struct core *core, const struct arm_instruction *in)
{
    core->s[in->sd] = result_of(core, in);
    return true;
}

static bool compare(struct core *core, const struct arm_instruction *in)
{
    uint32_t flags =
        ieee_compare(&core->fpscr, core->s[in->sn], core->s[in->sm], in->variant & ARM_SIGNALS);
    core->fpscr = (core->fpscr & ~FPSCR_NZCV) | flags;
    return true;
}

static bool move(struct core *core, const struct arm_instruction *in)
{
    if (in->op == ARM_OP_VMOV_TO_CORE) {
        core->r[in->rd] = core->s[in->sm];
        if (in->ra != ARM_NO_REGISTER) {
            core->r[in->ra] = core->s[in->sm + 1];
        }
    } else if (in->op == ARM_OP_VMOV_FROM_CORE) {
        core->s[in->sd] = core->r[in->rn];
        if (in->rm != ARM_NO_REGISTER) {
            core->s[in->sd + 1] = core->r[in->rm];
        }
    } else if (in->op == ARM_OP_VMSR) {
        core->fpscr = core->r[in->rn] & FPSCR_WRITABLE;
    } else if (in->rd == ARM_NO_REGISTER) {
        set_nzcv(core, core->fpscr);
    } else {
        core->r[in->rd] = core->fpscr;
    }
    return true;
}

static void run_if_ready(struct core *core, const struct core_op *op, int budget)
{
    (core->fpu_ready ? core_run_plainly : core_run_in_full)(core, op, budget);
}

void floats_prepare(struct core_op *op, const struct arm_instruction *in)
{
    op->site->semantics = in->op < ARM_OP_VCMP ? compute : in->op == ARM_OP_VCMP ? compare : move;
    if (is_self_contained(in)) {
        op->run = run_if_ready;
    }
}

/* Arithmetic, logic, shifts and moves: half of all the instructions that a program executes. */
#include "hw_model/engines/firmware/core/op.h"

/* Shift_C, by any amount. A shift by 0 leaves the carry alone. */
TEMPLATE uint32_t shift(uint32_t value, enum arm_shift type, unsigned amount, uint8_t *carry)
{
    if (amount == 0) {
        return value;
    }
    unsigned limited = amount > 33 ? 33 : amount;
    switch (type) {
    case ARM_LSL:
        *carry = (uint64_t)value << limited >> 32 & 1;
        return (uint32_t)((uint64_t)value << limited);
    case ARM_LSR:
        *carry = (uint64_t)value >> (limited - 1) & 1;
        return (uint32_t)((uint64_t)value >> limited);
    case ARM_ASR:
        *carry = (int64_t)(int32_t)value >> (limited - 1) & 1;
        return (uint32_t)((int64_t)(int32_t)value >> limited);
    case ARM_ROR:
        value = rotate_right(value, amount);
        *carry = (uint8_t)(value >> 31);
        return value;
    default: {
        uint32_t extended = (uint32_t)*carry << 31 | value >> 1;
        *carry = value & 1;
        return extended;
    }
    }
}

TEMPLATE uint32_t add(struct core *core, uint32_t left, uint32_t right, bool sets_flags)
{
    if (sets_flags) {
        int32_t sum;
        core->overflow = __builtin_add_overflow((int32_t)left, (int32_t)right, &sum);
        core->carry = left + right < left;
    }
    return left + right;
}

TEMPLATE uint32_t add_with_carry(struct core *core, uint32_t left, uint32_t right, bool sets_flags)
{
    uint64_t sum = (uint64_t)left + right + core->carry;
    if (sets_flags) {
        core->overflow = (uint8_t)(((left ^ (uint32_t)sum) & (right ^ (uint32_t)sum)) >> 31);
        core->carry = (uint8_t)(sum >> 32);
    }
    return (uint32_t)sum;
}

/* Sets C and V for those operations that have their own; the caller sees to N and Z. */
TEMPLATE uint32_t operate(struct core *core, enum arm_op operation, uint32_t left, uint32_t right,
                          bool sets_flags)
{
    switch (operation) {
    case ARM_OP_AND:
    case ARM_OP_TST:
        return left & right;
    case ARM_OP_BIC:
        return left & ~right;
    case ARM_OP_ORR:
        return left | right;
    case ARM_OP_ORN:
        return left | ~right;
    case ARM_OP_EOR:
    case ARM_OP_TEQ:
        return left ^ right;
    case ARM_OP_ADD:
    case ARM_OP_CMN:
        return add(core, left, right, sets_flags);
    case ARM_OP_ADC:
        return add_with_carry(core, left, right, sets_flags);
    case ARM_OP_SUB:
    case ARM_OP_CMP:
        return subtract(core, left, right, sets_flags);
    case ARM_OP_SBC:
        return add_with_carry(core, left, ~right, sets_flags);
    case ARM_OP_RSB:
        return subtract(core, right, left, sets_flags);
    default:
        return right;
    }
}

TEMPLATE bool is_logical(enum arm_op operation)
{
    return operation < ARM_OP_ADD;
}

TEMPLATE bool only_tests(enum arm_op operation)
{
    return operation == ARM_OP_TST || operation == ARM_OP_TEQ || operation == ARM_OP_CMP ||
           operation == ARM_OP_CMN;
}

/* `carry` is what the shifter gave. */
TEMPLATE void complete(struct core *core, enum arm_op operation, unsigned rd, uint32_t left,
                       uint32_t right, bool sets_flags, uint8_t carry)
{
    uint32_t value = operate(core, operation, left, right, sets_flags);
    if (sets_flags && is_logical(operation)) {
        core->carry = carry;
    }
    if (sets_flags) {
        set_result(core, value);
    }
    if (!only_tests(operation)) {
        core->r[rd] = value;
    }
}

/* Semantics. */

static bool data_processing(struct core *core, const struct arm_instruction *in)
{
    uint8_t carry = core->carry;
    uint32_t right = in->constant;
    if (in->rm != ARM_NO_REGISTER) {
        right = shift(core->r[in->rm], in->shift, in->shift_amount, &carry);
    } else if (in->shift_amount) {
        carry = (uint8_t)(right >> 31);
    }
    complete(core, in->op, in->rd, core->r[in->rn], right, in->sets_flags, carry);
    core->r[ARM_PC] |= in->rd == ARM_PC; /* MOV PC and ADD PC stay in Thumb state */
    return true;
}

static bool shift_by_register(struct core *core, const struct arm_instruction *in)
{
    uint8_t carry = core->carry;
    uint32_t value = shift(core->r[in->rn], in->shift, core->r[in->rm] & 0xFF, &carry);
    complete(core, ARM_OP_MOV, in->rd, 0, value, in->sets_flags, carry);
    return true;
}

static bool move_part(struct core *core, const struct arm_instruction *in)
{
    uint32_t *rd = &core->r[in->rd];
    *rd = in->op == ARM_OP_MOVT ? in->constant << 16 | (*rd & 0xFFFF) : in->constant;
    return true;
}

/* Handlers: one for each operation, form of its operand, and choice of setting the flags. */

enum operand_form { CONSTANT, REGISTER, SHIFTED_LEFT, SHIFTED_RIGHT, SHIFTED_SIGNED, FORM_COUNT };

TEMPLATE void compute(struct core *core, const struct core_op *op, int budget,
                      enum arm_op operation, enum operand_form form, bool sets_flags)
{
    uint8_t carry = core->carry;
    uint32_t right = form == CONSTANT ? op->constant : core->r[op->rm];
    if (form == CONSTANT && op->amount) {
        carry = (uint8_t)(right >> 31);
    } else if (form >= SHIFTED_LEFT) {
        unsigned amount = op->amount;
        if (amount == 0 || amount > 31) {
            __builtin_unreachable();
        }
        right = shift(right, (enum arm_shift)(form - SHIFTED_LEFT), amount, &carry);
    }
    complete(core, operation, op->rd, core->r[op->rn], right, sets_flags, carry);
    go_on(core, op, budget);
}

/* Defines `name`, a row of handlers by form. */
#define FORMS(name, operation, sets_flags)                                                         \
    HANDLER(name##_constant, compute, operation, CONSTANT, sets_flags)                             \
    HANDLER(name##_register, compute, operation, REGISTER, sets_flags)                             \
    HANDLER(name##_lsl, compute, operation, SHIFTED_LEFT, sets_flags)                              \
    HANDLER(name##_lsr, compute, operation, SHIFTED_RIGHT, sets_flags)                             \
    HANDLER(name##_asr, compute, operation, SHIFTED_SIGNED, sets_flags)                            \
    static core_handler *const name[FORM_COUNT] = {name##_constant, name##_register, name##_lsl,   \
                                                   name##_lsr, name##_asr}

FORMS(run_and, ARM_OP_AND, false);
FORMS(run_ands, ARM_OP_AND, true);
FORMS(run_bic, ARM_OP_BIC, false);
FORMS(run_bics, ARM_OP_BIC, true);
FORMS(run_orr, ARM_OP_ORR, false);
FORMS(run_orrs, ARM_OP_ORR, true);
FORMS(run_orn, ARM_OP_ORN, false);
FORMS(run_orns, ARM_OP_ORN, true);
FORMS(run_eor, ARM_OP_EOR, false);
FORMS(run_eors, ARM_OP_EOR, true);
FORMS(run_mov, ARM_OP_MOV, false);
FORMS(run_movs, ARM_OP_MOV, true);
FORMS(run_tst, ARM_OP_TST, true);
FORMS(run_teq, ARM_OP_TEQ, true);
FORMS(run_add, ARM_OP_ADD, false);
FORMS(run_adds, ARM_OP_ADD, true);
FORMS(run_adc, ARM_OP_ADC, false);
FORMS(run_adcs, ARM_OP_ADC, true);
FORMS(run_sub, ARM_OP_SUB, false);
FORMS(run_subs, ARM_OP_SUB, true);
FORMS(run_sbc, ARM_OP_SBC, false);
FORMS(run_sbcs, ARM_OP_SBC, true);
FORMS(run_rsb, ARM_OP_RSB, false);
FORMS(run_rsbs, ARM_OP_RSB, true);
FORMS(run_cmp, ARM_OP_CMP, true);
FORMS(run_cmn, ARM_OP_CMN, true);

TEMPLATE void shift_variably(struct core *core, const struct core_op *op, int budget,
                             enum arm_shift type, bool sets_flags)
{
    uint8_t carry = core->carry;
    uint32_t value = shift(core->r[op->rn], type, core->r[op->rm] & 0xFF, &carry);
    complete(core, ARM_OP_MOV, op->rd, 0, value, sets_flags, carry);
    go_on(core, op, budget);
}

HANDLER(run_lsl, shift_variably, ARM_LSL, false)
HANDLER(run_lsls, shift_variably, ARM_LSL, true)
HANDLER(run_lsr, shift_variably, ARM_LSR, false)
HANDLER(run_lsrs, shift_variably, ARM_LSR, true)
HANDLER(run_asr, shift_variably, ARM_ASR, false)
HANDLER(run_asrs, shift_variably, ARM_ASR, true)

static void run_ror_constant(struct core *core, const struct core_op *op, int budget)
{
    core->r[op->rd] = rotate_right(core->r[op->rm], op->amount);
    go_on(core, op, budget);
}

static void run_rrx(struct core *core, const struct core_op *op, int budget)
{
    core->r[op->rd] = (uint32_t)core->carry << 31 | core->r[op->rm] >> 1;
    go_on(core, op, budget);
}

static void run_movt(struct core *core, const struct core_op *op, int budget)
{
    core->r[op->rd] = op->constant << 16 | (core->r[op->rd] & 0xFFFF);
    go_on(core, op, budget);
}

/* Makes room for a function's locals, or gives it back. */
static void run_move_sp(struct core *core, const struct core_op *op, int budget)
{
    uint32_t sp = core->r[ARM_SP] - op->constant;
    if (UNLIKELY(sp < core->stack_floor)) {
        core_run_in_full(core, op, budget);
        return;
    }
    core->r[ARM_SP] = sp;
    go_on(core, op, budget);
}

/* Ends a function that keeps a frame pointer, or changes to another thread's stack. */
static void run_load_sp(struct core *core, const struct core_op *op, int budget)
{
    uint32_t from = core->r[ARM_SP];
    core->r[ARM_SP] = core->r[op->rm] & ~3U;
    if (!core->hooks.stack_moved) {
        go_on(core, op, budget);
        return;
    }
    keep_time(core, op, budget);
    core->hooks.stack_moved(core, from);
    go_on_after_hook(core, op);
}

static core_handler *choose_by_form(const struct arm_instruction *in)
{
    static core_handler *const *const rows[][2] = {
        [ARM_OP_AND] = {run_and, run_ands}, [ARM_OP_BIC] = {run_bic, run_bics},
        [ARM_OP_ORR] = {run_orr, run_orrs}, [ARM_OP_ORN] = {run_orn, run_orns},
        [ARM_OP_EOR] = {run_eor, run_eors}, [ARM_OP_MOV] = {run_mov, run_movs},
        [ARM_OP_TST] = {run_tst, run_tst},  [ARM_OP_TEQ] = {run_teq, run_teq},
        [ARM_OP_ADD] = {run_add, run_adds}, [ARM_OP_ADC] = {run_adc, run_adcs},
        [ARM_OP_SUB] = {run_sub, run_subs}, [ARM_OP_SBC] = {run_sbc, run_sbcs},
        [ARM_OP_RSB] = {run_rsb, run_rsbs}, [ARM_OP_CMP] = {run_cmp, run_cmp},
        [ARM_OP_CMN] = {run_cmn, run_cmn},
    };
    core_handler *const *row = rows[in->op][in->sets_flags];
    if (in->rm == ARM_NO_REGISTER || in->shift_amount == 0) {
        return row[in->rm == ARM_NO_REGISTER ? CONSTANT : REGISTER];
    }
    if (in->shift <= ARM_ASR && in->shift_amount < 32) {
        return row[SHIFTED_LEFT + in->shift];
    }
    if (in->op == ARM_OP_MOV && in->shift >= ARM_ROR && !in->sets_flags) {
        return in->shift == ARM_ROR ? run_ror_constant : run_rrx;
    }
    return core_run_plainly;
}

static core_handler *choose(const struct arm_instruction *in)
{
    static core_handler *const shifts[][2] = {
        [ARM_LSL] = {run_lsl, run_lsls},
        [ARM_LSR] = {run_lsr, run_lsrs},
        [ARM_ASR] = {run_asr, run_asrs},
        [ARM_ROR] = {core_run_plainly, core_run_plainly},
    };
    switch (in->op) {
    case ARM_OP_SHIFT:
        return shifts[in->shift][in->sets_flags];
    case ARM_OP_ADR:
        return run_mov_constant;
    case ARM_OP_MOVT:
        return run_movt;
    default:
        return choose_by_form(in);
    }
}

void arithmetic_prepare(struct core_op *op, const struct arm_instruction *in)
{
    op->site->semantics = in->op < ARM_OP_SHIFT    ? data_processing
                          : in->op == ARM_OP_SHIFT ? shift_by_register
                                                   : move_part;
    if (is_self_contained(in)) {
        op->run = choose(in);
    } else if (in->stack_bytes != 0 && in->stack_bytes % 4 == 0 && !in->sets_flags) {
        op->constant = (uint32_t)in->stack_bytes;
        op->run = run_move_sp;
    } else if (in->rd == ARM_SP && in->sources[0] < ARM_PC && !in->sets_flags) {
        op->run = run_load_sp;
    }
}

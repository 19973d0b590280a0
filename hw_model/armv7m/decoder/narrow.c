/* The 16-bit instructions (A5.2). Most of them set the flags, unless they are in an IT block. */
#include "hw_model/armv7m/decoder/fields.h"

static uint8_t low_register(uint32_t code, unsigned low)
{
    return (uint8_t)bits(code, low + 2, low);
}

static void set_operation(struct arm_instruction *out, enum arm_op op, unsigned rd, unsigned rn)
{
    bool only_tests = op == ARM_OP_TST || op == ARM_OP_CMP || op == ARM_OP_CMN;
    out->op = op;
    out->rd = (uint8_t)(only_tests ? ARM_NO_REGISTER : rd);
    out->rn = (uint8_t)(op == ARM_OP_MOV || op == ARM_OP_ORN ? ARM_NO_REGISTER : rn);
    out->sets_flags = only_tests || !out->in_it_block;
}

static void shift_add_move_compare(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op with_byte[] = {ARM_OP_MOV, ARM_OP_CMP, ARM_OP_ADD, ARM_OP_SUB};
    unsigned opcode = bits(code, 12, 11);
    if (bit(code, 13)) {
        set_operation(out, with_byte[opcode], low_register(code, 8), low_register(code, 8));
        out->constant = bits(code, 7, 0);
    } else if (opcode != 3) {
        set_operation(out, ARM_OP_MOV, low_register(code, 0), ARM_NO_REGISTER);
        out->rm = low_register(code, 3);
        set_shift(out, opcode, bits(code, 10, 6));
        out->unpredictable = out->in_it_block && out->shift_amount == 0;
    } else {
        set_operation(out, bit(code, 9) ? ARM_OP_SUB : ARM_OP_ADD, low_register(code, 0),
                      low_register(code, 3));
        out->rm = bit(code, 10) ? ARM_NO_REGISTER : low_register(code, 6);
        out->constant = bit(code, 10) ? bits(code, 8, 6) : 0;
    }
}

static void data_processing(uint32_t code, struct arm_instruction *out)
{
    static const struct {
        enum arm_op op;
        enum arm_shift shift;
    } rows[] = {
        {ARM_OP_AND, ARM_LSL},   {ARM_OP_EOR, ARM_LSL},   {ARM_OP_SHIFT, ARM_LSL},
        {ARM_OP_SHIFT, ARM_LSR}, {ARM_OP_SHIFT, ARM_ASR}, {ARM_OP_ADC, ARM_LSL},
        {ARM_OP_SBC, ARM_LSL},   {ARM_OP_SHIFT, ARM_ROR}, {ARM_OP_TST, ARM_LSL},
        {ARM_OP_RSB, ARM_LSL},   {ARM_OP_CMP, ARM_LSL},   {ARM_OP_CMN, ARM_LSL},
        {ARM_OP_ORR, ARM_LSL},   {ARM_OP_MLA, ARM_LSL},   {ARM_OP_BIC, ARM_LSL},
        {ARM_OP_ORN, ARM_LSL},
    };
    unsigned opcode = bits(code, 9, 6);
    bool negates = rows[opcode].op == ARM_OP_RSB;
    set_operation(out, rows[opcode].op, low_register(code, 0), low_register(code, negates ? 3 : 0));
    out->rm = negates ? ARM_NO_REGISTER : low_register(code, 3);
    out->shift = (uint8_t)rows[opcode].shift;
}

static void high_registers_and_exchange(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op ops[] = {ARM_OP_ADD, ARM_OP_CMP, ARM_OP_MOV};
    unsigned opcode = bits(code, 9, 8);
    unsigned first = bits(code, 7, 7) << 3 | low_register(code, 0);
    out->rm = register_at(code, 3);
    if (opcode == 3) {
        out->op = bit(code, 7) ? ARM_OP_BLX : ARM_OP_BX;
        out->unpredictable = out->rm == ARM_PC;
        expect_bits(out, code, 7, 0);
        return;
    }
    set_operation(out, ops[opcode], first, first);
    out->sets_flags = out->op == ARM_OP_CMP;
    if (out->op == ARM_OP_CMP) {
        out->unpredictable = (first < 8 && out->rm < 8) || first == ARM_PC || out->rm == ARM_PC;
    } else {
        out->unpredictable = out->op == ARM_OP_ADD && first == ARM_PC && out->rm == ARM_PC;
    }
}

static void transfer_with_index(uint32_t code, struct arm_instruction *out)
{
    static const struct {
        enum arm_op op;
        uint8_t width;
        bool is_signed;
    } rows[] = {
        {ARM_OP_STR, 4, false}, {ARM_OP_STR, 2, false}, {ARM_OP_STR, 1, false},
        {ARM_OP_LDR, 1, true},  {ARM_OP_LDR, 4, false}, {ARM_OP_LDR, 2, false},
        {ARM_OP_LDR, 1, false}, {ARM_OP_LDR, 2, true},
    };
    unsigned opcode = bits(code, 11, 9);
    set_access(out, rows[opcode].op, rows[opcode].width, low_register(code, 3), 0);
    out->is_signed = rows[opcode].is_signed;
    out->index = low_register(code, 6);
    out->rd = low_register(code, 0);
}

static void transfer_with_offset(uint32_t code, unsigned width, struct arm_instruction *out)
{
    set_access(out, bit(code, 11) ? ARM_OP_LDR : ARM_OP_STR, width, low_register(code, 3),
               (int)(bits(code, 10, 6) * width));
    out->rd = low_register(code, 0);
}

static void transfer_by_sp_or_pc(uint32_t code, unsigned base, struct arm_instruction *out)
{
    set_access(out, bit(code, 11) ? ARM_OP_LDR : ARM_OP_STR, 4, base, 4 * (int)bits(code, 7, 0));
    out->rd = low_register(code, 8);
}

static void transfer_list(uint32_t code, struct arm_instruction *out)
{
    unsigned base = low_register(code, 8);
    bool loads = bit(code, 11);
    out->moved = (uint16_t)bits(code, 7, 0);
    set_list(out, loads ? ARM_OP_LDM : ARM_OP_STM, base, (unsigned)__builtin_popcount(out->moved),
             false, !(loads && bit(code, base)));
    out->unpredictable |= !loads && bit(code, base) && (code & ((1U << base) - 1));
}

static void push_or_pop(uint32_t code, struct arm_instruction *out)
{
    bool pops = bit(code, 11);
    out->moved = (uint16_t)(bits(code, 7, 0) | bits(code, 8, 8) << (pops ? ARM_PC : ARM_LR));
    set_list(out, pops ? ARM_OP_LDM : ARM_OP_STM, ARM_SP, (unsigned)__builtin_popcount(out->moved),
             !pops, true);
}

static void add_to_sp_or_pc(uint32_t code, struct arm_instruction *out)
{
    out->op = ARM_OP_ADD;
    out->rd = low_register(code, 8);
    out->rn = ARM_SP;
    out->constant = 4 * bits(code, 7, 0);
    if (!bit(code, 11)) {
        set_adr(out, out->constant);
    }
}

static void if_then_or_hint(uint32_t code, struct arm_instruction *out)
{
    unsigned condition = bits(code, 7, 4);
    unsigned mask = bits(code, 3, 0);
    if (mask == 0) {
        out->op = hint_numbered(condition);
        return;
    }
    out->op = ARM_OP_IT;
    out->constant = bits(code, 7, 0);
    out->unpredictable = out->in_it_block || condition > ARM_ALWAYS ||
                         (condition == ARM_ALWAYS && __builtin_popcount(mask) != 1);
}

static void change_processor_state(uint32_t code, struct arm_instruction *out)
{
    if (bits(code, 7, 5) == 3) {
        out->op = ARM_OP_CPS;
        out->constant = code & (ARM_CPS_DISABLE | ARM_CPS_PRIMASK | ARM_CPS_FAULTMASK);
        out->special = code & ARM_CPS_PRIMASK ? ARM_PRIMASK : ARM_FAULTMASK;
        out->unpredictable = out->in_it_block || bits(code, 1, 0) == 0;
        expect_bits(out, code, 0xC, 0);
    }
}

static void miscellaneous(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op reversals[] = {ARM_OP_REV, ARM_OP_REV16, ARM_OP_UNDEFINED,
                                            ARM_OP_REVSH};
    switch (bits(code, 11, 8)) {
    case 0x0:
        out->op = bit(code, 7) ? ARM_OP_SUB : ARM_OP_ADD;
        out->rd = out->rn = ARM_SP;
        out->constant = 4 * bits(code, 6, 0);
        break;
    case 0x1:
    case 0x3:
    case 0x9:
    case 0xB:
        set_target(out, ARM_OP_CBZ, bits(code, 9, 9) << 6 | bits(code, 7, 3) << 1);
        out->rn = low_register(code, 0);
        out->condition = bit(code, 11) ? ARM_NE : ARM_EQ;
        out->unpredictable = out->in_it_block;
        break;
    case 0x2:
        out->op = ARM_OP_EXTEND;
        out->rd = low_register(code, 0);
        out->rm = low_register(code, 3);
        out->width = bit(code, 6) ? 1 : 2;
        out->is_signed = !bit(code, 7);
        break;
    case 0x4:
    case 0x5:
    case 0xC:
    case 0xD:
        push_or_pop(code, out);
        break;
    case 0x6:
        change_processor_state(code, out);
        break;
    case 0xA:
        out->op = reversals[bits(code, 7, 6)];
        out->rd = low_register(code, 0);
        out->rm = low_register(code, 3);
        break;
    case 0xE:
        out->op = ARM_OP_BKPT;
        out->constant = bits(code, 7, 0);
        out->condition = ARM_ALWAYS; /* even in an IT block */
        break;
    case 0xF:
        if_then_or_hint(code, out);
        break;
    default:
        break;
    }
}

static void conditional_branch_or_call(uint32_t code, struct arm_instruction *out)
{
    unsigned condition = bits(code, 11, 8);
    if (condition < ARM_ALWAYS) {
        set_target(out, ARM_OP_B, sign_extend(bits(code, 7, 0) << 1, 9));
        out->condition = (uint8_t)condition;
        out->unpredictable = out->in_it_block;
    } else if (condition > ARM_ALWAYS) {
        out->op = ARM_OP_SVC;
        out->constant = bits(code, 7, 0);
    }
}

void decode_narrow(uint32_t code, struct arm_instruction *out)
{
    switch (bits(code, 15, 12)) {
    case 0x4:
        if (bit(code, 11)) {
            transfer_by_sp_or_pc(code, ARM_PC, out);
        } else if (bit(code, 10)) {
            high_registers_and_exchange(code, out);
        } else {
            data_processing(code, out);
        }
        break;
    case 0x5:
        transfer_with_index(code, out);
        break;
    case 0x6:
        transfer_with_offset(code, 4, out);
        break;
    case 0x7:
        transfer_with_offset(code, 1, out);
        break;
    case 0x8:
        transfer_with_offset(code, 2, out);
        break;
    case 0x9:
        transfer_by_sp_or_pc(code, ARM_SP, out);
        break;
    case 0xA:
        add_to_sp_or_pc(code, out);
        break;
    case 0xB:
        miscellaneous(code, out);
        break;
    case 0xC:
        transfer_list(code, out);
        break;
    case 0xD:
        conditional_branch_or_call(code, out);
        break;
    case 0xE:
        set_target(out, ARM_OP_B, sign_extend(bits(code, 10, 0) << 1, 12));
        break;
    default:
        shift_add_move_compare(code, out);
        break;
    }
}

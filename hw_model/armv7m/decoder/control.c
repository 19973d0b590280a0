/* The 32-bit branches, hints, barriers, and moves of special registers (A5.3.4). */
#include "hw_model/armv7m/decoder/fields.h"

#define APSR_NZCVQ 0xF8000000U
#define APSR_GE    0x000F0000U

static void long_branch(uint32_t code, struct arm_instruction *out)
{
    uint32_t sign = bits(code, 26, 26);
    uint32_t distance = sign << 24 | (bits(~code, 13, 13) ^ sign) << 23 |
                        (bits(~code, 11, 11) ^ sign) << 22 | bits(code, 25, 16) << 12 |
                        bits(code, 10, 0) << 1;
    set_target(out, bit(code, 14) ? ARM_OP_BL : ARM_OP_B, sign_extend(distance, 25));
}

static void conditional_branch(uint32_t code, struct arm_instruction *out)
{
    uint32_t distance = bits(code, 26, 26) << 20 | bits(code, 11, 11) << 19 |
                        bits(code, 13, 13) << 18 | bits(code, 21, 16) << 12 |
                        bits(code, 10, 0) << 1;
    set_target(out, ARM_OP_B, sign_extend(distance, 21));
    out->condition = (uint8_t)bits(code, 25, 22);
    out->unpredictable = out->in_it_block;
}

static bool is_special_register(unsigned number)
{
    return (number <= ARM_PSP && number != 4) || (number >= ARM_PRIMASK && number <= ARM_CONTROL);
}

static void write_special(uint32_t code, struct arm_instruction *out)
{
    unsigned mask = bits(code, 11, 10);
    out->op = ARM_OP_MSR;
    out->rn = register_at(code, 16);
    out->special = (uint8_t)code;
    out->constant = (mask & 2 ? APSR_NZCVQ : 0) | (mask & 1 ? APSR_GE : 0);
    out->unpredictable = is_sp_or_pc(out->rn) || !is_special_register(out->special) || mask == 0 ||
                         (mask != 2 && out->special > 3);
    expect_bits(out, code, 0x00102300, 0);
}

static void read_special(uint32_t code, struct arm_instruction *out)
{
    out->rd = register_at(code, 8);
    out->op = out->rd == ARM_PC ? ARM_OP_UNDEFINED : ARM_OP_MRS;
    out->special = (uint8_t)code;
    out->unpredictable = is_sp_or_pc(out->rd) || !is_special_register(out->special);
    expect_bits(out, code, 0x001F2000, 0x000F0000);
}

static void system_instruction(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op barriers[16] = {
        [2] = ARM_OP_CLREX, [4] = ARM_OP_BARRIER, [5] = ARM_OP_BARRIER, [6] = ARM_OP_ISB};
    switch (bits(code, 26, 20)) {
    case 0x38:
    case 0x39:
        write_special(code, out);
        break;
    case 0x3A:
        out->op = bits(code, 10, 8) ? ARM_OP_UNDEFINED : hint_numbered(bits(code, 7, 0));
        expect_bits(out, code, 0x000F2800, 0x000F0000);
        break;
    case 0x3B:
        out->op = barriers[bits(code, 7, 4)];
        expect_bits(out, code, 0x000F2F00, 0x000F0F00);
        out->unpredictable |= out->op == ARM_OP_CLREX && bits(code, 3, 0) != 0xF;
        break;
    case 0x3E:
    case 0x3F:
        read_special(code, out);
        break;
    default:
        break;
    }
}

void decode_control(uint32_t code, struct arm_instruction *out)
{
    if (bit(code, 12)) {
        long_branch(code, out);
    } else if (!bit(code, 14)) {
        (bits(code, 25, 23) == 7 ? system_instruction : conditional_branch)(code, out);
    }
}

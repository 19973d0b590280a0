/* The coprocessor instructions (A5.3.18 and A6). Coprocessors 10 and 11 are the floating-point
 * unit, which moves doublewords but computes only in single precision. */
#include "hw_model/armv7m/decoder/fields.h"

#define FLOAT_REGISTERS 32

/* A register's number is four bits and a fifth: the lowest for S0 to S31, and the highest for the
 * doublewords. D3 is S6 and S7, so it is given as 6. */
static uint8_t float_register(uint32_t code, unsigned low, unsigned fifth, bool doubleword)
{
    uint32_t four = bits(code, low + 3, low);
    uint32_t one = bits(code, fifth, fifth);
    return (uint8_t)(doubleword ? one << 5 | four << 1 : four << 1 | one);
}

static void transfer(uint32_t code, struct arm_instruction *out)
{
    bool before = bit(code, 24);
    bool adds = bit(code, 23);
    bool writes_back = bit(code, 21);
    bool loads = bit(code, 20);
    bool doubleword = bit(code, 8);
    unsigned base = register_at(code, 16);
    unsigned words = bits(code, 7, 0);
    out->sd = float_register(code, 12, 22, doubleword);
    if (before && !writes_back) {
        set_access(out, loads ? ARM_OP_VLDR : ARM_OP_VSTR, 4, base, (adds ? 4 : -4) * (int)words);
        out->count = doubleword ? 2 : 1;
        out->unpredictable = !loads && base == ARM_PC;
    } else if (before != adds) {
        /* FLDMX and FSTMX step over one word more than they move. */
        set_list(out, loads ? ARM_OP_VLDM : ARM_OP_VSTM, base, words, before, writes_back);
        out->count = (uint8_t)(doubleword ? words & ~1U : words);
        out->unpredictable |= base == ARM_PC;
    } else {
        return;
    }
    if (out->count == 0 || out->sd + out->count > FLOAT_REGISTERS ||
        (base == ARM_PC && writes_back)) {
        out->op = ARM_OP_UNDEFINED;
        out->unpredictable = true;
    }
}

static void set_move(struct arm_instruction *out, bool to_core, uint8_t float_number, uint8_t first,
                     uint8_t second)
{
    if (to_core) {
        out->op = ARM_OP_VMOV_TO_CORE;
        out->sm = float_number;
        out->rd = first;
        out->ra = second;
    } else {
        out->op = ARM_OP_VMOV_FROM_CORE;
        out->sd = float_number;
        out->rn = first;
        out->rm = second;
    }
    bool fits = float_number + (second != ARM_NO_REGISTER) < FLOAT_REGISTERS;
    out->unpredictable |=
        !fits || is_sp_or_pc(first) || is_sp_or_pc(second) || (to_core && first == second);
    if (!fits || first == ARM_PC || second == ARM_PC) {
        out->op = ARM_OP_UNDEFINED;
    }
}

static void move_two(uint32_t code, struct arm_instruction *out)
{
    if (bits(code, 7, 6) == 0 && bit(code, 4)) {
        set_move(out, bit(code, 20), float_register(code, 0, 5, bit(code, 8)),
                 register_at(code, 12), register_at(code, 16));
    }
}

static void move_one(uint32_t code, struct arm_instruction *out)
{
    bool to_core = bit(code, 20);
    bool of_doubleword = bit(code, 8);
    uint8_t core = register_at(code, 12);
    if (of_doubleword ? bits(code, 23, 22) == 0 && bits(code, 6, 5) == 0
                      : bits(code, 23, 21) == 0) {
        uint8_t number = float_register(code, 16, 7, of_doubleword);
        set_move(out, to_core, (uint8_t)(number + bit(code, 21)), core, ARM_NO_REGISTER);
        expect_bits(out, code, 0x6F, 0);
    } else if (!of_doubleword && bits(code, 23, 21) == 7) {
        out->op = bits(code, 19, 16) != 1 ? ARM_OP_UNDEFINED : to_core ? ARM_OP_VMRS : ARM_OP_VMSR;
        *(to_core ? &out->rd : &out->rn) = to_core ? optional_register_at(code, 12) : core;
        out->unpredictable = out->rd == ARM_SP || is_sp_or_pc(out->rn);
        expect_bits(out, code, 0x000F00EF, 0x00010000);
    }
}

/* VFPExpandImm: a sign, three bits of exponent and four of fraction. */
static uint32_t expand_constant(uint32_t byte)
{
    uint32_t exponent = bit(byte, 6) ? 0x7C : 0x80;
    return bits(byte, 7, 7) << 31 | exponent << 23 | bits(byte, 5, 0) << 19;
}

static void convert_fixed(uint32_t code, struct arm_instruction *out)
{
    unsigned width = bit(code, 7) ? 4 : 2;
    unsigned whole_bits = float_register(code, 0, 5, false);
    if (whole_bits > 8 * width) {
        out->unpredictable = true;
        return;
    }
    out->op = bit(code, 18) ? ARM_OP_VCVT_TO_INTEGER : ARM_OP_VCVT_FROM_INTEGER;
    out->sm = out->sd;
    out->width = (uint8_t)width;
    out->shift_amount = (uint8_t)(8 * width - whole_bits);
    out->is_signed = !bit(code, 16);
}

static void convert_whole(uint32_t code, struct arm_instruction *out)
{
    bool to_integer = bit(code, 18);
    out->op = to_integer ? ARM_OP_VCVT_TO_INTEGER : ARM_OP_VCVT_FROM_INTEGER;
    out->width = 4;
    out->is_signed = bit(code, to_integer ? 16 : 7);
    out->variant = to_integer && bit(code, 7) ? 0 : ARM_ROUNDS;
}

static void compare(uint32_t code, struct arm_instruction *out)
{
    out->op = ARM_OP_VCMP;
    out->variant = bit(code, 7) ? ARM_SIGNALS : 0;
    out->sn = out->sd;
    out->sd = ARM_NO_FLOAT;
    if (bit(code, 16)) {
        out->sm = ARM_NO_FLOAT;
        expect_bits(out, code, 0x2F, 0);
    }
}

static void with_one_operand(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op simple[] = {ARM_OP_VMOV, ARM_OP_VABS, ARM_OP_VNEG, ARM_OP_VSQRT};
    unsigned opcode = bits(code, 19, 16);
    if (!bit(code, 6)) {
        out->op = ARM_OP_VMOV;
        out->sm = ARM_NO_FLOAT;
        out->constant = expand_constant(opcode << 4 | bits(code, 3, 0));
        expect_bits(out, code, 0xA0, 0);
    } else if (opcode < 2) {
        out->op = simple[opcode << 1 | bits(code, 7, 7)];
    } else if (opcode < 4) {
        out->op = bit(code, 16) ? ARM_OP_VCVT_TO_HALF : ARM_OP_VCVT_FROM_HALF;
        out->variant = bit(code, 7) ? ARM_TOP_M : 0;
    } else if (opcode < 6) {
        compare(code, out);
    } else if (opcode == 8 || opcode == 12 || opcode == 13) {
        convert_whole(code, out);
    } else if (opcode > 9) {
        convert_fixed(code, out);
    }
}

static void data_processing(uint32_t code, struct arm_instruction *out)
{
    enum { NEGATES_BOTH = ARM_NEGATES_PRODUCT | ARM_NEGATES_ADDEND };
    static const struct {
        enum arm_op op;
        uint16_t variant;
    } rows[7][2] = {
        {{ARM_OP_VMLA, 0}, {ARM_OP_VMLA, ARM_NEGATES_PRODUCT}},
        {{ARM_OP_VMLA, ARM_NEGATES_ADDEND}, {ARM_OP_VMLA, NEGATES_BOTH}},
        {{ARM_OP_VMUL, 0}, {ARM_OP_VMUL, ARM_NEGATES_PRODUCT}},
        {{ARM_OP_VADD, 0}, {ARM_OP_VSUB, 0}},
        {{ARM_OP_VDIV, 0}, {ARM_OP_UNDEFINED, 0}},
        {{ARM_OP_VFMA, ARM_NEGATES_ADDEND}, {ARM_OP_VFMA, NEGATES_BOTH}},
        {{ARM_OP_VFMA, 0}, {ARM_OP_VFMA, ARM_NEGATES_PRODUCT}},
    };
    unsigned opcode = bits(code, 23, 23) << 2 | bits(code, 21, 20);
    out->sd = float_register(code, 12, 22, false);
    out->sm = float_register(code, 0, 5, false);
    if (opcode == 7) {
        with_one_operand(code, out);
    } else {
        out->sn = float_register(code, 16, 7, false);
        out->op = rows[opcode][bit(code, 6)].op;
        out->variant = rows[opcode][bit(code, 6)].variant;
    }
}

void decode_coprocessor(uint32_t code, struct arm_instruction *out)
{
    unsigned group = bits(code, 25, 24);
    if (bits(code, 11, 9) != 5) {
        out->op = group == 3 || bits(code, 25, 21) == 0 ? ARM_OP_UNDEFINED : ARM_OP_COPROCESSOR;
    } else if (bit(code, 28) || group == 3) {
        out->op = ARM_OP_UNDEFINED;
    } else if (group < 2) {
        (bits(code, 24, 21) == 2 ? move_two : transfer)(code, out);
    } else if (bit(code, 4)) {
        move_one(code, out);
    } else if (!bit(code, 8)) {
        data_processing(code, out);
    }
}

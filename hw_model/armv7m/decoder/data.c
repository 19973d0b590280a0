/* The 32-bit instructions that compute (A5.3.1 to A5.3.3, and A5.3.11 to A5.3.17). */
#include "hw_model/armv7m/decoder/fields.h"

/* A shift, or a bit field's position, is split over two fields. */
static unsigned split_amount(uint32_t code)
{
    return bits(code, 14, 12) << 2 | bits(code, 7, 6);
}

static uint32_t split_constant(uint32_t code)
{
    return bits(code, 26, 26) << 11 | bits(code, 14, 12) << 8 | bits(code, 7, 0);
}

/* The operations with a constant and those with a shifted register are numbered alike. */
static void choose_operation(uint32_t code, struct arm_instruction *out)
{
    static const struct {
        enum arm_op op, without_result;
    } rows[16] = {
        [0x0] = {ARM_OP_AND, ARM_OP_TST},       [0x1] = {ARM_OP_BIC, ARM_OP_UNDEFINED},
        [0x2] = {ARM_OP_ORR, ARM_OP_UNDEFINED}, [0x3] = {ARM_OP_ORN, ARM_OP_UNDEFINED},
        [0x4] = {ARM_OP_EOR, ARM_OP_TEQ},       [0x8] = {ARM_OP_ADD, ARM_OP_CMN},
        [0xA] = {ARM_OP_ADC, ARM_OP_UNDEFINED}, [0xB] = {ARM_OP_SBC, ARM_OP_UNDEFINED},
        [0xD] = {ARM_OP_SUB, ARM_OP_CMP},       [0xE] = {ARM_OP_RSB, ARM_OP_UNDEFINED},
    };
    unsigned opcode = bits(code, 24, 21);
    out->op = rows[opcode].op;
    out->sets_flags = bit(code, 20);
    if (out->rd == ARM_PC && out->sets_flags && rows[opcode].without_result) {
        out->op = rows[opcode].without_result;
        out->rd = ARM_NO_REGISTER;
    } else if (out->rn == ARM_PC && (out->op == ARM_OP_ORR || out->op == ARM_OP_ORN)) {
        out->op = out->op == ARM_OP_ORR ? ARM_OP_MOV : ARM_OP_ORN;
        out->rn = ARM_NO_REGISTER;
    }
}

/* ThumbExpandImm: a byte that is repeated in a pattern, or rotated. */
static void with_modified_constant(uint32_t code, struct arm_instruction *out)
{
    static const uint32_t patterns[] = {1, 0x00010001, 0x01000100, 0x01010101};
    uint32_t field = split_constant(code);
    uint32_t byte = bits(field, 7, 0);
    choose_operation(code, out);
    if (field < 0x400) {
        out->constant = byte * patterns[field >> 8];
        out->unpredictable = byte == 0 && field != 0;
    } else {
        out->shift_amount = (uint8_t)(field >> 7);
        out->constant = (byte | 0x80) << (32 - out->shift_amount);
    }
}

static void with_shifted_register(uint32_t code, struct arm_instruction *out)
{
    choose_operation(code, out);
    out->rm = register_at(code, 0);
    set_shift(out, bits(code, 5, 4), split_amount(code));
    expect_bits(out, code, 0x8000, 0);
    if (bits(code, 24, 20) == 0xC && !bit(code, 4)) {
        out->op = ARM_OP_PKH;
    }
}

static void saturate(uint32_t code, struct arm_instruction *out)
{
    bool shifts_right = bit(code, 21);
    out->op = shifts_right && split_amount(code) == 0 ? ARM_OP_SAT16 : ARM_OP_SAT;
    out->is_signed = !bit(code, 23);
    out->constant = bits(code, out->op == ARM_OP_SAT ? 4 : 3, 0) + out->is_signed;
    out->rm = out->rn;
    out->rn = ARM_NO_REGISTER;
    out->shift = shifts_right ? ARM_ASR : ARM_LSL;
    out->shift_amount = (uint8_t)split_amount(code);
    expect_bits(out, code, out->op == ARM_OP_SAT ? 0x04000020 : 0x04000030, 0);
}

static void bit_field(uint32_t code, struct arm_instruction *out)
{
    bool inserts = bit(code, 21);
    int lowest = (int)split_amount(code);
    int width = (int)bits(code, 4, 0) + 1 - (inserts ? lowest : 0);
    expect_bits(out, code, 0x04000020, 0);
    if (width <= 0 || lowest + width > 32) {
        out->unpredictable = true;
        return;
    }
    out->op = inserts ? ARM_OP_BFI : ARM_OP_BFX;
    out->rn = inserts ? optional_register_at(code, 16) : out->rn;
    out->is_signed = !inserts && !bit(code, 23);
    out->shift_amount = (uint8_t)lowest;
    out->constant = (uint32_t)width;
}

static void with_plain_constant(uint32_t code, struct arm_instruction *out)
{
    switch (bits(code, 24, 20)) {
    case 0x00:
    case 0x0A:
        out->op = bit(code, 23) ? ARM_OP_SUB : ARM_OP_ADD;
        out->constant = split_constant(code);
        if (out->rn == ARM_PC) {
            set_adr(out, bit(code, 23) ? 0U - out->constant : out->constant);
        }
        break;
    case 0x04:
    case 0x0C:
        out->op = bit(code, 23) ? ARM_OP_MOVT : ARM_OP_MOV;
        out->constant = bits(code, 19, 16) << 12 | split_constant(code);
        out->rn = ARM_NO_REGISTER;
        break;
    case 0x10:
    case 0x12:
    case 0x18:
    case 0x1A:
        saturate(code, out);
        break;
    case 0x14:
    case 0x16:
    case 0x1C:
        bit_field(code, out);
        break;
    default:
        break;
    }
}

static void extend(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op ops[] = {ARM_OP_EXTEND, ARM_OP_EXTEND16, ARM_OP_EXTEND,
                                      ARM_OP_UNDEFINED};
    out->op = ops[bits(code, 22, 21)];
    out->width = bits(code, 22, 21) == 0 ? 2 : 1;
    out->is_signed = !bit(code, 20);
    out->rn = optional_register_at(code, 16);
    out->shift = ARM_ROR;
    out->shift_amount = (uint8_t)(8 * bits(code, 5, 4));
    expect_bits(out, code, 0x40, 0);
}

static void parallel(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op ops[8] = {
        [0] = ARM_OP_PARALLEL_ADD, [1] = ARM_OP_PARALLEL_ADD, [2] = ARM_OP_PARALLEL_ASX,
        [4] = ARM_OP_PARALLEL_SUB, [5] = ARM_OP_PARALLEL_SUB, [6] = ARM_OP_PARALLEL_SAX,
    };
    if (bits(code, 5, 4) != 3) {
        out->op = ops[bits(code, 22, 20)];
        out->width = bits(code, 21, 20) == 0 ? 1 : 2;
        out->is_signed = !bit(code, 6);
        out->variant = bit(code, 4) ? ARM_SATURATES : bit(code, 5) ? ARM_HALVES : 0;
    }
}

static void miscellaneous(uint32_t code, struct arm_instruction *out)
{
    static const enum arm_op ops[4][4] = {
        {ARM_OP_QADD, ARM_OP_QADD, ARM_OP_QSUB, ARM_OP_QSUB},
        {ARM_OP_REV, ARM_OP_REV16, ARM_OP_RBIT, ARM_OP_REVSH},
        {ARM_OP_SEL},
        {ARM_OP_CLZ},
    };
    out->op = ops[bits(code, 21, 20)][bits(code, 5, 4)];
    if (bit(code, 20)) { /* the one operand is named twice */
        out->unpredictable = out->rn != out->rm;
        out->rn = ARM_NO_REGISTER;
    } else {
        out->variant = bit(code, 4) ? ARM_DOUBLES : 0;
    }
}

static void with_registers(uint32_t code, struct arm_instruction *out)
{
    out->rm = register_at(code, 0);
    if (bits(code, 15, 12) != 0xF) {
        return;
    }
    if (!bit(code, 23) && bits(code, 7, 4) == 0) {
        out->op = ARM_OP_SHIFT;
        out->shift = (uint8_t)bits(code, 22, 21);
        out->sets_flags = bit(code, 20);
    } else if (!bit(code, 23) && bit(code, 7)) {
        extend(code, out);
    } else if (bit(code, 23) && !bit(code, 7)) {
        parallel(code, out);
    } else if (bits(code, 23, 22) == 2 && bits(code, 7, 6) == 2) {
        miscellaneous(code, out);
    }
}

static uint16_t halves_chosen(uint32_t code)
{
    return (uint16_t)((bit(code, 5) ? ARM_TOP_N : 0) | (bit(code, 4) ? ARM_TOP_M : 0));
}

static void multiply(uint32_t code, struct arm_instruction *out)
{
    static const struct {
        enum arm_op op;
        enum arm_variant by_bit_4;
    } rows[] = {
        {ARM_OP_MLA, 0},
        {ARM_OP_SMLAXY, ARM_TOP_M},
        {ARM_OP_SMLAD, ARM_EXCHANGES},
        {ARM_OP_SMLAWY, ARM_TOP_M},
        {ARM_OP_SMLSD, ARM_EXCHANGES},
        {ARM_OP_SMMLA, ARM_ROUNDS},
        {ARM_OP_SMMLS, ARM_ROUNDS},
        {ARM_OP_USADA8, 0},
    };
    unsigned opcode = bits(code, 22, 20);
    unsigned form = bits(code, 7, 4);
    enum arm_op op = rows[opcode].op;
    out->rm = register_at(code, 0);
    out->ra = optional_register_at(code, 12);
    if (op == ARM_OP_SMLAXY && form < 4) {
        out->op = op;
        out->variant = halves_chosen(code);
    } else if (op == ARM_OP_MLA && form == 1) {
        out->op = ARM_OP_MLS;
    } else if (form == 0 || (form == 1 && rows[opcode].by_bit_4)) {
        out->op = op;
        out->variant = (uint16_t)(form ? rows[opcode].by_bit_4 : 0);
    }
    out->unpredictable =
        (out->op == ARM_OP_MLS || out->op == ARM_OP_SMMLS) && out->ra == ARM_NO_REGISTER;
}

static void long_multiply_or_divide(uint32_t code, struct arm_instruction *out)
{
    unsigned opcode = bits(code, 22, 20);
    unsigned form = bits(code, 7, 4);
    out->rm = register_at(code, 0);
    out->is_signed = !bit(code, 21);
    if ((opcode == 1 || opcode == 3) && form == 0xF) {
        out->op = ARM_OP_DIV;
        expect_bits(out, code, 0xF000, 0xF000);
        return;
    }
    out->ra = out->rd;
    out->rd = register_at(code, 12);
    out->unpredictable = out->rd == out->ra;
    if (opcode % 2 == 0 && form == 0) {
        out->op = opcode < 4 ? ARM_OP_MULL : ARM_OP_MLAL;
    } else if (opcode == 4 && form >> 2 == 2) {
        out->op = ARM_OP_SMLALXY;
        out->variant = halves_chosen(code);
    } else if ((opcode == 4 || opcode == 5) && form >> 1 == 6) {
        out->op = opcode == 4 ? ARM_OP_SMLALD : ARM_OP_SMLSLD;
        out->variant = bit(code, 4) ? ARM_EXCHANGES : 0;
    } else if (opcode == 6 && form == 6) {
        out->op = ARM_OP_UMAAL;
    }
}

/* PC is never an operand here. SP is one only where a stack frame is made, reached or left. */
static bool misuses_sp_or_pc(const struct arm_instruction *in)
{
    bool adds = in->op == ARM_OP_ADD || in->op == ARM_OP_SUB;
    bool compares = in->op == ARM_OP_CMP || in->op == ARM_OP_CMN;
    bool small_shift = in->rm == ARM_NO_REGISTER || (in->shift == ARM_LSL && in->shift_amount <= 3);
    if (in->op == ARM_OP_MOV && in->rm != ARM_NO_REGISTER && !in->shift_amount && !in->sets_flags) {
        return in->rd == ARM_PC || in->rm == ARM_PC || (in->rd == ARM_SP && in->rm == ARM_SP);
    }
    if ((adds || compares) && in->rn == ARM_SP) {
        return in->rd == ARM_PC || is_sp_or_pc(in->rm) || (in->rd == ARM_SP && !small_shift);
    }
    return is_sp_or_pc(in->rd) || is_sp_or_pc(in->rn) || is_sp_or_pc(in->rm) || is_sp_or_pc(in->ra);
}

void decode_data(uint32_t code, struct arm_instruction *out)
{
    out->rd = register_at(code, 8);
    out->rn = register_at(code, 16);
    if (!bit(code, 28)) {
        with_shifted_register(code, out);
    } else if (!bit(code, 27)) {
        (bit(code, 25) ? with_plain_constant : with_modified_constant)(code, out);
    } else if (!bit(code, 24)) {
        with_registers(code, out);
    } else {
        (bit(code, 23) ? long_multiply_or_divide : multiply)(code, out);
    }
    out->unpredictable |= out->op != ARM_OP_UNDEFINED && misuses_sp_or_pc(out);
    if (out->rd == ARM_PC || out->ra == ARM_PC) {
        out->op = ARM_OP_UNDEFINED;
    }
}

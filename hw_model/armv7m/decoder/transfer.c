/* The 32-bit loads and stores of core registers, and the table branches (A5.3.5 to A5.3.10). */
#include "hw_model/armv7m/decoder/fields.h"

/* The bits P, U and W: is the offset applied before the access, is it added, and is it kept? */
static void set_indexing(struct arm_instruction *out, uint32_t magnitude, bool before, bool adds,
                         bool writes_back)
{
    int offset = adds ? (int)magnitude : -(int)magnitude;
    out->offset = (int16_t)(before ? offset : 0);
    out->advance = (int16_t)(writes_back ? offset : 0);
    out->unpredictable |=
        writes_back && (out->base == out->rd || out->base == out->ra || out->base == ARM_PC);
}

static void list(uint32_t code, struct arm_instruction *out)
{
    if (bit(code, 24) == bit(code, 23)) {
        return;
    }
    bool loads = bit(code, 20);
    unsigned base = register_at(code, 16);
    out->moved = (uint16_t)code;
    set_list(out, loads ? ARM_OP_LDM : ARM_OP_STM, base, (unsigned)__builtin_popcount(out->moved),
             bit(code, 24), bit(code, 21));
    out->unpredictable |= base == ARM_PC || out->count < 2 || bit(code, ARM_SP) ||
                          (bit(code, ARM_PC) && (!loads || bit(code, ARM_LR))) ||
                          (bit(code, 21) && bit(code, base));
}

static void pair(uint32_t code, struct arm_instruction *out)
{
    bool loads = bit(code, 20);
    set_access(out, loads ? ARM_OP_LDRD : ARM_OP_STRD, 4, register_at(code, 16), 0);
    out->count = 2;
    out->rd = register_at(code, 12);
    out->ra = register_at(code, 8);
    set_indexing(out, 4 * bits(code, 7, 0), bit(code, 24), bit(code, 23), bit(code, 21));
    out->unpredictable |= is_sp_or_pc(out->rd) || is_sp_or_pc(out->ra) ||
                          (loads ? out->rd == out->ra : out->base == ARM_PC) ||
                          (out->base == ARM_PC && out->address % 4 != 0);
}

static void exclusive(uint32_t code, unsigned width, struct arm_instruction *out)
{
    bool loads = bit(code, 20);
    set_access(out, loads ? ARM_OP_LDREX : ARM_OP_STREX, width, register_at(code, 16),
               width == 4 ? 4 * (int)bits(code, 7, 0) : 0);
    out->rd = register_at(code, 12);
    out->ra = loads ? ARM_NO_REGISTER : register_at(code, width == 4 ? 8 : 0);
    out->unpredictable = is_sp_or_pc(out->rd) || is_sp_or_pc(out->ra) || out->base == ARM_PC ||
                         out->ra == out->base || out->ra == out->rd;
    uint32_t ones = (loads || width < 4 ? 0xF00U : 0) | (loads && width < 4 ? 0xFU : 0);
    expect_bits(out, code, ones, ones);
}

static void table_branch(uint32_t code, struct arm_instruction *out)
{
    out->op = ARM_OP_TB;
    out->rn = register_at(code, 16);
    out->rm = register_at(code, 0);
    out->width = bit(code, 4) ? 2 : 1;
    out->unpredictable = out->rn == ARM_SP || is_sp_or_pc(out->rm);
    expect_bits(out, code, 0xFF00, 0xF000);
}

static void pair_exclusive_or_table(uint32_t code, struct arm_instruction *out)
{
    if (bit(code, 24) || bit(code, 21)) {
        pair(code, out);
    } else if (!bit(code, 23)) {
        exclusive(code, 4, out);
    } else if (bits(code, 7, 5) == 2) {
        exclusive(code, bit(code, 4) ? 2 : 1, out);
    } else if (bits(code, 7, 5) == 0 && bit(code, 20)) {
        table_branch(code, out);
    }
}

/* False if the encoding is none of the addressing modes. */
static bool set_address(uint32_t code, struct arm_instruction *out)
{
    if (out->base == ARM_PC || bit(code, 23)) {
        set_indexing(out, bits(code, 11, 0), true, bit(code, 23), false);
    } else if (bits(code, 11, 6) == 0) {
        out->index = register_at(code, 0);
        out->index_shift = (uint8_t)bits(code, 5, 4);
        out->unpredictable = is_sp_or_pc(out->index);
    } else if (bit(code, 11) && (bit(code, 10) || bit(code, 8))) {
        set_indexing(out, bits(code, 7, 0), bit(code, 10), bit(code, 9), bit(code, 8));
        out->variant = bits(code, 10, 8) == 6 ? ARM_UNPRIVILEGED : 0;
    } else {
        return false;
    }
    return true;
}

static void single(uint32_t code, struct arm_instruction *out)
{
    bool loads = bit(code, 20);
    unsigned width = 1U << bits(code, 22, 21);
    set_access(out, loads ? ARM_OP_LDR : ARM_OP_STR, width, register_at(code, 16), 0);
    out->rd = register_at(code, 12);
    out->is_signed = bit(code, 24);
    if (width == 8 || (out->is_signed && (!loads || width == 4)) ||
        (!loads && out->base == ARM_PC) || !set_address(code, out)) {
        out->op = ARM_OP_UNDEFINED;
    } else if (width == 4 && out->variant != ARM_UNPRIVILEGED) {
        out->unpredictable |= !loads && out->rd == ARM_PC;
    } else if (loads && width < 4 && out->rd == ARM_PC) { /* PLD, PLI and their unused kin */
        bool writes_back = out->base != ARM_PC && !bit(code, 23) && bit(code, 11) && bit(code, 8);
        out->op = ARM_OP_HINT;
        out->unpredictable |= writes_back || out->variant || (width == 2 && out->base == ARM_PC);
    } else {
        out->unpredictable |= is_sp_or_pc(out->rd);
    }
}

void decode_transfer(uint32_t code, struct arm_instruction *out)
{
    if (bit(code, 28)) {
        single(code, out);
    } else {
        (bit(code, 22) ? pair_exclusive_or_table : list)(code, out);
    }
    bool may_jump = out->op == ARM_OP_LDR || out->op == ARM_OP_HINT;
    if ((out->rd == ARM_PC && !may_jump) || out->ra == ARM_PC ||
        (out->base == ARM_PC && out->advance)) {
        out->op = ARM_OP_UNDEFINED;
    }
}

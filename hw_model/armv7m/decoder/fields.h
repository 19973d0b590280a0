/* What the parts of the decoder share. Each follows its tables in chapters A5 and A6 of the ARMv7-M
 * Architecture Reference Manual, and fills in an instruction's operation and operands. What it
 * leaves alone stays undefined.
 *
 * A 32-bit instruction is one number here, with its first halfword on top. */
#ifndef HW_MODEL_ARMV7M_DECODER_FIELDS_H
#define HW_MODEL_ARMV7M_DECODER_FIELDS_H

#include "hw_model/armv7m/instruction.h"

void decode_narrow(uint32_t code, struct arm_instruction *out);
void decode_data(uint32_t code, struct arm_instruction *out);
void decode_transfer(uint32_t code, struct arm_instruction *out);
void decode_control(uint32_t code, struct arm_instruction *out);
void decode_coprocessor(uint32_t code, struct arm_instruction *out);

/* code<high:low>, as the manual writes it. */
static inline uint32_t bits(uint32_t code, unsigned high, unsigned low)
{
    return code >> low & ((2U << (high - low)) - 1);
}

static inline bool bit(uint32_t code, unsigned position)
{
    return code >> position & 1;
}

static inline uint32_t sign_extend(uint32_t value, unsigned width)
{
    uint32_t sign = 1U << (width - 1);
    return (value ^ sign) - sign;
}

static inline uint8_t register_at(uint32_t code, unsigned low)
{
    return (uint8_t)bits(code, low + 3, low);
}

/* Many encodings say "no register" by naming PC. */
static inline uint8_t optional_register_at(uint32_t code, unsigned low)
{
    return register_at(code, low) == ARM_PC ? ARM_NO_REGISTER : register_at(code, low);
}

static inline bool is_sp_or_pc(unsigned number)
{
    return number == ARM_SP || number == ARM_PC;
}

/* The bits that the manual draws as (0) and (1). */
static inline void expect_bits(struct arm_instruction *out, uint32_t code, uint32_t mask,
                               uint32_t value)
{
    out->unpredictable |= (code & mask) != value;
}

/* DecodeImmShift: a shift right by 0 means one by 32, and a rotation by 0 means RRX. */
static inline void set_shift(struct arm_instruction *out, unsigned type, unsigned amount)
{
    bool extends = type == ARM_ROR && amount == 0;
    out->shift = (uint8_t)(extends ? ARM_RRX : type);
    out->shift_amount = (uint8_t)(extends ? 1 : amount == 0 && type != ARM_LSL ? 32 : amount);
}

static inline void set_target(struct arm_instruction *out, enum arm_op op, uint32_t distance)
{
    out->op = op;
    out->target = out->address + 4 + distance;
}

static inline void set_adr(struct arm_instruction *out, uint32_t distance)
{
    out->op = ARM_OP_ADR;
    out->rn = ARM_NO_REGISTER;
    out->constant = ((out->address + 4) & ~3U) + distance;
}

static inline void set_access(struct arm_instruction *out, enum arm_op op, unsigned width,
                              unsigned base, int offset)
{
    out->op = op;
    out->count = 1;
    out->width = (uint8_t)width;
    out->base = (uint8_t)base;
    out->offset = (int16_t)offset;
}

/* A list of `count` words lies above its base, or below it. */
static inline void set_list(struct arm_instruction *out, enum arm_op op, unsigned base,
                            unsigned count, bool downwards, bool writes_back)
{
    int bytes = 4 * (int)count;
    set_access(out, op, 4, base, downwards ? -bytes : 0);
    out->count = (uint8_t)count;
    out->advance = (int16_t)(!writes_back ? 0 : downwards ? -bytes : bytes);
    if (count == 0) {
        out->op = ARM_OP_UNDEFINED;
        out->unpredictable = true;
    }
}

static inline enum arm_op hint_numbered(unsigned number)
{
    static const enum arm_op hints[] = {ARM_OP_NOP, ARM_OP_HINT, ARM_OP_WFE, ARM_OP_WFI,
                                        ARM_OP_SEV};
    return number < sizeof hints / sizeof hints[0] ? hints[number] : ARM_OP_HINT;
}

#endif

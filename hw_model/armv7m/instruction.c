/* Hands an encoding to its part of the decoder, and then works out what follows from the operation
 * and its operands: the registers read and written, and where control goes. */
#include "hw_model/armv7m/instruction.h"

#include "hw_model/armv7m/cycles.h"
#include "hw_model/armv7m/decoder/fields.h"

#define FIRST_WIDE_HALFWORD 0xE800U

static void decode_wide(uint32_t code, struct arm_instruction *out)
{
    if (bits(code, 28, 27) == 2) {
        (bit(code, 15) ? decode_control : decode_data)(code, out);
    } else if (bit(code, 26)) {
        decode_coprocessor(code, out);
    } else {
        (bit(code, 25) ? decode_data : decode_transfer)(code, out);
    }
}

/* Both give 0 for a register that is absent. */
static uint16_t core_bit(unsigned number)
{
    return (uint16_t)(1U << number);
}

static uint32_t float_bits(unsigned first, unsigned count)
{
    return (uint32_t)(((1ULL << count) - 1) << first);
}

static void describe_transfer(struct arm_instruction *in)
{
    bool loads = in->op < ARM_OP_STR;
    bool has_status = in->op == ARM_OP_STREX;
    in->exclusive = in->op == ARM_OP_LDREX || has_status;
    in->needs_aligned = in->op != ARM_OP_LDR && in->op != ARM_OP_STR;
    in->moves_list = in->op == ARM_OP_LDM || in->op == ARM_OP_STM || in->op == ARM_OP_VLDM ||
                     in->op == ARM_OP_VSTM;
    in->uses_fpu = in->sd != ARM_NO_FLOAT;
    in->moved |= core_bit(in->rd) | (has_status ? 0 : core_bit(in->ra));
    in->reads = core_bit(in->base) | core_bit(in->index) | (loads ? 0 : in->moved);
    in->writes = (in->advance ? core_bit(in->base) : 0) | (loads ? in->moved : 0) |
                 (has_status ? core_bit(in->ra) : 0);
    *(loads ? &in->float_writes : &in->float_reads) = float_bits(in->sd, in->count);
    in->stack_bytes = in->base == ARM_SP ? -in->advance : 0;
    in->kind = loads ? ARM_LOAD : ARM_STORE;
    if (in->writes & core_bit(ARM_PC)) {
        in->kind = in->stack_bytes < 0 ? ARM_RETURN : ARM_JUMP;
    }
}

static void describe_registers(struct arm_instruction *in)
{
    bool is_long = in->op >= ARM_OP_MULL && in->op <= ARM_OP_SMLSLD;
    bool ra_is_result = is_long || in->op == ARM_OP_VMOV_TO_CORE;
    bool updates =
        (is_long && in->op != ARM_OP_MULL) || in->op == ARM_OP_MOVT || in->op == ARM_OP_BFI;
    in->writes = core_bit(in->rd) | (ra_is_result ? core_bit(in->ra) : 0);
    in->reads = core_bit(in->rn) | core_bit(in->rm) | (ra_is_result ? 0 : core_bit(in->ra)) |
                (updates ? in->writes : 0);

    unsigned count = in->ra == ARM_NO_REGISTER && in->rm == ARM_NO_REGISTER ? 1 : 2;
    in->uses_fpu = in->op >= ARM_OP_VADD;
    in->float_reads = float_bits(in->sn, 1) | float_bits(in->sm, count);
    in->float_writes = float_bits(in->sd, count);
}

static enum arm_kind kind_of(const struct arm_instruction *in)
{
    static const enum arm_kind kinds[ARM_OP_COUNT] = {
        [ARM_OP_B] = ARM_BRANCH,     [ARM_OP_CBZ] = ARM_BRANCH, [ARM_OP_BL] = ARM_CALL,
        [ARM_OP_BLX] = ARM_CALL,     [ARM_OP_TB] = ARM_TABLE,   [ARM_OP_DIV] = ARM_DIVIDE,
        [ARM_OP_CPS] = ARM_MASK,     [ARM_OP_WFI] = ARM_WAIT,   [ARM_OP_WFE] = ARM_WAIT,
        [ARM_OP_SVC] = ARM_SVC,      [ARM_OP_IT] = ARM_IT,      [ARM_OP_MRS] = ARM_SYSTEM,
        [ARM_OP_CLREX] = ARM_SYSTEM, [ARM_OP_SEV] = ARM_SYSTEM,
    };
    if (in->op == ARM_OP_MSR) {
        return in->special >= ARM_PRIMASK && in->special <= ARM_FAULTMASK ? ARM_MASK : ARM_SYSTEM;
    }
    if (in->op == ARM_OP_BX || in->rd == ARM_PC) {
        return in->op != ARM_OP_ADD && in->rm == ARM_LR ? ARM_RETURN : ARM_JUMP;
    }
    return kinds[in->op];
}

static void describe_computation(struct arm_instruction *in)
{
    bool has_constant = in->rm == ARM_NO_REGISTER;
    describe_registers(in);
    in->kind = kind_of(in);
    in->writes |=
        (arm_writes_pc(in) ? core_bit(ARM_PC) : 0) | (in->kind == ARM_CALL ? core_bit(ARM_LR) : 0);
    in->moves_constant = in->op == ARM_OP_MOV && has_constant;
    if (in->op == ARM_OP_DIV || in->op == ARM_OP_MSR) {
        in->sources[0] = in->rn;
        in->sources[1] = in->rm;
    } else if (in->op == ARM_OP_BX || in->op == ARM_OP_BLX ||
               (in->op == ARM_OP_MOV && in->shift_amount == 0)) {
        in->sources[0] = in->rm;
    } else if ((in->op == ARM_OP_ADD || in->op == ARM_OP_SUB) && has_constant && in->rd == ARM_SP &&
               in->rn == ARM_SP) {
        in->stack_bytes = (int32_t)(in->op == ARM_OP_SUB ? in->constant : 0U - in->constant);
    }
}

static struct arm_instruction without_operands(uint32_t address, unsigned size, uint8_t it_state)
{
    return (struct arm_instruction){
        .address = address,
        .size = (uint8_t)size,
        .in_it_block = it_state != 0,
        .condition = it_state && it_state >> 4 < ARM_ALWAYS ? it_state >> 4 : ARM_ALWAYS,
        .rd = ARM_NO_REGISTER,
        .rn = ARM_NO_REGISTER,
        .rm = ARM_NO_REGISTER,
        .ra = ARM_NO_REGISTER,
        .sd = ARM_NO_FLOAT,
        .sn = ARM_NO_FLOAT,
        .sm = ARM_NO_FLOAT,
        .base = ARM_NO_REGISTER,
        .index = ARM_NO_REGISTER,
        .sources = {ARM_NO_REGISTER, ARM_NO_REGISTER},
    };
}

static uint32_t halfword(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

/* ITAdvance: a condition, over a mask that shifts out. */
static uint8_t advance(uint8_t it_state)
{
    return it_state & 7 ? (uint8_t)((it_state & 0xE0) | ((it_state << 1) & 0x1F)) : 0;
}

bool arm_decode(const uint8_t *bytes, size_t size, uint32_t address, uint8_t *it_state,
                struct arm_instruction *instruction)
{
    bool is_wide = size >= 2 && halfword(bytes) >= FIRST_WIDE_HALFWORD;
    const struct arm_instruction bare = without_operands(address, is_wide ? 4 : 2, *it_state);
    *instruction = bare;
    if (size >= bare.size && is_wide) {
        decode_wide(halfword(bytes) << 16 | halfword(bytes + 2), instruction);
    } else if (size >= bare.size) {
        decode_narrow(halfword(bytes), instruction);
    }

    enum arm_op op = instruction->op;
    if (op <= ARM_OP_COPROCESSOR || op == ARM_OP_HINT) { /* what looked like operands is none */
        bool unpredictable = instruction->unpredictable;
        *instruction = bare;
        instruction->op = op;
        instruction->unpredictable = unpredictable;
    } else if (instruction->count > 0) {
        describe_transfer(instruction);
    } else {
        describe_computation(instruction);
    }
    arm_price(instruction);

    *it_state = op == ARM_OP_IT ? (uint8_t)instruction->constant : advance(*it_state);
    instruction->unpredictable |= arm_writes_pc(instruction) && *it_state != 0;
    return op > ARM_OP_COPROCESSOR;
}

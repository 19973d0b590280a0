/* Reduces Capstone's view of an instruction to what timing and the engines need.
 *
 * Capstone names the instruction and its operands. Which operands are written follows from the
 * name alone, since its own access flags are wrong for several loads in version 4. IT blocks are
 * followed here too: Capstone keeps that state in its handle, where a jump cannot reset it. */
#include "hw_model/armv7m/instruction.h"

#include <capstone/capstone.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/cycles.h"

struct arm_decoder {
    csh handle;
    cs_insn *scratch;
};

struct arm_decoder *arm_decoder_create(void)
{
    struct arm_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder || cs_open(CS_ARCH_ARM, CS_MODE_THUMB | CS_MODE_MCLASS, &decoder->handle)) {
        free(decoder);
        return NULL;
    }
    cs_option(decoder->handle, CS_OPT_DETAIL, CS_OPT_ON);
    decoder->scratch = cs_malloc(decoder->handle);
    if (!decoder->scratch) {
        arm_decoder_destroy(decoder);
        return NULL;
    }
    return decoder;
}

void arm_decoder_destroy(struct arm_decoder *decoder)
{
    if (!decoder) {
        return;
    }
    if (decoder->scratch) {
        cs_free(decoder->scratch, 1);
    }
    cs_close(&decoder->handle);
    free(decoder);
}

/* Capstone 5 files several instructions under other ids than version 4 does. Their names stay. */
static bool is_named(const cs_insn *insn, const char *name)
{
    size_t length = strlen(name);
    return strncmp(insn->mnemonic, name, length) == 0 &&
           (insn->mnemonic[length] == '\0' || insn->mnemonic[length] == '.');
}

static bool is_move(const cs_insn *insn)
{
    return is_named(insn, "mov") || is_named(insn, "movs") || is_named(insn, "movw");
}

static uint8_t core_number(int reg)
{
    switch (reg) {
    case ARM_REG_SP:
        return ARM_SP;
    case ARM_REG_LR:
        return ARM_LR;
    case ARM_REG_PC:
        return ARM_PC;
    default:
        return reg >= ARM_REG_R0 && reg <= ARM_REG_R12 ? (uint8_t)(reg - ARM_REG_R0)
                                                       : ARM_NO_REGISTER;
    }
}

static uint8_t core_operand(const cs_arm *arm, int at)
{
    bool is_register = at < arm->op_count && arm->operands[at].type == ARM_OP_REG;
    return is_register ? core_number(arm->operands[at].reg) : ARM_NO_REGISTER;
}

static uint16_t core_bit(uint8_t number)
{
    return (uint16_t)(1U << number);
}

static uint32_t float_bits(const cs_arm_op *operand)
{
    if (operand->type != ARM_OP_REG) {
        return 0;
    }
    if (operand->reg >= ARM_REG_S0 && operand->reg <= ARM_REG_S31) {
        return 1U << (operand->reg - ARM_REG_S0);
    }
    if (operand->reg >= ARM_REG_D0 && operand->reg <= ARM_REG_D15) {
        return 3U << (2 * (operand->reg - ARM_REG_D0));
    }
    return 0;
}

/* Loads and stores. */

enum transfer_form { SINGLE, EXCLUSIVE, PAIR, UPWARDS, DOWNWARDS, POP, PUSH };

static const struct transfer {
    arm_insn id;
    enum arm_kind kind;
    enum transfer_form form;
    uint8_t width;
} transfers[] = {
    {ARM_INS_LDR, ARM_LOAD, SINGLE, 4},       {ARM_INS_STR, ARM_STORE, SINGLE, 4},
    {ARM_INS_LDRH, ARM_LOAD, SINGLE, 2},      {ARM_INS_STRH, ARM_STORE, SINGLE, 2},
    {ARM_INS_LDRB, ARM_LOAD, SINGLE, 1},      {ARM_INS_STRB, ARM_STORE, SINGLE, 1},
    {ARM_INS_LDRSH, ARM_LOAD, SINGLE, 2},     {ARM_INS_LDRSB, ARM_LOAD, SINGLE, 1},
    {ARM_INS_LDRT, ARM_LOAD, SINGLE, 4},      {ARM_INS_STRT, ARM_STORE, SINGLE, 4},
    {ARM_INS_LDRHT, ARM_LOAD, SINGLE, 2},     {ARM_INS_STRHT, ARM_STORE, SINGLE, 2},
    {ARM_INS_LDRBT, ARM_LOAD, SINGLE, 1},     {ARM_INS_STRBT, ARM_STORE, SINGLE, 1},
    {ARM_INS_LDRSHT, ARM_LOAD, SINGLE, 2},    {ARM_INS_LDRSBT, ARM_LOAD, SINGLE, 1},
    {ARM_INS_LDREX, ARM_LOAD, EXCLUSIVE, 4},  {ARM_INS_STREX, ARM_STORE, EXCLUSIVE, 4},
    {ARM_INS_LDREXH, ARM_LOAD, EXCLUSIVE, 2}, {ARM_INS_STREXH, ARM_STORE, EXCLUSIVE, 2},
    {ARM_INS_LDREXB, ARM_LOAD, EXCLUSIVE, 1}, {ARM_INS_STREXB, ARM_STORE, EXCLUSIVE, 1},
    {ARM_INS_LDRD, ARM_LOAD, PAIR, 4},        {ARM_INS_STRD, ARM_STORE, PAIR, 4},
    {ARM_INS_VLDR, ARM_LOAD, PAIR, 4},        {ARM_INS_VSTR, ARM_STORE, PAIR, 4},
    {ARM_INS_LDM, ARM_LOAD, UPWARDS, 4},      {ARM_INS_STM, ARM_STORE, UPWARDS, 4},
    {ARM_INS_VLDMIA, ARM_LOAD, UPWARDS, 4},   {ARM_INS_VSTMIA, ARM_STORE, UPWARDS, 4},
    {ARM_INS_LDMDB, ARM_LOAD, DOWNWARDS, 4},  {ARM_INS_STMDB, ARM_STORE, DOWNWARDS, 4},
    {ARM_INS_VLDMDB, ARM_LOAD, DOWNWARDS, 4}, {ARM_INS_VSTMDB, ARM_STORE, DOWNWARDS, 4},
    {ARM_INS_POP, ARM_LOAD, POP, 4},          {ARM_INS_PUSH, ARM_STORE, PUSH, 4},
    {ARM_INS_VPOP, ARM_LOAD, POP, 4},         {ARM_INS_VPUSH, ARM_STORE, PUSH, 4},
};

static const struct transfer *find_transfer(unsigned id)
{
    for (size_t i = 0; i < sizeof transfers / sizeof transfers[0]; i++) {
        if (transfers[i].id == id) {
            return &transfers[i];
        }
    }
    return NULL;
}

/* Notes the registers from operand `first` on, and returns the position after them. */
static int take_registers(const cs_arm *arm, int first, struct arm_instruction *out)
{
    int at = first;
    for (; at < arm->op_count && arm->operands[at].type == ARM_OP_REG; at++) {
        uint32_t floats = float_bits(&arm->operands[at]);
        out->moved |= core_bit(core_operand(arm, at));
        out->count = (uint8_t)(out->count + (floats ? __builtin_popcount(floats) : 1));
        *(out->kind == ARM_LOAD ? &out->float_writes : &out->float_reads) |= floats;
    }
    return at;
}

/* Both return how far the instruction moves its base register. */
static int take_list(const cs_arm *arm, enum transfer_form form, struct arm_instruction *out)
{
    bool on_stack = form == POP || form == PUSH;
    bool down = form == DOWNWARDS || form == PUSH;
    out->base = on_stack ? ARM_SP : core_operand(arm, 0);
    take_registers(arm, on_stack ? 0 : 1, out);
    int bytes = 4 * out->count;
    out->offset = (int16_t)(down ? -bytes : 0);
    return on_stack || arm->writeback ? (down ? -bytes : bytes) : 0;
}

static int take_address(const cs_arm *arm, struct arm_instruction *out)
{
    bool has_status = out->exclusive && out->kind == ARM_STORE;
    out->writes |= has_status ? core_bit(core_operand(arm, 0)) : 0;
    int at = take_registers(arm, has_status ? 1 : 0, out);
    const cs_arm_op *memory = &arm->operands[at];
    out->base = core_number((int)memory->mem.base);
    out->index = core_number((int)memory->mem.index);
    out->index_shift = (uint8_t)memory->shift.value;
    out->offset = (int16_t)(memory->mem.disp == INT32_MIN ? 0 : memory->mem.disp);
    if (at + 1 < arm->op_count) { /* post-indexed */
        const cs_arm_op *step = &arm->operands[at + 1];
        return step->subtracted && step->imm > 0 ? -step->imm : step->imm;
    }
    return arm->writeback ? out->offset : 0;
}

static void take_transfer(const cs_arm *arm, const struct transfer *transfer,
                          struct arm_instruction *out)
{
    out->kind = transfer->kind;
    out->width = transfer->width;
    out->exclusive = transfer->form == EXCLUSIVE;
    out->needs_aligned = transfer->form != SINGLE;
    out->moves_list = transfer->form >= UPWARDS;
    int step = out->moves_list ? take_list(arm, transfer->form, out) : take_address(arm, out);
    out->writes |= step ? core_bit(out->base) : 0;
    out->writes |= out->kind == ARM_LOAD ? out->moved : 0;
    out->stack_bytes = out->base == ARM_SP ? -step : 0;
    if (out->writes & core_bit(ARM_PC)) {
        out->kind = out->base == ARM_SP && step > 0 ? ARM_RETURN : ARM_JUMP;
    }
}

/* Everything else. */

static bool take_branch(const cs_insn *insn, struct arm_instruction *out)
{
    const cs_arm *arm = &insn->detail->arm;
    switch (insn->id) {
    case ARM_INS_B:
        out->kind = ARM_BRANCH;
        out->target = (uint32_t)arm->operands[0].imm;
        if (arm->cc != ARM_CC_AL && arm->cc != ARM_CC_INVALID) {
            out->condition = (uint8_t)(arm->cc - ARM_CC_EQ);
        }
        break;
    case ARM_INS_CBZ:
    case ARM_INS_CBNZ:
        out->kind = ARM_BRANCH;
        out->target = (uint32_t)arm->operands[1].imm;
        out->condition = insn->id == ARM_INS_CBZ ? ARM_EQ : ARM_NE;
        break;
    case ARM_INS_BL:
    case ARM_INS_BLX:
        out->kind = ARM_CALL;
        out->sources[0] = core_operand(arm, 0);
        out->target = out->sources[0] == ARM_NO_REGISTER ? (uint32_t)arm->operands[0].imm : 0;
        out->writes = core_bit(ARM_LR);
        break;
    case ARM_INS_BX:
        out->sources[0] = core_operand(arm, 0);
        out->kind = out->sources[0] == ARM_LR ? ARM_RETURN : ARM_JUMP;
        break;
    case ARM_INS_TBB:
    case ARM_INS_TBH:
        out->kind = ARM_TABLE;
        out->width = insn->id == ARM_INS_TBB ? 1 : 2;
        break;
    default:
        return false;
    }
    out->writes |= core_bit(ARM_PC);
    return true;
}

static bool take_system(const cs_insn *insn, struct arm_instruction *out)
{
    const cs_arm *arm = &insn->detail->arm;
    switch (insn->id) {
    case ARM_INS_CPS:
        out->kind = ARM_MASK;
        out->special = arm->cps_flag & ARM_CPSFLAG_I ? ARM_PRIMASK : ARM_FAULTMASK;
        return true;
    case ARM_INS_MSR:
        out->special = insn->bytes[2];
        out->sources[0] = core_operand(arm, 1);
        out->kind =
            out->special >= ARM_PRIMASK && out->special <= ARM_FAULTMASK ? ARM_MASK : ARM_SYSTEM;
        return true;
    case ARM_INS_MRS:
        out->special = insn->bytes[2];
        out->writes = core_bit(core_operand(arm, 0));
        out->kind = ARM_SYSTEM;
        return true;
    case ARM_INS_CLREX:
        out->kind = ARM_SYSTEM;
        return true;
    case ARM_INS_SVC:
        out->kind = ARM_SVC;
        return true;
    default:
        return false;
    }
}

static bool take_hint(const cs_insn *insn, struct arm_instruction *out)
{
    out->is_nop = is_named(insn, "nop");
    out->signals_event = is_named(insn, "sev");
    out->awaits_event = is_named(insn, "wfe");
    if (out->awaits_event || is_named(insn, "wfi")) {
        out->kind = ARM_WAIT;
    } else if (out->signals_event) {
        out->kind = ARM_SYSTEM;
    }
    return out->kind != ARM_PLAIN;
}

/* How many of the leading operands are results. */
static int result_count(const cs_insn *insn)
{
    const cs_arm *arm = &insn->detail->arm;
    switch (insn->id) {
    case ARM_INS_CMP:
    case ARM_INS_CMN:
    case ARM_INS_TST:
    case ARM_INS_TEQ:
    case ARM_INS_VCMP:
    case ARM_INS_VCMPE:
        return 0;
    case ARM_INS_SMULL:
    case ARM_INS_UMULL:
    case ARM_INS_SMLAL:
    case ARM_INS_UMLAL:
    case ARM_INS_UMAAL:
    case ARM_INS_SMLALBB:
    case ARM_INS_SMLALBT:
    case ARM_INS_SMLALTB:
    case ARM_INS_SMLALTT:
    case ARM_INS_SMLALD:
    case ARM_INS_SMLALDX:
    case ARM_INS_SMLSLD:
    case ARM_INS_SMLSLDX:
        return 2;
    case ARM_INS_VMOV:
        return arm->op_count == 4 || (arm->op_count == 3 && !float_bits(arm->operands)) ? 2 : 1;
    default:
        return 1;
    }
}

static void take_constant(const cs_insn *insn, struct arm_instruction *out)
{
    const cs_arm *arm = &insn->detail->arm;
    if (arm->op_count < 2 || arm->operands[arm->op_count - 1].type != ARM_OP_IMM) {
        return;
    }
    int32_t constant = arm->operands[arm->op_count - 1].imm;
    bool in_place = core_operand(arm, arm->op_count - 2) == core_operand(arm, 0);
    bool adjusts_sp = in_place && out->writes == core_bit(ARM_SP);
    if (is_move(insn)) {
        out->moves_constant = true;
        out->constant = (uint32_t)constant;
    } else if (insn->id == ARM_INS_SUB && arm->update_flags && in_place && !adjusts_sp) {
        out->counts_down = true;
        out->constant = (uint32_t)constant;
    } else if (adjusts_sp && (insn->id == ARM_INS_SUB || insn->id == ARM_INS_SUBW)) {
        out->stack_bytes = constant;
    } else if (adjusts_sp && (insn->id == ARM_INS_ADD || insn->id == ARM_INS_ADDW)) {
        out->stack_bytes = (int32_t)(0U - (uint32_t)constant);
    }
}

static void take_computation(const cs_insn *insn, struct arm_instruction *out)
{
    const cs_arm *arm = &insn->detail->arm;
    int results = result_count(insn);
    for (int at = 0; at < arm->op_count; at++) {
        out->writes |= at < results ? core_bit(core_operand(arm, at)) : 0;
        *(at < results ? &out->float_writes : &out->float_reads) |= float_bits(&arm->operands[at]);
    }
    take_constant(insn, out);
    out->sources[0] = is_move(insn) ? core_operand(arm, 1) : ARM_NO_REGISTER;
    if (insn->id == ARM_INS_SDIV || insn->id == ARM_INS_UDIV) {
        out->kind = ARM_DIVIDE;
        out->is_signed = insn->id == ARM_INS_SDIV;
        out->sources[0] = core_operand(arm, 1);
        out->sources[1] = core_operand(arm, 2);
    } else if (out->writes & core_bit(ARM_PC)) {
        out->kind = out->sources[0] == ARM_LR ? ARM_RETURN : ARM_JUMP;
    }
}

static bool take_instruction(struct arm_decoder *decoder, const uint8_t *bytes, size_t size,
                             struct arm_instruction *out)
{
    cs_insn *insn = decoder->scratch;
    uint64_t address = out->address;
    if (!cs_disasm_iter(decoder->handle, &bytes, &size, &address, insn)) {
        return false;
    }
    out->size = (uint8_t)insn->size;
    out->uses_fpu = insn->mnemonic[0] == 'v';
    const struct transfer *transfer = find_transfer(insn->id);
    if (transfer) {
        take_transfer(&insn->detail->arm, transfer, out);
    } else if (!take_branch(insn, out) && !take_system(insn, out) && !take_hint(insn, out)) {
        take_computation(insn, out);
    }
    arm_price(insn, out);
    return true;
}

/* `it_state` is the architecture's ITSTATE: a condition, over a mask that shifts out. */
bool arm_decode(struct arm_decoder *decoder, const uint8_t *bytes, size_t size, uint32_t address,
                uint8_t *it_state, struct arm_instruction *instruction)
{
    uint8_t state = *it_state;
    *it_state = state & 7 ? (uint8_t)((state & 0xE0) | ((state << 1) & 0x1F)) : 0;
    *instruction = (struct arm_instruction){
        .address = address,
        .size = 2,
        .cycles = 1,
        .in_it_block = state != 0,
        .condition = state ? state >> 4 : ARM_ALWAYS,
        .base = ARM_NO_REGISTER,
        .index = ARM_NO_REGISTER,
        .sources = {ARM_NO_REGISTER, ARM_NO_REGISTER},
    };
    if (size >= 2 && bytes[1] == 0xBF && (bytes[0] & 0x0F)) {
        instruction->kind = ARM_IT;
        *it_state = bytes[0];
        return true;
    }
    return take_instruction(decoder, bytes, size, instruction);
}

/* The Cortex-M4 cycle table, for memory without wait states.
 *
 * The figures are those of ARM's Technical Reference Manual (DDI 0439, sections 3.3 and 7.2). Where
 * it gives a range and the rule behind it, the rule is here. Where it gives only a range, the
 * lowest figure is. */
#include "hw_model/armv7m/cycles.h"

/* A refill takes 1 to 3 cycles, by how early the target is known: an immediate one while the
 * branch is decoded, one in a register as it executes, one from memory only after the load. */
enum { REFILL_IMMEDIATE = 1, REFILL_REGISTER = 2, REFILL_LOADED = 3 };

enum { DIVIDE_MIN_CYCLES = 2, DIVIDE_MAX_CYCLES = 12 };

static void price_transfer(struct arm_instruction *instruction)
{
    bool single = !instruction->needs_aligned || instruction->exclusive;
    bool store = instruction->kind == ARM_STORE;
    instruction->cycles = (uint8_t)(1 + instruction->count);
    if (arm_writes_pc(instruction)) {
        instruction->refill = REFILL_LOADED;
    } else if (single) {
        instruction->overlap = store ? ARM_STORES_ONE : ARM_LOADS_ONE;
    }

    /* The write buffer finishes a store whose address needs no second register. */
    if (store && !instruction->needs_aligned && instruction->index == ARM_NO_REGISTER) {
        instruction->cycles = 1;
    }
}

static bool names_core_register(const cs_arm *arm)
{
    for (int at = 0; at < arm->op_count; at++) {
        int reg = arm->operands[at].reg;
        if (arm->operands[at].type == ARM_OP_REG &&
            (reg == ARM_REG_LR || (reg >= ARM_REG_R0 && reg <= ARM_REG_R12))) {
            return true;
        }
    }
    return false;
}

static void price_float(const cs_insn *insn, struct arm_instruction *instruction)
{
    switch (insn->id) {
    case ARM_INS_VMOV:
        instruction->cycles = names_core_register(&insn->detail->arm) ? 2 : 1;
        return;
    case ARM_INS_VABS:
    case ARM_INS_VNEG:
        return;
    case ARM_INS_VDIV:
    case ARM_INS_VSQRT:
        instruction->cycles = 14;
        break;
    case ARM_INS_VMLA:
    case ARM_INS_VMLS:
    case ARM_INS_VNMLA:
    case ARM_INS_VNMLS:
    case ARM_INS_VFMA:
    case ARM_INS_VFMS:
    case ARM_INS_VFNMA:
    case ARM_INS_VFNMS:
        instruction->cycles = 3;
        break;
    default:
        break;
    }
    instruction->overlap = ARM_COMPUTES_FLOAT;
}

void arm_price(const cs_insn *insn, struct arm_instruction *instruction)
{
    if (instruction->count > 0) {
        price_transfer(instruction);
    } else if (instruction->kind == ARM_TABLE) {
        instruction->cycles = 3; /* the load and an addition */
        instruction->refill = REFILL_LOADED;
    } else if (arm_writes_pc(instruction)) {
        bool immediate = instruction->kind == ARM_BRANCH || insn->id == ARM_INS_BL;
        instruction->refill = immediate ? REFILL_IMMEDIATE : REFILL_REGISTER;
    } else if (instruction->uses_fpu) {
        price_float(insn, instruction);
    } else if (insn->id == ARM_INS_ISB) {
        instruction->cycles = 1 + REFILL_IMMEDIATE;
    } else {
        instruction->cycles = instruction->kind == ARM_DIVIDE ? DIVIDE_MIN_CYCLES : 1;
        instruction->overlap = ARM_COMPUTES;
    }
}

static unsigned beside_previous(const struct arm_instruction *previous,
                                const struct arm_instruction *instruction)
{
    unsigned cycles = instruction->cycles;
    unsigned address = 1U << instruction->base | 1U << instruction->index;
    if (instruction->kind == ARM_IT) {
        return previous->size == 2 ? 0 : cycles; /* folded */
    }
    switch (previous->overlap) {
    case ARM_COMPUTES:
        return previous->writes & address ? cycles + 1 : cycles;
    case ARM_COMPUTES_FLOAT:
        return previous->float_writes & instruction->float_reads ? cycles + 1 : cycles;
    case ARM_LOADS_ONE: {
        bool single =
            instruction->overlap == ARM_LOADS_ONE || instruction->overlap == ARM_STORES_ONE;
        return single && cycles > 1 && !(previous->moved & address) ? cycles - 1 : cycles;
    }
    default:
        return cycles;
    }
}

unsigned arm_cycles(const struct arm_timing *timing, const struct arm_instruction *previous,
                    const struct arm_instruction *instruction, bool executed)
{
    if (!executed) {
        return 1;
    }

    /* Nothing overlaps with a branch, taken or not, so a basic block has one cost. */
    bool follows = previous && !arm_writes_pc(previous);
    unsigned cycles = follows ? beside_previous(previous, instruction) : instruction->cycles;
    if (instruction->refill) {
        cycles += instruction->refill + timing->flash_penalty;
    }
    if (instruction->base == ARM_PC) {
        cycles += timing->flash_penalty;
    }
    return cycles;
}

/* The divider skips leading zeros, so its time grows with the width of the quotient. The manual
 * gives both ends; this is the line between them. */
unsigned arm_divide_extra_cycles(uint32_t dividend, uint32_t divisor)
{
    if (divisor == 0 || dividend < divisor) {
        return 0;
    }
    unsigned quotient_bits = (unsigned)(__builtin_clz(divisor) - __builtin_clz(dividend)) + 1;
    return (quotient_bits * (DIVIDE_MAX_CYCLES - DIVIDE_MIN_CYCLES) + 31) / 32;
}

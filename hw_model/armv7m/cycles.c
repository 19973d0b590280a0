/* The Cortex-M4 cycle table, for memory without wait states.
 *
 * The figures are those of ARM's Technical Reference Manual (DDI 0439, sections 3.3 and 7.2). Where
 * it gives a range and the rule behind it, the rule is here. Where it gives only a range, the
 * lowest figure is. */
#include "hw_model/armv7m/cycles.h"

#include "hw_model/armv7m/image.h"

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

static void price_float(struct arm_instruction *instruction)
{
    switch (instruction->op) {
    case ARM_OP_VMOV_TO_CORE:
    case ARM_OP_VMOV_FROM_CORE:
        instruction->cycles = 2;
        return;
    case ARM_OP_VMOV:
    case ARM_OP_VABS:
    case ARM_OP_VNEG:
        return;
    case ARM_OP_VDIV:
    case ARM_OP_VSQRT:
        instruction->cycles = 14;
        break;
    case ARM_OP_VMLA:
    case ARM_OP_VFMA:
        instruction->cycles = 3;
        break;
    default:
        break;
    }
    instruction->overlap = ARM_COMPUTES_FLOAT;
}

void arm_price(struct arm_instruction *instruction)
{
    instruction->cycles = 1;
    if (instruction->count > 0) {
        price_transfer(instruction);
    } else if (instruction->kind == ARM_TABLE) {
        instruction->cycles = 3; /* the load and an addition */
        instruction->refill = REFILL_LOADED;
    } else if (arm_writes_pc(instruction)) {
        bool immediate = instruction->kind == ARM_BRANCH || instruction->op == ARM_OP_BL;
        instruction->refill = immediate ? REFILL_IMMEDIATE : REFILL_REGISTER;
    } else if (instruction->uses_fpu) {
        price_float(instruction);
    } else if (instruction->op == ARM_OP_ISB) {
        instruction->cycles = 1 + REFILL_IMMEDIATE;
    } else if (instruction->kind != ARM_IT) {
        instruction->cycles = instruction->kind == ARM_DIVIDE ? DIVIDE_MIN_CYCLES : 1;
        instruction->overlap = ARM_COMPUTES;
    }
}

static unsigned cycles_behind(const struct arm_pipeline *pipeline,
                              const struct arm_instruction *instruction)
{
    unsigned cycles = instruction->cycles;
    bool waits = pipeline->late_registers & (1U << instruction->base | 1U << instruction->index);
    if (instruction->kind == ARM_IT) {
        return pipeline->size == 2 ? 0 : cycles; /* folded */
    }
    switch (pipeline->overlap) {
    case ARM_COMPUTES:
        return waits ? cycles + 1 : cycles;
    case ARM_COMPUTES_FLOAT:
        return pipeline->float_writes & instruction->float_reads ? cycles + 1 : cycles;
    case ARM_LOADS_ONE: {
        bool single =
            instruction->overlap == ARM_LOADS_ONE || instruction->overlap == ARM_STORES_ONE;
        return single && cycles > 1 && !waits ? cycles - 1 : cycles;
    }
    default:
        return cycles;
    }
}

/* Nothing overlaps with a branch, taken or not, so a basic block has one cost. */
static struct arm_pipeline pipeline_after(const struct arm_instruction *instruction)
{
    if (!instruction || arm_writes_pc(instruction)) {
        return (struct arm_pipeline){0};
    }
    return (struct arm_pipeline){
        .float_writes = instruction->float_writes,
        .late_registers =
            instruction->overlap == ARM_LOADS_ONE ? instruction->moved : instruction->writes,
        .overlap = (uint8_t)instruction->overlap,
        .size = instruction->size,
    };
}

unsigned arm_pipeline_issue(struct arm_pipeline *pipeline, const struct arm_timing *timing,
                            const struct arm_instruction *instruction, bool executed)
{
    unsigned cycles = cycles_behind(pipeline, instruction);
    unsigned penalty = instruction->address < ARM_FLASH_SIZE ? timing->flash_penalty : 0;
    *pipeline = pipeline_after(instruction);
    if (instruction->refill) {
        cycles += instruction->refill + penalty;
    }
    if (instruction->base == ARM_PC) {
        cycles += penalty;
    }
    return executed ? cycles : 1;
}

unsigned arm_cycles(const struct arm_timing *timing, const struct arm_instruction *previous,
                    const struct arm_instruction *instruction, bool executed)
{
    struct arm_pipeline pipeline = pipeline_after(previous);
    return arm_pipeline_issue(&pipeline, timing, instruction, executed);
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

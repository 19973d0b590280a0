/* The Cortex-M4's pipeline. An instruction alone takes what ARM's Technical Reference Manual says
 * (DDI 0439, sections 3.3 and 7.2). What it gains or loses beside its neighbours is from published
 * measurements of silicon. */
#include "hw_model/armv7m/cycles.h"

#include "hw_model/armv7m/image.h"

/* A refill takes 1 to 3 cycles, by how early the target is known: while the branch is decoded, as
 * it executes, or only after a load or an addition. */
enum { REFILL_EARLY = 1, REFILL_COMPUTED = 2, REFILL_LOADED = 3 };

enum { DIVIDE_LEAST_CYCLES = 2, FLOAT_DIVIDE_CYCLES = 14 };

static void price_transfer(struct arm_instruction *instruction)
{
    bool single = !instruction->needs_aligned || instruction->exclusive;
    instruction->cycles = (uint8_t)(1 + instruction->count);
    if (instruction->kind != ARM_STORE) {
        instruction->overlap = single && !arm_writes_pc(instruction) ? ARM_LOADS_ONE : ARM_LOADS;
    } else if (!instruction->needs_aligned && instruction->index == ARM_NO_REGISTER) {
        instruction->cycles = 1;
        instruction->overlap = ARM_STORES_BUFFERED;
    } else if (single) {
        instruction->overlap = ARM_STORES_ONE;
    }
}

static void price_float(struct arm_instruction *instruction)
{
    switch (instruction->op) {
    case ARM_OP_VMOV_TO_CORE:
        instruction->cycles = instruction->ra == ARM_NO_REGISTER ? 1 : 2;
        return;
    case ARM_OP_VMOV_FROM_CORE:
        instruction->cycles = instruction->rm == ARM_NO_REGISTER ? 1 : 2;
        return;
    case ARM_OP_VMOV:
    case ARM_OP_VABS:
    case ARM_OP_VNEG:
    case ARM_OP_VDIV:
    case ARM_OP_VSQRT:
        return;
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
        instruction->overlap = ARM_LOADS;
    } else if (instruction->uses_fpu) {
        price_float(instruction);
    } else if (instruction->kind != ARM_IT && !arm_writes_pc(instruction)) {
        instruction->cycles = instruction->kind == ARM_DIVIDE ? DIVIDE_LEAST_CYCLES : 1;
        instruction->overlap = ARM_COMPUTES;
    }
}

/* 0 if the instruction does not empty the pipeline. */
static unsigned refill_cycles(const struct arm_pipeline *pipeline,
                              const struct arm_instruction *instruction)
{
    if (instruction->op == ARM_OP_B || instruction->op == ARM_OP_BL ||
        instruction->op == ARM_OP_ISB) {
        return REFILL_EARLY;
    }
    if (!arm_writes_pc(instruction)) {
        return 0;
    }
    if (instruction->overlap == ARM_LOADS || instruction->op == ARM_OP_ADD) {
        return REFILL_LOADED;
    }
    bool returns = (instruction->op == ARM_OP_BX || instruction->op == ARM_OP_MOV) &&
                   instruction->rm == ARM_LR;
    return returns && !(pipeline->late_registers >> ARM_LR & 1) ? REFILL_EARLY : REFILL_COMPUTED;
}

static bool is_address_late(const struct arm_pipeline *pipeline,
                            const struct arm_instruction *instruction)
{
    return pipeline->late_registers & (1U << instruction->base | 1U << instruction->index);
}

/* Does the instruction begin in the last cycle of the one before? */
static bool overlaps(const struct arm_pipeline *pipeline, const struct arm_instruction *instruction,
                     bool executed)
{
    if (!executed ? instruction->in_it_block : instruction->op == ARM_OP_NOP) {
        return pipeline->overlap == ARM_LOADS_ONE || pipeline->overlap == ARM_STORES_ONE;
    }
    bool stores_and_advances = instruction->kind == ARM_STORE && instruction->advance;
    return executed && arm_is_single_transfer(instruction->overlap) && !stores_and_advances &&
           pipeline->overlap == ARM_LOADS_ONE && !is_address_late(pipeline, instruction);
}

/* The cycles that an instruction waits for those before it. */
static unsigned stall_cycles(const struct arm_pipeline *pipeline,
                             const struct arm_instruction *instruction)
{
    if (instruction->uses_fpu && pipeline->float_busy) {
        return pipeline->float_busy;
    }
    bool loads = instruction->overlap == ARM_LOADS_ONE || instruction->overlap == ARM_LOADS;
    return (pipeline->float_writes & instruction->float_reads) ||
           (loads && pipeline->overlap == ARM_STORES_BUFFERED) ||
           (pipeline->overlap != ARM_LOADS_ONE && is_address_late(pipeline, instruction));
}

static uint16_t late_registers(const struct arm_instruction *instruction)
{
    unsigned written_back = instruction->advance ? 1U << instruction->base : 0;
    switch (instruction->overlap) {
    case ARM_COMPUTES:
        return instruction->writes;
    case ARM_LOADS_ONE:
        return (uint16_t)(instruction->moved | written_back);
    case ARM_STORES_BUFFERED:
        return (uint16_t)written_back;
    case ARM_LOADS: /* only its last register */
        if (instruction->op == ARM_OP_LDRD) {
            return (uint16_t)(1U << instruction->ra);
        }
        return instruction->moved ? (uint16_t)(1U << (31 - __builtin_clz(instruction->moved))) : 0;
    default:
        return 0;
    }
}

/* Flash waits for the first fetch after a jump, and for a literal. */
static unsigned flash_cycles(const struct arm_pipeline *pipeline, const struct arm_timing *timing,
                             const struct arm_instruction *instruction, bool executed, bool jumps)
{
    if (instruction->address >= ARM_FLASH_SIZE) {
        return 0;
    }
    unsigned reads_literal = executed && instruction->base == ARM_PC;
    return timing->flash_penalty * (reads_literal + jumps) +
           timing->flash_wait * (reads_literal + !pipeline->fetch.is_running);
}

static struct arm_pipeline pipeline_after(const struct arm_instruction *instruction)
{
    bool divides = instruction->op == ARM_OP_VDIV || instruction->op == ARM_OP_VSQRT;
    return (struct arm_pipeline){
        .float_writes = instruction->overlap == ARM_COMPUTES_FLOAT ? instruction->float_writes : 0,
        .late_registers = late_registers(instruction),
        .overlap = (uint8_t)instruction->overlap,
        .float_busy = divides ? FLOAT_DIVIDE_CYCLES - 1 : 0,
        .load_base = instruction->overlap == ARM_LOADS_ONE ? instruction->base : 0,
    };
}

unsigned arm_pipeline_issue(struct arm_pipeline *pipeline, const struct arm_timing *timing,
                            const struct arm_instruction *instruction, bool executed)
{
    unsigned refill = executed ? refill_cycles(pipeline, instruction) : 0;
    unsigned waits = flash_cycles(pipeline, timing, instruction, executed, refill > 0);
    bool folds = instruction->kind == ARM_IT && pipeline->fetch.can_fold &&
                 pipeline->overlap == ARM_COMPUTES;
    struct arm_pipeline next = executed ? pipeline_after(instruction) : (struct arm_pipeline){0};
    next.late_registers = folds ? pipeline->late_registers : next.late_registers;
    unsigned own = executed ? instruction->cycles + stall_cycles(pipeline, instruction) - folds : 1;
    next.fetch = pipeline->fetch;
    unsigned cycles =
        arm_fetch_issue(&next.fetch, instruction, own, overlaps(pipeline, instruction, executed));
    bool is_like_load =
        instruction->overlap == ARM_LOADS_ONE && instruction->base == pipeline->load_base;
    next.overlapped = cycles < own && executed && instruction->count > 0 && !is_like_load;
    cycles += refill;

    /* A jump leaves nothing behind, so it waits for VDIV, whose result is usually wanted soon. */
    unsigned still_busy = pipeline->float_busy > cycles ? pipeline->float_busy - cycles : 0;
    next.float_busy = still_busy ? (uint8_t)still_busy : next.float_busy;
    *pipeline = refill ? (struct arm_pipeline){0} : next;
    return cycles + waits + (refill ? still_busy : 0);
}

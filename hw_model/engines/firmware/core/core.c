/* The core's life cycle, its run loop, and the one handler that can run any instruction. */
#include <stdlib.h>

#include "hw_model/engines/firmware/core/op.h"

/* C does not promise that a tail call is a jump, and without optimisation it is not. So handlers
 * return to the loop after this many cycles, which bounds the stack that they can take. */
#ifdef __OPTIMIZE__
#define SLICE_CYCLES 2048
#else
#define SLICE_CYCLES 128
#endif

void core_reset(struct core *core)
{
    memset(core, 0, offsetof(struct core, flash_start));
    memset(core->sram, 0, ARM_SRAM_SIZE);
    for (size_t i = 0; i < SRAM_WORDS; i++) {
        core->watches[i] = CORE_WATCH_ALL;
    }
    core->masks.store = core->stack_masks.store = CORE_WATCH_CODE;
    blocks_forget_ram_code(core);

    uint32_t vectors[2];
    memcpy(vectors, core->flash, sizeof vectors);
    core->r[ARM_SP] = vectors[0] & ~3U;
    core->r[ARM_LR] = UINT32_MAX;
    set_nzcv(core, 0);
    core_jump(core, vectors[1]);
}

void core_restore(struct core *core, const struct core *saved, uint32_t watch_bits)
{
    memcpy(core, saved, offsetof(struct core, watches));
    for (size_t i = 0; i < SRAM_WORDS; i++) {
        core->watches[i] = (core->watches[i] & ~watch_bits) | (saved->watches[i] & watch_bits);
    }
    core->next = NULL;
    blocks_forget_ram_code(core);
}

void core_note_write(struct core *core, uint32_t address, size_t size)
{
    for (uint32_t at = address & ~3U; core->code->has_ram_code && at < address + size; at += 4) {
        if (core->watches[sram_word_index(at)] & CORE_WATCH_CODE) {
            core_forget_code(core);
        }
    }
}

/* While handlers run, the op is all that says where execution is. This puts it into the state. */
void core_stop_at(struct core *core, const struct core_op *op)
{
    core->r[ARM_PC] = op->site->instruction.address;
    core->it_state = op->site->it_state;
    core->pipeline = op->site->pipeline;
    core->next = op;
}

void core_stop_before(struct core *core, const struct core_op *op, int budget)
{
    core->cycle = cycle_of(core, budget);
    core_stop_at(core, op);
}

/* For semantics: stops the core once the current instruction is done. */
void core_stop_after(struct core *core, enum core_stop stop)
{
    core->stop = stop;
    core->limit = 0;
}

void core_abandon(struct core *core, const struct core_op *op)
{
    if (core->stop == CORE_AT_LIMIT && !core->resume_register) {
        core->stop = CORE_REFUSED;
    }
    core->limit = 0;
    core_stop_at(core, op);
}

void core_finish_jump(struct core *core, const struct arm_instruction *in)
{
    uint32_t target = core->r[ARM_PC];
    if (in->kind != ARM_TABLE && core->hooks.jumps) {
        core->hooks.jumps(core, target);
    }
    const struct core_op *landing = recent_landing(core, target);
    if (landing) {
        go_to(core, landing, budget_from(core, core->cycle));
        return;
    }
    core_jump(core, target);
    if (target >= FIRST_EXC_RETURN && core->exception != 0 && in->kind != ARM_CALL) {
        core->stop = CORE_EXCEPTION_RETURN;
    }
}

static bool enable_fpu(struct core *core)
{
    return core->fpu_ready || !core->hooks.uses_fpu || core->hooks.uses_fpu(core);
}

void core_run_in_full(struct core *core, const struct core_op *op, int budget)
{
    const struct arm_instruction *in = keep_time(core, op, budget);
    uint32_t sp = core->r[ARM_SP];
    if (in->uses_fpu && !enable_fpu(core)) {
        core_abandon(core, op);
        return;
    }
    if (in->stack_bytes > 0 && sp - (uint32_t)in->stack_bytes < core->stack_floor) {
        core->hooks.stack_grows(core, sp - (uint32_t)in->stack_bytes);
    }
    core->r[ARM_PC] = in->address + 4;
    if (!op->site->semantics(core, in)) {
        core_abandon(core, op);
        return;
    }
    if (in->writes & 1U << ARM_SP) {
        core->r[ARM_SP] &= ~3U;
        if (in->stack_bytes == 0 && core->hooks.stack_moved) {
            core->hooks.stack_moved(core, sp);
        }
    }
    if (arm_writes_pc(in)) {
        core_finish_jump(core, in);
    } else {
        go_on_after_hook(core, op);
    }
}

void core_run_plainly(struct core *core, const struct core_op *op, int budget)
{
    op->site->semantics(core, &op->site->instruction);
    go_on(core, op, budget);
}

void core_run_hooked(struct core *core, const struct core_op *op, int budget)
{
    keep_time(core, op, budget);
    if (core->hooks.arrives(core)) {
        op->site->unhooked(core, op, budget_from(core, core->start));
    } else {
        core->cycle = core->start;
        core->stop = CORE_PAUSED;
        core_stop_at(core, op);
    }
}

/* A PUSH that was cut has moved SP already, so that the exception's frame went below it. */
static core_handler *resume_list(struct core *core, const struct core_op *op)
{
    const struct arm_instruction *in = &op->site->instruction;
    if (in->op != ARM_OP_LDM && in->op != ARM_OP_STM && in->op != ARM_OP_VLDM &&
        in->op != ARM_OP_VSTM) {
        core->resume_register = 0;
        return op->run;
    }
    core->r[ARM_SP] += in->stack_bytes > 0 ? (uint32_t)in->stack_bytes : 0;
    return core_run_in_full;
}

static inline const struct core_op *op_at_pc(struct core *core)
{
    const struct core_op *op = core->next;
    if (!op && !core->code->unlinked && has_landed(core)) {
        op = core->next = recent_landing(core, core_target(core));
    }
    if (UNLIKELY(!op || core->code->is_stale || op->site->is_link)) {
        op = core->next = blocks_find(core);
    }
    return op;
}

const struct arm_instruction *core_next_instruction(struct core *core)
{
    const struct core_op *op = op_at_pc(core);
    return op ? &op->site->instruction : NULL;
}

enum core_stop core_run_for(struct core *core, uint64_t cycles)
{
    const struct core_op *op = op_at_pc(core);
    uint64_t end = core->cycle + cycles;
    core->stop = CORE_AT_LIMIT;
    while (op) {
        core->slice_end = end < core->cycle + SLICE_CYCLES ? end : core->cycle + SLICE_CYCLES;
        int budget = budget_from(core, core->cycle);
        (core->resume_register ? resume_list(core, op) : op->run)(core, op, budget);
        if (core->stop != CORE_AT_LIMIT) {
            return core->stop;
        }
        op = op_at_pc(core); /* even if time is up, since a bad jump is to be blamed at once */
        if (op && (core->cycle >= core->limit || core->cycle >= end)) {
            return CORE_AT_LIMIT;
        }
    }
    return CORE_BAD_JUMP;
}

enum core_stop core_run(struct core *core)
{
    return core_run_for(core, UINT64_MAX - core->cycle);
}

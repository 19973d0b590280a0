/* Branches, calls and returns, and the conditions of IT blocks.
 *
 * An op learns its `target` the first time that it needs it: it stops the core with PC there, and
 * the run loop, which looks that up, fills it in. */
#include "hw_model/engines/firmware/core/op.h"

TEMPLATE bool holds(const struct core *core, enum arm_condition condition)
{
    bool negative = core->result < 0;
    bool zero = (uint32_t)core->result == 0;
    bool opposite = condition & 1;
    switch (condition & ~1U) {
    case ARM_EQ:
        return zero != opposite;
    case ARM_HS:
        return (core->carry != 0) != opposite;
    case ARM_MI:
        return negative != opposite;
    case ARM_VS:
        return (core->overflow != 0) != opposite;
    case ARM_HI:
        return (core->carry && !zero) != opposite;
    case ARM_GE:
        return (negative == core->overflow) != opposite;
    case ARM_GT:
        return (!zero && negative == core->overflow) != opposite;
    default:
        return true;
    }
}

/* Semantics, for the jumps that do not always go to one place, or that a hook must see. */

static bool call(struct core *core, const struct arm_instruction *in)
{
    core->r[ARM_PC] = in->op == ARM_OP_BL ? in->target | 1 : core->r[in->rm];
    core->r[ARM_LR] = (in->address + in->size) | 1;
    return true;
}

static bool exchange(struct core *core, const struct arm_instruction *in)
{
    core->r[ARM_PC] = core->r[in->rm];
    return true;
}

static bool table_branch(struct core *core, const struct arm_instruction *in)
{
    uint32_t address = core->r[in->rn] + core->r[in->rm] * in->width;
    uint32_t halfwords = 0;
    if (!transfers_align(core, address, in->width) ||
        !transfers_load(core, address, in->width, &halfwords)) {
        return false;
    }
    core->r[ARM_PC] = (in->address + 4 + 2 * halfwords) | 1;
    return true;
}

/* Handlers. */

void branches_find_target(struct core *core, const struct core_op *op, int budget)
{
    core_jump(core, keep_time(core, op, budget)->target | 1);
    core->code->unlinked = op;
}

/* An instruction that was skipped may leave the pipeline otherwise than the next op expects. */
static __attribute__((noinline)) void find_op_after_skip(struct core *core,
                                                         const struct core_op *op, int budget)
{
    const struct arm_instruction *in = keep_time(core, op, budget);
    core->cycle = core->start + op->other_cycles;
    core_stop_at(core, op + 1);
    core->pipeline = op->site->pipeline;
    arm_pipeline_issue(&core->pipeline, &core->code->timing, in, false);
    core->next = NULL;
    core->code->unlinked = op;
}

TEMPLATE void execute_if(struct core *core, const struct core_op *op, int budget, bool executes)
{
    if (executes) {
        op->body(core, op, budget);
    } else if (UNLIKELY(!op->target)) {
        find_op_after_skip(core, op, budget);
    } else {
        go_to(core, op->target, budget - op->other_cycles);
    }
}

/* Defines the branch and the guard for one condition. */
#define CONDITION(name, condition)                                                                 \
    HANDLER(run_b##name, branch_if, holds(core, condition))                                        \
    HANDLER(run_if_##name, execute_if, holds(core, condition))

CONDITION(eq, ARM_EQ)
CONDITION(ne, ARM_NE)
CONDITION(hs, ARM_HS)
CONDITION(lo, ARM_LO)
CONDITION(mi, ARM_MI)
CONDITION(pl, ARM_PL)
CONDITION(vs, ARM_VS)
CONDITION(vc, ARM_VC)
CONDITION(hi, ARM_HI)
CONDITION(ls, ARM_LS)
CONDITION(ge, ARM_GE)
CONDITION(lt, ARM_LT)
CONDITION(gt, ARM_GT)
CONDITION(le, ARM_LE)

HANDLER(run_b, branch_if, true)
HANDLER(run_cbz, branch_if, core->r[op->rn] == 0)
HANDLER(run_cbnz, branch_if, core->r[op->rn] != 0)

void branches_guard(struct core_op *op, unsigned condition)
{
    static core_handler *const guards[] = {run_if_eq, run_if_ne, run_if_hs, run_if_lo, run_if_mi,
                                           run_if_pl, run_if_vs, run_if_vc, run_if_hi, run_if_ls,
                                           run_if_ge, run_if_lt, run_if_gt, run_if_le};
    op->body = op->run;
    op->run = guards[condition];
}

void branches_link(struct core *core, const struct core_op *op, int budget)
{
    if (op->target) {
        op->target->run(core, op->target, budget);
        return;
    }
    keep_time(core, op - 1, budget); /* which is to blame if the code ends here */
    core_stop_before(core, op, budget);
    core->code->unlinked = op;
}

/* A call's `constant` is its return address. */
TEMPLATE bool push_call(struct core *core, const struct core_op *op)
{
    struct core_calls *calls = core->calls;
    if (UNLIKELY(core->reports_jumps || calls->depth == CORE_MAX_CALLS)) {
        return false;
    }
    calls->entries[++calls->depth] = core->r[ARM_LR] = op->constant;
    return true;
}

static void run_bl(struct core *core, const struct core_op *op, int budget)
{
    if (push_call(core, op)) {
        branch_if(core, op, budget, true);
    } else {
        core_run_in_full(core, op, budget);
    }
}

static void run_blx(struct core *core, const struct core_op *op, int budget)
{
    const struct core_op *callee = recent_landing(core, core->r[op->rm]);
    if (callee && push_call(core, op)) {
        go_to(core, callee, budget - op->cycles);
    } else {
        core_run_in_full(core, op, budget);
    }
}

static void run_bx(struct core *core, const struct core_op *op, int budget)
{
    const struct core_op *caller = expected_return(core, core->r[op->rm]);
    if (UNLIKELY(!caller)) { /* as from a handler, or from a function with a probe */
        core->r[ARM_PC] = core->r[op->rm];
        core_finish_jump(core, keep_time(core, op, budget));
        return;
    }
    core->calls->depth--;
    go_to(core, caller, budget - op->cycles);
}

void branches_prepare(struct core_op *op, const struct arm_instruction *in)
{
    static core_handler *const branches[] = {run_beq, run_bne, run_bhs, run_blo, run_bmi,
                                             run_bpl, run_bvs, run_bvc, run_bhi, run_bls,
                                             run_bge, run_blt, run_bgt, run_ble, run_b};
    op->constant = (in->address + in->size) | 1;
    switch (in->op) {
    case ARM_OP_B:
        op->run = branches[in->condition];
        break;
    case ARM_OP_CBZ:
        op->run = in->condition == ARM_EQ ? run_cbz : run_cbnz;
        break;
    case ARM_OP_BL: /* in an IT block, its guard has the use of `target` */
        op->site->semantics = call;
        op->run = in->condition == ARM_ALWAYS ? run_bl : op->run;
        break;
    case ARM_OP_BLX:
        op->site->semantics = call;
        op->run = in->rm != ARM_PC ? run_blx : op->run;
        break;
    case ARM_OP_BX:
        op->site->semantics = exchange;
        op->run = in->rm != ARM_PC ? run_bx : op->run;
        break;
    default:
        op->site->semantics = table_branch;
        break;
    }
}

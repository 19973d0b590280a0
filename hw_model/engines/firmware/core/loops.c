/* Skips the passes of two loops whose outcome is known: a branch to itself, and a countdown.
 *
 * Idle threads and calibrated delays are written so, and take most of many runs. Only passes that
 * end before the limit are skipped, so no result changes by a cycle. */
#include "hw_model/engines/firmware/core/op.h"

/* Lets up to `most` passes go by before the current instruction, and returns how many. */
static uint32_t skip_passes(struct core *core, unsigned pass_cycles, uint32_t most)
{
    uint64_t room = core->limit > core->start ? core->limit - core->start - 1 : 0;
    uint64_t passes = room / pass_cycles < most ? room / pass_cycles : most;
    core->cycle += passes * pass_cycles;
    core->skipped_cycles += passes * pass_cycles;
    return (uint32_t)passes;
}

/* `constant` is what a pass takes after the first, which may have followed another instruction. */
static void run_spin(struct core *core, const struct core_op *op, int budget)
{
    const struct arm_instruction *in = keep_time(core, op, budget);
    if (op->run == run_spin && op->constant == (uint32_t)op->cycles) {
        skip_passes(core, op->constant, UINT32_MAX);
    }
    core_jump(core, in->target | 1);
    core->stop = CORE_SPINNING;
}

/* Stands for the SUBS, whose own handler is `body`. The branch's `constant` is what a pass takes.
 * The last pass is always executed. */
static void run_countdown(struct core *core, const struct core_op *op, int budget)
{
    unsigned condition = op[1].site->instruction.condition;
    bool is_unsigned = condition == ARM_NE || condition == ARM_HS || condition == ARM_HI;
    uint32_t value = core->r[op->rd];
    if (value <= op->constant || (!is_unsigned && value > INT32_MAX)) {
        op->body(core, op, budget);
        return;
    }
    keep_time(core, op, budget);
    core->r[op->rd] -= op->constant * skip_passes(core, op[1].constant, (value - 1) / op->constant);
    core->slice_end = core->cycle - (unsigned)op->cycles; /* so the slice ends with the SUBS */
    op->body(core, op, -1);
}

/* Each of these holds after a subtraction that leaves a positive number. */
static bool holds_while_positive(unsigned condition)
{
    return condition == ARM_NE || condition == ARM_HS || condition == ARM_PL ||
           condition == ARM_HI || condition == ARM_GE || condition == ARM_GT;
}

static bool counts_down(const struct arm_instruction *in)
{
    return in->op == ARM_OP_SUB && in->sets_flags && in->rd == in->rn && in->rd != ARM_SP &&
           in->rm == ARM_NO_REGISTER && in->constant != 0 && !in->in_it_block;
}

/* Any NOPs, a SUBS, and a branch back to where the block starts with an empty pipeline. */
static bool is_countdown(const struct core_op *first, const struct core_op *branch)
{
    static const struct arm_pipeline empty;
    const struct core_op *counter = first;
    while (counter < branch && counter->site->instruction.op == ARM_OP_NOP &&
           counter->run != core_run_hooked) {
        counter++;
    }
    return counter + 1 == branch && counts_down(&counter->site->instruction) &&
           counter->run != core_run_hooked &&
           holds_while_positive(branch->site->instruction.condition) &&
           branch->site->instruction.target == first->site->instruction.address &&
           first->site->it_state == 0 && memcmp(&first->site->pipeline, &empty, sizeof empty) == 0;
}

void loops_recognise(const struct core *core, struct core_op *first, struct core_op *branch)
{
    const struct arm_instruction *in = &branch->site->instruction;
    if (in->op != ARM_OP_B) {
        return;
    }
    if (in->condition == ARM_ALWAYS && in->target == in->address) {
        struct arm_pipeline empty = {0};
        branch->constant = arm_pipeline_issue(&empty, &core->code->timing, in, true);
        branch->run = run_spin;
    } else if (is_countdown(first, branch) && !blocks_is_hooked(core->code, in->address)) {
        branch->constant = 0;
        for (const struct core_op *op = first; op <= branch; op++) {
            branch->constant += (unsigned)op->cycles;
        }
        branch[-1].body = branch[-1].run;
        branch[-1].run = run_countdown;
    }
}

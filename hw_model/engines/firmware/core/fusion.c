/* Pairs of instructions that compilers emit so often that one handler does both.
 *
 * The second op stays as it is. The core can stop between the two, and where the pair's handler
 * cannot do both, it runs the first by its own handler, `body`. */
#include "hw_model/engines/firmware/core/op.h"

/* A comparison and a branch on it: the host can branch on the same comparison. */

TEMPLATE bool compares(uint32_t left, uint32_t right, enum arm_condition condition)
{
    bool opposite = condition & 1;
    switch (condition & ~1U) {
    case ARM_EQ:
        return (left == right) != opposite;
    case ARM_HS:
        return (left >= right) != opposite;
    case ARM_HI:
        return (left > right) != opposite;
    case ARM_GE:
        return ((int32_t)left >= (int32_t)right) != opposite;
    default:
        return ((int32_t)left > (int32_t)right) != opposite;
    }
}

/* Of the constant and the register, one is absent and so 0. */
TEMPLATE void compare_and_branch(struct core *core, const struct core_op *op, int budget,
                                 enum arm_condition condition)
{
    if (!has_time_for_next(op, budget)) {
        op->body(core, op, budget);
        return;
    }
    uint32_t left = core->r[op->rn];
    uint32_t right = core->r[op->rm] + op->constant;
    set_result(core, subtract(core, left, right, true));
    branch_if(core, op + 1, budget - op->cycles, compares(left, right, condition));
}

HANDLER(run_cmp_beq, compare_and_branch, ARM_EQ)
HANDLER(run_cmp_bne, compare_and_branch, ARM_NE)
HANDLER(run_cmp_bhs, compare_and_branch, ARM_HS)
HANDLER(run_cmp_blo, compare_and_branch, ARM_LO)
HANDLER(run_cmp_bhi, compare_and_branch, ARM_HI)
HANDLER(run_cmp_bls, compare_and_branch, ARM_LS)
HANDLER(run_cmp_bge, compare_and_branch, ARM_GE)
HANDLER(run_cmp_blt, compare_and_branch, ARM_LT)
HANDLER(run_cmp_bgt, compare_and_branch, ARM_GT)
HANDLER(run_cmp_ble, compare_and_branch, ARM_LE)

static core_handler *for_comparison(const struct arm_instruction *first,
                                    const struct arm_instruction *second)
{
    static core_handler *const handlers[ARM_ALWAYS + 1] = {
        [ARM_EQ] = run_cmp_beq, [ARM_NE] = run_cmp_bne, [ARM_HS] = run_cmp_bhs,
        [ARM_LO] = run_cmp_blo, [ARM_HI] = run_cmp_bhi, [ARM_LS] = run_cmp_bls,
        [ARM_GE] = run_cmp_bge, [ARM_LT] = run_cmp_blt, [ARM_GT] = run_cmp_bgt,
        [ARM_LE] = run_cmp_ble,
    };
    bool is_shifted = first->rm != ARM_NO_REGISTER && first->shift_amount != 0;
    return second->op == ARM_OP_B && !is_shifted && is_self_contained(first)
               ? handlers[second->condition]
               : NULL;
}

/* A global variable: its address from the literal pool, and a word at that address. Where that lies
 * in SRAM is known, and only the watches remain to be tested. */

TEMPLATE void reach_variable(struct core *core, const struct core_op *op, int budget, bool loads)
{
    uint32_t offset = op->constant + op[1].constant;
    uint32_t mask = loads ? core->masks.load : core->masks.store;
    if (!has_time_for_next(op, budget) || UNLIKELY(is_watched(core, offset, mask))) {
        op->body(core, op, budget);
        return;
    }
    core->r[op->rd] = op->constant;
    if (loads) {
        memcpy(&core->r[op[1].rd], core->sram + offset, 4);
    } else {
        memcpy(core->sram + offset, &core->r[op[1].rd], 4);
    }
    go_on(core, op + 1, budget - op->cycles);
}

HANDLER(run_load_variable, reach_variable, true)
HANDLER(run_store_variable, reach_variable, false)

static core_handler *for_literal(const struct core_op *first, const struct arm_instruction *second)
{
    int32_t offset = second->offset;
    uint32_t address = first->constant + (uint32_t)offset;
    if ((second->op != ARM_OP_LDR && second->op != ARM_OP_STR) || second->width != 4 ||
        second->base != first->rd || second->index != ARM_NO_REGISTER || second->advance != 0 ||
        second->variant != 0 || !is_self_contained(second) || !arm_in_sram(address, 4) ||
        address % 4 != 0) {
        return NULL;
    }
    return second->op == ARM_OP_LDR ? run_load_variable : run_store_variable;
}

/* A row of NOPs, as in a delay. Each of them has the number of ops from it to the row's end as its
 * `amount`, and their cycles as its `constant`. */

static void run_nops(struct core *core, const struct core_op *op, int budget)
{
    if (budget < (int)op->constant) {
        go_on(core, op, budget);
    } else {
        go_to(core, op + op->amount, budget - (int)op->constant);
    }
}

static bool is_plain_nop(const struct core_op *op)
{
    const struct arm_instruction *in = &op->site->instruction;
    return in->op == ARM_OP_NOP && !in->in_it_block && op->run != core_run_hooked;
}

static void join_nops(const struct core_op *start, struct core_op *last)
{
    uint32_t cycles = (uint32_t)last->cycles;
    for (struct core_op *op = last; op > start && is_plain_nop(op - 1);) {
        op--;
        cycles += (uint32_t)op->cycles;
        op->run = run_nops;
        op->amount = (uint8_t)(last - op + 1);
        op->constant = cycles;
    }
}

void fusion_join(const struct core_op *start, struct core_op *op)
{
    struct core_op *first = op - 1;
    const struct arm_instruction *before = &first->site->instruction;
    core_handler *pair = NULL;
    if (before->in_it_block || first->run == core_run_hooked) {
        return;
    }
    if (is_plain_nop(op)) {
        join_nops(start, op);
    } else if (before->op == ARM_OP_CMP) {
        pair = for_comparison(before, &op->site->instruction);
    } else if (first->run == transfers_run_literal) {
        pair = for_literal(first, &op->site->instruction);
    }
    if (pair) {
        first->body = first->run;
        first->run = pair;
    }
}

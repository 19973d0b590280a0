/* Checks an array's index, in code that no longer says which array it means.
 *
 * Within a block it follows where registers come from. A load or store whose address is the start
 * of a known array plus another register is checked against that array. That alone could mislead: a
 * compiler may reach `b[i - 1]` from the address of the array before `b`. So an access outside the
 * array counts only once the same instruction has been seen inside it, unless the array is
 * known to be addressed plainly. */
#include "hw_model/engines/firmware/core/op.h"

static __attribute__((noinline)) void leave_array(struct core *core, const struct core_op *op,
                                                  int budget, uint32_t address)
{
    if (op->site->array_is_plain || core->has_been_inside[op->site->inside_index]) {
        keep_time(core, op, budget);
        core->hooks.leaves_array(core, op->site->array, address);
        budget = budget_from(core, core->start);
    }
    op->site->unchecked(core, op, budget);
}

/* The op is as transfers_prepare() has left it, so its offset counts from the start of SRAM. */
static void run_checked(struct core *core, const struct core_op *op, int budget)
{
    const struct core_site *site = op->site;
    uint32_t address =
        ARM_SRAM_BASE + core->r[op->rn] + (core->r[op->rm] << op->amount) + op->constant;
    if (UNLIKELY(address - site->array >= site->array_size)) {
        leave_array(core, op, budget, address);
        return;
    }
    core->has_been_inside[site->inside_index] = true;
    site->unchecked(core, op, budget);
}

static void check(struct core_op *op, const struct core_origin *origins)
{
    const struct arm_instruction *in = &op->site->instruction;
    const struct core_origin *base = &origins[in->base];
    const struct core_origin *index = &origins[in->index];
    const struct core_origin *array = base->size ? base : in->index_shift == 0 ? index : NULL;
    bool is_single = (in->op == ARM_OP_LDR || in->op == ARM_OP_STR) && is_self_contained(in) &&
                     !in->variant && !in->advance;
    if (!is_single || !array || array->size == 0 || (base->size && index->size)) {
        return;
    }
    bool is_fixed_past_end = array->is_plain && in->offset >= (int32_t)array->size;
    if (!array->is_indexed && in->index == ARM_NO_REGISTER && !is_fixed_past_end) {
        return;
    }
    op->site->array_is_plain = array->is_plain;
    op->site->array = array->address;
    op->site->array_size = array->size;
    op->site->inside_index = in->address / 2 % CORE_INDEXED_PLACES;
    op->site->unchecked = op->run;
    op->run = run_checked;
}

static struct core_origin origin_of_constant(struct core *core, uint32_t value)
{
    struct core_origin origin = {.address = value};
    origin.size = core->hooks.array_size(core, value, &origin.is_plain);
    return origin;
}

/* A sum leads into an array if just one of its terms does. */
static struct core_origin origin_of_sum(struct core_origin left, struct core_origin right)
{
    struct core_origin sum = left.size ? left : right;
    sum.is_indexed = true;
    return !left.size == !right.size ? (struct core_origin){0} : sum;
}

static struct core_origin origin_of_result(struct core *core, const struct core_op *op,
                                           const struct core_origin *origins)
{
    const struct arm_instruction *in = &op->site->instruction;
    const struct core_origin none = {0};
    bool has_constant = in->rm == ARM_NO_REGISTER;
    struct core_origin rm = in->shift_amount == 0 ? origins[in->rm] : none;
    switch (in->op) {
    case ARM_OP_LDR:
        return op->run == transfers_run_literal ? origin_of_constant(core, op->constant) : none;
    case ARM_OP_MOV: /* a constant is kept for a MOVT that may follow */
        return has_constant ? (struct core_origin){.address = in->constant} : rm;
    case ARM_OP_MOVT:
        return origin_of_constant(core, in->constant << 16 | (origins[in->rd].address & 0xFFFF));
    case ARM_OP_ADD:
        return has_constant ? origins[in->rn] : origin_of_sum(origins[in->rn], rm);
    case ARM_OP_MLA:
        return origin_of_sum(origins[in->ra], none);
    default:
        return none;
    }
}

void bounds_follow(struct core *core, struct core_op *op, struct core_origin *origins)
{
    const struct arm_instruction *in = &op->site->instruction;
    if (!core->hooks.array_size) {
        return;
    }
    struct core_origin result = origin_of_result(core, op, origins);
    if (in->count > 0) {
        check(op, origins);
    }
    for (unsigned written = in->writes; written; written &= written - 1) {
        origins[__builtin_ctz(written)] = (struct core_origin){0};
    }
    if (in->rd < ARM_SP && (in->writes >> in->rd & 1) && !in->in_it_block) {
        origins[in->rd] = result;
    }
}

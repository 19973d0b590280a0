/* How the core executes: what its instruction groups share.
 *
 * Each instruction is decoded once into an op, and the ops of a block lie side by side. An op's
 * handler ends by calling the next one's, which the compiler turns into a jump, so there is no
 * loop and `budget` stays in a register. That is how many cycles later an instruction could still
 * start within this slice of time.
 *
 * Every operation has one function that says in full what it does, its `semantics`, and
 * core_run_in_full() can run any op by that. A group adds handlers for the forms that are worth
 * it. Such a handler does the usual case, and hands anything else over before it changes a thing.
 */
#ifndef HW_MODEL_ENGINES_FIRMWARE_CORE_OP_H
#define HW_MODEL_ENGINES_FIRMWARE_CORE_OP_H

#include "hw_model/engines/firmware/core/core.h"

/* For a function that handlers call with constant arguments, so that each gets its own version. */
#define TEMPLATE static inline __attribute__((always_inline))

/* Defines a handler as a call of a template with the given further arguments. */
#define HANDLER(name, template, ...)                                                               \
    static void name(struct core *core, const struct core_op *op, int budget)                      \
    {                                                                                              \
        template(core, op, budget, __VA_ARGS__);                                                   \
    }

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef void core_handler(struct core *core, const struct core_op *op, int budget);

/* False if the instruction is abandoned. PC reads as the address + 4, and one that jumps leaves
 * its target there, Thumb bit included. */
typedef bool core_semantics(struct core *core, const struct arm_instruction *in);

/* The part of an op that handlers seldom need. */
struct core_site {
    struct arm_instruction instruction;
    core_semantics *semantics;
    core_handler *unhooked; /* what `run` would be without core_hook_address() */

    /* For an access whose index is checked. */
    core_handler *unchecked;
    uint32_t array, array_size, inside_index;
    bool array_is_plain;

    /* With the address, these two say which op this is: an instruction has one for each way in
     * which execution can arrive at it. */
    struct arm_pipeline pipeline;
    uint8_t it_state;

    bool is_link;                 /* no instruction: it ends a block, and leads to the next */
    const struct core_op *bucket; /* the next block that hashes alike, if this starts one */
};

struct core_op {
    core_handler *run;
    int cycles;
    uint32_t constant;
    uint8_t rd, rn, rm, ra;
    uint8_t amount;        /* of a shift, or of words */
    uint16_t other_cycles; /* if its condition fails */

    const struct core_op *target; /* where it branches or is skipped to; null until it first has */
    core_handler *body;           /* the instruction by itself, where `run` does more or less */
    struct core_site *site;
};

/* Recent targets of computed jumps, by their low bits. */
#define CORE_LANDINGS 4096
struct core_landing {
    uint32_t target;
    const struct core_op *op;
};

#define CORE_BUCKETS 4096
struct core_code {
    struct core_landing landings[CORE_LANDINGS];
    const struct core_op *buckets[CORE_BUCKETS];
    struct core_op *ops;
    struct core_site *sites;
    size_t count;
    const struct core_op *unlinked; /* the op that stopped the core for want of a `target` */
    struct arm_timing timing;
    bool is_stale, has_ram_code;
    uint8_t hooked[CORE_HALFWORDS / 8]; /* a bit for each halfword */
};

/* core.c */
core_handler core_run_in_full;
core_handler core_run_plainly; /* by semantics that call no hook, and touch neither SP nor PC */
core_handler core_run_hooked;
core_handler core_stop_before;
void core_stop_at(struct core *core, const struct core_op *op);
void core_finish_jump(struct core *core, const struct arm_instruction *in); /* to where PC says */
void core_abandon(struct core *core, const struct core_op *op);
void core_stop_after(struct core *core, enum core_stop stop);

/* blocks.c: finds or decodes the op at PC. Null if there is no code there. */
const struct core_op *blocks_find(struct core *core);
bool blocks_is_hooked(const struct core_code *code, uint32_t address);
void blocks_forget_ram_code(struct core *core);

/* The groups. Each gives an op its semantics and, where it has one, a quicker handler. */
void arithmetic_prepare(struct core_op *op, const struct arm_instruction *in);
void multiply_prepare(struct core_op *op, const struct arm_instruction *in);
void bits_prepare(struct core_op *op, const struct arm_instruction *in);
void packed_prepare(struct core_op *op, const struct arm_instruction *in);
void transfers_prepare(struct core_op *op, const struct arm_instruction *in);
void branches_prepare(struct core_op *op, const struct arm_instruction *in);
void system_prepare(struct core_op *op, const struct arm_instruction *in);
void floats_prepare(struct core_op *op, const struct arm_instruction *in);

/* lists.c: the second also takes an LDR or STR, which may be a POP or PUSH of one register. */
void lists_prepare(struct core_op *op, const struct arm_instruction *in);
void lists_prepare_push_or_pop(struct core_op *op, const struct arm_instruction *in);

/* branches.c */
core_handler branches_link;
core_handler branches_find_target;
void branches_guard(struct core_op *op, unsigned condition);

/* fusion.c: lets the op before `op` do the work of both, if they are a frequent pair. Their block
 * begins with `start`. */
void fusion_join(const struct core_op *start, struct core_op *op);

/* bounds.c: has `op` checked if it indexes an array, and brings `origins` past it. They start as
 * zeros with each block, and there is one for each register and for ARM_NO_REGISTER. */
struct core_origin {
    uint32_t address, size; /* of the array that the register leads into; `size` is 0 for none */
    bool is_indexed, is_plain;
};
void bounds_follow(struct core *core, struct core_op *op, struct core_origin *origins);

/* loops.c: `branch` is the last op so far of a block that starts with `first`. */
void loops_recognise(const struct core *core, struct core_op *first, struct core_op *branch);

/* transfers.c: one element of the current instruction, by way of the hooks if need be. */
bool transfers_align(struct core *core, uint32_t address, unsigned size);
bool transfers_load(struct core *core, uint32_t address, unsigned size, uint32_t *value);
bool transfers_store(struct core *core, uint32_t address, unsigned size, uint32_t value);

/* A load from a literal pool in flash always gives the same, so it becomes a move. */
core_handler transfers_run_literal;
void transfers_fold_literal(const struct core *core, struct core_op *op);

/* An instruction that only computes, so that a handler can run it without further ado. */
static inline bool is_self_contained(const struct arm_instruction *in)
{
    return !((in->reads | in->writes) & 1U << ARM_PC) && !(in->writes & 1U << ARM_SP);
}

/* Goes on with `op`, if the slice has time for it. */
TEMPLATE void go_to(struct core *core, const struct core_op *op, int budget)
{
    if (UNLIKELY(budget < 0)) {
        core_stop_before(core, op, budget);
    } else {
        op->run(core, op, budget);
    }
}

TEMPLATE void go_on(struct core *core, const struct core_op *op, int budget)
{
    op++;
    __asm__("" : "+r"(op)); /* or gcc keeps both pointers, and spends two moves on it */
    go_to(core, op, budget - op[-1].cycles);
}

TEMPLATE void branch_if(struct core *core, const struct core_op *op, int budget, bool taken)
{
    if (!taken) {
        op++;
        __asm__("" : "+r"(op));
        go_to(core, op, budget - op[-1].other_cycles);
    } else if (UNLIKELY(!op->target)) {
        branches_find_target(core, op, budget);
    } else {
        budget -= op->cycles;
        go_to(core, op->target, budget);
    }
}

TEMPLATE uint64_t cycle_of(const struct core *core, int budget)
{
    return core->slice_end - 1 - (uint64_t)(int64_t)budget;
}

/* Before a hook, the budget becomes a time that it can read and add to. */
TEMPLATE const struct arm_instruction *keep_time(struct core *core, const struct core_op *op,
                                                 int budget)
{
    core->start = cycle_of(core, budget);
    core->cycle = core->start + (unsigned)op->cycles;
    core->instruction = &op->site->instruction;
    return core->instruction;
}

/* And after the hook, what is left from `cycle` on becomes the budget again. */
TEMPLATE int budget_from(struct core *core, uint64_t cycle)
{
    if (core->limit < core->slice_end) {
        core->slice_end = core->limit > cycle ? core->limit : cycle;
    }
    return (int)(core->slice_end - 1 - cycle);
}

/* Goes on after a hook has had its say about an instruction that does not jump. */
TEMPLATE void go_on_after_hook(struct core *core, const struct core_op *op)
{
    go_to(core, op + 1, budget_from(core, core->cycle));
}

/* Can a handler go straight on to do the next op's work too? */
TEMPLATE bool has_time_for_next(const struct core_op *op, int budget)
{
    return __builtin_expect(budget >= op->cycles, 1);
}

/* Is the core as a jump leaves it? */
static inline bool has_landed(const struct core *core)
{
    static const struct arm_pipeline empty;
    return core->it_state == 0 && memcmp(&core->pipeline, &empty, sizeof empty) == 0;
}

/* The op at `target`, if a computed jump has lately gone there; else null. */
TEMPLATE const struct core_op *recent_landing(const struct core *core, uint32_t target)
{
    const struct core_landing *landing = &core->code->landings[target / 2 % CORE_LANDINGS];
    return landing->target == target ? landing->op : NULL;
}

/* The same, if that jump is also the return from the innermost call, which the caller then pops. */
TEMPLATE const struct core_op *expected_return(const struct core *core, uint32_t target)
{
    const struct core_calls *calls = core->calls;
    bool expected = calls->entries[calls->depth] == target && !core->reports_jumps;
    return expected ? recent_landing(core, target) : NULL;
}

/* `offset` is that of a word from the start of SRAM, which is also that of its watches. */
TEMPLATE bool is_watched(const struct core *core, uint32_t offset, uint32_t mask)
{
    return *(const uint32_t *)(const void *)((const char *)core->watches + offset) & mask;
}

/* One test finds an access that is in SRAM and aligned, and one more that nobody watches it. */
TEMPLATE bool is_plain_sram(const struct core *core, uint32_t offset, unsigned size, uint32_t mask)
{
    return !(offset & ~(ARM_SRAM_SIZE - size)) &&
           !is_watched(core, size == 4 ? offset : offset & ~3U, mask);
}

TEMPLATE void set_result(struct core *core, uint32_t value)
{
    core->result = (int32_t)value;
}

TEMPLATE uint32_t subtract(struct core *core, uint32_t left, uint32_t right, bool sets_flags)
{
    if (sets_flags) {
        int32_t difference;
        core->overflow = __builtin_sub_overflow((int32_t)left, (int32_t)right, &difference);
        core->carry = left >= right;
    }
    return left - right;
}

static inline void set_nzcv(struct core *core, uint32_t flags)
{
    core->result = (flags >> 31 ? INT64_MIN : 0) | !(flags >> 30 & 1);
    core->carry = flags >> 29 & 1;
    core->overflow = flags >> 28 & 1;
}

TEMPLATE uint32_t rotate_right(uint32_t value, unsigned amount)
{
    return value >> (amount & 31) | value << (-amount & 31);
}

/* Clamps `value` to `bits` bits, and sets *saturated if that changes it. */
static inline uint32_t saturate(int64_t value, unsigned bits, bool is_signed, bool *saturated)
{
    int64_t most = ((int64_t)1 << (bits - is_signed)) - 1;
    int64_t least = is_signed ? -most - 1 : 0;
    *saturated |= value > most || value < least;
    return (uint32_t)(value > most ? most : value < least ? least : value);
}

/* The low `bits` bits of `value`, as a word. */
TEMPLATE uint32_t extend(uint32_t value, unsigned bits, bool is_signed)
{
    uint32_t on_top = value << (32 - bits);
    return is_signed ? (uint32_t)((int32_t)on_top >> (32 - bits)) : on_top >> (32 - bits);
}

#endif

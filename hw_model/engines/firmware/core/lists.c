/* Loads and stores of several words: PUSH and POP, LDM and STM, pairs, and the FPU's registers. */
#include "hw_model/engines/firmware/core/op.h"

static bool is_load(const struct arm_instruction *in)
{
    return in->kind != ARM_STORE;
}

static bool move_word(struct core *core, const struct arm_instruction *in, uint32_t address,
                      uint32_t *word)
{
    if (!is_load(in)) {
        return transfers_store(core, address, 4, *word);
    }
    uint32_t value = 0;
    bool loaded = transfers_load(core, address, 4, &value);
    *word = loaded ? value : *word;
    return loaded;
}

static void write_back(struct core *core, const struct arm_instruction *in)
{
    int32_t advance = in->advance;
    core->r[in->base] += (uint32_t)advance;
}

static bool move_pair(struct core *core, const struct arm_instruction *in)
{
    uint32_t address = core_address(core, in);
    uint32_t words[] = {core->r[in->rd], core->r[in->ra]};
    if (!transfers_align(core, address, 4) || !move_word(core, in, address, &words[0]) ||
        !move_word(core, in, address + 4, &words[1])) {
        return false;
    }
    write_back(core, in);
    if (is_load(in)) {
        core->r[in->rd] = words[0];
        core->r[in->ra] = words[1];
    }
    return true;
}

/* An interrupt need not wait for the end of a list: xPSR says where to go on after it. It has no
 * room for that in an IT block, and a list that loads its own base could not go on. With a
 * `number` of 0 the word only takes its cycle. */
static bool is_cut_before(struct core *core, const struct arm_instruction *in, unsigned number)
{
    if (!core->hooks.is_interrupted || in->in_it_block || (in->moved >> in->base & 1)) {
        return false;
    }
    core->start++; /* each word is seen in a cycle of its own */
    if (number == 0 || core->start < core->limit || !core->hooks.is_interrupted(core)) {
        return false;
    }
    core->cycle = core->start + 1;
    core->resume_register = (uint8_t)number;
    core->r[ARM_SP] -= in->stack_bytes > 0 ? (uint32_t)in->stack_bytes : 0;
    return true;
}

static bool move_list(struct core *core, const struct arm_instruction *in)
{
    unsigned left = (unsigned)in->moved >> core->resume_register << core->resume_register;
    unsigned done = in->count - (unsigned)__builtin_popcount(left);
    uint32_t first = core_address(core, in) + 4 * done;
    uint32_t base = core->r[in->base]; /* if it is loaded, then last, so that a fault leaves it */
    uint64_t start = core->start;
    core->resume_register = 0;
    core->cycle -= done;
    if (!transfers_align(core, first, 4)) {
        return false;
    }
    for (uint32_t address = first; left; left &= left - 1, address += 4) {
        unsigned number = (unsigned)__builtin_ctz(left);
        if ((address != first && is_cut_before(core, in, number)) ||
            !move_word(core, in, address, number == in->base ? &base : &core->r[number])) {
            return false;
        }
    }
    core->start = start;
    core->r[in->base] = base;
    write_back(core, in);
    return true;
}

/* xPSR can name only a doubleword register, so such a list is cut before an even S register. */
static bool move_floats(struct core *core, const struct arm_instruction *in)
{
    unsigned resumed = 2U * core->resume_register;
    unsigned done = resumed > in->sd && resumed < in->sd + in->count ? resumed - in->sd : 0;
    bool is_list = in->op == ARM_OP_VLDM || in->op == ARM_OP_VSTM;
    uint32_t address = core_address(core, in);
    uint64_t start = core->start;
    core->resume_register = 0;
    core->cycle -= done;
    if (!transfers_align(core, address, 4)) {
        return false;
    }
    for (unsigned i = done; i < in->count; i++) {
        unsigned number = in->sd + i;
        if ((is_list && i > done && is_cut_before(core, in, number % 2 ? 0 : number / 2)) ||
            !move_word(core, in, address + 4 * i, &core->s[number])) {
            return false;
        }
    }
    core->start = start;
    write_back(core, in);
    return true;
}

/* Handlers. Most lists are a run of registers from `rd` up and then one more, `ra`, as in
 * {r4-r7, lr}. Those have a handler for each length. Any other has the set of its registers in
 * `constant`, and their number in `amount`. */

enum { ANY_LIST = 0, LONGEST_RUN = 9 };

/* Null unless the words are in SRAM, aligned and unwatched, and no interrupt could cut them. */
TEMPLATE uint8_t *plain_words(struct core *core, uint32_t address, unsigned count, uint32_t mask,
                              int budget)
{
    uint32_t offset = address - ARM_SRAM_BASE;
    if (rotate_right(offset, 2) > SRAM_WORDS - count || budget + 1 < (int)count) {
        return NULL;
    }
    uint32_t watches = 0;
    const uint32_t *first = &core->watches[offset / 4];
#pragma GCC unroll 9
    for (unsigned i = 0; i < count; i++) {
        watches |= first[i];
    }
    return watches & mask ? NULL : core->sram + offset;
}

TEMPLATE void copy_word(uint32_t *reg, uint8_t *word, bool loads)
{
    if (loads) {
        memcpy(reg, word, 4);
    } else {
        memcpy(word, reg, 4);
    }
}

TEMPLATE void copy_words(struct core *core, const struct core_op *op, uint8_t *words, bool loads,
                         unsigned length)
{
    if (length == ANY_LIST) {
        for (unsigned left = op->constant; left; left &= left - 1, words += 4) {
            copy_word(&core->r[__builtin_ctz(left)], words, loads);
        }
        return;
    }
    uint32_t *run = &core->r[op->rd];
    uint32_t *last = &core->r[op->ra];
#pragma GCC unroll 9
    for (size_t i = 0; i < length; i++) {
        copy_word(i + 1 < length ? &run[i] : last, words + 4 * i, loads);
    }
}

TEMPLATE void push(struct core *core, const struct core_op *op, int budget, unsigned length)
{
    unsigned count = length == ANY_LIST ? op->amount : length;
    uint32_t sp = core->r[ARM_SP] - 4 * count;
    uint8_t *words = plain_words(core, sp, count, core->stack_masks.store, budget);
    if (UNLIKELY(!words || sp < core->stack_floor)) {
        core_run_in_full(core, op, budget);
        return;
    }
    copy_words(core, op, words, false, length);
    core->r[ARM_SP] = sp;
    go_on(core, op, budget);
}

TEMPLATE void pop(struct core *core, const struct core_op *op, int budget, bool returns,
                  unsigned length)
{
    unsigned count = length == ANY_LIST ? op->amount : length;
    uint8_t *words = plain_words(core, core->r[ARM_SP], count, core->stack_masks.load, budget);
    const struct core_op *next = words ? op + 1 : NULL;
    if (words && returns) {
        uint32_t target;
        memcpy(&target, words + 4 * (size_t)(count - 1), sizeof target);
        next = expected_return(core, target);
    }
    if (UNLIKELY(!next)) {
        core_run_in_full(core, op, budget);
        return;
    }
    copy_words(core, op, words, true, length);
    core->r[ARM_SP] += 4 * count;
    if (returns) {
        core->calls->depth--;
    }
    go_to(core, next, budget - op->cycles);
}

/* Defines `name`, a row of handlers by length. */
#define LENGTHS(name, ...)                                                                         \
    HANDLER(name##_any, __VA_ARGS__, ANY_LIST)                                                     \
    HANDLER(name##_1, __VA_ARGS__, 1)                                                              \
    HANDLER(name##_2, __VA_ARGS__, 2)                                                              \
    HANDLER(name##_3, __VA_ARGS__, 3)                                                              \
    HANDLER(name##_4, __VA_ARGS__, 4)                                                              \
    HANDLER(name##_5, __VA_ARGS__, 5)                                                              \
    HANDLER(name##_6, __VA_ARGS__, 6)                                                              \
    HANDLER(name##_7, __VA_ARGS__, 7)                                                              \
    HANDLER(name##_8, __VA_ARGS__, 8)                                                              \
    HANDLER(name##_9, __VA_ARGS__, 9)                                                              \
    static core_handler *const name[LONGEST_RUN + 1] = {name##_any, name##_1, name##_2, name##_3,  \
                                                        name##_4,   name##_5, name##_6, name##_7,  \
                                                        name##_8,   name##_9}

LENGTHS(run_push, push);
LENGTHS(run_pop, pop, false);
LENGTHS(run_return, pop, true);

TEMPLATE void move_by_pointer(struct core *core, const struct core_op *op, int budget, bool loads,
                              unsigned length)
{
    const struct arm_instruction *in = &op->site->instruction;
    const struct core_watch_masks *masks = op->rn == ARM_SP ? &core->stack_masks : &core->masks;
    int32_t offset = in->offset;
    uint8_t *words = plain_words(core, core->r[op->rn] + (uint32_t)offset,
                                 length == ANY_LIST ? op->amount : length,
                                 loads ? masks->load : masks->store, budget);
    if (UNLIKELY(!words)) {
        core_run_in_full(core, op, budget);
        return;
    }
    copy_words(core, op, words, loads, length);
    write_back(core, in);
    go_on(core, op, budget);
}

HANDLER(run_ldm, move_by_pointer, true, ANY_LIST)
HANDLER(run_stm, move_by_pointer, false, ANY_LIST)
HANDLER(run_ldrd, move_by_pointer, true, 2)
HANDLER(run_strd, move_by_pointer, false, 2)

static void run_vldr_or_vstr(struct core *core, const struct core_op *op, int budget)
{
    bool loads = is_load(&op->site->instruction);
    uint8_t *word = plain_words(core, core->r[op->rn] + op->constant, 1,
                                loads ? core->masks.load : core->masks.store, budget);
    if (UNLIKELY(!word || !core->fpu_ready)) {
        core_run_in_full(core, op, budget);
        return;
    }
    memcpy(loads ? (void *)&core->s[op->rd] : word, loads ? word : (void *)&core->s[op->rd], 4);
    go_on(core, op, budget);
}

void lists_prepare_push_or_pop(struct core_op *op, const struct arm_instruction *in)
{
    int bytes = 4 * in->count;
    bool pushes = !is_load(in) && in->stack_bytes == bytes && in->offset == -bytes;
    bool pops = is_load(in) && in->stack_bytes == -bytes && in->offset == 0;
    if ((!pushes && !pops) || in->width != 4 || in->unpredictable || (in->moved >> ARM_SP & 1)) {
        return;
    }
    op->rd = (uint8_t)__builtin_ctz(in->moved);
    op->ra = (uint8_t)(31 - __builtin_clz(in->moved));
    bool is_run = in->moved == (((1U << (in->count - 1)) - 1) << op->rd | 1U << op->ra);
    op->constant = in->moved;
    op->amount = in->count;
    core_handler *const *row = pushes ? run_push : in->kind == ARM_RETURN ? run_return : run_pop;
    op->run = row[is_run && in->count <= LONGEST_RUN ? in->count : ANY_LIST];
}

void lists_prepare(struct core_op *op, const struct arm_instruction *in)
{
    bool is_quick = is_self_contained(in) && !in->unpredictable;
    if (in->uses_fpu) {
        op->site->semantics = move_floats;
        op->rd = in->sd;
        op->run = is_quick && in->count == 1 && !in->advance ? run_vldr_or_vstr : op->run;
    } else if (!in->moves_list) {
        op->site->semantics = move_pair;
        op->run = !is_quick ? op->run : is_load(in) ? run_ldrd : run_strd;
    } else {
        op->site->semantics = move_list;
        op->constant = in->moved;
        op->amount = in->count;
        op->run = !is_quick ? op->run : is_load(in) ? run_ldm : run_stm;
        lists_prepare_push_or_pop(op, in);
    }
}

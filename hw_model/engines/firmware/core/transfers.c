/* Loads and stores of one register, and the way to memory that all loads and stores share. */
#include "hw_model/engines/firmware/core/op.h"

uint32_t core_address(const struct core *core, const struct arm_instruction *instruction)
{
    if (instruction->base == ARM_PC) {
        return arm_literal_address(instruction);
    }
    int32_t offset = instruction->offset;
    return core->r[instruction->base] + (core->r[instruction->index] << instruction->index_shift) +
           (uint32_t)offset;
}

TEMPLATE bool is_plain_flash(const struct core *core, uint32_t address, unsigned size)
{
    return !(address & ~(ARM_FLASH_SIZE - size)) && address >= core->flash_start;
}

TEMPLATE uint32_t read_bytes(const uint8_t *bytes, unsigned size)
{
    uint32_t word;
    uint16_t halfword;
    if (size == 4) {
        memcpy(&word, bytes, sizeof word);
        return word;
    }
    if (size == 2) {
        memcpy(&halfword, bytes, sizeof halfword);
        return halfword;
    }
    return *bytes;
}

TEMPLATE void write_bytes(uint8_t *bytes, unsigned size, uint32_t value)
{
    if (size == 4) {
        memcpy(bytes, &value, 4);
    } else if (size == 2) {
        memcpy(bytes, &value, 2);
    } else {
        *bytes = (uint8_t)value;
    }
}

/* The bus splits an unaligned access into two or three. False if it faults instead. */
bool transfers_align(struct core *core, uint32_t address, unsigned size)
{
    if (!(address & (size - 1))) {
        return true;
    }
    bool allowed = core->hooks.is_unaligned ? core->hooks.is_unaligned(core, address)
                                            : !core->instruction->needs_aligned;
    if (allowed) {
        core->cycle += size == 4 && (address & 1) ? 2 : 1;
    }
    return allowed;
}

static const struct core_watch_masks *masks_now(const struct core *core)
{
    return core->instruction->base == ARM_SP ? &core->stack_masks : &core->masks;
}

bool transfers_load(struct core *core, uint32_t address, unsigned size, uint32_t *value)
{
    if (is_plain_sram(core, address - ARM_SRAM_BASE, size, masks_now(core)->load)) {
        *value = read_bytes(core->sram + (address - ARM_SRAM_BASE), size);
        return true;
    }
    if (address < ARM_FLASH_SIZE && core->instruction->base != ARM_PC) {
        core->cycle += core->code->timing.flash_wait; /* a literal's is in its price */
    }
    return core->hooks.load(core, address, size, value);
}

bool transfers_store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    if (is_plain_sram(core, address - ARM_SRAM_BASE, size, masks_now(core)->store)) {
        write_bytes(core->sram + (address - ARM_SRAM_BASE), size, value);
        return true;
    }
    return core->hooks.store(core, address, size, extend(value, 8 * size, false));
}

/* Semantics. */

static void write_back(struct core *core, const struct arm_instruction *in)
{
    int32_t advance = in->advance;
    core->r[in->base] += (uint32_t)advance;
}

static bool load(struct core *core, const struct arm_instruction *in)
{
    uint32_t address = core_address(core, in);
    uint32_t value = 0;
    if (!transfers_align(core, address, in->width) ||
        !transfers_load(core, address, in->width, &value)) {
        return false;
    }
    write_back(core, in);
    core->r[in->rd] = extend(value, 8U * in->width, in->is_signed);
    core->exclusive |= in->exclusive;
    return true;
}

static bool store(struct core *core, const struct arm_instruction *in)
{
    uint32_t address = core_address(core, in);
    if (!transfers_align(core, address, in->width) ||
        !transfers_store(core, address, in->width, core->r[in->rd])) {
        return false;
    }
    write_back(core, in);
    return true;
}

/* The Cortex-M4's monitor keeps no address: any LDREX opens it for any STREX. */
static bool store_exclusive(struct core *core, const struct arm_instruction *in)
{
    bool is_open = core->exclusive;
    if (!(is_open ? store(core, in) : transfers_align(core, core_address(core, in), in->width))) {
        return false;
    }
    core->exclusive = false;
    core->r[in->ra] = !is_open;
    return true;
}

/* Handlers. An op's `constant` is its offset less SRAM's address, so that one addition gives the
 * place in SRAM. With write-back, `ra` is how far the base moves. */

enum addressing { BY_OFFSET, BY_INDEX, WITH_WRITE_BACK, ON_STACK, ADDRESSING_COUNT };

TEMPLATE uint32_t sram_offset(const struct core *core, const struct core_op *op,
                              enum addressing addressing)
{
    return core->r[addressing == ON_STACK ? ARM_SP : op->rn] + op->constant +
           (addressing == BY_INDEX ? core->r[op->rm] << op->amount : 0);
}

TEMPLATE void move_base(struct core *core, const struct core_op *op, enum addressing addressing)
{
    if (addressing == WITH_WRITE_BACK) {
        core->r[op->rn] += extend(op->ra, 8, true);
    }
}

/* An aligned word at a device, or one that is watched, needs the hook and nothing else. */
static __attribute__((noinline)) void load_word_by_hook(struct core *core, const struct core_op *op,
                                                        int budget, uint32_t address)
{
    keep_time(core, op, budget);
    if (core->hooks.load(core, address, 4, &core->loaded)) {
        core->r[op->rd] = core->loaded;
        go_on_after_hook(core, op);
    } else {
        core_abandon(core, op);
    }
}

static __attribute__((noinline)) void
store_word_by_hook(struct core *core, const struct core_op *op, int budget, uint32_t address)
{
    keep_time(core, op, budget);
    if (core->hooks.store(core, address, 4, core->r[op->rd])) {
        go_on_after_hook(core, op);
    } else {
        core_abandon(core, op);
    }
}

TEMPLATE void load_one(struct core *core, const struct core_op *op, int budget, unsigned size,
                       bool is_signed, enum addressing addressing)
{
    uint32_t offset = sram_offset(core, op, addressing);
    uint32_t mask = addressing == ON_STACK ? core->stack_masks.load : core->masks.load;
    if (!UNLIKELY(!is_plain_sram(core, offset, size, mask))) {
        move_base(core, op, addressing);
        core->r[op->rd] = extend(read_bytes(core->sram + offset, size), 8 * size, is_signed);
        go_on(core, op, budget);
        return;
    }
    uint32_t address = ARM_SRAM_BASE + offset;
    bool is_flash = is_plain_flash(core, address, size);
    bool hook_wants_all = core->stack_masks.load & CORE_WATCH_ALL; /* as for the MPU */
    if (is_flash && !hook_wants_all) {
        move_base(core, op, addressing);
        core->r[op->rd] = extend(read_bytes(core->flash + address, size), 8 * size, is_signed);
        go_on(core, op, budget - (int)core->code->timing.flash_wait);
    } else if (!is_flash && size == 4 && address % 4 == 0 && addressing != WITH_WRITE_BACK) {
        load_word_by_hook(core, op, budget, address);
    } else {
        core_run_in_full(core, op, budget);
    }
}

TEMPLATE void store_one(struct core *core, const struct core_op *op, int budget, unsigned size,
                        enum addressing addressing)
{
    uint32_t offset = sram_offset(core, op, addressing);
    uint32_t mask = addressing == ON_STACK ? core->stack_masks.store : core->masks.store;
    if (!UNLIKELY(!is_plain_sram(core, offset, size, mask))) {
        write_bytes(core->sram + offset, size, core->r[op->rd]);
        move_base(core, op, addressing);
        go_on(core, op, budget);
    } else if (size == 4 && offset % 4 == 0 && addressing != WITH_WRITE_BACK) {
        store_word_by_hook(core, op, budget, ARM_SRAM_BASE + offset);
    } else {
        core_run_in_full(core, op, budget);
    }
}

/* Defines `name`, a row of handlers by addressing. */
#define ADDRESSINGS(name, ...)                                                                     \
    HANDLER(name##_by_offset, __VA_ARGS__, BY_OFFSET)                                              \
    HANDLER(name##_by_index, __VA_ARGS__, BY_INDEX)                                                \
    HANDLER(name##_with_write_back, __VA_ARGS__, WITH_WRITE_BACK)                                  \
    HANDLER(name##_on_stack, __VA_ARGS__, ON_STACK)                                                \
    static core_handler *const name[ADDRESSING_COUNT] = {name##_by_offset, name##_by_index,        \
                                                         name##_with_write_back, name##_on_stack}

ADDRESSINGS(run_ldr, load_one, 4, false);
ADDRESSINGS(run_ldrh, load_one, 2, false);
ADDRESSINGS(run_ldrsh, load_one, 2, true);
ADDRESSINGS(run_ldrb, load_one, 1, false);
ADDRESSINGS(run_ldrsb, load_one, 1, true);
ADDRESSINGS(run_str, store_one, 4);
ADDRESSINGS(run_strh, store_one, 2);
ADDRESSINGS(run_strb, store_one, 1);

void transfers_run_literal(struct core *core, const struct core_op *op, int budget)
{
    core->r[op->rd] = op->constant;
    go_on(core, op, budget);
}

void transfers_fold_literal(const struct core *core, struct core_op *op)
{
    const struct arm_instruction *in = &op->site->instruction;
    uint32_t address = arm_literal_address(in);
    if (is_plain_flash(core, address, in->width) && in->rd != ARM_SP && in->rd != ARM_PC) {
        uint32_t value = read_bytes(core->flash + address, in->width);
        op->constant = extend(value, 8U * in->width, in->is_signed);
        op->run = transfers_run_literal;
    }
}

static core_handler *choose(const struct arm_instruction *in)
{
    static core_handler *const *const loads[][2] = {
        [1] = {run_ldrb, run_ldrsb}, [2] = {run_ldrh, run_ldrsh}, [4] = {run_ldr, run_ldr}};
    static core_handler *const *const stores[] = {[1] = run_strb, [2] = run_strh, [4] = run_str};
    enum addressing addressing = in->index != ARM_NO_REGISTER ? BY_INDEX
                                 : in->advance != 0           ? WITH_WRITE_BACK
                                 : in->base == ARM_SP         ? ON_STACK
                                                              : BY_OFFSET;
    return (in->op == ARM_OP_LDR ? loads[in->width][in->is_signed] : stores[in->width])[addressing];
}

void transfers_prepare(struct core_op *op, const struct arm_instruction *in)
{
    int32_t offset = in->offset;
    op->constant = (uint32_t)offset;
    op->rn = in->base;
    if (in->needs_aligned && !in->exclusive) {
        lists_prepare(op, in);
        return;
    }
    op->site->semantics = in->op == ARM_OP_STREX  ? store_exclusive
                          : in->kind == ARM_STORE ? store
                                                  : load;
    if (is_self_contained(in) && !in->exclusive && !in->variant &&
        in->advance == (int8_t)in->advance) {
        op->constant -= ARM_SRAM_BASE;
        op->rm = in->index;
        op->amount = in->index_shift;
        op->ra = (uint8_t)in->advance;
        op->run = choose(in);
    } else {
        lists_prepare_push_or_pop(op, in);
    }
}

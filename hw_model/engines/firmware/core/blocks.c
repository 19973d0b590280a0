/* Decodes code into ops as execution first reaches it, a block at a time.
 *
 * A block starts where a jump lands, and runs straight on, through conditional branches too. What
 * an instruction costs depends on those before it, so a jump into the middle of a block gets a
 * block of its own. In return each op has one cost, whatever the pipeline's rules are. */
#include <stdlib.h>

#include "hw_model/engines/firmware/core/op.h"

/* With this many ops, all are forgotten and decoded again. Only those in use take memory. */
#define MAX_OPS 131072

/* Blocks that overlap end at the same multiple of BLOCK_BYTES, and can then share what follows.
 * The least length keeps a small loop in one piece, and a delay loop's NOPs may run past it. */
#define BLOCK_BYTES   128
#define MIN_BLOCK_OPS 16
#define MAX_BLOCK_OPS 256

static void forget_all(struct core_code *code)
{
    if (code->count > 0) {
        memset(code->landings, 0, sizeof code->landings);
        memset(code->buckets, 0, sizeof code->buckets);
    }
    code->count = 0;
    code->unlinked = NULL;
    code->is_stale = code->has_ram_code = false;
}

bool core_open(struct core *core, const struct arm_image *image, struct arm_timing timing,
               const struct core_hooks *hooks)
{
    struct core_code *code = core->code = calloc(1, sizeof *code);
    if (!code) {
        return false;
    }
    code->ops = malloc(MAX_OPS * sizeof *code->ops);
    code->sites = malloc(MAX_OPS * sizeof *code->sites);
    code->timing = timing;
    core->hooks = *hooks;
    core->flash = image->flash;
    core->rom = image->rom;
    core->rom_size = image->rom_size;
    core->sram = core->own_sram;
    core->flash_start = 0;
    core->flash_end = image->size;
    core->ram_code_start = image->ram_code_start;
    core->ram_code_end = image->ram_code_end;
    core_reset(core);
    return code->ops && code->sites;
}

void core_close(struct core *core)
{
    if (core->code) {
        free(core->code->ops);
        free(core->code->sites);
    }
    free(core->code);
}

/* An op may be running, so the ops stay until the next look-up. */
void core_forget_code(struct core *core)
{
    core->code->is_stale = true;
    core->slice_end = core->start;
}

const struct arm_timing *core_timing(const struct core *core)
{
    return &core->code->timing;
}

void core_set_flash_wait(struct core *core, unsigned wait)
{
    if (wait != core->code->timing.flash_wait) {
        core->code->timing.flash_wait = wait;
        core_forget_code(core);
    }
}

void blocks_forget_ram_code(struct core *core)
{
    core->code->is_stale |= core->code->has_ram_code;
    core->code->unlinked = NULL;
}

/* Hooked addresses. */

bool blocks_is_hooked(const struct core_code *code, uint32_t address)
{
    size_t index = core_halfword_index(address);
    return code->hooked[index / 8] >> index % 8 & 1;
}

void core_hook_address(struct core *core, uint32_t address)
{
    struct core_code *code = core->code;
    if (!core_can_hold_code(address) || blocks_is_hooked(code, address)) {
        return;
    }
    size_t index = core_halfword_index(address);
    code->hooked[index / 8] |= (uint8_t)(1U << index % 8);
    core_forget_code(core);
}

/* Decoding. */

static bool decode_at(const struct core *core, uint32_t address, uint8_t *it_state,
                      struct arm_instruction *instruction)
{
    uint8_t bytes[4] = {0};
    size_t size = core_read(core, address, bytes, 4)   ? 4
                  : core_read(core, address, bytes, 2) ? 2
                                                       : 0;
    return arm_decode(bytes, size, address, it_state, instruction);
}

bool core_decode(const struct core *core, uint32_t address, struct arm_instruction *instruction)
{
    uint8_t it_state = 0;
    return core_is_code(core, address) && decode_at(core, address, &it_state, instruction);
}

static void prepare(struct core_op *op, const struct arm_instruction *in)
{
    /* Each group takes the operations from its first up to the next group's. */
    static const struct {
        enum arm_op first;
        void (*prepare)(struct core_op *op, const struct arm_instruction *in);
    } groups[] = {
        {ARM_OP_VADD, floats_prepare},      {ARM_OP_IT, system_prepare},
        {ARM_OP_B, branches_prepare},       {ARM_OP_LDR, transfers_prepare},
        {ARM_OP_PKH, packed_prepare},       {ARM_OP_EXTEND, bits_prepare},
        {ARM_OP_MLA, multiply_prepare},     {ARM_OP_AND, arithmetic_prepare},
        {ARM_OP_UNDEFINED, system_prepare},
    };
    op->run = core_run_in_full;
    op->constant = in->constant;
    op->rd = in->rd;
    op->rn = in->rn;
    op->rm = in->rm;
    op->ra = in->ra;
    op->amount = in->shift_amount;
    size_t group = 0;
    while (in->op < groups[group].first) {
        group++;
    }
    groups[group].prepare(op, in);
}

/* Adds an op that starts where `position` says, and is a link until it is given an instruction. */
static struct core_op *add_op(struct core_code *code, const struct core_site *position)
{
    struct core_site *site = &code->sites[code->count];
    *site = *position;
    code->ops[code->count] = (struct core_op){.run = branches_link, .site = site};
    return &code->ops[code->count++];
}

/* `position` is past the access, which left the pipeline as it is there. */
static struct arm_access describe_access(const struct core *core, const struct core_site *position,
                                         int cycles)
{
    struct arm_access access = {.cycles = (uint8_t)cycles,
                                .is_single = true,
                                .overlaps_previous = position->pipeline.overlapped};
    struct core_site next = *position;
    if (next.pipeline.overlap == ARM_LOADS_ONE && core_is_code(core, next.instruction.address)) {
        decode_at(core, next.instruction.address, &next.it_state, &next.instruction);
        arm_pipeline_issue(&next.pipeline, &core->code->timing, &next.instruction, true);
        access.overlaps_next = next.pipeline.overlapped;
    }
    return access;
}

/* Decodes and prices the instruction at `position`, and moves that past it. */
static void fill_op(struct core *core, struct core_op *op, struct core_site *position,
                    struct core_origin *origins)
{
    const struct arm_timing *timing = &core->code->timing;
    struct arm_instruction *in = &op->site->instruction;
    op->site->is_link = false;
    decode_at(core, position->instruction.address, &position->it_state, in);
    position->instruction.address += in->size;

    struct arm_pipeline executed = position->pipeline;
    op->cycles = (int)arm_pipeline_issue(&executed, timing, in, true);
    struct arm_pipeline skipped = position->pipeline;
    op->other_cycles = (uint16_t)arm_pipeline_issue(&skipped, timing, in, false);
    position->pipeline = in->kind == ARM_BRANCH ? skipped : executed;
    if (arm_is_single_transfer(in->overlap) && in->base != ARM_PC) {
        in->access = describe_access(core, position, op->cycles);
    }

    prepare(op, in);
    if (in->op == ARM_OP_LDR && in->base == ARM_PC) {
        transfers_fold_literal(core, op);
    }
    bounds_follow(core, op, origins);
    if (in->condition != ARM_ALWAYS && in->kind != ARM_BRANCH) {
        branches_guard(op, in->condition);
        op->target = memcmp(&skipped, &executed, sizeof skipped) == 0 ? op + 1 : NULL;
    }
}

static void watch_as_code(struct core *core, const struct arm_instruction *in)
{
    for (uint32_t at = in->address; at < in->address + in->size && arm_in_sram(at, 2); at += 2) {
        core->watches[sram_word_index(at)] |= CORE_WATCH_CODE;
        core->code->has_ram_code = true;
    }
}

static bool ends_block(const struct core_op *first, const struct core_op *last)
{
    const struct arm_instruction *in = &last->site->instruction;
    bool at_boundary = in->address / BLOCK_BYTES != (in->address + in->size) / BLOCK_BYTES;
    ptrdiff_t length = last - first + 1;
    bool may_be_delay = first->site->instruction.op == ARM_OP_NOP && !arm_writes_pc(in);
    return (arm_writes_pc(in) && in->condition == ARM_ALWAYS) || length + 1 == MAX_BLOCK_OPS ||
           (at_boundary && length >= MIN_BLOCK_OPS && !may_be_delay);
}

static struct core_op *decode_block(struct core *core)
{
    struct core_code *code = core->code;
    struct core_site position = {.instruction.address = core->r[ARM_PC],
                                 .pipeline = core->pipeline,
                                 .it_state = core->it_state,
                                 .is_link = true};
    struct core_origin origins[ARM_NO_REGISTER + 1] = {0};
    struct core_op *first = add_op(code, &position);
    struct core_op *op = first;
    for (bool ends = false; !ends; op = add_op(code, &position)) {
        fill_op(core, op, &position, origins);
        watch_as_code(core, &op->site->instruction);
        loops_recognise(core, first, op);
        if (blocks_is_hooked(code, op->site->instruction.address)) {
            op->site->unhooked = op->run;
            op->run = core_run_hooked;
        } else if (op != first) {
            fusion_join(first, op);
        }
        ends = ends_block(first, op) || !core_is_code(core, position.instruction.address);
    }
    return first;
}

static bool starts_at_pc(const struct core *core, const struct core_site *site)
{
    return site->instruction.address == core->r[ARM_PC] && site->it_state == core->it_state &&
           memcmp(&site->pipeline, &core->pipeline, sizeof site->pipeline) == 0;
}

static const struct core_op *find_or_decode(struct core *core)
{
    struct core_code *code = core->code;
    const struct core_op **bucket = &code->buckets[core->r[ARM_PC] / 2 % CORE_BUCKETS];
    for (const struct core_op *op = *bucket; op; op = op->site->bucket) {
        if (starts_at_pc(core, op->site)) {
            return op;
        }
    }
    if (code->count + MAX_BLOCK_OPS > MAX_OPS) {
        forget_all(code);
    }
    struct core_op *op = decode_block(core);
    op->site->bucket = *bucket;
    *bucket = op;
    return op;
}

const struct core_op *blocks_find(struct core *core)
{
    struct core_code *code = core->code;
    if (code->is_stale) {
        forget_all(code);
    }
    const struct core_op *op = NULL;
    if (core->thumb && core_is_code(core, core->r[ARM_PC])) {
        op = find_or_decode(core);
    }
    if (code->unlinked) {
        code->ops[code->unlinked - code->ops].target = op;
        code->unlinked = NULL;
    } else if (op && has_landed(core)) {
        code->landings[core->r[ARM_PC] / 2 % CORE_LANDINGS] =
            (struct core_landing){core_target(core), op};
    }
    return op;
}

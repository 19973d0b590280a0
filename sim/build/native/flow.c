#include "sim/build/native/flow.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/instruction.h"

static const struct asm_line *line_at(const struct flow *flow, size_t at)
{
    return &flow->assembly->lines.items[at];
}

static bool ends_block(enum host_step_kind kind)
{
    return kind == STEP_RETURN || kind == STEP_BRANCH || kind == STEP_JUMP || kind == STEP_TABLE;
}

/* gcc numbers the labels that code jumps to; those for debug information have letters. A jump
 * table's own label is numbered too, and has the table after it. */
static bool is_jump_target(const struct flow *flow, size_t at)
{
    const struct asm_line *line = line_at(flow, at);
    return line->kind == ASM_LABEL && strncmp(line->text, ".L", 2) == 0 &&
           isdigit((unsigned char)line->text[2]) && !asm_is(line_at(flow, at + 1), ".long");
}

static void start_block(struct flow *flow, size_t at)
{
    *ARRAY_PUSH(&flow->blocks) =
        (struct flow_block){.first_line = at, .first_step = flow->steps.count};
}

static bool adds_nothing(const struct flow *flow, const struct host_step *step)
{
    if (step->kind != STEP_PLAIN || step->service != STEP_NO_SERVICE || step->inlined ||
        flow->steps.count == flow->blocks.items[flow->blocks.count - 1].first_step) {
        return false;
    }
    const struct host_step *last = &flow->steps.items[flow->steps.count - 1];
    return last->line == step->line && last->column == step->column;
}

/* A block owns the lines up to the next one, so a jump table stays with its jump. */
static void find_blocks(struct flow *flow)
{
    bool ended = false;
    start_block(flow, flow->first_line);
    for (size_t at = flow->first_line; at < flow->end_line; at++) {
        const struct asm_line *line = line_at(flow, at);
        bool starts_code = line->kind == ASM_INSTRUCTION || asm_is(line, ".loc");
        if (is_jump_target(flow, at) || (ended && starts_code)) {
            start_block(flow, at);
            ended = false;
        }
        if (line->kind == ASM_INSTRUCTION) {
            struct host_step step = host_step_from(flow->assembly, at);
            if (!adds_nothing(flow, &step)) {
                *ARRAY_PUSH(&flow->steps) = step;
            }
            ended = ends_block(step.kind);
        }
        struct flow_block *block = &flow->blocks.items[flow->blocks.count - 1];
        block->end_line = at + 1;
        block->end_step = flow->steps.count;
    }
}

static int compare_first_line(const void *key, const void *item)
{
    size_t at = *(const size_t *)key;
    size_t other = ((const struct flow_block *)item)->first_line;
    return (at > other) - (at < other);
}

static size_t block_named(const struct flow *flow, const char *label, size_t length)
{
    size_t at =
        assembly_find_label(flow->assembly, flow->first_line, flow->end_line, label, length);
    const struct flow_block *block =
        bsearch(&at, flow->blocks.items, flow->blocks.count, sizeof *block, compare_first_line);
    return block ? (size_t)(block - flow->blocks.items) : FLOW_NONE;
}

size_t flow_table_target(const struct flow *flow, const struct asm_line *line)
{
    return asm_is(line, ".long") ? block_named(flow, line->operands, strcspn(line->operands, "-"))
                                 : FLOW_NONE;
}

static void add_edge(struct flow *flow, size_t from, size_t to, unsigned condition, bool taken)
{
    if (to < flow->blocks.count) {
        *ARRAY_PUSH(&flow->edges) =
            (struct flow_edge){.from = from, .to = to, .condition = condition, .taken = taken};
        flow->blocks.items[to].predecessors++;
    }
}

static void add_table_edges(struct flow *flow, size_t from, size_t jump)
{
    struct flow_block *block = &flow->blocks.items[from];
    bool *has_edge = memory_zeroed(flow->blocks.count, sizeof *has_edge);
    for (size_t at = jump + 1; at < block->end_line; at++) {
        size_t to = flow_table_target(flow, line_at(flow, at));
        if (to != FLOW_NONE && !has_edge[to]) {
            has_edge[to] = true;
            add_edge(flow, from, to, ARM_ALWAYS, true);
            flow->edges.items[flow->edges.count - 1].table_entry = block->table_entries;
        }
        block->table_entries += to != FLOW_NONE;
    }
    free(has_edge);
}

/* A computed goto has no table. It leads to the blocks that nothing else does. */
static void add_goto_edges(struct flow *flow, size_t from)
{
    for (size_t to = 1; to < flow->blocks.count; to++) {
        const struct flow_block *block = &flow->blocks.items[to];
        if (block->predecessors == 0 && is_jump_target(flow, block->first_line)) {
            add_edge(flow, from, to, ARM_ALWAYS, true);
        }
    }
}

/* After a comparison of floats, the ARM build tests a library call's result instead. */
static unsigned condition_of(const struct flow *flow, const struct flow_block *block)
{
    for (size_t i = block->first_step; i < block->end_step; i++) {
        const char *routine = flow->steps.items[i].routine;
        if (routine && strstr(routine, "cmp")) {
            return ARM_ALWAYS;
        }
    }
    return host_step_condition(line_at(flow, flow->steps.items[block->end_step - 1].at));
}

/* What follows such a call belongs to another path. */
static bool never_returns(const struct asm_line *call)
{
    return asm_is(call, "call") &&
           text_lists(" __assert_func abort exit longjmp BSP_Halt OS_Panic ", call->operands,
                      strcspn(call->operands, "@"));
}

static void add_edges(struct flow *flow, size_t from)
{
    const struct flow_block *block = &flow->blocks.items[from];
    const struct host_step *last =
        block->end_step > block->first_step ? &flow->steps.items[block->end_step - 1] : NULL;
    if (last && never_returns(line_at(flow, last->at))) {
        return;
    }
    if (!last || !ends_block(last->kind)) {
        add_edge(flow, from, from + 1, ARM_ALWAYS, false);
    } else if (last->kind == STEP_TABLE) {
        add_table_edges(flow, from, last->at);
    } else if (last->kind != STEP_RETURN) {
        const char *label = line_at(flow, last->at)->operands;
        unsigned condition = condition_of(flow, block);
        if (last->kind == STEP_BRANCH) {
            add_edge(flow, from, from + 1, condition == ARM_ALWAYS ? condition : condition ^ 1,
                     false);
        }
        add_edge(flow, from, block_named(flow, label, strlen(label)), condition, true);
    }
}

bool flow_build(struct flow *flow, const struct assembly *assembly, size_t at)
{
    const struct asm_line *lines = assembly->lines.items;
    if (at == 0 || lines[at].kind != ASM_LABEL || !asm_is(&lines[at - 1], ".type") ||
        !strstr(lines[at - 1].operands, "@function")) {
        return false;
    }
    size_t end = at + 1;
    while (end < assembly->lines.count && !asm_is(&lines[end], ".size")) {
        end++;
    }
    if (end == at + 1 || end == assembly->lines.count) {
        return false;
    }
    *flow = (struct flow){
        .assembly = assembly, .name = lines[at].text, .first_line = at + 1, .end_line = end};
    find_blocks(flow);
    for (size_t i = 0; i < flow->blocks.count; i++) {
        flow->blocks.items[i].first_edge = flow->edges.count;
        add_edges(flow, i);
        flow->blocks.items[i].end_edge = flow->edges.count;
    }
    for (size_t i = 0; i < flow->blocks.count; i++) {
        struct flow_block *block = &flow->blocks.items[i];
        if (block->first_edge == block->end_edge && block->first_step < block->end_step &&
            flow->steps.items[block->end_step - 1].kind == STEP_TABLE) {
            block->is_computed_goto = true;
            block->first_edge = flow->edges.count;
            add_goto_edges(flow, i);
            block->end_edge = flow->edges.count;
        }
    }
    return true;
}

void flow_free(struct flow *flow)
{
    free(flow->blocks.items);
    free(flow->steps.items);
    free(flow->edges.items);
}

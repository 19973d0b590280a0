/* The host may add or multiply floats in either order, but the time of the board's routine depends
 * on which is first. Where one operand is the result of the routine before, as in `sum += sqrt(x)`,
 * both builds show which. */
#include <string.h>

#include "sim/build/native/costs.h"

enum { MOST_HOLDERS = 8 };

/* The host's registers and stack slots that hold one value. */
struct holders {
    const char *operands[MOST_HOLDERS];
    size_t count;
};

static size_t find_holder(const struct holders *holders, const char *operand, size_t length)
{
    size_t i = 0;
    while (i < holders->count && (strlen(holders->operands[i]) != length ||
                                  strncmp(holders->operands[i], operand, length) != 0)) {
        i++;
    }
    return i;
}

static bool holds_source(const struct holders *holders, const struct asm_line *line)
{
    return find_holder(holders, line->operands, asm_first_operand_length(line)) < holders->count;
}

static size_t find_destination(const struct holders *holders, const struct asm_line *line)
{
    return find_holder(holders, asm_last_operand(line), strlen(asm_last_operand(line)));
}

/* Where the result of the step `before` is when `step` begins. */
static struct holders follow_result(const struct flow *flow, const struct host_step *before,
                                    const struct host_step *step)
{
    const struct asm_line *lines = flow->assembly->lines.items;
    struct holders holders = {
        {before->kind == STEP_CALL ? "%xmm0" : asm_last_operand(&lines[before->at])}, 1};
    for (const struct asm_line *line = lines + before->at + 1; line < lines + step->at; line++) {
        if (line->kind != ASM_INSTRUCTION) {
            continue;
        }
        bool copies = asm_starts(line, "mov") && holds_source(&holders, line);
        size_t overwritten = find_destination(&holders, line);
        if (overwritten < holders.count) {
            holders.operands[overwritten] = holders.operands[--holders.count];
        }
        if (copies && holders.count < MOST_HOLDERS) {
            holders.operands[holders.count++] = asm_last_operand(line);
        }
    }
    return holders;
}

static bool is_swapped(const struct flow *flow, const struct host_step *before,
                       const struct host_step *step)
{
    const struct asm_line *line = &flow->assembly->lines.items[step->at];
    if (step->kind != STEP_HELPER || step->arm_result_of != before->arm_routine ||
        !(asm_starts(line, "adds") || asm_starts(line, "muls"))) {
        return false;
    }
    struct holders holders = follow_result(flow, before, step);
    bool is_first = find_destination(&holders, line) < holders.count;
    bool is_second = holds_source(&holders, line);
    bool is_first_on_board = step->arm_results & 1;
    bool is_second_on_board = step->arm_results >> (step->form == NATIVE_BINARY_DOUBLE ? 2 : 1) & 1;
    return is_first != is_second && is_first == is_second_on_board &&
           is_second == is_first_on_board;
}

void costs_order_operands(struct flow *flow)
{
    for (size_t i = 0; i < flow->blocks.count; i++) {
        const struct flow_block *block = &flow->blocks.items[i];
        const struct host_step *before = NULL;
        for (size_t at = block->first_step; at < block->end_step; at++) {
            struct host_step *step = &flow->steps.items[at];
            if (step->arm_routine > NATIVE_INSTRUCTION) {
                step->swaps_operands = before && is_swapped(flow, before, step);
                before = step;
            }
        }
    }
}

#include "sim/build/native/folding.h"

enum { LOOK_AHEAD_BLOCKS = 6 };

static bool branches_on_board(const struct reference_function *function,
                              const struct host_step *step)
{
    const struct reference_place *end = NULL;
    const struct reference_place *place =
        reference_places(function, step->line, step->column, &end);
    while (place < end &&
           function->instructions.items[place->instruction].code.condition == ARM_ALWAYS) {
        place++;
    }
    return place < end;
}

/* Above 0 if the code that only this edge leads to is in the ARM build, below 0 if it is not. */
static int evidence_for(const struct flow *flow, const struct reference_function *function,
                        size_t edge)
{
    int evidence = 0;
    for (unsigned i = 0; i < LOOK_AHEAD_BLOCKS; i++) {
        const struct flow_block *block = &flow->blocks.items[flow->edges.items[edge].to];
        if (block->predecessors > 1) {
            break;
        }
        for (size_t at = block->first_step; at < block->end_step; at++) {
            const struct host_step *step = &flow->steps.items[at];
            const struct reference_place *end = NULL;
            evidence += reference_places(function, step->line, step->column, &end) < end ? 1 : -1;
        }
        if (block->first_edge == block->end_edge) {
            break;
        }
        edge = block->first_edge;
    }
    return evidence;
}

size_t folding_dead_edge(const struct flow *flow, const struct reference_function *function,
                         size_t block)
{
    const struct flow_block *from = &flow->blocks.items[block];
    if (from->end_edge - from->first_edge != 2 ||
        flow->steps.items[from->end_step - 1].kind != STEP_BRANCH ||
        branches_on_board(function, &flow->steps.items[from->end_step - 1])) {
        return FLOW_NONE;
    }
    int first = evidence_for(flow, function, from->first_edge);
    int second = evidence_for(flow, function, from->first_edge + 1);
    return first == second ? FLOW_NONE : from->first_edge + (first > second);
}

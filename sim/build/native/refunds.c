/* An edge may give back cycles that the steps after it charge, but time must still advance. */
#include <limits.h>
#include <stdlib.h>

#include "sim/build/native/costs.h"

static bool is_seen_by_engine(const struct host_step *step)
{
    return step->service != STEP_NO_SERVICE || step->inlined ||
           (step->kind != STEP_PLAIN && step->kind != STEP_BRANCH && step->kind != STEP_JUMP);
}

/* The fewest cycles from the start of a block to a step that the engine can see, or to the end of a
 * loop. `leads` holds the same for all later blocks. */
static int lead_of(const struct flow *flow, const struct flow_block *block, const int *leads)
{
    int lead = 0;
    for (size_t i = block->first_step; i < block->end_step; i++) {
        const struct host_step *step = &flow->steps.items[i];
        lead += step->cycles;
        if (is_seen_by_engine(step)) {
            return lead + (step->kind == STEP_RETURN ? (int)step->own_cycles + 1 : 0);
        }
    }
    int least = block->first_edge < block->end_edge ? INT_MAX : 0;
    for (size_t i = block->first_edge; i < block->end_edge; i++) {
        const struct flow_edge *edge = &flow->edges.items[i];
        int onward = edge->cycles + (flow_closes_loop(edge) ? 0 : leads[edge->to]);
        least = onward < least ? onward : least;
    }
    return lead + (least > 0 ? least : 0);
}

void costs_limit_refunds(struct flow *flow)
{
    int *leads = memory_zeroed(flow->blocks.count, sizeof *leads);
    for (size_t i = flow->blocks.count; i-- > 0;) {
        leads[i] = lead_of(flow, &flow->blocks.items[i], leads);
    }
    for (struct flow_edge *edge = flow->edges.items; edge < flow->edges.items + flow->edges.count;
         edge++) {
        int least = leads[edge->to] > 0 ? 1 - leads[edge->to] : 0;
        if (edge->cycles < least) {
            edge->doubt += (unsigned)(least - edge->cycles);
            edge->cycles = least;
        }
    }
    free(leads);
}

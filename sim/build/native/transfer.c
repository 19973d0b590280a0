/* Carries the ARM build's cycles over to the host's flow graph.
 *
 * The graph is covered by paths. Each leaves what is already priced by a new edge, runs through new
 * blocks, and ends in a return or joins priced code again. It is aligned with the ARM code together
 * with some priced steps on either side. Its new steps take the cycles since the step before, and
 * the edge that joins takes whatever makes the sum right. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/align.h"
#include "sim/build/native/costs.h"
#include "sim/build/native/folding.h"
#include "sim/build/native/pairing.h"

enum { CONTEXT_STEPS = 16 };

/* How a priced block was first reached and left. */
struct trail {
    bool priced;
    size_t way_in, way_on;
};

/* One block of a path. Only the first visit of a new block is `fresh`. */
struct leg {
    size_t block;
    size_t way_on;
    bool fresh, fresh_way_on;
    size_t first_step; /* in `steps` */
};

struct transfer {
    struct flow *flow;
    struct reference *reference;
    const struct reference_function *function;
    struct alignment *alignment;
    struct trail *trails;
    bool *edge_priced;
    ARRAY(size_t) waiting, unlikely; /* edges out of priced blocks */
    ARRAY(struct leg) legs;
    ARRAY(struct align_step) steps;
};

static size_t matched_steps(const struct flow *flow, size_t block)
{
    size_t count = 0;
    for (size_t i = flow->blocks.items[block].first_step; i < flow->blocks.items[block].end_step;
         i++) {
        count += flow->steps.items[i].match != STEP_UNMATCHED;
    }
    return count;
}

static void add_leg(struct transfer *transfer, size_t block, size_t way_on, bool fresh)
{
    struct flow *flow = transfer->flow;
    bool fresh_way_on = way_on != FLOW_NONE && !transfer->edge_priced[way_on];
    *ARRAY_PUSH(&transfer->legs) =
        (struct leg){block, way_on, fresh, fresh_way_on, transfer->steps.count};
    if (fresh_way_on) {
        transfer->edge_priced[way_on] = true;
        flow->edges.items[way_on].cycles = 0;
    }
    static const struct flow_edge no_edge = {.condition = ARM_ALWAYS};
    const struct flow_edge *edge = way_on == FLOW_NONE ? &no_edge : &flow->edges.items[way_on];
    for (size_t i = flow->blocks.items[block].first_step; i < flow->blocks.items[block].end_step;
         i++) {
        struct host_step *step = &flow->steps.items[i];
        if (fresh) {
            step->cycles = 0;
            step->own_cycles = 0;
            step->doubt = 0;
        }
        *ARRAY_PUSH(&transfer->steps) = (struct align_step){
            .step = step,
            .condition = edge->condition,
            .table_entry = edge->table_entry,
            .table_entries = step->kind == STEP_TABLE ? flow->blocks.items[block].table_entries : 0,
        };
    }
}

static void add_approach(struct transfer *transfer, size_t edge, size_t matched)
{
    size_t block = transfer->flow->edges.items[edge].from;
    matched += matched_steps(transfer->flow, block);
    if (matched < CONTEXT_STEPS && transfer->trails[block].way_in != FLOW_NONE) {
        add_approach(transfer, transfer->trails[block].way_in, matched);
    }
    add_leg(transfer, block, edge, false);
}

/* Longer paths align more surely, so new ground comes first. The block's other edges wait. */
static size_t choose_way_on(struct transfer *transfer, size_t block)
{
    const struct flow_block *from = &transfer->flow->blocks.items[block];
    size_t folded = folding_dead_edge(transfer->flow, transfer->function, block);
    size_t chosen = FLOW_NONE;
    bool is_new_ground = false;
    for (size_t edge = from->first_edge; edge < from->end_edge; edge++) {
        bool leads_on = !transfer->trails[transfer->flow->edges.items[edge].to].priced;
        if (edge == folded) {
            *ARRAY_PUSH(&transfer->unlikely) = edge;
            continue;
        }
        *ARRAY_PUSH(&transfer->waiting) = edge;
        if (chosen == FLOW_NONE || (leads_on && !is_new_ground)) {
            chosen = edge;
            is_new_ground = leads_on;
        }
    }
    return chosen;
}

static void add_onward(struct transfer *transfer, size_t block, size_t way_in)
{
    size_t context_end = SIZE_MAX;
    for (size_t old_legs = 0;
         transfer->steps.count < context_end && old_legs < 4 * CONTEXT_STEPS;) {
        struct trail *trail = &transfer->trails[block];
        bool fresh = !trail->priced;
        if (fresh) {
            *trail = (struct trail){.priced = true, .way_in = way_in};
            trail->way_on = choose_way_on(transfer, block);
        } else if (old_legs++ == 0) {
            context_end = transfer->steps.count + CONTEXT_STEPS;
        }
        add_leg(transfer, block, trail->way_on, fresh);
        if (trail->way_on == FLOW_NONE) {
            return;
        }
        way_in = trail->way_on;
        block = transfer->flow->edges.items[way_in].to;
    }
}

/* A callee starts when its call has ended. Everything else acts in its instruction's first cycle.
 */
static int64_t acting_cycle(const struct align_step *aligned)
{
    return (int64_t)aligned->cycle + (aligned->step->kind == STEP_CALL ? aligned->own_cycles : 0);
}

static void adopt_constant(struct host_step *step, const struct path_constants *constants)
{
    enum { R2 = 1 << 2, R3 = 1 << 3, TYPICAL_DIVISOR = 1000 };
    step->arm_constant = constants->known & R2 ? constants->values[2] : TYPICAL_DIVISOR;
    step->arm_constant |= constants->known & R3 ? (uint64_t)constants->values[3] << 32 : 0;
    if (step->kind == STEP_CALL && step->form == NATIVE_SIZED &&
        !(constants->known & R2 && step->range_bytes)) {
        step->form = NATIVE_WORDS;
    }
}

static void adopt_routine(const struct transfer *transfer, const struct align_step *aligned,
                          const struct arm_instruction *code)
{
    struct host_step *step = aligned->step;
    if (code->kind == ARM_DIVIDE) {
        step->arm_routine = NATIVE_INSTRUCTION;
    } else if (code->kind == ARM_CALL && transfer->reference->stopwatch) {
        step->arm_routine = code->target;
        step->arm_twice = aligned->twice;
        step->arm_result_of = aligned->constants.result_of;
        step->arm_results = aligned->constants.results;
        adopt_constant(step, &aligned->constants);
    }
}

static void adopt_match(struct transfer *transfer, const struct align_step *aligned)
{
    struct host_step *step = aligned->step;
    const struct arm_instruction *code =
        &transfer->function->instructions.items[aligned->match].code;
    step->match = aligned->match;
    step->own_cycles = aligned->own_cycles;
    step->access = aligned->access;
    step->pipeline = aligned->pipeline;
    step->fall_cycles = aligned->fall_cycles;
    step->moves_list = code->moves_list && step->kind != STEP_PLAIN;
    if (step->kind != STEP_PLAIN) {
        align_claim(transfer->alignment, aligned->match);
    }
    adopt_routine(transfer, aligned, code);
}

/* The state of a walk along the path. */
struct path_walk {
    int64_t charged;        /* on the ARM path's clock */
    uint64_t doubt;         /* the part of the path's that has been put on steps and edges */
    struct flow_edge *join; /* the last new edge into a block with other ways in, if no match
                               follows it */
    int64_t owed;           /* by that edge, as far as the path has been seen */
    bool left;              /* the priced code, by a new edge */
};

/* The doubt that has arisen since the last call. */
static unsigned take_doubt(struct path_walk *walk, const struct align_step *aligned)
{
    unsigned doubt = (unsigned)(aligned->doubt - walk->doubt);
    walk->doubt = aligned->doubt;
    return doubt;
}

static void price_fresh_step(struct transfer *transfer, struct path_walk *walk,
                             const struct align_step *aligned)
{
    aligned->step->doubt = take_doubt(walk, aligned);
    if (aligned->match == STEP_UNMATCHED) {
        if (aligned->step->partner != STEP_UNMATCHED) {
            adopt_routine(transfer, &(struct align_step){.step = aligned->step},
                          &transfer->function->instructions.items[aligned->step->partner].code);
        }
        return;
    }
    adopt_match(transfer, aligned);
    int64_t cycles = acting_cycle(aligned) - walk->charged;
    if (cycles > 0) {
        *(walk->join ? &walk->join->cycles : &aligned->step->cycles) = (int)cycles;
        walk->charged += cycles;
    }
    walk->join = NULL;
}

/* Returns true once the path has joined the ARM path that priced these steps, and the pipeline has
 * forgotten the way in. A branch ends the comparison, since the edge serves both its ways. */
static bool pass_priced_step(struct path_walk *walk, const struct align_step *aligned)
{
    walk->charged += aligned->step->cycles;
    if (!walk->left) {
        /* The way here only guides the alignment. The count starts where it last agrees. */
        if (aligned->match != STEP_UNMATCHED && aligned->match == aligned->step->match) {
            walk->charged = acting_cycle(aligned);
            walk->doubt = aligned->doubt;
        }
        return false;
    }
    unsigned doubt = take_doubt(walk, aligned);
    if (walk->join && doubt > aligned->step->doubt) {
        walk->join->doubt += doubt - aligned->step->doubt;
    }
    if (aligned->match == STEP_UNMATCHED || aligned->step->match == STEP_UNMATCHED) {
        return false;
    }
    walk->owed = acting_cycle(aligned) - walk->charged;
    const struct host_step *step = aligned->step;
    bool is_shared = aligned->match == step->match && step->kind != STEP_PLAIN;
    if ((is_shared && step->kind != STEP_CALL) || step->kind == STEP_RETURN) {
        walk->owed += (int64_t)aligned->own_cycles - step->own_cycles;
    }
    return is_shared && (step->kind == STEP_BRANCH ||
                         memcmp(&aligned->pipeline, &step->pipeline, sizeof step->pipeline) == 0);
}

/* `last` is the leg's last step. See struct flow_edge. */
static void note_fetch_debt(struct flow *flow, const struct path_walk *walk, const struct leg *leg,
                            const struct align_step *last)
{
    struct flow_block *block = &flow->blocks.items[leg->block];
    if (last->step->kind != STEP_BRANCH || last->match == STEP_UNMATCHED ||
        last->match != last->step->match) {
        return;
    }
    for (size_t edge = block->first_edge; leg->fresh && edge < block->end_edge; edge++) {
        flow->edges.items[edge].falls_on_board = (edge == leg->way_on) != last->is_taken;
    }
    if (!leg->fresh && walk->join && walk->join->to == leg->block && leg->block != 0) {
        walk->join->fetch_debt = (int)last->fall_cycles - (int)last->step->fall_cycles;
        block->has_fetch_debt |= walk->join->fetch_debt != 0;
    }
}

static void price_path(struct transfer *transfer, size_t first_step, int64_t charged)
{
    struct flow *flow = transfer->flow;
    struct path_walk walk = {.charged = charged};
    bool met = false;
    for (size_t i = 0; i < transfer->legs.count && !met; i++) {
        const struct leg *leg = &transfer->legs.items[i];
        size_t end = i + 1 < transfer->legs.count ? leg[1].first_step : transfer->steps.count;
        size_t at = leg->first_step > first_step ? leg->first_step : first_step;
        for (; at < end && !met; at++) {
            if (leg->fresh) {
                price_fresh_step(transfer, &walk, &transfer->steps.items[at]);
            } else {
                met = pass_priced_step(&walk, &transfer->steps.items[at]);
            }
        }
        if (at == end && end > leg->first_step && end > first_step) {
            note_fetch_debt(flow, &walk, leg, &transfer->steps.items[end - 1]);
        }
        if (leg->way_on == FLOW_NONE || end < first_step) {
            continue;
        }
        struct flow_edge *edge = &flow->edges.items[leg->way_on];
        walk.charged += edge->cycles;
        walk.left = walk.left || leg->fresh_way_on;
        if (leg->fresh_way_on && (flow->blocks.items[edge->to].predecessors > 1 || edge->to == 0)) {
            walk.join = edge;
        }
    }
    if (walk.join) {
        walk.join->cycles = (int)walk.owed;
    }
}

/* From the entry, the ARM path starts at the entry too. Otherwise it starts at the instruction of
 * the first step that has one, and the steps before that are left out. */
static void align_and_price(struct transfer *transfer)
{
    struct align_step *steps = transfer->steps.items;
    bool from_entry = transfer->legs.items[0].block == 0;
    size_t first = 0;
    while (!from_entry && steps[first].step->match == STEP_UNMATCHED) {
        first++;
    }
    if (first < transfer->steps.count) {
        align_path(transfer->alignment, from_entry ? 0 : steps[first].step->match, steps + first,
                   transfer->steps.count - first);
        if (from_entry) {
            price_path(transfer, 0, 0);
        } else {
            const struct host_step *start = steps[first].step;
            price_path(transfer, first + 1, start->kind == STEP_CALL ? start->own_cycles : 0);
        }
    }
    transfer->legs.count = transfer->steps.count = 0;
}

void costs_transfer(struct flow *flow, struct reference *reference,
                    struct reference_function *function)
{
    pairing_find(flow, reference, function);
    struct transfer transfer = {
        .flow = flow,
        .reference = reference,
        .function = function,
        .trails = memory_zeroed(flow->blocks.count, sizeof(struct trail)),
        .edge_priced = memory_zeroed(flow->edges.count, sizeof(bool)),
        .alignment = align_create(reference, function, flow->assembly),
    };
    flow->stack_bytes = function->stack_bytes;
    add_onward(&transfer, 0, FLOW_NONE);
    align_and_price(&transfer);
    for (size_t next = 0; next < transfer.waiting.count || transfer.unlikely.count > 0;) {
        size_t edge = next < transfer.waiting.count
                          ? transfer.waiting.items[next++]
                          : transfer.unlikely.items[--transfer.unlikely.count];
        if (!transfer.edge_priced[edge]) {
            add_approach(&transfer, edge, 0);
            add_onward(&transfer, flow->edges.items[edge].to, edge);
            align_and_price(&transfer);
        }
    }
    costs_limit_refunds(flow);
    costs_order_operands(flow);
    free(transfer.waiting.items);
    free(transfer.unlikely.items);
    free(transfer.trails);
    free(transfer.edge_priced);
    align_destroy(transfer.alignment);
    free(transfer.legs.items);
    free(transfer.steps.items);
}

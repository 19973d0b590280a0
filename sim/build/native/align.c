/* A shortest-path search over pairs (host steps done, next ARM instruction), a row for each step.
 * The weights below only rank differences; no cycle count comes from them. */
#include "sim/build/native/align.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/pairing.h"
#include "sim/build/native/tally.h"

enum {
    NO_MATCH = INT_MAX,
    MOST_PLACES = 64, /* of one position that are looked at, since a macro may have thousands */
    BEAM = 100,       /* paths that are this much worse than a row's best are dropped */
    WIDTH = 24,       /* and so are all but about this many, so that the search takes linear time */
    MOST_FORKS = 3,   /* branches of the board's alone, between two steps */
    NEIGHBOURS = 3, /* compilers order the parts of an expression differently, within this reach */

    OTHER_COLUMN = 3,
    OTHER_LINE = 8,
    OTHER_CHOICE = 2, /* than an earlier path made for the same step or instruction */
    CLAIMED = 6,      /* no step stands for an instruction, though on an earlier path one did */
};

static const int step_weights[STEP_KIND_COUNT] = {
    [STEP_PLAIN] = 8,    [STEP_LOAD] = 10,   [STEP_STORE] = 12, [STEP_CALL] = 40,
    [STEP_RETURN] = 200, [STEP_BRANCH] = 12, [STEP_JUMP] = 3,   [STEP_TABLE] = 12,
    [STEP_DIVIDE] = 20,  [STEP_HELPER] = 20, [STEP_MASK] = 200, [STEP_WAIT] = 200,
    [STEP_SVC] = 200,    [STEP_ENGINE] = 0,
};

struct align_node {
    int instruction; /* next to run, or REFERENCE_EXIT */
    int distance;
    int parent;
    int move;     /* by which it left the parent's instruction, or -1 if it did not */
    bool matched; /* the parent's row's step stands for the parent's instruction */
    bool is_dropped;
    size_t row;
    unsigned forks; /* passed since the last step */
};

struct alignment {
    struct reference *reference;
    const struct reference_function *function;
    const struct assembly *assembly;
    bool *claimed, *is_on_path; /* for each instruction */
    struct align_step *steps;
    size_t count;
    ARRAY(struct align_node) nodes;
    int *latest; /* for each instruction + 1: its best node in the newest row that reached it */
    int best;    /* distance in the newest row */
};

static int position_difference(const struct host_step *step,
                               const struct reference_instruction *arm)
{
    return step->line != arm->line ? OTHER_LINE : step->column != arm->column ? OTHER_COLUMN : 0;
}

/* Does the ARM build have code for this very expression, and no such branch or call in it? */
static bool is_straight_on_board(const struct alignment *search, const struct host_step *step)
{
    const struct reference_place *end = NULL;
    const struct reference_place *first =
        reference_places(search->function, step->line, step->column, &end);
    for (const struct reference_place *place = first; place < end; place++) {
        const struct arm_instruction *code =
            &search->function->instructions.items[place->instruction].code;
        if (place - first == MOST_PLACES ||
            (arm_writes_pc(code) && (code->kind == ARM_CALL) == (step->kind == STEP_CALL))) {
            return false;
        }
    }
    return first < end;
}

/* The host expands some expressions, such as va_arg, into branches and into many more accesses than
 * the board. And it calls memcpy where the board makes a short copy in place. */
static int host_only(const struct alignment *search, size_t row)
{
    enum { MORE_OF_THE_SAME = 4 };
    const struct host_step *step = search->steps[row].step;
    bool calls = step->kind == STEP_CALL && step->service == STEP_NO_SERVICE && !step->is_atomic;
    if ((step->kind == STEP_BRANCH || step->kind == STEP_JUMP || calls) &&
        is_straight_on_board(search, step)) {
        return 0;
    }
    const struct host_step *before = row >= 2 ? search->steps[row - 2].step : NULL;
    bool goes_on = before && before->line == step->line && before->column == step->column;
    return goes_on && (step->kind == STEP_LOAD || step->kind == STEP_STORE)
               ? MORE_OF_THE_SAME
               : step_weights[step->kind];
}

static bool touches_data(const struct arm_instruction *code)
{
    enum { FRAME_POINTER = 7 };
    return code->base != ARM_PC && code->base != ARM_SP && code->base != FRAME_POINTER;
}

static int arm_only(const struct alignment *search, size_t row,
                    const struct reference_instruction *arm)
{
    if (!arm->is_on_host && !arm_writes_pc(&arm->code)) {
        /* The host compiler has dropped the line, so no path can do better than to run it. */
        return arm == search->function->instructions.items || arm[-1].line != arm->line;
    }
    int difference = OTHER_LINE;
    for (size_t i = row > NEIGHBOURS ? row - NEIGHBOURS : 0;
         i < search->count && i < row + NEIGHBOURS; i++) {
        int here = position_difference(search->steps[i].step, arm);
        difference = here < difference ? here : difference;
    }
    /* One host instruction is often several here, so more of the same expression is no difference.
     */
    difference = difference == OTHER_COLUMN ? 1 : difference;
    difference += search->claimed[arm - search->function->instructions.items] ? CLAIMED : 0;
    switch (arm->code.kind) {
    case ARM_CALL:
        return difference + 12;
    case ARM_BRANCH:
        return arm->code.condition == ARM_ALWAYS ? 1 + difference / 4 : difference + 6;
    case ARM_LOAD:
    case ARM_STORE:
        return difference + touches_data(&arm->code);
    default:
        return difference;
    }
}

static bool same_work(const struct alignment *search, const struct host_step *step,
                      const struct arm_instruction *code)
{
    return pairing_same_work(search->reference, search->assembly, step, code);
}

static int match_difference(const struct alignment *search, const struct host_step *step, int index)
{
    const struct reference_instruction *arm = &search->function->instructions.items[index];
    int difference = position_difference(step, arm);
    if (step->kind == STEP_PLAIN ? difference == OTHER_LINE
                                 : !same_work(search, step, &arm->code)) {
        return NO_MATCH;
    }
    if ((step->kind == STEP_LOAD || step->kind == STEP_STORE) && !touches_data(&arm->code)) {
        difference++;
    }
    bool disagrees = step->match == STEP_UNMATCHED
                         ? step->kind != STEP_PLAIN && search->claimed[index]
                         : step->match != index;
    return difference + (disagrees ? OTHER_CHOICE : 0);
}

/* Breaks ties where positions say nothing, as inside a macro. An order may have been turned round
 * by swapping the operands, so it counts for less than an equality. */
static int outcome_difference(unsigned host, const struct arm_instruction *code, bool executed)
{
    unsigned arm = executed ? code->condition : code->condition ^ 1U;
    if (host == ARM_ALWAYS || code->condition == ARM_ALWAYS || host != (arm ^ 1U)) {
        return 0;
    }
    return host <= ARM_NE ? 4 : 2;
}

static void reach(struct alignment *search, struct align_node node)
{
    int *latest = &search->latest[node.instruction + 1];
    const struct align_node *known = *latest >= 0 ? &search->nodes.items[*latest] : NULL;
    if (node.distance - BEAM > search->best ||
        (known && known->row == node.row && !known->is_dropped &&
         known->distance <= node.distance)) {
        return;
    }
    search->best = node.distance < search->best ? node.distance : search->best;
    *latest = (int)search->nodes.count;
    *ARRAY_PUSH(&search->nodes) = node;
}

/* Runs ARM instructions that no step stands for. A node that is bettered is added again. */
static void spread(struct alignment *search, size_t first)
{
    for (size_t i = first; i < search->nodes.count; i++) {
        struct align_node node = search->nodes.items[i];
        if (node.instruction == REFERENCE_EXIT || node.is_dropped ||
            search->latest[node.instruction + 1] != (int)i) {
            continue;
        }
        const struct reference_instruction *arm =
            &search->function->instructions.items[node.instruction];
        size_t ways = arm->end_move - arm->first_move;
        unsigned forks = node.forks + (ways > 1);
        bool is_host_table = ways > 2 && search->claimed[node.instruction];
        if (forks > MOST_FORKS || is_host_table) {
            continue;
        }
        int distance = node.distance + arm_only(search, node.row, arm);
        for (size_t move = arm->first_move; move < arm->end_move; move++) {
            int to = search->function->moves.items[move].to;
            reach(search, (struct align_node){to, distance, (int)i, (int)move, false, false,
                                              node.row, forks});
        }
    }
}

/* Takes the row's step: with the node's instruction, or without any at the price of `skip`. A plain
 * step only marks its instruction, which is then still to run. */
static void take_step(struct alignment *search, int from, int skip)
{
    struct align_node node = search->nodes.items[from];
    const struct align_step *step = &search->steps[node.row];
    struct align_node next = {
        node.instruction, node.distance + skip, from, -1, false, false, node.row + 1, 0};
    reach(search, next);
    int difference = node.instruction == REFERENCE_EXIT
                         ? NO_MATCH
                         : match_difference(search, step->step, node.instruction);
    if (difference == NO_MATCH) {
        return;
    }
    next.matched = true;
    next.distance = node.distance + difference;
    if (step->step->kind == STEP_PLAIN) {
        reach(search, next);
        return;
    }
    const struct reference_instruction *arm =
        &search->function->instructions.items[node.instruction];
    /* Two tables of one length are the same table. */
    bool same_table = step->table_entries == arm->end_move - arm->first_move;
    size_t first = arm->first_move + (same_table ? step->table_entry : 0);
    for (size_t i = first; i < (same_table ? first + 1 : arm->end_move); i++) {
        const struct reference_move *move = &search->function->moves.items[i];
        next.instruction = move->to;
        next.move = (int)i;
        next.distance = node.distance + difference +
                        outcome_difference(step->condition, &arm->code, move->executed);
        reach(search, next);
    }
}

/* Drops all but the best of the nodes from `first` on that matched their step, or did not. Those
 * that did not are many and alike, and must not crowd out the others. */
static void narrow(struct alignment *search, size_t first, bool matched)
{
    unsigned counts[BEAM + 1] = {0};
    struct align_node *end = search->nodes.items + search->nodes.count;
    for (struct align_node *node = search->nodes.items + first; node < end; node++) {
        if (node->matched == matched && node->distance - search->best <= BEAM) {
            counts[node->distance - search->best]++;
        }
    }
    int limit = 0;
    unsigned room = WIDTH;
    while (limit < BEAM && counts[limit] < room) {
        room -= counts[limit++];
    }
    for (struct align_node *node = search->nodes.items + first; node < end; node++) {
        int excess = node->distance - search->best;
        if (node->matched == matched && excess >= limit) {
            node->is_dropped = excess > limit || room == 0;
            room -= !node->is_dropped;
        }
    }
}

/* Returns the best node of the last row. */
static int fill_rows(struct alignment *search, int start)
{
    size_t first = 0;
    reach(search, (struct align_node){.instruction = start, .parent = -1, .move = -1});
    for (size_t row = 0; row < search->count; row++) {
        spread(search, first);
        size_t end = search->nodes.count;
        int limit = search->best + BEAM;
        int skip = host_only(search, row);
        search->best = INT_MAX - BEAM;
        for (size_t i = first; i < end; i++) {
            if (search->nodes.items[i].distance <= limit && !search->nodes.items[i].is_dropped) {
                take_step(search, (int)i, skip);
            }
        }
        first = end;
        narrow(search, first, true);
        narrow(search, first, false);
    }
    while (search->nodes.items[first].distance != search->best) {
        first++;
    }
    return (int)first;
}

/* Reads the path back from its last node, and gives each step its match. */
static void trace_back(struct alignment *search, int last, struct arm_path *path)
{
    const struct align_node *nodes = search->nodes.items;
    for (int i = last; nodes[i].parent >= 0; i = nodes[i].parent) {
        path->hop_count++;
    }
    path->hops = memory_zeroed(path->hop_count, sizeof *path->hops);
    struct arm_hop *hop = path->hops + path->hop_count;
    for (int i = last; nodes[i].parent >= 0; i = nodes[i].parent) {
        const struct align_node *parent = &nodes[nodes[i].parent];
        *--hop = (struct arm_hop){.instruction = parent->instruction,
                                  .move = nodes[i].move,
                                  .row = parent->row,
                                  .takes_step = nodes[i].row != parent->row,
                                  .matched = nodes[i].matched};
        if (hop->takes_step) {
            search->steps[hop->row].match = hop->matched ? hop->instruction : STEP_UNMATCHED;
        }
    }
}

static bool is_lost(const struct alignment *search, const struct host_step *step)
{
    const struct reference_place *end = NULL;
    const struct reference_place *place =
        reference_places(search->function, step->line, step->column, &end);
    bool is_elsewhere = false;
    for (end = end - place > MOST_PLACES ? place : end; place < end; place++) {
        if (search->is_on_path[place->instruction]) {
            return false;
        }
        is_elsewhere |=
            same_work(search, step, &search->function->instructions.items[place->instruction].code);
    }
    return is_elsewhere;
}

static void mark_path(struct alignment *search, const struct arm_path *path, bool is_on_path)
{
    for (size_t i = 0; i < path->hop_count; i++) {
        if (path->hops[i].move >= 0) {
            search->is_on_path[path->hops[i].instruction] = is_on_path;
        }
    }
}

static void find_lost_steps(struct alignment *search, const struct arm_path *path)
{
    mark_path(search, path, true);
    for (struct align_step *step = search->steps; step < search->steps + search->count; step++) {
        step->is_lost = step->match == STEP_UNMATCHED && step->step->kind != STEP_JUMP &&
                        step->step->partner == STEP_UNMATCHED && is_lost(search, step->step);
    }
    mark_path(search, path, false);
}

struct alignment *align_create(struct reference *reference,
                               const struct reference_function *function,
                               const struct assembly *assembly)
{
    struct alignment *search = memory_zeroed(1, sizeof *search);
    search->reference = reference;
    search->function = function;
    search->assembly = assembly;
    search->claimed = memory_zeroed(function->instructions.count, sizeof(bool));
    search->is_on_path = memory_zeroed(function->instructions.count, sizeof(bool));
    search->latest = memory_zeroed(function->instructions.count + 1, sizeof(int));
    memset(search->latest, -1, (function->instructions.count + 1) * sizeof(int));
    return search;
}

void align_destroy(struct alignment *search)
{
    free(search->nodes.items);
    free(search->latest);
    free(search->is_on_path);
    free(search->claimed);
    free(search);
}

void align_claim(struct alignment *search, int instruction)
{
    search->claimed[instruction] = true;
}

void align_path(struct alignment *search, int start, struct align_step *steps, size_t count)
{
    search->steps = steps;
    search->count = count;
    search->best = 0;
    struct arm_path path = {.reference = search->reference,
                            .function = search->function,
                            .assembly = search->assembly,
                            .steps = steps,
                            .step_count = count};
    trace_back(search, fill_rows(search, start), &path);
    find_lost_steps(search, &path);
    tally_path(&path);
    free(path.hops);
    while (search->nodes.count) {
        search->latest[search->nodes.items[--search->nodes.count].instruction + 1] = -1;
    }
}

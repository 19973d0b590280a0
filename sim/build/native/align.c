/* A shortest-path search over pairs (host steps done, next ARM instruction), a row for each step.
 * The weights below only rank differences; no cycle count comes from them. */
#include "sim/build/native/align.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    NO_MATCH = INT_MAX,
    BEAM = 100,     /* paths that are this much worse than a row's best are dropped */
    NEIGHBOURS = 3, /* compilers order the parts of an expression differently, within this reach */

    OTHER_COLUMN = 3,
    OTHER_LINE = 8,
    OTHER_CHOICE = 2, /* than an earlier path made for the same step or instruction */
};

static const int step_weights[STEP_KIND_COUNT] = {
    [STEP_PLAIN] = 8,    [STEP_LOAD] = 10,   [STEP_STORE] = 12, [STEP_CALL] = 40,
    [STEP_RETURN] = 200, [STEP_BRANCH] = 12, [STEP_JUMP] = 3,   [STEP_TABLE] = 12,
    [STEP_DIVIDE] = 20,  [STEP_HELPER] = 20, [STEP_MASK] = 200, [STEP_WAIT] = 200,
    [STEP_SVC] = 200,    [STEP_ENGINE] = 0,
};

struct node {
    int instruction; /* next to run, or REFERENCE_EXIT */
    int distance;
    int parent;
    int move;     /* by which it left the parent's instruction, or -1 if it did not */
    bool matched; /* the parent's row's step stands for the parent's instruction */
    size_t row;
};

struct alignment {
    struct reference *reference;
    const struct reference_function *function;
    const struct assembly *assembly;
    bool *claimed; /* for each instruction */
    struct align_step *steps;
    size_t count;
    ARRAY(struct node) nodes;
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
    bool is_there = false;
    for (size_t i = 0; i < search->function->instructions.count; i++) {
        const struct reference_instruction *arm = &search->function->instructions.items[i];
        if (position_difference(step, arm) == 0) {
            if (arm_writes_pc(&arm->code) &&
                (arm->code.kind == ARM_CALL) == (step->kind == STEP_CALL)) {
                return false;
            }
            is_there = true;
        }
    }
    return is_there;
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
    int difference = OTHER_LINE;
    bool is_near_call = false;
    for (size_t i = row > NEIGHBOURS ? row - NEIGHBOURS : 0;
         i < search->count && i < row + NEIGHBOURS; i++) {
        int here = position_difference(search->steps[i].step, arm);
        difference = here < difference ? here : difference;
        is_near_call |= here == 0 && search->steps[i].step->form == NATIVE_FLOATS &&
                        search->steps[i].step->kind == STEP_CALL;
    }
    /* One host instruction is often several here, so more of the same expression is no difference.
     */
    difference = difference == OTHER_COLUMN ? 1 : difference;
    switch (arm->code.kind) {
    case ARM_CALL: /* the host may call floorf for the board's floor */
        return is_near_call ? 2 : difference + 12;
    case ARM_BRANCH:
        return arm->code.condition == ARM_ALWAYS ? 1 + difference / 4 : difference + 6;
    case ARM_LOAD:
    case ARM_STORE:
        return difference + touches_data(&arm->code);
    default:
        return difference;
    }
}

static bool same_callee(const struct alignment *search, const struct host_step *step,
                        uint32_t target)
{
    const char *name = search->assembly->lines.items[step->at].operands;
    if (name[0] == '*' || step->service != STEP_NO_SERVICE) {
        return target == 0;
    }
    return reference_name_is(search->reference, target, name, strcspn(name, "@"));
}

static bool same_work(const struct alignment *search, const struct host_step *step,
                      const struct arm_instruction *code)
{
    bool calls = code->kind == ARM_CALL;
    switch (step->kind) {
    case STEP_LOAD:
        return code->kind == ARM_LOAD && code->base != ARM_PC;
    case STEP_STORE:
        return code->kind == ARM_STORE && code->stack_bytes == 0;
    case STEP_CALL:
        if (step->is_atomic) {
            return code->kind == ARM_STORE && code->exclusive;
        }
        return !step->calls_libgcc && (calls || code->kind == ARM_JUMP) &&
               same_callee(search, step, code->target);
    case STEP_RETURN:
        return code->kind == ARM_RETURN;
    case STEP_BRANCH:
    case STEP_JUMP:
        return code->kind == ARM_BRANCH &&
               (code->condition == ARM_ALWAYS) == (step->kind == STEP_JUMP);
    case STEP_TABLE:
        return code->kind == ARM_TABLE || code->kind == ARM_JUMP;
    case STEP_DIVIDE:
        return code->kind == ARM_DIVIDE ||
               (calls && reference_name_has(search->reference, code->target, "ldivmod"));
    case STEP_HELPER:
        return calls && reference_name_has(search->reference, code->target, "__aeabi_") &&
               reference_name_has(search->reference, code->target, step->routine);
    case STEP_MASK:
        return code->kind == ARM_MASK;
    case STEP_WAIT:
        return code->kind == ARM_WAIT;
    case STEP_SVC:
        return code->kind == ARM_SVC;
    default:
        return false;
    }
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

static void reach(struct alignment *search, struct node node)
{
    int *latest = &search->latest[node.instruction + 1];
    const struct node *known = *latest >= 0 ? &search->nodes.items[*latest] : NULL;
    if (node.distance - BEAM > search->best ||
        (known && known->row == node.row && known->distance <= node.distance)) {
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
        struct node node = search->nodes.items[i];
        if (node.instruction == REFERENCE_EXIT || search->latest[node.instruction + 1] != (int)i) {
            continue;
        }
        const struct reference_instruction *arm =
            &search->function->instructions.items[node.instruction];
        int distance = node.distance + arm_only(search, node.row, arm);
        for (size_t move = arm->first_move; move < arm->end_move; move++) {
            int to = search->function->moves.items[move].to;
            reach(search, (struct node){to, distance, (int)i, (int)move, false, node.row});
        }
    }
}

/* Takes the row's step: with the node's instruction, or without any at the price of `skip`. A plain
 * step only marks its instruction, which is then still to run. */
static void take_step(struct alignment *search, int from, int skip)
{
    struct node node = search->nodes.items[from];
    const struct align_step *step = &search->steps[node.row];
    struct node next = {node.instruction, node.distance + skip, from, -1, false, node.row + 1};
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
    for (size_t i = arm->first_move; i < arm->end_move; i++) {
        const struct reference_move *move = &search->function->moves.items[i];
        next.instruction = move->to;
        next.move = (int)i;
        next.distance = node.distance + difference +
                        outcome_difference(step->condition, &arm->code, move->executed);
        reach(search, next);
    }
}

/* Returns the best node of the last row. */
static int fill_rows(struct alignment *search, int start)
{
    size_t first = 0;
    reach(search, (struct node){.instruction = start, .parent = -1, .move = -1});
    for (size_t row = 0; row < search->count; row++) {
        spread(search, first);
        size_t end = search->nodes.count;
        int limit = search->best + BEAM;
        int skip = host_only(search, row);
        search->best = INT_MAX - BEAM;
        for (size_t i = first; i < end; i++) {
            if (search->nodes.items[i].distance <= limit) {
                take_step(search, (int)i, skip);
            }
        }
        first = end;
    }
    while (search->nodes.items[first].distance != search->best) {
        first++;
    }
    return (int)first;
}

static unsigned nearest_copy_bytes(const struct alignment *search, size_t row, unsigned line)
{
    for (size_t i = row > NEIGHBOURS ? row - NEIGHBOURS : 0;
         i < search->count && i < row + NEIGHBOURS; i++) {
        const struct host_step *step = search->steps[i].step;
        if (step->range_bytes && step->line == line) {
            return step->range_bytes;
        }
    }
    return 0;
}

/* The ARM compiler copies a misaligned aggregate in a loop, of which a path holds one pass. If
 * `last` ends such a loop, this runs the others. */
static void finish_copy(struct alignment *search, struct path_clock *clock, size_t row, int last)
{
    const struct reference_instruction *all = search->function->instructions.items;
    if (all[last].code.kind != ARM_BRANCH || all[last].code.target >= all[last].code.address) {
        return;
    }
    int first = last;
    unsigned pass_bytes = 0;
    while (first > 0 && all[first].code.address > all[last].code.target) {
        const struct arm_instruction *code = &all[--first].code;
        if (arm_writes_pc(code) || all[first].line != all[last].line) {
            return;
        }
        pass_bytes += code->kind == ARM_STORE ? (unsigned)code->count * code->width : 0;
    }
    unsigned passes = pass_bytes ? nearest_copy_bytes(search, row, all[last].line) / pass_bytes : 0;
    for (; passes > 1; passes--) {
        clock_tick(search->reference, clock, &all[last].code, true, false);
        for (int i = first; i < last; i++) {
            clock_tick(search->reference, clock, &all[i].code, true, false);
        }
    }
}

/* The host takes a 64-bit quotient and its remainder from one division, where the board makes two
 * calls. If `node` leaves such a call that no step stands for, this gives it to the other's step.
 */
static bool join_division(struct alignment *search, const struct node *node)
{
    enum { REACH = 2 * NEIGHBOURS };
    const struct reference_instruction *all = search->function->instructions.items;
    const struct arm_instruction *call = &all[search->nodes.items[node->parent].instruction].code;
    if (call->kind != ARM_CALL || !reference_name_has(search->reference, call->target, "ldivmod")) {
        return false;
    }
    for (size_t i = node->row > REACH ? node->row - REACH : 0;
         i < search->count && i < node->row + REACH; i++) {
        struct align_step *other = &search->steps[i];
        if (other->match != STEP_UNMATCHED && other->step->kind != STEP_PLAIN && !other->twice &&
            all[other->match].code.target == call->target) {
            other->twice = true;
            return true;
        }
    }
    return false;
}

static void count_cycles(struct alignment *search, int last)
{
    ARRAY(int) path = {0};
    for (int i = last; search->nodes.items[i].parent >= 0; i = search->nodes.items[i].parent) {
        const struct node *node = &search->nodes.items[i];
        const struct node *parent = &search->nodes.items[node->parent];
        if (node->row != parent->row) {
            search->steps[parent->row].match = node->matched ? parent->instruction : STEP_UNMATCHED;
        }
        *ARRAY_PUSH(&path) = i;
    }
    struct path_clock clock = {0};
    while (path.count) {
        const struct node *node = &search->nodes.items[path.items[--path.count]];
        const struct node *parent = &search->nodes.items[node->parent];
        struct path_clock before = clock;
        if (node->move >= 0) {
            if (!node->matched && !search->function->moves.items[node->move].executed) {
                finish_copy(search, &clock, node->row, parent->instruction);
            }
            clock_tick(search->reference, &clock,
                       &search->function->instructions.items[parent->instruction].code,
                       search->function->moves.items[node->move].executed,
                       !node->matched && !join_division(search, node));
        }
        if (node->row != parent->row) {
            struct align_step *step = &search->steps[parent->row];
            step->cycle = before.cycles;
            step->own_cycles = (unsigned)(clock.cycles - before.cycles);
            step->constants = before.constants;
        }
    }
    free(path.items);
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
    search->latest = memory_zeroed(function->instructions.count + 1, sizeof(int));
    return search;
}

void align_destroy(struct alignment *search)
{
    free(search->nodes.items);
    free(search->latest);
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
    search->nodes.count = 0;
    search->best = 0;
    memset(search->latest, -1, (search->function->instructions.count + 1) * sizeof(int));
    count_cycles(search, fill_rows(search, start));
}

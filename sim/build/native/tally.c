#include "sim/build/native/tally.h"

#include <stdlib.h>
#include <string.h>

enum {
    NEAR_STEPS = 3,        /* compilers order the parts of an expression differently */
    DETOUR_REACH = 48,     /* instructions that the other way of a branch is followed for */
    LOST_STEP_DOUBT = 8,   /* and whatever goes with it has been missed too */
    UNSEEN_LOOP_PASSES = 8 /* more than the one that the path holds */
};

static const struct reference_instruction *instruction_of(const struct arm_path *path,
                                                          const struct arm_hop *hop)
{
    return &path->function->instructions.items[hop->instruction];
}

static bool is_executed(const struct arm_path *path, const struct arm_hop *hop)
{
    return path->function->moves.items[hop->move].executed;
}

static unsigned nearest_copy_bytes(const struct arm_path *path, size_t row, unsigned line)
{
    for (size_t i = row > NEAR_STEPS ? row - NEAR_STEPS : 0;
         i < path->step_count && i < row + NEAR_STEPS; i++) {
        const struct host_step *step = path->steps[i].step;
        if (step->range_bytes && step->line == line) {
            return step->range_bytes;
        }
    }
    return 0;
}

/* The ARM compiler copies a misaligned aggregate in a loop, of which a path holds one pass. If the
 * hop ends such a loop, this runs the others and returns true. */
static bool finish_copy(const struct arm_path *path, struct path_clock *clock,
                        const struct arm_hop *hop)
{
    const struct reference_instruction *last = instruction_of(path, hop);
    if (last->code.kind != ARM_BRANCH || last->code.target >= last->code.address) {
        return false;
    }
    const struct reference_instruction *first = last;
    unsigned pass_bytes = 0;
    while (first > path->function->instructions.items && first->code.address > last->code.target) {
        first--;
        if (arm_writes_pc(&first->code) || first->line != last->line) {
            return false;
        }
        pass_bytes +=
            first->code.kind == ARM_STORE ? (unsigned)first->code.count * first->code.width : 0;
    }
    unsigned passes = pass_bytes ? nearest_copy_bytes(path, hop->row, last->line) / pass_bytes : 0;
    for (unsigned pass = 1; pass < passes; pass++) {
        clock_tick(path->reference, clock, &last->code, true, false);
        for (const struct reference_instruction *at = first; at < last; at++) {
            clock_tick(path->reference, clock, &at->code, true, false);
        }
    }
    return passes > 0;
}

/* The host takes a 64-bit quotient and its remainder from one division, where the board makes two
 * calls. If the hop is such a call that no step stands for, this gives it to the other's step. */
static bool join_division(const struct arm_path *path, const struct arm_hop *hop)
{
    enum { REACH = 2 * NEAR_STEPS };
    const struct reference_instruction *all = path->function->instructions.items;
    const struct arm_instruction *call = &instruction_of(path, hop)->code;
    if (call->kind != ARM_CALL || !reference_name_has(path->reference, call->target, "ldivmod")) {
        return false;
    }
    for (size_t i = hop->row > REACH ? hop->row - REACH : 0;
         i < path->step_count && i < hop->row + REACH; i++) {
        struct align_step *other = &path->steps[i];
        if (other->match != STEP_UNMATCHED && other->step->kind != STEP_PLAIN && !other->twice &&
            all[other->match].code.target == call->target) {
            other->twice = true;
            return true;
        }
    }
    return false;
}

static unsigned cycles_alone(const struct arm_path *path, int instruction, bool executed)
{
    struct arm_pipeline pipeline = {.fetch.is_running = true};
    return arm_pipeline_issue(&pipeline, &path->reference->timing,
                              &path->function->instructions.items[instruction].code, executed);
}

/* Follows the path from `hop` for as long as the host takes no branch of the board's. If it comes
 * to `instruction` by then, returns the cycles up to there, and else -1. */
static int cycles_until(const struct arm_path *path, const struct arm_hop *hop, int instruction)
{
    const struct arm_hop *end = path->hops + path->hop_count;
    unsigned cycles = 0;
    for (unsigned run = 0; hop < end && run < DETOUR_REACH; hop++) {
        if (run > 0 && hop->instruction == instruction) {
            return (int)cycles;
        }
        if (hop->move >= 0) {
            const struct reference_instruction *arm = instruction_of(path, hop);
            if (hop->matched && arm->end_move - arm->first_move > 1) {
                break;
            }
            cycles += cycles_alone(path, hop->instruction, is_executed(path, hop));
            run++;
        }
    }
    return -1;
}

/* A branch that only the board has. Its other way matters if that soon joins the path again, or
 * comes round to the branch. If it leads elsewhere, the host has already decided against it. */
static unsigned detour_doubt(const struct arm_path *path, const struct arm_hop *hop)
{
    const struct reference_instruction *all = path->function->instructions.items;
    const struct reference_move *moves = path->function->moves.items;
    const struct reference_instruction *branch = instruction_of(path, hop);
    const struct reference_move *move =
        &moves[branch->first_move + ((size_t)hop->move == branch->first_move)];
    int cycles = (int)cycles_alone(path, hop->instruction, move->executed);
    unsigned calls = 0;
    for (unsigned run = 0; run < DETOUR_REACH && move->to != REFERENCE_EXIT; run++) {
        int at = move->to;
        if (at == hop->instruction) {
            return (unsigned)cycles * UNSEEN_LOOP_PASSES;
        }
        int on_path = cycles_until(path, hop, at);
        if (on_path >= 0) {
            return (unsigned)abs(cycles - on_path) + calls * UNKNOWN_CALL_DOUBT;
        }
        if (all[at].first_move == all[at].end_move) {
            break;
        }
        move = &moves[all[at].first_move];
        cycles += (int)cycles_alone(path, at, move->executed);
        calls += all[at].code.kind == ARM_CALL;
    }
    return 0;
}

/* The branches round LDREX and STREX go the other way only after an interrupt. */
static bool tests_exclusive(const struct arm_path *path, const struct reference_instruction *branch)
{
    enum { REACH = 3 };
    const struct reference_instruction *at = branch;
    while (at > path->function->instructions.items && branch - at < REACH && !at->code.exclusive) {
        at--;
    }
    return at->code.exclusive;
}

static void run_instruction(const struct arm_path *path, struct path_clock *clock,
                            const struct arm_hop *hop)
{
    const struct reference_instruction *arm = instruction_of(path, hop);
    bool executed = is_executed(path, hop);
    if (!hop->matched && arm->end_move - arm->first_move > 1 && !tests_exclusive(path, arm) &&
        (executed || !finish_copy(path, clock, hop))) {
        clock->doubt += detour_doubt(path, hop);
    }
    clock_tick(path->reference, clock, &arm->code, executed,
               !hop->matched && !arm->is_paired && !join_division(path, hop));
}

static unsigned cycles_after_falling(const struct arm_path *path, const struct arm_hop *hop,
                                     struct arm_pipeline pipeline)
{
    const struct reference_instruction *at = instruction_of(path, hop);
    const struct reference_instruction *end =
        path->function->instructions.items + path->function->instructions.count;
    arm_pipeline_issue(&pipeline, &path->reference->timing, &at->code, false);
    unsigned cycles = 0;
    for (unsigned i = 0; i < 2 * ARM_FETCH_WORDS && ++at < end; i++) {
        cycles += arm_pipeline_issue(&pipeline, &path->reference->timing, &at->code, true);
        if (arm_writes_pc(&at->code)) {
            break;
        }
    }
    return cycles;
}

/* A function of the same file charges its cycles whether or not the board calls it. */
static unsigned unmatched_doubt(const struct arm_path *path, const struct align_step *aligned)
{
    const struct host_step *step = aligned->step;
    if (step->partner != STEP_UNMATCHED) {
        return 0;
    }
    if (step->kind != STEP_CALL || step->service != STEP_NO_SERVICE) {
        return aligned->is_lost ? LOST_STEP_DOUBT : 0;
    }
    bool is_own = !strchr(path->assembly->lines.items[step->at].operands, '@');
    return is_own || aligned->is_lost ? UNKNOWN_CALL_DOUBT : 0;
}

void tally_path(const struct arm_path *path)
{
    struct path_clock clock = {0};
    struct align_step *last = NULL; /* that stands for the instruction before */
    for (const struct arm_hop *hop = path->hops; hop < path->hops + path->hop_count; hop++) {
        struct path_clock before = clock;
        if (hop->move >= 0) {
            run_instruction(path, &clock, hop);
            if (last) {
                last->access.overlaps_next = clock.pipeline.overlapped;
            }
            last = hop->matched ? &path->steps[hop->row] : NULL;
        }
        if (hop->takes_step) {
            struct align_step *step = &path->steps[hop->row];
            clock.doubt += hop->matched ? 0 : unmatched_doubt(path, step);
            step->cycle = before.cycles;
            step->doubt = clock.doubt;
            step->own_cycles = (unsigned)(clock.cycles - before.cycles);
            step->constants = before.constants;
            step->pipeline = clock.pipeline;
            if (hop->matched && step->step->kind == STEP_BRANCH) {
                step->is_taken = is_executed(path, hop);
                step->fall_cycles = cycles_after_falling(path, hop, before.pipeline);
            }
            step->access = (struct arm_access){
                .cycles = (uint8_t)step->own_cycles,
                .is_single = hop->matched && arm_is_single_transfer(clock.pipeline.overlap),
                .overlaps_previous = clock.pipeline.overlapped};
        }
    }
}

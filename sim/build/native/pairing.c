#include "sim/build/native/pairing.h"

#include <string.h>

enum { MOST_PLACES_IN_A_LINE = 1024 }; /* beyond that, pairing would take too long */

static bool same_callee(const struct reference *reference, const struct assembly *assembly,
                        const struct host_step *step, uint32_t target)
{
    const char *name = assembly->lines.items[step->at].operands;
    if (name[0] == '*' || step->service != STEP_NO_SERVICE) {
        return target == 0;
    }
    return reference_name_is(reference, target, name, strcspn(name, "@"));
}

bool pairing_same_work(const struct reference *reference, const struct assembly *assembly,
                       const struct host_step *step, const struct arm_instruction *code)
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
               same_callee(reference, assembly, step, code->target);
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
               (calls && reference_name_has(reference, code->target, "ldivmod"));
    case STEP_HELPER:
        return calls && reference_name_has(reference, code->target, "__aeabi_") &&
               reference_name_has(reference, code->target, step->routine);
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

static bool takes_routine(const struct host_step *step)
{
    return (step->kind == STEP_CALL && step->service == STEP_NO_SERVICE && !step->is_atomic) ||
           step->kind == STEP_DIVIDE || step->kind == STEP_HELPER;
}

/* The first instruction of the step's expression, or of its line, that does its work and is free.
 */
static int free_partner(const struct flow *flow, const struct reference *reference,
                        const struct reference_function *function, const struct host_step *step,
                        bool any_column)
{
    const struct reference_place *end = NULL;
    const struct reference_place *place =
        any_column ? reference_line(function, step->line, &end)
                   : reference_places(function, step->line, step->column, &end);
    for (end = end - place > MOST_PLACES_IN_A_LINE ? place : end; place < end; place++) {
        const struct reference_instruction *arm = &function->instructions.items[place->instruction];
        if (!arm->is_paired && pairing_same_work(reference, flow->assembly, step, &arm->code)) {
            return place->instruction;
        }
    }
    return STEP_UNMATCHED;
}

static void pair_steps(struct flow *flow, const struct reference *reference,
                       struct reference_function *function, bool any_column)
{
    for (size_t i = 0; i < flow->steps.count; i++) {
        struct host_step *step = &flow->steps.items[i];
        if (takes_routine(step) && step->partner == STEP_UNMATCHED) {
            step->partner = free_partner(flow, reference, function, step, any_column);
            if (step->partner != STEP_UNMATCHED) {
                function->instructions.items[step->partner].is_paired = true;
            }
        }
    }
}

/* The host fills a packed structure member by member, where the board copies a constant. */
static bool is_done_by_list(const struct reference_function *function, const struct host_step *step)
{
    enum arm_kind kind = step->kind == STEP_STORE ? ARM_STORE : ARM_LOAD;
    const struct reference_place *end = NULL;
    const struct reference_place *place =
        reference_places(function, step->line, step->column, &end);
    for (end = end - place > MOST_PLACES_IN_A_LINE ? place : end; place < end; place++) {
        const struct arm_instruction *code = &function->instructions.items[place->instruction].code;
        if (code->kind == kind && code->moves_list && code->stack_bytes == 0) {
            return true;
        }
    }
    return false;
}

void pairing_find(struct flow *flow, const struct reference *reference,
                  struct reference_function *function)
{
    struct reference_instruction *all = function->instructions.items;
    for (size_t i = 0; i < flow->steps.count; i++) {
        struct host_step *step = &flow->steps.items[i];
        step->is_aligned = (step->kind == STEP_LOAD || step->kind == STEP_STORE) &&
                           is_done_by_list(function, step);
        const struct reference_place *end = NULL;
        const struct reference_place *place = reference_line(function, step->line, &end);
        for (; place < end && !all[place->instruction].is_on_host; place++) {
            all[place->instruction].is_on_host = true;
        }
    }
    pair_steps(flow, reference, function, false);
    pair_steps(flow, reference, function, true);
}

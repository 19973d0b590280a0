/* Finds the calls whose arguments the two compilers evaluate in different orders: gcc goes from
 * left to right for ARM, and from right to left for x86. Each step of such a run of arguments is
 * given its rank in the board's order, and the engine watches whether the order matters. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/semantics.h"
#include "sim/support/file.h"

enum { FRAME_POINTER = 7, NO_RANK = -1, FARTHEST_INSTRUCTIONS = 256 };

struct ranker {
    const struct flow *flow;
    const struct reference *reference;
    const struct reference_function *function;
    struct host_step *first, *end; /* of one block */
};

static bool has_effect(const struct host_step *step)
{
    bool is_call = step->kind == STEP_CALL && !step->calls_libgcc;
    return (is_call || (step->kind == STEP_LOAD && step->form)) && !step->inlined &&
           step->service == STEP_NO_SERVICE;
}

static bool is_twin(const struct host_step *step, const struct host_step *other)
{
    return has_effect(other) && other->line == step->line && other->column == step->column;
}

static bool does_the_same(const struct ranker *ranker, const struct host_step *step,
                          const struct reference_instruction *arm)
{
    const struct arm_instruction *code = &arm->code;
    if (arm->line != step->line || arm->column != step->column) {
        return false;
    }
    if (step->kind == STEP_LOAD) {
        return code->kind == ARM_LOAD && code->base != ARM_PC && code->base != ARM_SP &&
               code->base != FRAME_POINTER;
    }
    const char *callee = ranker->flow->assembly->lines.items[step->at].operands;
    return code->kind == ARM_CALL &&
           (*callee == '*'
                ? code->target == 0
                : reference_name_is(ranker->reference, code->target, callee, strcspn(callee, "@")));
}

/* The index of the `wanted`-th instruction that does the same, if there are as many as `expected`.
 */
static int find_instruction(const struct ranker *ranker, const struct host_step *step,
                            unsigned wanted, unsigned expected)
{
    unsigned found = 0;
    int index = NO_RANK;
    for (size_t i = 0; i < ranker->function->instructions.count; i++) {
        if (does_the_same(ranker, step, &ranker->function->instructions.items[i]) &&
            found++ == wanted) {
            index = (int)i;
        }
    }
    return found == expected ? index : NO_RANK;
}

/* The file that the .loc before a step names, for the caller to free; or null. */
static char *read_source(const struct ranker *ranker, const struct host_step *step)
{
    const struct asm_line *lines = ranker->flow->assembly->lines.items;
    size_t at = step->at;
    while (at > 0 && !asm_is(&lines[at], ".loc")) {
        at--;
    }
    size_t digits = strcspn(lines[at].operands, " ") + 1;
    for (const struct asm_line *line = &lines[at]; line > lines; line--) {
        const char *path = line->operands + digits;
        if (asm_is(line, ".file") && strncmp(line->operands, lines[at].operands, digits) == 0) {
            struct error unreadable; /* and then nothing is known */
            char *name = string_copy_n(path + 1, strcspn(path + 1, "\""));
            char *source = file_read(name, SIZE_MAX, NULL, &unreadable);
            free(name);
            return source;
        }
    }
    return NULL;
}

static bool starts_with_callee(const struct ranker *ranker, const char *text,
                               const struct host_step *call)
{
    const char *callee = ranker->flow->assembly->lines.items[call->at].operands;
    size_t length = strcspn(callee, "@");
    return strncmp(text, callee, length) == 0 && text[length] && strchr("( ", text[length]);
}

/* `text` starts a call. Is one call of `inner` among the arguments of another? */
static bool nests(const struct ranker *ranker, const char *text, const struct host_step *inner)
{
    int depth = 0;
    int inner_depth = 0; /* within the parentheses of an `inner`; else 0 */
    for (const char *at = text + strcspn(text, "("); *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth <= 0) {
            break;
        }
        inner_depth = *at == ')' && depth < inner_depth ? 0 : inner_depth;
        if (starts_with_callee(ranker, at, inner)) {
            if (inner_depth) {
                return true;
            }
            inner_depth = depth + 1;
        }
    }
    return false;
}

/* gcc gives an argument the position of its call, so steps that are alike at one position are
 * arguments, and the host's last is the board's first. But all of a macro has one position too, and
 * f(f(x)) has one order. Only the source tells these apart. */
static bool are_arguments(const struct ranker *ranker, const struct host_step *step,
                          const struct host_step *call)
{
    char *source = read_source(ranker, call);
    const char *at = source;
    for (unsigned line = 1; at && line < call->line; line++) {
        at = strchr(at, '\n');
        at += at != NULL;
    }
    at = at && call->column > 0 && call->column <= strcspn(at, "\n") ? at + call->column - 1 : NULL;
    bool are = at && starts_with_callee(ranker, at, call) &&
               (step->kind == STEP_LOAD || !nests(ranker, at, step));
    free(source);
    return are;
}

static bool is_alike(const struct ranker *ranker, const struct host_step *step,
                     const struct host_step *other)
{
    const struct asm_line *lines = ranker->flow->assembly->lines.items;
    return is_twin(step, other) && other->kind == step->kind &&
           (step->kind == STEP_LOAD ||
            strcmp(lines[step->at].operands, lines[other->at].operands) == 0);
}

/* The index of the ARM instruction that does this step, where that is beyond doubt. */
static int rank_of(const struct ranker *ranker, const struct host_step *step)
{
    const struct host_step *call = NULL; /* the last at its position */
    unsigned calls = 0;
    for (const struct host_step *other = ranker->first; other < ranker->end; other++) {
        if (is_twin(step, other) && other->kind == STEP_CALL) {
            call = other;
            calls++;
        }
    }
    unsigned alike = 0;
    unsigned later = 0;
    for (const struct host_step *other = ranker->first; other < ranker->end; other++) {
        alike += is_alike(ranker, step, other);
        later += is_alike(ranker, step, other) && other > step && other != call;
    }
    if (step == call || (alike > 1 && (calls < 2 || !are_arguments(ranker, step, call)))) {
        return step == call && alike == 1 ? find_instruction(ranker, step, 0, 1) : NO_RANK;
    }
    return find_instruction(ranker, step, later, alike);
}

static bool are_swapped(const struct host_step *earlier, const struct host_step *later)
{
    return later->order_rank && earlier->order_rank > later->order_rank &&
           earlier->order_rank - later->order_rank < FARTHEST_INSTRUCTIONS &&
           (earlier->kind == STEP_CALL || later->kind == STEP_CALL);
}

/* Keeps the ranks of the steps that are swapped with another, and marks the ends of each run. */
static void mark_runs(const struct ranker *ranker)
{
    struct host_step *last = NULL; /* of the run that is open */
    for (struct host_step *step = ranker->first; step < ranker->end; step++) {
        bool is_in_run = last != NULL;
        for (struct host_step *later = step + 1; step->order_rank && later < ranker->end; later++) {
            last = are_swapped(step, later) && (!last || later > last) ? later : last;
        }
        step->order_rank = last ? step->order_rank : 0;
        step->order_flags =
            (last && !is_in_run ? NATIVE_ORDER_FIRST : 0) | (step == last ? NATIVE_ORDER_LAST : 0);
        last = step == last ? NULL : last;
    }
}

void semantics_rank_arguments(struct flow *flow, const struct reference *reference,
                              const struct reference_function *function)
{
    for (size_t i = 0; i < flow->blocks.count; i++) {
        struct ranker ranker = {flow, reference, function,
                                flow->steps.items + flow->blocks.items[i].first_step,
                                flow->steps.items + flow->blocks.items[i].end_step};
        unsigned calls = 0;
        for (const struct host_step *step = ranker.first; step < ranker.end; step++) {
            calls += step->kind == STEP_CALL;
        }
        for (struct host_step *step = ranker.first; calls > 1 && step < ranker.end; step++) {
            step->order_rank = has_effect(step) ? (unsigned)(rank_of(&ranker, step) + 1) : 0;
        }
        if (calls > 1) {
            mark_runs(&ranker);
        }
    }
}

void semantics_write_order(struct asm_writer *writer, const struct host_step *step,
                           enum native_check check)
{
    if (step->order_rank) {
        writer_charge(writer, step->at);
        text_printf(writer->out, "\tmovl $%u, %%r11d\n",
                    step->order_rank << NATIVE_ORDER_RANK_SHIFT | step->order_flags |
                        (step->kind == STEP_LOAD ? step->form : 0));
        writer_trap(writer, NATIVE_REQUEST(NATIVE_POLL, check, 0, NATIVE_NO_ROUTINE));
    }
}

#include "sim/build/native/semantics.h"

#include <string.h>

static bool is_at(const struct reference_instruction *instruction, const struct host_step *step)
{
    return instruction->line == step->line && instruction->column == step->column;
}

enum conversion { TO_INT, TO_UNSIGNED, TO_LONG_LONG, TO_UNSIGNED_LONG_LONG, CONVERSION_COUNT };

struct conversions {
    unsigned counts[CONVERSION_COUNT];
    uint32_t routines[CONVERSION_COUNT];
};

static struct conversions conversions_at(const struct reference *reference,
                                         const struct reference_function *function,
                                         const struct host_step *step, bool from_float)
{
    static const char *const names[2][CONVERSION_COUNT] = {
        {"__aeabi_d2iz", "__aeabi_d2uiz", "__aeabi_d2lz", "__aeabi_d2ulz"},
        {"__aeabi_f2iz", "__aeabi_f2uiz", "__aeabi_f2lz", "__aeabi_f2ulz"}};
    struct conversions found = {0};
    for (size_t i = 0; i < function->instructions.count; i++) {
        const struct reference_instruction *at = &function->instructions.items[i];
        for (size_t to = 0; at->code.kind == ARM_CALL && is_at(at, step) && to < CONVERSION_COUNT;
             to++) {
            const char *name = names[from_float][to];
            if (reference_name_is(reference, at->code.target, name, strlen(name))) {
                found.counts[to]++;
                found.routines[to] = at->code.target;
            }
        }
    }
    return found;
}

static bool gives_64_bits(const struct asm_line *line)
{
    const char *destination = asm_last_operand(line);
    return destination[1] == 'r' && destination[strlen(destination) - 1] != 'd';
}

static unsigned count_narrow_twins(const struct flow *flow, const struct host_step *step)
{
    const struct asm_line *lines = flow->assembly->lines.items;
    unsigned count = 0;
    for (size_t i = 0; i < flow->steps.count; i++) {
        const struct asm_line *line = &lines[flow->steps.items[i].at];
        count += line->line == step->line && line->column == step->column &&
                 strncmp(line->word, lines[step->at].word, strlen("cvttss")) == 0 &&
                 !gives_64_bits(line);
    }
    return count;
}

/* The host converts to every type that fits an int with one instruction, and to the wider ones with
 * another. So only the ARM build's routine tells whether a negative number becomes 0.
 *
 * This goes by position and not by the step's match, which for timing need only be near. All of a
 * macro has one position, and then the numbers of each kind have to settle it. */
static uint32_t find_conversion(const struct flow *flow, const struct reference *reference,
                                const struct reference_function *function,
                                const struct host_step *step)
{
    const struct asm_line *line = &flow->assembly->lines.items[step->at];
    struct conversions arm = conversions_at(reference, function, step, asm_starts(line, "cvttss"));
    unsigned narrow = count_narrow_twins(flow, step);
    unsigned narrow_unsigned = narrow > arm.counts[TO_INT] ? narrow - arm.counts[TO_INT] : 0;
    bool is_wide = gives_64_bits(line);
    const bool is_candidate[CONVERSION_COUNT] = {
        !is_wide, is_wide ? arm.counts[TO_UNSIGNED] > narrow_unsigned : narrow_unsigned > 0,
        is_wide, is_wide};
    uint32_t routine = NATIVE_NO_ROUTINE;
    for (size_t to = 0; to < CONVERSION_COUNT; to++) {
        if (is_candidate[to] && arm.counts[to]) {
            routine = routine ? NATIVE_INSTRUCTION : arm.routines[to];
        }
    }
    return routine;
}

void semantics_annotate(struct flow *flow, const struct reference *reference,
                        const struct reference_function *function)
{
    semantics_rank_arguments(flow, reference, function);
    for (size_t i = 0; i < flow->steps.count; i++) {
        struct host_step *step = &flow->steps.items[i];
        const struct asm_line *line = &flow->assembly->lines.items[step->at];
        if (step->kind == STEP_HELPER && asm_starts(line, "cvtt") && reference->stopwatch) {
            step->arm_conversion = find_conversion(flow, reference, function, step);
        } else if ((step->kind == STEP_LOAD || step->kind == STEP_STORE) &&
                   step->match != STEP_UNMATCHED && host_step_bytes(step) >= sizeof(uint64_t)) {
            const struct reference_instruction *match = &function->instructions.items[step->match];
            step->needs_aligned = match->code.needs_aligned && is_at(match, step);
        }
    }
}

/* x86 takes the count modulo the width. ARM takes its low byte, and shifts everything out. */
void semantics_write_shift(struct asm_writer *writer, const struct asm_line *line)
{
    if (line->kind != ASM_INSTRUCTION || strncmp(line->operands, "%cl, ", strlen("%cl, ")) != 0 ||
        strlen(line->word) != strlen("sall") || !text_lists(" sal sar shl shr ", line->word, 3)) {
        return;
    }
    unsigned width = line->word[3] == 'q' ? 64 : 32;
    unsigned done = writer_label(writer);
    const char *operand = asm_last_operand(line);
    text_printf(writer->out,
                "\tcmpb $%u, %%cl\n\tjb .Ltl%u\n\t%s $%u, %s\n\t%s $1, %s\n"
                ".Ltl%u:\n",
                width, done, line->word, width - 1, operand, line->word, operand, done);
}

/* CLZ gives the width for 0, where BSR gives nothing. gcc goes on to flip the bits of its result.
 */
void semantics_write_zero_count(struct asm_writer *writer, const struct asm_line *line)
{
    if (asm_is(line, "bsrl") || asm_is(line, "bsrq")) {
        unsigned done = writer_label(writer);
        text_printf(writer->out, "\tjne .Ltl%u\n\tmov $%u, %s\n.Ltl%u:\n", done,
                    asm_is(line, "bsrl") ? 63 : 127, asm_last_operand(line), done);
    }
}

void semantics_write_alignment(struct asm_writer *writer, const struct host_step *step)
{
    if (!step->needs_aligned) {
        return;
    }
    unsigned done = writer_label(writer);
    writer_charge_and_test(writer);
    text_printf(writer->out, "\ttestb $3, %%dil\n\tje .Ltl%u\n", done);
    writer_trap(writer, NATIVE_REQUEST(NATIVE_POLL, NATIVE_UNALIGNED, 0, NATIVE_NO_ROUTINE));
    text_printf(writer->out, ".Ltl%u:\n", done);
}

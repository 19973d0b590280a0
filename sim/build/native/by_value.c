/* Structures that a call takes or returns by value, as in `Position = Step(Position)`. The
 * sanitizer says nothing of the loads before such a call or of the stores after it, so the engine
 * is told of each instruction that makes one. */
#include <string.h>

#include "sim/build/native/writer.h"

enum { LINES_OF_AN_ADDRESS = 3 }; /* that the sanitizer's argument takes, if it is a local's */

/* The base-2 logarithm of the bytes that a move takes from memory or puts there; else -1. */
static int moved_size(const struct asm_line *line)
{
    static const char *const moves[] = {
        " movb movsb movzbl movsbl ", " movw movsw movzwl movswl ",    " movl movsl movd movss ",
        " movq movsq movsd pushq ",   " movups movaps movdqu movdqa ",
    };
    const char *word = asm_is(line, "rep") ? line->operands : line->word;
    for (size_t i = 0; i < COUNT_OF(moves) && line->kind == ASM_INSTRUCTION; i++) {
        if (text_lists(moves[i], word, strlen(word))) {
            return (int)i;
        }
    }
    return -1;
}

/* The length of the memory operand that the line loads or stores, or 0 if there is none that
 * another context could share. */
static int find_operand(const struct asm_line *line, bool stores, const char **operand)
{
    static const char *const unshared[] = {"(%rbp", "(%rsp", "@GOT", ".LC"};
    if (moved_size(line) < 0 || line->is_inline || (stores && asm_is(line, "pushq"))) {
        return 0;
    }
    if (asm_is(line, "rep")) {
        *operand = stores ? "(%rdi)" : "(%rsi)";
        return (int)strlen(*operand);
    }
    *operand = stores ? asm_last_operand(line) : line->operands;
    size_t length = stores ? strlen(*operand) : asm_first_operand_length(line);
    for (size_t i = 0; i < COUNT_OF(unshared); i++) {
        if (memmem(*operand, length, unshared[i], strlen(unshared[i]))) {
            return 0;
        }
    }
    return **operand == '%' || **operand == '$' ? 0 : (int)length;
}

/* The nearest call, jump or return before or after the line; a plain step if there is none. */
static struct host_step neighbour(const struct flow *flow, size_t at, bool is_after)
{
    while (is_after ? ++at < flow->end_line : at-- > flow->first_line) {
        const struct asm_line *line = &flow->assembly->lines.items[at];
        if (asm_is(line, "call") || asm_is(line, "ret") || asm_starts(line, "j")) {
            return host_step_from(flow->assembly, at);
        }
    }
    return (struct host_step){.kind = STEP_PLAIN};
}

static bool is_programs_call(const struct host_step *step)
{
    return step->kind == STEP_CALL && !step->calls_libgcc;
}

static bool names_a_local(const struct asm_writer *writer, size_t call)
{
    for (unsigned seen = 0; seen < LINES_OF_AN_ADDRESS && --call > writer->flow->first_line;) {
        const struct asm_line *line = writer_line(writer, call);
        if (asm_starts(line, "lea") && strstr(line->operands, "(%rbp")) {
            return true;
        }
        seen += line->kind == ASM_INSTRUCTION;
    }
    return false;
}

/* The sanitizer's call stands for the loads that follow it, until they have had its bytes. */
static bool is_announced_load(const struct asm_writer *writer, size_t at)
{
    struct host_step before = neighbour(writer->flow, at, false);
    if (before.kind != STEP_LOAD || before.service != STEP_NO_SERVICE ||
        names_a_local(writer, before.at)) {
        return false;
    }
    unsigned loaded = 0;
    for (size_t earlier = before.at + 1; earlier < at; earlier++) {
        const struct asm_line *line = writer_line(writer, earlier);
        const char *operand;
        int size = moved_size(line);
        if (size >= 0 && find_operand(line, false, &operand)) {
            loaded += asm_is(line, "rep") ? host_step_bytes(&before) : 1U << size;
        }
    }
    return loaded == 0 || loaded < host_step_bytes(&before);
}

static bool loads_argument(const struct asm_writer *writer, size_t at)
{
    const struct asm_line *line = writer_line(writer, at);
    struct host_step call = neighbour(writer->flow, at, true);
    return is_programs_call(&call) && call.line == line->line && call.column == line->column &&
           at > writer->last_field_store && !is_announced_load(writer, at);
}

static bool stores_result(const struct asm_writer *writer, size_t at)
{
    struct host_step call = neighbour(writer->flow, at, false);
    return is_programs_call(&call);
}

static void announce(struct asm_writer *writer, size_t at, bool stores)
{
    const struct asm_line *line = writer_line(writer, at);
    const char *operand;
    int length = find_operand(line, stores, &operand);
    if (length > 0 && (stores ? stores_result(writer, at) : loads_argument(writer, at))) {
        unsigned form = (unsigned)moved_size(line) | (asm_is(line, "rep") ? NATIVE_REPEATED : 0);
        writer_trap_at_operand(writer, at, operand, length,
                               NATIVE_REQUEST(NATIVE_BY_VALUE, form, (unsigned)stores, 0));
    }
}

void by_value_announce(struct asm_writer *writer, size_t at)
{
    announce(writer, at, false);
    announce(writer, at, true);
}

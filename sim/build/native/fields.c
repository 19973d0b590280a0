/* Stores to bit-fields. The sanitizer announces a store to the whole run of adjacent fields, which
 * may be several registers, and says nothing of the load before it. So its call is dropped, and the
 * engine is told of the instructions that do the work. */
#include <string.h>

#include "sim/build/native/writer.h"

/* The bytes that the line stores, if it is of the kind that sets a field; else 0. */
static unsigned stored_bytes(const struct asm_line *line)
{
    static const char *const operations[] = {"mov", "movabs", "and", "or", "xor"};
    static const char sizes[] = "bwlq";
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        const char *suffix = line->word + strlen(operations[i]);
        if (asm_starts(line, operations[i]) && strlen(suffix) == 1 && strchr(sizes, *suffix)) {
            return 1U << (strchr(sizes, *suffix) - sizes);
        }
    }
    return 0;
}

/* What goes to the function's own frame is a spill, or of no interest to anybody else. */
static bool stores_outside_frame(const struct asm_line *line)
{
    return asm_writes_memory(line) && !asm_starts(line, "push") &&
           !strstr(asm_last_operand(line), "(%rbp");
}

static bool loads_from(const struct asm_line *line, const char *operand)
{
    return line->kind == ASM_INSTRUCTION && asm_starts(line, "mov") &&
           asm_first_operand_length(line) == strlen(operand) &&
           strncmp(line->operands, operand, strlen(operand)) == 0;
}

static bool is_loaded_before(const struct asm_writer *writer, size_t from, size_t store)
{
    const char *operand = asm_last_operand(writer_line(writer, store));
    while (from < store && !loads_from(writer_line(writer, from), operand)) {
        from++;
    }
    return from < store;
}

bool fields_take_store(struct asm_writer *writer, const struct host_step *step)
{
    unsigned size = host_step_bytes(step);
    unsigned stored = 0;
    size_t last = 0;
    bool reads = false;
    for (size_t at = step->at + 1; at < writer->flow->end_line && stored < size; at++) {
        const struct asm_line *line = writer_line(writer, at);
        const struct asm_line *previous = writer_line(writer, last);
        if (line->kind != ASM_INSTRUCTION) {
            continue;
        }
        if (asm_is(line, "call") || asm_is(line, "ret") || asm_starts(line, "j") ||
            (last && (line->line != previous->line || line->column != previous->column))) {
            break;
        }
        if (asm_is(line, "rep") || (stores_outside_frame(line) && !stored_bytes(line))) {
            return false;
        }
        if (stores_outside_frame(line)) {
            reads |= !asm_starts(line, "mov") || is_loaded_before(writer, step->at, at);
            stored += stored_bytes(line);
            last = at;
        }
    }
    writer->last_field_store = reads || stored < size ? last : 0;
    return writer->last_field_store != 0;
}

void fields_announce(struct asm_writer *writer, size_t at)
{
    size_t store = at;
    while (store <= writer->last_field_store && !stores_outside_frame(writer_line(writer, store))) {
        store++;
    }
    if (store > writer->last_field_store || store == writer->announced_field_store) {
        return;
    }
    const struct asm_line *line = writer_line(writer, store);
    const char *operand = asm_last_operand(line);
    if (at != store && !loads_from(writer_line(writer, at), operand)) {
        return;
    }
    bool reads = at != store || !asm_starts(line, "mov");
    writer_trap_at_operand(writer, at, operand, (int)strlen(operand),
                           NATIVE_REQUEST(NATIVE_FIELD, stored_bytes(line), (unsigned)reads, 0));
    writer->announced_field_store = store;
}

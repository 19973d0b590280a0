#include "sim/build/native/writer.h"

#include <string.h>

const struct asm_line *writer_line(const struct asm_writer *writer, size_t at)
{
    return &writer->flow->assembly->lines.items[at];
}

unsigned writer_label(struct asm_writer *writer)
{
    return ++*writer->labels;
}

bool writer_needs_flags(const struct asm_writer *writer, size_t at)
{
    const struct flow *flow = writer->flow;
    return assembly_needs_flags(flow->assembly, flow->first_line, flow->end_line, at);
}

void writer_charge_and_test(struct asm_writer *writer)
{
    text_printf(writer->out, "\tsubq $%d, %u\n", writer->pending, FIELD(budget));
    writer->pending = 0;
}

void writer_charge(struct asm_writer *writer, size_t at)
{
    if (writer->pending && writer_needs_flags(writer, at)) {
        text_printf(writer->out, "\tmovq %u, %%r11\n\tleaq %d(%%r11), %%r11\n\tmovq %%r11, %u\n",
                    FIELD(budget), -writer->pending, FIELD(budget));
        writer->pending = 0;
    } else if (writer->pending) {
        writer_charge_and_test(writer);
    }
}

void writer_trap(struct asm_writer *writer, uint32_t request)
{
    request |= writer->store_announced ? NATIVE_REQUEST_BEFORE_STORE : 0;
    text_printf(writer->out, "\tmovl $%u, %u\n\tcall *%u\n", request, FIELD(request), FIELD(trap));
}

void writer_trap_at_operand(struct asm_writer *writer, size_t at, const char *operand, int length,
                            uint32_t request)
{
    bool saves_flags = writer_needs_flags(writer, at);
    bool is_absolute = !memchr(operand, '(', (size_t)length);
    writer_charge(writer, at);
    text_printf(writer->out, "\t%s%.*s, %%r11\n%s", is_absolute ? "movabsq $" : "leaq ", length,
                operand, saves_flags ? "\tpushfq\n" : "");
    writer_trap(writer, request);
    text_append(writer->out, saves_flags ? "\tpopfq\n" : "");
}

void writer_poll(struct asm_writer *writer, size_t at)
{
    bool saves_flags = writer_needs_flags(writer, at);
    unsigned done = writer_label(writer);
    text_append(writer->out, saves_flags ? "\tpushfq\n" : "");
    writer_charge_and_test(writer);
    text_printf(writer->out, "\tjns .Ltl%u\n", done);
    writer_trap(writer, NATIVE_POLL);
    text_printf(writer->out, ".Ltl%u:\n%s", done, saves_flags ? "\tpopfq\n" : "");
}

/* Arrays of varying length, and alloca. They move the host's stack pointer by a register, and about
 * as far as the board's, so the stack's room follows that pointer. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/writer.h"

unsigned varying_frame_fixed_bytes(const struct flow *flow)
{
    unsigned bytes = 0;
    bool varies = false;
    bool in_prologue = true;
    for (size_t at = flow->first_line; at < flow->end_line; at++) {
        const struct asm_line *line = &flow->assembly->lines.items[at];
        bool lowers = asm_is(line, "subq") && strcmp(asm_last_operand(line), "%rsp") == 0;
        varies |= lowers && line->operands[0] == '%';
        in_prologue &= !varies && !asm_is(line, "call") && !asm_starts(line, "j");
        if (in_prologue && strcmp(line->text, "movq\t%rsp, %rbp") == 0) {
            bytes = 8;
        } else if (in_prologue && (lowers || asm_is(line, "pushq"))) {
            bytes += lowers ? (unsigned)strtoul(line->operands + 1, NULL, 10) : 8;
        }
    }
    return varies ? bytes : 0;
}

bool varying_frame_write(struct asm_writer *writer, const struct asm_line *line)
{
    if (!writer->fixed_frame_bytes || line->kind != ASM_INSTRUCTION) {
        return false;
    }
    bool sets_sp = strcmp(asm_last_operand(line), "%rsp") == 0;
    if (asm_is(line, "leave") ||
        (sets_sp && asm_is(line, "leaq") && strstr(line->operands, "(%rbp)"))) {
        text_printf(writer->out,
                    "\tleaq %d(%%rbp), %%r11\n\tsubq %%rsp, %%r11\n\taddl %%r11d, %u\n",
                    8 - (int)writer->fixed_frame_bytes, FIELD(stack_room));
        asm_write(line, writer->out);
        return true;
    }
    if (!sets_sp || line->operands[0] == '$' || asm_is(line, "leaq")) {
        return false;
    }
    text_printf(writer->out, "\tsubl %%esp, %u\n", FIELD(stack_room));
    asm_write(line, writer->out);
    text_printf(writer->out, "\taddl %%esp, %u\n", FIELD(stack_room));
    writer_trap(writer, NATIVE_POLL);
    return true;
}

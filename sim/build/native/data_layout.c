#include "sim/build/native/data_layout.h"

#include <stdlib.h>
#include <string.h>

#include "hw_model/engines/native/abi.h"
#include "sim/support/memory.h"

enum { WORD_BYTES = 4 }; /* the C library's speed depends on this alignment */

static unsigned at_least_a_word(unsigned long alignment)
{
    return alignment < WORD_BYTES ? WORD_BYTES : (unsigned)alignment;
}

/* The linker packs common variables as it likes, so each becomes a definition. A weak one merges
 * with its namesakes just as well. */
static void write_common(const struct data_layout *layout, const struct asm_line *line,
                         struct text *out)
{
    int length = (int)strcspn(line->operands, ",");
    char *rest = NULL;
    unsigned long size = strtoul(line->operands + length + 1, &rest, 10);
    unsigned alignment = at_least_a_word(*rest ? strtoul(rest + 1, NULL, 10) : 0);
    const char *name = line->operands;
    bool is_local = layout->local && strncmp(layout->local, name, (size_t)length) == 0 &&
                    layout->local[length] == '\0';
    if (!is_local) {
        text_printf(out, "\t.weak %.*s\n", length, name);
    }
    text_printf(out,
                "\t.pushsection .bss\n\t.zero %u\n\t.balign %u\n\t.type %.*s, @object\n"
                "\t.size %.*s, %lu\n%.*s:\n\t.zero %lu\n\t.popsection\n",
                NATIVE_GAP_BYTES, alignment, length, name, length, name, size, length, name, size);
}

static void follow_section(struct data_layout *layout, const struct asm_line *line)
{
    if (asm_is(line, ".data") || asm_is(line, ".bss")) {
        layout->is_in_plain_data = true;
    } else if (asm_is(line, ".section") || asm_is(line, ".text")) {
        layout->is_in_plain_data =
            text_lists(" .data.rel .data.rel.local ", line->operands, strcspn(line->operands, ","));
    }
}

void data_layout_write(struct data_layout *layout, const struct asm_line *line, struct text *out)
{
    follow_section(layout, line);
    if (asm_is(line, ".comm") && strchr(line->operands, ',')) {
        write_common(layout, line, out);
        return;
    }
    if (asm_is(line, ".local")) {
        layout->local = line->operands;
    } else if (asm_is(line, ".align")) {
        layout->alignment = (unsigned)strtoul(line->operands, NULL, 10);
    } else if (asm_is(line, ".type") && strstr(line->operands, "@object")) {
        text_printf(out, "\t.fill %u\n\t.balign %u\n",
                    layout->is_in_plain_data ? NATIVE_GAP_BYTES : 0,
                    at_least_a_word(layout->alignment));
        layout->alignment = 0;
    } else if (line->kind == ASM_LABEL && strncmp(line->text, ".LC", strlen(".LC")) == 0) {
        text_printf(out, "\t.balign %u\n", WORD_BYTES);
        layout->alignment = 0;
    }
    asm_write(line, out);
}

void data_layout_finish(struct text *out)
{
    static const char *const sections[] = {".data", ".data.rel", ".data.rel.local", ".bss"};
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        text_printf(out, "\t.pushsection %s, \"aw\"\n\t.zero %u\n\t.popsection\n", sections[i],
                    NATIVE_GAP_BYTES);
    }
}

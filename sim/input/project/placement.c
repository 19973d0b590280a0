/* Memory that a program claims by its address, where ticklab's linker script stands in for the
 * project's: variables with Keil's at() or TI's location(), and RAM that it uses by number. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/input/project/reader.h"

/* Lower addresses are those of the linker's own variables, or of a copy of the vector table. */
#define LOWEST_CLAIM (ARM_SRAM_BASE + 0x800)

static unsigned long read_address(const struct token *token)
{
    return strncmp(token->start, "0x", 2) == 0 ? strtoul(token->start, NULL, 16) : 0;
}

static bool has_initialiser(const struct token *token)
{
    while (token->kind != TOKEN_END && !token_is(token, ";") && !token_is(token, "=")) {
        token++;
    }
    return token_is(token, "=");
}

/* `word` stands at the start of an attribute. No startup code would set a variable that lies in RAM
 * by itself, so one with a first value stays where it is. */
static void place(struct project_reader *reader, struct source *source, const struct token *word)
{
    unsigned long address = token_is(word + 1, "(") ? read_address(word + 2) : 0;
    bool is_in_flash = address < ARM_FLASH_SIZE;
    if (address == 0 || !token_is(word + 3, ")") || (!is_in_flash && has_initialiser(word))) {
        reader_note(reader,
                    "%s:%u: this variable lies where the linker puts it, and not at its address",
                    source->path, word->line);
        return;
    }
    char *attribute = string_format("__section__(\".at.%lX\")", address);
    source_edit(source, word->start, word[3].start + 1, attribute);
    text_printf(&reader->plan->placements, "SECTIONS { .at.%lX 0x%lX %s: { KEEP(*(.at.%lX)) } }\n",
                address, address, is_in_flash ? "" : "(NOLOAD) ", address);
    free(attribute);
}

void placement_translate(struct project_reader *reader)
{
    struct plan *plan = reader->plan;
    unsigned long lowest = ARM_SRAM_BASE + ARM_SRAM_SIZE;
    for (size_t i = 0; plan->has_startup && !plan->linker_script && i < reader->sources.count;
         i++) {
        struct source *source = reader->sources.items[i];
        const struct token *first = source->tokens.items;
        for (const struct token *token = first; token->kind != TOKEN_END; token++) {
            /* A header's numbers are mostly the masks of registers. */
            unsigned long address = source->is_header ? 0 : read_address(token);
            lowest = address >= LOWEST_CLAIM && address < lowest ? address : lowest;
            if (token - first >= 3 && (token_is(token, "at") || token_is(token, "location")) &&
                token_is(token - 3, "__attribute__")) {
                place(reader, source, token);
            }
        }
    }
    if (lowest < ARM_SRAM_BASE + ARM_SRAM_SIZE) {
        text_printf(&plan->placements, "CLAIMED_RAM = 0x%lX;\n", lowest & ~7UL);
    }
}

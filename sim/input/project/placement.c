/* Memory that a program claims by its address, where ticklab's linker script stands in for the
 * project's: variables with Keil's at() or TI's location(), sections that its scatter file or
 * command file places, and RAM that it uses by number. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/input/project/layout.h"
#include "sim/input/project/reader.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/path.h"

#define RAM_END (ARM_SRAM_BASE + ARM_SRAM_SIZE)

/* Lower addresses are those of the linker's own variables, or of a copy of the vector table. */
#define LOWEST_CLAIM (ARM_SRAM_BASE + 0x800)

/* What uVision makes of a target's memories, when the project has no scatter file. */
#define USUAL_SCATTER "LR 0 { ER_IROM1 0 { *(+RO) } RW_IRAM1 0x20000000 { *(+RW) } }"

struct placer {
    struct project_reader *reader;
    struct layout layout;
    struct string_list sections; /* those that have been placed */
    unsigned long lowest;        /* of the RAM that is claimed */
};

static unsigned long read_address(const char *text)
{
    return strncmp(text, "0x", 2) == 0 ? strtoul(text, NULL, 16) : 0;
}

static void claim(struct placer *placer, unsigned long address)
{
    if (address >= LOWEST_CLAIM && address >= placer->layout.ram_start &&
        address < placer->lowest) {
        placer->lowest = address;
    }
}

static bool has_contents(const struct token *token)
{
    static const char *const ends[] = {";", "=", "{", NULL};
    while (token->kind != TOKEN_END && !token_is_any(token, ends)) {
        token++;
    }
    return !token_is(token, ";");
}

/* The startup code knows only the ordinary variables, so a constructor clears these. */
static void write_section(struct project_reader *reader, const struct layout_section *place)
{
    unsigned long at = place->address;
    text_printf(&reader->plan->placements,
                "SECTIONS { .at.%lX 0x%lX %s: { KEEP(*(.at.%lX)) __end_of_%lX = .; } }\n", at, at,
                at < ARM_FLASH_SIZE ? "" : "(NOLOAD) ", at, at);
    if (at >= ARM_FLASH_SIZE && !place->is_kept) {
        text_printf(&reader->glue,
                    "\n__attribute__((constructor(101))) static void Clear%lX(void)\n{\n"
                    "    extern char __end_of_%lX[];\n"
                    "    __builtin_memset((void *)0x%lX, 0, (unsigned)__end_of_%lX - 0x%lX);\n}\n",
                    at, at, at, at, at);
    }
}

/* Returns the attribute that puts a variable in its place, or null. Nothing would copy a first
 * value or code to RAM, so what has those stays where it is. */
static char *put(struct placer *placer, const struct source *source, const struct token *variable,
                 const struct layout_section *place)
{
    if (place->address == 0 || (place->address >= ARM_FLASH_SIZE && has_contents(variable))) {
        reader_note(placer->reader,
                    "%s:%u: this lies where the linker puts it, and not at its address",
                    source->path, variable->line);
        return NULL;
    }
    char *section = string_format(".at.%lX", place->address);
    if (!string_list_has(&placer->sections, section)) {
        write_section(placer->reader, place);
    }
    string_list_take(&placer->sections, section);
    claim(placer, place->address);
    return string_format("__section__(\"%s\")", section);
}

/* `where` is an address, or a section's name. armclang spells an address into that, as in
 * ".bss.ARM.__at_0x20001000". Returns false for a section of no place of its own. */
static bool find_place(const struct placer *placer, const struct source *source,
                       const struct token *where, struct layout_section *place)
{
    *place =
        (struct layout_section){NULL, read_address(where->start), source_uses(source, "NOINIT")};
    if (where->kind != TOKEN_STRING) {
        return true;
    }
    char *name = string_copy_n(where->start + 1, strcspn(where->start + 1, "\"\n"));
    const char *spelt = strstr(name, ".ARM.__at_");
    const struct layout_section *listed = layout_find(&placer->layout, name);
    if (spelt) {
        place->address = read_address(spelt + strlen(".ARM.__at_"));
    } else if (listed && !startup_is_table_section(where)) {
        *place = *listed;
    }
    free(name);
    return place->address != 0;
}

/* at(0x...), location(0x...) or section("name") */
static void place_by_attribute(struct placer *placer, struct source *source,
                               const struct token *word)
{
    struct layout_section place;
    if (!token_is(word + 1, "(") || word[2].kind == TOKEN_END ||
        token_is(word, "section") != (word[2].kind == TOKEN_STRING) ||
        !find_place(placer, source, word + 2, &place)) {
        return;
    }
    place.address = token_is(word + 3, ")") ? place.address : 0; /* a sum is not worked out */
    char *attribute = put(placer, source, word, &place);
    if (attribute) {
        source_edit(source, word->start, word[3].start + 1, attribute);
    }
    free(attribute);
}

/* #pragma LOCATION(name, 0x...) or DATA_SECTION(name, "section") */
static void place_by_pragma(struct placer *placer, struct source *source, const struct token *word)
{
    struct layout_section place;
    if (!token_is(word + 1, "(") || token_closer(word + 1) - word != 5 ||
        !find_place(placer, source, word + 4, &place)) {
        return;
    }
    const struct outline_declaration *variable = source_find_for_pragma(source, word + 2);
    char *section = variable ? put(placer, source, variable->name, &place) : NULL;
    if (section) {
        char *attribute = string_format("__attribute__((%s)) ", section);
        source_edit(source, variable->first->start, variable->first->start, attribute);
        free(attribute);
    }
    free(section);
}

static void place_all(struct placer *placer, struct source *source)
{
    static const char *const attributes[] = {"at", "location", "section", NULL};
    static const char *const pragmas[] = {"LOCATION", "DATA_SECTION", NULL};
    const struct token *first = source->tokens.items;
    for (const struct token *token = first; token->kind != TOKEN_END; token++) {
        if (!source->is_header) { /* a header's numbers are mostly the masks of registers */
            claim(placer, read_address(token->start));
        }
        if (token - first >= 3 && token_is(token - 3, "__attribute__") &&
            token_is_any(token, attributes)) {
            place_by_attribute(placer, source, token);
        } else if (token > first && token_is(token - 1, "pragma") && token_is_any(token, pragmas)) {
            place_by_pragma(placer, source, token);
        }
    }
}

static void read_layout(struct project_reader *reader, struct layout *layout)
{
    const char *name = reader->manifest.layout_file;
    char *path = name ? windows_path_find_moved(reader->manifest.folder, name) : NULL;
    struct error unreadable; /* the usual layout will do then */
    char *text = path ? source_read_text(path, &unreadable) : NULL;
    if (text && path_has_extension(path, ".cmd")) {
        layout_read_commands(layout, text);
    } else {
        layout_read_scatter(layout, text ? text : USUAL_SCATTER);
    }
    STRING_LIST_ADD(&reader->plan->inputs, text ? path : NULL);
    free(text);
    free(path);
}

/* The settings that firmware/project/project.ld asks for. */
static void write_settings(const struct placer *placer, struct text *out)
{
    const struct project_reader *reader = placer->reader;
    text_append(out, text_string(&placer->layout.symbols));
    if (placer->layout.ram_start > ARM_SRAM_BASE) {
        text_printf(out, "OWN_RAM_START = 0x%lX;\n", placer->layout.ram_start);
    }
    if (reader->manifest.stack_bytes > 0 && reader->manifest.stack_bytes < ARM_SRAM_SIZE) {
        text_printf(out, "OWN_STACK_BYTES = %u;\n", reader->manifest.stack_bytes);
    }
    if (placer->lowest < RAM_END) {
        text_printf(out, "CLAIMED_RAM = 0x%lX;\nUSES_HEAP = %d;\n", placer->lowest & ~7UL,
                    reader_uses(reader, "malloc") || reader_uses(reader, "calloc") ||
                        reader_uses(reader, "new"));
    }
}

void placement_translate(struct project_reader *reader)
{
    /* gcc's library has tables for exceptions now, for which an old script leaves no room. */
    if (complaints_say(&reader->complaints, "section .ARM.exidx LMA")) {
        text_append(&reader->plan->placements, "SECTIONS { /DISCARD/ : { *(.ARM.exidx*) } }\n");
    }
    if (!reader->plan->has_startup || reader->plan->linker_script) {
        return;
    }
    struct placer placer = {reader, .lowest = RAM_END};
    read_layout(reader, &placer.layout);
    claim(&placer, placer.layout.ram_end);
    for (size_t i = 0; i < reader->sources.count; i++) {
        place_all(&placer, reader->sources.items[i]);
    }
    write_settings(&placer, &reader->plan->placements);
    layout_free(&placer.layout);
    string_list_free(&placer.sections);
}

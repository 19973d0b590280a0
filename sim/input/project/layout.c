/* Both kinds of file pass through the C preprocessor, so C's scanner reads them. */
#include "sim/input/project/layout.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hw_model/armv7m/image.h"
#include "sim/input/project/tokens.h"

#define NAME_CHARACTERS "._$:0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define UNKNOWN         ULONG_MAX

enum { MAX_NESTING = 4, MAX_TOKENS = 5000 };

static bool is_word(const struct token *token, const char *words)
{
    char *small = token_copy(token);
    for (char *at = small; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    bool is = token->kind == TOKEN_WORD && text_lists(words, small, token->length);
    free(small);
    return is;
}

static unsigned long read_sum(const struct token *first, const struct token **at, unsigned nesting);

/* A number, a macro, or a sum in parentheses. */
static unsigned long read_term(const struct token *first, const struct token **at, unsigned nesting)
{
    const struct token *token = *at;
    *at += token->kind != TOKEN_END;
    if (token->kind == TOKEN_WORD && isdigit((unsigned char)*token->start)) {
        char *unit = NULL;
        unsigned long number = strtoul(token->start, &unit, 0);
        return *unit == 'K' ? 1024 * number : number;
    }
    if (token_is(token, "(") && nesting < MAX_NESTING) {
        unsigned long value = read_sum(first, at, nesting + 1);
        *at += token_is(*at, ")");
        return value;
    }
    for (const struct token *hash = first; hash + 3 < token && nesting < MAX_NESTING; hash++) {
        if (hash->opens_directive && token_is(hash + 1, "define") &&
            token_equals(hash + 2, token)) {
            return read_sum(first, &(const struct token *){hash + 3}, nesting + 1);
        }
    }
    return UNKNOWN;
}

static unsigned long read_sum(const struct token *first, const struct token **at, unsigned nesting)
{
    unsigned long sum = read_term(first, at, nesting);
    for (unsigned terms = 0; terms < 8 && (token_is(*at, "+") || token_is(*at, "-")); terms++) {
        bool adds = token_is((*at)++, "+");
        unsigned long term = read_term(first, at, nesting);
        sum = sum == UNKNOWN || term == UNKNOWN ? UNKNOWN : adds ? sum + term : sum - term;
    }
    return token_is(*at, "*") && (*at)[1].line == (*at)[-1].line ? UNKNOWN : sum;
}

/* Adds the section whose name starts at `token`, and returns the token after it. */
static const struct token *add_section(struct layout *layout, const struct token *token,
                                       unsigned long address, bool is_kept)
{
    const char *start = token->start + (*token->start == '"');
    size_t length = strspn(start, NAME_CHARACTERS);
    length -= length > 0 && start[length - 1] == ':';
    if (length > 0) {
        *ARRAY_PUSH(&layout->sections) =
            (struct layout_section){string_copy_n(start, length), address, is_kept};
    }
    do {
        token++;
    } while (token->kind != TOKEN_END && token->start < start + length);
    return token;
}

static void note_ram(struct layout *layout, unsigned long start, unsigned long length)
{
    if (!layout->ram_start && start - ARM_SRAM_BASE < ARM_SRAM_SIZE) {
        layout->ram_start = start;
        layout->ram_end = length <= ARM_SRAM_SIZE ? start + length : 0;
    }
}

/* Where Keil's symbols for the region of ordinary data or code lie in firmware/project/project.ld.
 */
static void name_bounds(struct layout *layout, const struct token *region, bool is_ram)
{
    static const struct {
        const char *name, *in_ram, *in_flash;
    } bounds[] = {
        {"Base", "ORIGIN(RAM)", "0"},
        {"Limit", "__data_end", "__data_load"},
        {"Length", "__data_end - ORIGIN(RAM)", "__data_load"},
        {"ZI$$Base", "__bss_start", "__data_load"},
        {"ZI$$Limit", "__data_end", "__data_load"},
    };
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        text_printf(&layout->symbols, "PROVIDE(\"Image$$%.*s$$%s\" = %s);\n", (int)region->length,
                    region->start, bounds[i].name, is_ram ? bounds[i].in_ram : bounds[i].in_flash);
    }
}

/* NAME ADDRESS [ATTRIBUTES] [SIZE] { module(section, +RW) ... }. Returns its closing brace. */
static const struct token *read_region(struct layout *layout, const struct token *first,
                                       const struct token *name)
{
    const struct token *at = name + 1;
    unsigned long address = read_sum(first, &at, 0);
    unsigned long length = UNKNOWN;
    bool is_kept = false;
    while (at->kind != TOKEN_END && !token_is(at, "{")) {
        is_kept |= is_word(at, " uninit ");
        length = read_sum(first, &at, 0);
    }
    const struct token *close = at->kind == TOKEN_END ? at : token_closer(at);
    for (bool is_listed = false; at < close;) {
        if (is_listed && token_is(at - 1, "+") && is_word(at, " rw zi ro ")) {
            name_bounds(layout, name, !is_word(at, " ro "));
            if (is_word(at, " ro ")) {
                layout->code_start = address;
            } else {
                note_ram(layout, address, length);
            }
        }
        is_listed = token_is(at, "(") || (is_listed && !token_is(at, ")"));
        bool is_name = is_listed && !token_is(at - 1, "+") && strchr(NAME_CHARACTERS, *at->start);
        at = is_name ? add_section(layout, at, address, is_kept) : at + 1;
    }
    return close;
}

void layout_read_scatter(struct layout *layout, const char *text)
{
    char *copy = string_copy(text);
    for (char *at = copy; (at = strchr(at, ';'));) {
        memset(at, ' ', strcspn(at, "\n"));
    }
    token_array tokens = {0};
    tokens_read(&tokens, copy);
    for (const struct token *token = tokens.items;
         token->kind != TOKEN_END && tokens.count < MAX_TOKENS; token += token->kind != TOKEN_END) {
        if (token->depth == 1 && token->kind == TOKEN_WORD && !token->in_directive) {
            token = read_region(layout, tokens.items, token);
        }
    }
    free(tokens.items);
    free(copy);
}

/* In MEMORY { NAME (RX) : origin = 0, length = 256K }, the value of one of these two keys. */
static unsigned long find_in_memory(const struct token *first, const struct token *name,
                                    const char *keys)
{
    bool is_open = false;
    for (const struct token *token = first; token + 2 < name; token++) {
        is_open |= token->depth == 1 && token_equals(token, name);
        if (is_open && is_word(token, keys) && token_is(token + 1, "=")) {
            return read_sum(first, &(const struct token *){token + 2}, 0);
        }
    }
    return UNKNOWN;
}

/* .name : > PLACE, or with `load =` or `run =` before the place, which is a region or a number. */
static const struct token *read_placement(struct layout *layout, const struct token *first,
                                          const struct token *name)
{
    size_t count = layout->sections.count;
    const struct token *at = add_section(layout, name, UNKNOWN, false);
    for (; layout->sections.count > count && at->kind != TOKEN_END &&
           (at->line == at[-1].line || at->depth > 1 || strchr("{}>", *at->start)) && at->depth > 0;
         at++) {
        struct layout_section *section = &layout->sections.items[count];
        section->is_kept |= is_word(at, " noinit noload ");
        if (at->depth == 1 && at[1].kind == TOKEN_WORD &&
            (token_is(at, ">") || (token_is(at, "=") && is_word(at - 1, " load run ")))) {
            unsigned long origin = find_in_memory(first, at + 1, " origin org o ");
            section->address =
                origin != UNKNOWN ? origin : read_sum(first, &(const struct token *){at + 1}, 0);
            if (strcmp(section->name, ".bss") == 0) {
                note_ram(layout, origin, find_in_memory(first, at + 1, " length len l "));
            } else if (strcmp(section->name, ".text") == 0) {
                layout->code_start = section->address;
            }
        }
    }
    return at;
}

void layout_read_commands(struct layout *layout, const char *text)
{
    token_array tokens = {0};
    tokens_read(&tokens, text);
    bool in_sections = false;
    for (const struct token *token = tokens.items;
         token->kind != TOKEN_END && tokens.count < MAX_TOKENS;) {
        const struct token *after = token + 2;
        bool is_assignment = token->depth == 0 && token->kind == TOKEN_WORD &&
                             !isdigit((unsigned char)*token->start) && token_is(token + 1, "=");
        unsigned long value = is_assignment ? read_sum(tokens.items, &after, 0) : UNKNOWN;
        /* Main's stack lies where ticklab's script puts it. */
        if (value != UNKNOWN && token_is(after, ";") && !token_is(token, "__STACK_TOP")) {
            text_printf(&layout->symbols, "PROVIDE(\"%.*s\" = 0x%lX);\n", (int)token->length,
                        token->start, value);
        }
        in_sections = token->depth == 0 && token->kind == TOKEN_WORD ? is_word(token, " sections ")
                                                                     : in_sections;
        token = in_sections && token->depth == 1 && !token->in_directive
                    ? read_placement(layout, tokens.items, token)
                    : token + 1;
    }
    free(tokens.items);
}

const struct layout_section *layout_find(const struct layout *layout, const char *section)
{
    for (size_t i = 0; i < layout->sections.count; i++) {
        unsigned long address = layout->sections.items[i].address;
        bool is_memory = address < ARM_FLASH_SIZE || address - ARM_SRAM_BASE < ARM_SRAM_SIZE;
        if (strcmp(layout->sections.items[i].name, section) == 0 && is_memory &&
            address != layout->code_start && address != layout->ram_start) {
            return &layout->sections.items[i];
        }
    }
    return NULL;
}

void layout_free(struct layout *layout)
{
    for (size_t i = 0; i < layout->sections.count; i++) {
        free(layout->sections.items[i].name);
    }
    free(layout->sections.items);
    text_free(&layout->symbols);
}

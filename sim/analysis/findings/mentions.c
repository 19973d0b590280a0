/* Reads the files that the debug information names, as tokens and without preprocessing. */
#include "sim/analysis/findings/mentions.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/project/source.h"

static bool is_passed(const struct token *before)
{
    return token_is(before, "(") || token_is(before, ",");
}

/* The ( of the innermost list that holds `token`, or null. */
static const struct token *enclosing_list(const struct token *token, const struct token *first)
{
    for (unsigned level = 0; token-- > first && !token_is(token, ";");) {
        level += token_is(token, ")");
        if (token_is(token, "(") && level-- == 0) {
            return token;
        }
    }
    return NULL;
}

static void note_address(struct mention *mention, const struct token *sign,
                         const struct token *first)
{
    const struct token *list =
        sign > first && is_passed(sign - 1) ? enclosing_list(sign, first) : NULL;
    bool is_argument = list && list > first && list[-1].kind == TOKEN_WORD;
    mention->taken_by = is_argument ? token_copy(list - 1) : string_copy("");
    mention->is_first_argument = list == sign - 1;
}

/* A macro can take the address of a variable that it names or is given, and so can `&(name)`. */
static bool may_hide_address(const struct symbols *symbols, const struct token *word,
                             const struct token *first)
{
    if (word->in_directive) {
        return true;
    }
    const struct token *list =
        word > first && is_passed(word - 1) ? enclosing_list(word, first) : NULL;
    if (!list || list == first || token_is(list - 1, "if") || token_is(list - 1, "while")) {
        return false;
    }
    char *taker = token_copy(list - 1);
    bool hides =
        list[-1].kind == TOKEN_WORD ? !symbols_find(symbols, taker) : token_is(list - 1, "&");
    free(taker);
    return hides;
}

static void note_word(struct mentions *mentions, const struct symbols *symbols,
                      const struct token *word, const struct token *first, const char *function)
{
    char *name = token_copy(word);
    const struct symbol *symbol = symbols_find(symbols, name);
    bool is_address = word > first && token_is(word - 1, "&");
    bool is_call = token_is(word + 1, "(");
    /* An array stands for its address, and so reaches a call without the sign. */
    bool is_bare = word > first && is_passed(word - 1) && token_is(word + 1, "+");
    bool is_declaration = is_call && !function && !word->in_directive;
    /* A function that was inlined has no symbol, but its calls still lead to it. */
    bool is_function = is_call || (symbol && symbol->is_function);
    bool is_hidden = symbol && !is_function && may_hide_address(symbols, word, first);
    if (is_declaration || !(is_address || is_bare || is_function || is_hidden)) {
        free(name);
        return;
    }
    struct mention *mention = ARRAY_PUSH(&mentions->all);
    *mention = (struct mention){.name = name, .function = function, .is_call = is_call};
    if (is_address || is_bare) {
        note_address(mention, is_address ? word - 1 : word, first);
    } else if (is_hidden) {
        mention->taken_by = string_copy("");
    }
}

static void read_text(struct mentions *mentions, const struct symbols *symbols, char *text)
{
    struct source *source = source_create(NULL, text);
    const struct outline_declaration *next = source->declarations.items;
    const struct outline_declaration *end = next + source->declarations.count;
    const char *function = NULL;
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        while (next != end && (!next->body || next->body < token)) {
            next++;
        }
        if (next != end && next->body == token) {
            char *name = token_copy(next->name);
            string_list_add(&mentions->functions, name);
            function = mentions->functions.items[mentions->functions.count - 1];
            free(name);
        } else if (token->depth == 0 && !token->in_directive) {
            function = NULL;
        }
        if (token->kind == TOKEN_WORD) {
            note_word(mentions, symbols, token, source->tokens.items,
                      token->in_directive ? NULL : function);
        }
    }
    source_destroy(source);
}

/* Looks at all of a function's code, since some may have been inlined from a header. */
static void list_files_of(const struct subject *subject, const struct symbol *function,
                          struct string_list *files)
{
    for (uint32_t offset = 0; offset < function->size; offset += 2) {
        struct source_position position;
        if (symbols_position(subject->symbols, function->address + offset, &position) &&
            !string_list_has(files, position.file)) {
            string_list_add(files, position.file);
        }
    }
}

static void list_files(const struct subject *subject, struct string_list *files)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count; i++) {
        if (all[i].is_function && !subject_is_library(subject, all[i].address)) {
            list_files_of(subject, &all[i], files);
        }
    }
}

struct mentions *mentions_read(const struct subject *subject)
{
    struct mentions *mentions = memory_zeroed(1, sizeof *mentions);
    if (subject->scenario->image) {
        return mentions; /* whatever files it names may have changed since */
    }
    struct string_list files = {0};
    list_files(subject, &files);
    mentions->is_complete = files.count > 0;
    for (size_t i = 0; i < files.count; i++) {
        const char *generated = subject->scenario->program.source;
        struct error ignored;
        char *text =
            generated && strcmp(symbols_file_name(files.items[i]), SCENARIO_SOURCE_FILE) == 0
                ? string_copy(generated)
                : source_read_text(files.items[i], &ignored);
        mentions->is_complete &= text != NULL;
        if (text) {
            read_text(mentions, subject->symbols, text);
        }
    }
    string_list_free(&files);
    return mentions;
}

void mentions_destroy(struct mentions *mentions)
{
    if (!mentions) {
        return;
    }
    for (size_t i = 0; i < mentions->all.count; i++) {
        free(mentions->all.items[i].name);
        free(mentions->all.items[i].taken_by);
    }
    free(mentions->all.items);
    string_list_free(&mentions->functions);
    free(mentions);
}

/* What armcc lets pass with a warning and gcc refuses, where no flag or macro can make up for it.
 * Keil's keywords and intrinsics are in firmware/course/keil.h. */
#include <string.h>

#include "sim/input/project/reader.h"

/* armcc takes `x ## ++` and `a.##b` as two tokens side by side, which is what they are without ##.
 */
static bool is_idle_paste(const struct token *paste)
{
    const struct token *left = paste - 1;
    const struct token *right = paste + 1;
    if (token_is(left, ",") && right->kind == TOKEN_WORD) {
        return !token_is(right, "__VA_ARGS__");
    }
    bool joins_words = left->kind == TOKEN_WORD && right->kind == TOKEN_WORD;
    bool joins_operators = left->kind == TOKEN_MARK && right->kind == TOKEN_MARK &&
                           strchr("+-*/%&|^<>=!", left->start[0]) &&
                           strchr("+-&|<>=", right->start[0]);
    return !joins_words && !joins_operators;
}

static void translate_paste(const struct project_reader *reader, struct source *source,
                            const struct token *paste)
{
    const struct token *first = paste;
    const struct token *last = paste;
    while (!first->opens_directive) {
        first--;
    }
    while (last[1].in_directive && !last[1].opens_directive) {
        last++;
    }
    if (is_idle_paste(paste) && complaints_point_at(&reader->complaints, source->path, first->line,
                                                    last->line, "pasting")) {
        source_edit_token(source, paste, "");
    }
}

static void translate_linkage(const struct project_reader *reader, struct source *source,
                              const struct outline_declaration *declaration)
{
    const struct token *name = declaration->name;
    const struct token *static_word = declaration->static_word;

    /* A static definition after a plain prototype, or after the one that a call implies, is only a
     * "linkage conflict" to armcc. */
    if (static_word && complaints_point_at(&reader->complaints, source->path, name->line,
                                           name->line, "follows non-static")) {
        source_edit_token(source, static_word, "");
        static_word = NULL;
    }
    /* armcc emits an inline function that it does not inline, and gcc leaves that to others. */
    if (declaration->inline_word && !static_word &&
        complaints_say(&reader->complaints, "undefined reference to `%.*s'", (int)name->length,
                       name->start)) {
        source_edit_token(source, declaration->inline_word, "__attribute__((__weak__))");
    }
}

/* armcc wants __packed before the word struct. gcc wants it after, and ignores it before. */
static bool packs_as_armcc_does(const struct token *token)
{
    return token_is(token, "__packed") &&
           (token_is(token + 1, "struct") || token_is(token + 1, "union"));
}

/* Is there a keyword of armcc's that gcc would take, with another meaning? */
static bool shows_armcc(const struct project_reader *reader)
{
    bool shows = false;
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            if (token->in_directive && token_is(token, "define") &&
                token_is(token + 1, "__packed")) {
                return false;
            }
            shows |= !token->is_conditional && packs_as_armcc_does(token);
        }
    }
    return shows;
}

void dialect_choose(struct project_reader *reader, bool as_armcc)
{
    enum compiler guess = as_armcc || shows_armcc(reader) ? COMPILER_ARMCC : COMPILER_UNKNOWN;
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        bool is_named =
            source->origin == ORIGIN_PROJECT && reader->manifest.compiler != COMPILER_UNKNOWN;
        source->compiler = is_named ? reader->manifest.compiler : guess;
    }
}

void dialect_translate(const struct project_reader *reader, struct source *source)
{
    bool is_armcc = source->compiler == COMPILER_ARMCC;
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->in_directive && token_is(token, "##")) {
            translate_paste(reader, source, token);
        } else if (is_armcc && packs_as_armcc_does(token)) {
            source_edit_token(source, token, token_is(token + 1, "struct") ? "struct" : "union");
            source_edit_token(source, token + 1, "__packed");
        } else if (is_armcc && token->in_directive && token_is(token, "__CC_ARM") &&
                   !source_uses(source, "__GNUC__")) {
            source_edit_token(source, token, "__GNUC__"); /* Keil's branch is the one to take */
        }
    }
    for (size_t i = 0; i < source->declarations.count; i++) {
        translate_linkage(reader, source, &source->declarations.items[i]);
    }
}

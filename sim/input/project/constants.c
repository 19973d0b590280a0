/* armcc takes a const integer with a constant initialiser for a constant, as C++ does, and the
 * course's own files size arrays with one. Where gcc has refused that, the copy gets the
 * initialiser in place of the name. */
#include <ctype.h>

#include "sim/input/project/reader.h"

#define MAX_NESTING 8

/* The token before `token` that is no part of a directive, or null. */
static const struct token *before(const struct source *source, const struct token *token)
{
    while (token > source->tokens.items) {
        if (!(--token)->in_directive) {
            return token;
        }
    }
    return NULL;
}

/* Is this the name in `const TYPE NAME =` or `TYPE const NAME =`, or a later one in such a list? */
static bool defines_constant(const struct source *source, const struct token *name)
{
    bool is_const = false;
    const struct token *word = before(source, name);
    for (; word && (word->kind == TOKEN_WORD || token_is(word, ",") ||
                    (token_is(word, "=") && word + 1 != name));
         word = before(source, word)) {
        is_const |= token_is(word, "const");
    }
    return is_const && !name->in_directive && token_is(name + 1, "=");
}

static bool is_declared_here(const struct source *source, const struct token *name)
{
    static const char *const no_types[] = {"return", "else", "do", "case", "sizeof", NULL};
    const struct token *word = before(source, name);
    return word && word->kind == TOKEN_WORD && !token_is_any(word, no_types);
}

/* Is `name` a parameter of the function whose body opens at `brace`? */
static bool is_parameter(const struct source *source, const struct token *brace,
                         const struct token *name)
{
    const struct token *token = before(source, brace);
    for (; token && token->depth == 0 && !token_is(token, ";") && !token_is(token, "}");
         token = before(source, token)) {
        if (token_equals(token, name)) {
            return true;
        }
    }
    return false;
}

/* The nearest declaration of `name` that is in scope at `from`, or the brace of the function that
 * has it for a parameter. */
static const struct token *find_above(const struct source *source, const struct token *from,
                                      const struct token *name)
{
    unsigned depth = from->depth;
    for (const struct token *token = before(source, from); token; token = before(source, token)) {
        if (token->depth == 0 && depth > 0 && is_parameter(source, token, name)) {
            return token;
        }
        depth = token->depth < depth ? token->depth : depth;
        if (token->depth == depth && token_equals(token, name) &&
            (defines_constant(source, token) || (depth > 0 && is_declared_here(source, token)))) {
            return token;
        }
    }
    return NULL;
}

struct token_place {
    const struct source *source;
    const struct token *token;
};

/* Its token is null unless `use` names a constant, of this file or of a header that it includes. */
static struct token_place find_definition(struct token_place use)
{
    struct token_place found = {use.source, find_above(use.source, use.token, use.token)};
    for (size_t i = 0; !found.token && i < use.source->includes.count; i++) {
        found.source = use.source->includes.items[i].header;
        const struct token *end = &found.source->tokens.items[found.source->tokens.count - 1];
        found.token = find_above(found.source, end, use.token);
    }
    return found.token && defines_constant(found.source, found.token) ? found
                                                                      : (struct token_place){0};
}

/* A number, or by its capitals a macro or an enumerator. */
static bool looks_constant(const struct token *word)
{
    bool has_small_letter = false;
    for (size_t i = 0; i < word->length; i++) {
        has_small_letter |= islower((unsigned char)word->start[i]) != 0;
    }
    return !has_small_letter || isdigit((unsigned char)word->start[0]);
}

static bool ends_value(const struct token *token)
{
    return token_is(token, ";") ||
           (token_is(token, ",") && token[1].kind == TOKEN_WORD && token_is(token + 2, "="));
}

/* Appends the value of the constant that `use` names. False if it names none. Outside a function
 * every initialiser is constant; within one, it must look so. */
static bool write_value(struct token_place use, unsigned nesting, struct text *out)
{
    struct token_place at = nesting < MAX_NESTING ? find_definition(use) : (struct token_place){0};
    if (!at.token) {
        return false;
    }
    bool is_local = at.token->depth > 0;
    text_append(out, "(");
    for (at.token += 2; !ends_value(at.token); at.token++) {
        const struct token *token = at.token;
        if (token->kind == TOKEN_END || token_is(token, ",") || token->in_directive) {
            return false;
        }
        struct text inner = {0};
        bool is_nested = token->kind == TOKEN_WORD && write_value(at, nesting + 1, &inner);
        if (is_nested) {
            text_append(out, text_string(&inner));
        } else {
            bool touches_next = token->start + token->length == token[1].start;
            text_printf(out, "%.*s%s", (int)token->length, token->start, touches_next ? "" : " ");
        }
        text_free(&inner);
        if (is_local && !is_nested && token->kind == TOKEN_WORD && !looks_constant(token)) {
            return false;
        }
    }
    text_append(out, ")");
    return true;
}

/* Is it in a declaration, which starts with two words, a word and a *, or a type and a (, and not
 * in its value? */
static bool opens_array_size(const struct source *source, const struct token *open)
{
    static const char *const statements[] = {"return", "else", "do", "case", NULL};
    static const char *const types[] = {"void", "int", "int32_t", "uint32_t", NULL};
    static const char *const ends[] = {";", "{", "}", NULL};
    if (open->depth == 0) {
        return !open->in_directive;
    }
    const struct token *first = open;
    for (const struct token *token = before(source, open); token && !token_is_any(token, ends);
         token = before(source, token)) {
        if (token_is(token, "=")) {
            return false;
        }
        first = token;
    }
    return first->kind == TOKEN_WORD && !token_is_any(first, statements) &&
           (first[1].kind == TOKEN_WORD || token_is(first + 1, "*") ||
            (token_is_any(first, types) && token_is(first + 1, "(")));
}

/* Has gcc asked for a constant in the statement or declaration that holds `token`? */
static bool was_refused(const struct project_reader *reader, const struct source *source,
                        const struct token *token)
{
    static const char *const phrases[] = {"variably modified", "variable-sized", "constant"};
    static const char *const ends[] = {";", "{", "}", NULL};
    const struct token *first = token;
    const struct token *last = token;
    while (before(source, first) && !token_is_any(before(source, first), ends)) {
        first = before(source, first);
    }
    while (last->kind != TOKEN_END && !token_is_any(last, ends)) {
        last++;
    }
    bool refused = false;
    for (size_t i = 0; i < COUNT_OF(phrases); i++) {
        refused |= complaints_point_at(&reader->complaints, source->path, first->line, last->line,
                                       phrases[i]);
    }
    return refused;
}

void constants_translate(const struct project_reader *reader, struct source *source)
{
    if (reader->complaints.errors.count == 0) {
        return;
    }
    const char *closer = NULL; /* of the array size or case label that is open */
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (closer && (token_is(token, ";") || token_is(token, closer))) {
            closer = token_is(token, "]") && token_is(token + 1, "[") ? closer : NULL;
        } else if (closer && token->kind == TOKEN_WORD) {
            struct text value = {0};
            if (was_refused(reader, source, token) &&
                write_value((struct token_place){source, token}, 0, &value)) {
                source_edit_token(source, token, text_string(&value));
            }
            text_free(&value);
        } else if (token_is(token, "case")) {
            closer = ":";
        } else if (token_is(token, "[") && opens_array_size(source, token)) {
            closer = "]";
        }
    }
}

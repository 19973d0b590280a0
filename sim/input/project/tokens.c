/* A lexer that knows just enough of the preprocessor to keep count of braces: each branch of an
 * #if starts from the same depth, as only one of them will be compiled. */
#include "sim/input/project/tokens.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct condition {
    unsigned depth;
    bool dead;
};

struct lexer {
    const char *at;
    unsigned line, depth;
    bool line_is_empty, in_directive, has_stray_quote;
    ARRAY(struct condition) conditions;
    unsigned dead_conditions;
};

bool token_is(const struct token *token, const char *spelling)
{
    return strncmp(token->start, spelling, token->length) == 0 && spelling[token->length] == '\0';
}

bool token_equals(const struct token *a, const struct token *b)
{
    return a->length == b->length && strncmp(a->start, b->start, a->length) == 0;
}

bool token_is_any(const struct token *token, const char *const *spellings)
{
    while (*spellings && !token_is(token, *spellings)) {
        spellings++;
    }
    return *spellings != NULL;
}

char *token_copy(const struct token *token)
{
    return string_copy_n(token->start, token->length);
}

const struct token *token_closer(const struct token *open)
{
    bool round = token_is(open, "(");
    unsigned level = 0;
    const struct token *token = open;
    for (; token->kind != TOKEN_END; token++) {
        if (token_is(token, round ? "(" : "{")) {
            level++;
        } else if (token_is(token, round ? ")" : "}") && --level == 0) {
            break;
        }
    }
    return token;
}

static bool is_word_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || character == '$';
}

static void advance_to(struct lexer *lexer, const char *end)
{
    for (; lexer->at < end; lexer->at++) {
        lexer->line += *lexer->at == '\n';
    }
}

/* The length of a backslash that joins two lines, with its line end; or 0. */
static size_t splice_length(const char *at)
{
    if (*at != '\\') {
        return 0;
    }
    size_t length = 1 + strspn(at + 1, " \t");
    return at[length] == '\n' ? length + 1 : 0;
}

/* Just past `closer`, or at the end of the line, whichever comes first. */
static const char *end_on_line(const char *at, char closer)
{
    while (*at && *at != '\n' && *at != closer) {
        size_t splice = splice_length(at);
        at += splice ? splice : *at == '\\' && at[1] ? 2 : 1;
    }
    return *at && *at != '\n' ? at + 1 : at;
}

static void skip_blanks(struct lexer *lexer)
{
    for (;;) {
        const char *at = lexer->at;
        if (*at == '\n') {
            lexer->line_is_empty = true;
            lexer->in_directive = false;
            advance_to(lexer, at + 1);
        } else if (isspace((unsigned char)*at)) {
            lexer->at++;
        } else if (splice_length(at)) {
            advance_to(lexer, at + splice_length(at));
        } else if (at[0] == '/' && at[1] == '/') {
            advance_to(lexer, end_on_line(at, '\n'));
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            advance_to(lexer, end ? end + 2 : at + strlen(at));
        } else {
            return;
        }
    }
}

static bool starts_with_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    return strncmp(text, word, length) == 0 && !is_word_character(text[length]);
}

static bool is_plain_zero(const char *text)
{
    text += strspn(text, " \t(");
    return *text == '0' && strchr("\n/", text[1 + strspn(text + 1, " \t)")]);
}

static void follow_condition(struct lexer *lexer, const char *directive)
{
    directive += strspn(directive, " \t");
    if (strncmp(directive, "if", 2) == 0) {
        bool dead = starts_with_word(directive, "if") && is_plain_zero(directive + 2);
        *ARRAY_PUSH(&lexer->conditions) = (struct condition){lexer->depth, dead};
        lexer->dead_conditions += dead;
        return;
    }
    bool ends = starts_with_word(directive, "endif");
    bool turns = starts_with_word(directive, "else") || starts_with_word(directive, "elif");
    if (lexer->conditions.count == 0 || !(ends || turns)) {
        return;
    }
    struct condition *condition = &lexer->conditions.items[lexer->conditions.count - 1];
    lexer->dead_conditions -= condition->dead;
    condition->dead = false;
    if (ends) {
        lexer->conditions.count--;
    } else {
        lexer->depth = condition->depth;
    }
}

static struct token cut_token(struct lexer *lexer)
{
    const char *at = lexer->at;
    const char *end = at + 1;
    struct token token = {.kind = TOKEN_MARK, .start = at, .line = lexer->line};
    if (is_word_character(*at)) {
        token.kind = TOKEN_WORD;
        while (is_word_character(*end)) {
            end++;
        }
    } else if (*at == '"' || *at == '\'') {
        token.kind = TOKEN_STRING;
        end = end_on_line(end, *at);
        lexer->has_stray_quote |= end == at + 1 || end[-1] != *at;
    } else if (*at == '#' && lexer->line_is_empty) {
        token.opens_directive = lexer->in_directive = true;
        follow_condition(lexer, end);
    } else if (at[0] == '#' && at[1] == '#') {
        end++;
    }
    token.length = (size_t)(end - at);
    token.in_directive = lexer->in_directive;
    token.is_conditional = lexer->conditions.count > 0;
    lexer->line_is_empty = false;
    advance_to(lexer, end);
    return token;
}

bool tokens_read(token_array *tokens, const char *text)
{
    struct lexer lexer = {.at = text, .line = 1, .line_is_empty = true};
    for (skip_blanks(&lexer); *lexer.at; skip_blanks(&lexer)) {
        struct token token = cut_token(&lexer);
        if (lexer.dead_conditions > 0) {
            continue;
        }
        if (token_is(&token, "{") && tokens->count >= 2 &&
            token_is(&tokens->items[tokens->count - 1], "\"C\"") &&
            token_is(&tokens->items[tokens->count - 2], "extern")) {
            tokens->count -= 2; /* what stands within extern "C" { is still outside any function */
            continue;
        }
        lexer.depth -= !token.in_directive && lexer.depth > 0 && token_is(&token, "}");
        token.depth = lexer.depth;
        lexer.depth += !token.in_directive && token_is(&token, "{");
        *ARRAY_PUSH(tokens) = token;
    }
    *ARRAY_PUSH(tokens) = (struct token){.kind = TOKEN_END, .start = lexer.at, .line = lexer.line};
    free(lexer.conditions.items);
    return !lexer.has_stray_quote;
}

void tokens_drop_stray_quotes(char *text)
{
    struct lexer lexer = {.at = text, .line_is_empty = true};
    for (skip_blanks(&lexer); *lexer.at; skip_blanks(&lexer)) {
        lexer.has_stray_quote = false;
        struct token token = cut_token(&lexer);
        char *start = text + (token.start - text);
        for (size_t i = 0; lexer.has_stray_quote && i < token.length; i++) {
            start[i] = (char)(i == 0 ? '`' : strchr("\n\\", start[i]) ? start[i] : ' ');
        }
    }
    free(lexer.conditions.items);
}

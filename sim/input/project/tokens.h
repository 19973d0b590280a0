/* C text cut into tokens, before any preprocessing. It never fails: judging the text is the
 * compiler's job. Comments and `#if 0` blocks yield no tokens. */
#ifndef SIM_INPUT_PROJECT_TOKENS_H
#define SIM_INPUT_PROJECT_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/support/memory.h"

enum token_kind { TOKEN_WORD, TOKEN_STRING, TOKEN_MARK, TOKEN_END }; /* a number is a word */

struct token {
    enum token_kind kind;
    const char *start;
    size_t length;
    unsigned line;
    unsigned depth;    /* of braces; a brace itself counts as outside */
    bool in_directive; /* on a preprocessor line */
    bool opens_directive;
    bool is_conditional; /* under an #if */
};

/* The last token is a TOKEN_END, so it is safe to look one past any other. */
typedef ARRAY(struct token) token_array;

/* False if a quote is not closed on its line, as an apostrophe in a skipped block is not. */
bool tokens_read(token_array *tokens, const char *text);

/* Such a quote is harmless to gcc, but the native build's -fdirectives-only takes all up to the
 * next for a literal. This blanks the rest of its line, and leaves a ` for the compiler to refuse.
 */
void tokens_drop_stray_quotes(char *text);

bool token_is(const struct token *token, const char *spelling);
bool token_equals(const struct token *a, const struct token *b);            /* in spelling */
bool token_is_any(const struct token *token, const char *const *spellings); /* ends with a null */
char *token_copy(const struct token *token);

/* The token that closes the ( or { at `open`, or the TOKEN_END. */
const struct token *token_closer(const struct token *open);

#endif

/* A declaration ends at a semicolon or at a function's body. Its name is the word before its last
 * parameter list, because an earlier list may belong to a macro call with no semicolon. */
#include "sim/input/project/outline.h"

static const char *const inline_words[] = {"inline", "__inline", "__inline__", "__forceinline",
                                           NULL};
static const char *const weak_words[] = {"__weak", "__WEAK", "__weak__", NULL};
static const char *const attribute_words[] = {"__attribute__", "__attribute", "__align",
                                              "__declspec",    "__svc",       NULL};

struct outline_scan {
    struct outline_declaration found;
    const struct token *previous;
    bool past_name; /* after = or [ */
    bool is_typedef;
};

bool outline_is_asm_word(const struct token *token)
{
    static const char *const words[] = {"__asm", "__asm__", "__ASM", "asm", NULL};
    return token_is_any(token, words);
}

bool outline_exports(const struct outline_declaration *declaration)
{
    bool is_variable = !declaration->parameters && !declaration->extern_word;
    return !declaration->static_word && (declaration->body || is_variable);
}

bool outline_is_exclusive(const struct outline_declaration *declaration)
{
    return declaration->body && !declaration->static_word && !declaration->inline_word &&
           !declaration->weak_word && !declaration->name->is_conditional;
}

static void note_word(struct outline_scan *scan, const struct token *word)
{
    struct outline_declaration *found = &scan->found;
    if (token_is(word, "static")) {
        found->static_word = word;
    } else if (token_is(word, "extern")) {
        found->extern_word = word;
    } else if (token_is_any(word, inline_words)) {
        found->inline_word = word;
    } else if (outline_is_asm_word(word)) {
        found->asm_word = word;
    } else if (token_is_any(word, weak_words)) {
        found->weak_word = word;
    } else if (token_is(word, "typedef")) {
        scan->is_typedef = true;
    } else if (!scan->past_name && !token_is_any(word, attribute_words)) {
        found->name = word;
        found->parameters = NULL;
    }
}

static void note_parenthesis(struct outline_scan *scan, const struct token *open)
{
    if (scan->previous && token_is_any(scan->previous, attribute_words)) {
        for (const struct token *word = open, *end = token_closer(open); word != end; word++) {
            if (token_is(word, "weak") || token_is_any(word, weak_words)) {
                scan->found.weak_word = word;
            }
        }
    }
    if (scan->past_name || !scan->found.name || scan->previous != scan->found.name) {
        return;
    }
    if (open[1].kind == TOKEN_WORD && token_is(open + 2, ")") && token_is(open + 3, "(")) {
        scan->found.name = open + 1; /* in parentheses, to hide it from a macro */
        scan->found.parameters = open + 3;
    } else if (!token_is(open + 1, "*")) {
        scan->found.parameters = open;
    } else if (open[2].kind == TOKEN_WORD) { /* a pointer to a function */
        bool is_qualified = token_is(open + 2, "const") || token_is(open + 2, "volatile");
        scan->found.name = open + 2 + is_qualified;
        scan->past_name = true;
    }
}

static void finish(struct outline_scan *scan, declaration_array *declarations)
{
    if (scan->found.name && !scan->is_typedef) {
        *ARRAY_PUSH(declarations) = scan->found;
    }
    *scan = (struct outline_scan){0};
}

/* In `int a = 1, b;` the second name has the keywords of the first. */
static void finish_one_of_several(struct outline_scan *scan, declaration_array *declarations)
{
    struct outline_scan next = {.found = scan->found, .is_typedef = scan->is_typedef};
    next.found.name = next.found.parameters = NULL;
    finish(scan, declarations);
    *scan = next;
}

void outline_read(declaration_array *declarations, const token_array *tokens)
{
    struct outline_scan scan = {0};
    for (const struct token *token = tokens->items; token->kind != TOKEN_END; token++) {
        if (token->in_directive || token->depth > 0 || token_is(token, "}")) {
            continue;
        }
        scan.found.first = scan.found.first ? scan.found.first : token;
        if (token->kind == TOKEN_WORD) {
            note_word(&scan, token);
        } else if (token_is(token, "(")) {
            note_parenthesis(&scan, token);
            token = token_closer(token);
            if (token->kind == TOKEN_END) {
                return;
            }
        } else if (token_is(token, "{") && scan.found.parameters && !scan.past_name) {
            scan.found.body = token;
            finish(&scan, declarations);
        } else if (token_is(token, "{") && !scan.past_name) {
            scan.found.name = NULL; /* it was the tag of a struct or an enum */
        } else if (token_is(token, ";")) {
            finish(&scan, declarations);
        } else if (token_is(token, ",")) {
            finish_one_of_several(&scan, declarations);
        } else if (token_is(token, "=") || token_is(token, "[")) {
            scan.past_name = true;
        }
        scan.previous = token;
    }
}

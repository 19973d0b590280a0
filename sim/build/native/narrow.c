#include "sim/build/native/narrow.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/tokens.h"

struct narrower {
    char *text;
    bool in_system_header;
    bool changed;

    /* The type specifiers since the last other token. C allows them in any order. */
    const struct token *long_word;
    unsigned longs;
    bool has_int, has_double;
};

static void overwrite(struct narrower *narrower, const char *at, const char *with, size_t length)
{
    if (!narrower->in_system_header) {
        memcpy(narrower->text + (at - narrower->text), with, length);
        narrower->changed = true;
    }
}

static void end_specifiers(struct narrower *narrower)
{
    if (narrower->longs == 1 && !narrower->has_double) {
        overwrite(narrower, narrower->long_word->start, narrower->has_int ? "    " : "int ",
                  strlen("long"));
    }
    narrower->longs = 0;
    narrower->has_int = narrower->has_double = false;
}

/* 1UL becomes 1U, and 1L becomes 1. The 5L of 1.5L and the 3L of 1e-3L are tokens too. */
static void narrow_number(struct narrower *narrower, const struct token *number)
{
    const char *start = number->start;
    size_t before = (size_t)(start - narrower->text);
    bool is_exponent = before > 2 && strchr("+-", start[-1]) && strchr("eEpP", start[-2]) &&
                       (isdigit((unsigned char)number[-2].start[0]) || start[-3] == '.');
    if (is_exponent || (before > 0 && start[-1] == '.')) {
        return;
    }
    bool is_hexadecimal = strncasecmp(start, "0x", 2) == 0;
    const char *suffix = start + (is_hexadecimal || strncasecmp(start, "0b", 2) == 0 ? 2 : 0);
    suffix += strspn(suffix, is_hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
    size_t length = (size_t)(start + number->length - suffix);
    if ((length == 1 && tolower((unsigned char)*suffix) == 'l') ||
        (length == 2 && (strncasecmp(suffix, "ul", 2) == 0 || strncasecmp(suffix, "lu", 2) == 0))) {
        overwrite(narrower, suffix, length == 1 ? " " : "U ", length);
    }
}

static void pass_token(struct narrower *narrower, const struct token *token)
{
    static const char *const between[] = {"unsigned", "signed",   "const",   "volatile", "static",
                                          "extern",   "register", "typedef", "_Complex", NULL};
    if (token_is(token, "long")) {
        narrower->long_word = token;
        narrower->longs++;
    } else if (token_is(token, "int")) {
        narrower->has_int = true;
    } else if (token_is(token, "double")) {
        narrower->has_double = true;
    } else if (!token_is_any(token, between)) {
        end_specifiers(narrower);
    }
    if (isdigit((unsigned char)token->start[0])) {
        narrow_number(narrower, token);
    }
}

/* A line marker is `# 12 "file.h" 1 3`, where the flag 3 means a system header. */
static void read_line_marker(struct narrower *narrower, const struct token *hash)
{
    if (isdigit((unsigned char)hash[1].start[0]) && hash[2].kind == TOKEN_STRING) {
        narrower->in_system_header = token_is(hash + 2, "\"<built-in>\"");
        for (const struct token *flag = hash + 3; flag->in_directive && !flag->opens_directive;
             flag++) {
            narrower->in_system_header |= token_is(flag, "3");
        }
    }
}

bool narrow_long(char *source)
{
    struct narrower narrower = {.text = source};
    token_array tokens = {0};
    (void)tokens_read(&tokens, source);
    for (const struct token *token = tokens.items; token->kind != TOKEN_END; token++) {
        pass_token(&narrower, token);
        if (token->opens_directive) {
            read_line_marker(&narrower, token);
        } else if (token->in_directive && !token[1].in_directive) {
            end_specifiers(&narrower); /* a macro's text does not run into the next line */
        }
    }
    end_specifiers(&narrower);
    free(tokens.items);
    return narrower.changed;
}

bool narrow_wide_literals(char *source)
{
    token_array tokens = {0};
    bool changed = false;
    (void)tokens_read(&tokens, source);
    for (const struct token *token = tokens.items; token->kind != TOKEN_END; token++) {
        if (token_is(token, "L") && token[1].kind == TOKEN_STRING &&
            token[1].start == token->start + 1) {
            source[token->start - source] = 'U';
            changed = true;
        }
    }
    free(tokens.items);
    return changed;
}

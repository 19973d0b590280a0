#include "sim/build/native/narrow.h"

#include <ctype.h>
#include <string.h>

#include "sim/support/memory.h"

struct narrower {
    bool in_system_header;
    bool changed;

    /* The type specifiers since the last other token. C allows them in any order. */
    char *long_word;
    unsigned longs;
    bool has_int, has_double;
};

static bool is_word_character(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '$' || (unsigned char)c >= 0x80;
}

static bool word_is(const char *word, size_t length, const char *keyword)
{
    return strlen(keyword) == length && memcmp(word, keyword, length) == 0;
}

static void end_specifiers(struct narrower *narrower)
{
    if (narrower->longs == 1 && !narrower->has_double && !narrower->in_system_header) {
        memcpy(narrower->long_word, narrower->has_int ? "    " : "int ", strlen("long"));
        narrower->changed = true;
    }
    narrower->longs = 0;
    narrower->has_int = narrower->has_double = false;
}

static bool may_stand_between_specifiers(const char *word, size_t length)
{
    static const char *const keywords[] = {"unsigned", "signed",   "const",   "volatile", "static",
                                           "extern",   "register", "typedef", "_Complex"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (word_is(word, length, keywords[i])) {
            return true;
        }
    }
    return false;
}

static char *pass_word(struct narrower *narrower, char *word)
{
    size_t length = 0;
    while (is_word_character(word[length])) {
        length++;
    }
    if (word_is(word, length, "long")) {
        narrower->long_word = word;
        narrower->longs++;
    } else if (word_is(word, length, "int")) {
        narrower->has_int = true;
    } else if (word_is(word, length, "double")) {
        narrower->has_double = true;
    } else if (!may_stand_between_specifiers(word, length)) {
        end_specifiers(narrower);
    }
    return word + length;
}

/* 1UL becomes 1U, and 1L becomes 1. */
static char *pass_number(struct narrower *narrower, char *number)
{
    char *end = number;
    while (is_word_character(*end) || *end == '.' ||
           ((*end == '+' || *end == '-') && strchr("eEpP", end[-1]))) {
        end++;
    }
    bool is_hexadecimal = number[0] == '0' && tolower((unsigned char)number[1]) == 'x';
    bool is_binary = number[0] == '0' && tolower((unsigned char)number[1]) == 'b';
    char *suffix = number + (is_hexadecimal || is_binary ? 2 : 0);
    suffix += strspn(suffix, is_hexadecimal ? "0123456789abcdefABCDEF" : "0123456789");
    size_t length = (size_t)(end - suffix);
    bool is_long = length == 1 && tolower((unsigned char)*suffix) == 'l';
    bool is_unsigned_long =
        length == 2 && (strncasecmp(suffix, "ul", 2) == 0 || strncasecmp(suffix, "lu", 2) == 0);
    if ((is_long || is_unsigned_long) && !narrower->in_system_header) {
        memcpy(suffix, is_long ? " " : "U ", length);
        narrower->changed = true;
    }
    return end;
}

/* Ends after `closer`, or before a line break that no backslash continues. */
static char *pass_until(char *at, char closer)
{
    for (; *at && *at != '\n'; at++) {
        if (*at == closer) {
            return at + 1;
        }
        at += at[0] == '\\' && at[1];
    }
    return at;
}

/* A line marker is `# 12 "file.h" 1 3`, where the flag 3 means a system header. */
static void read_line_marker(struct narrower *narrower, char *line)
{
    end_specifiers(narrower);
    char *name = line + strcspn(line, "\"\n");
    if (line[1] == ' ' && isdigit((unsigned char)line[2]) && *name == '"') {
        const char *flags = pass_until(name + 1, '"');
        narrower->in_system_header = memchr(flags, '3', strcspn(flags, "\n")) ||
                                     strncmp(name, "\"<built-in>", strlen("\"<built-in>")) == 0;
    }
}

static char *pass_token(struct narrower *narrower, char *at)
{
    if (at[0] == '/' && at[1] == '*') {
        char *end = strstr(at + 2, "*/");
        return end ? end + 2 : at + strlen(at);
    }
    if (at[0] == '/' && at[1] == '/') {
        return pass_until(at, '\n');
    }
    if (at[0] == '\\' && at[1] == '\n') {
        return at + 2;
    }
    if (isspace((unsigned char)*at)) {
        return at + 1;
    }
    if (is_word_character(*at) && !isdigit((unsigned char)*at)) {
        return pass_word(narrower, at);
    }
    end_specifiers(narrower);
    if (*at == '"' || *at == '\'') {
        return pass_until(at + 1, *at);
    }
    bool is_number = isdigit((unsigned char)at[*at == '.']);
    return is_number ? pass_number(narrower, at) : at + 1;
}

bool narrow_long(char *source)
{
    struct narrower narrower = {0};
    bool in_directive = false;
    for (char *at = source; *at; at = pass_token(&narrower, at)) {
        if (*at == '#' && (at == source || at[-1] == '\n')) {
            read_line_marker(&narrower, at);
            in_directive = true;
        } else if (*at == '\n' &&
                   in_directive) { /* a macro's text does not run into the next line */
            end_specifiers(&narrower);
            in_directive = false;
        }
    }
    end_specifiers(&narrower);
    return narrower.changed;
}

bool narrow_drop_stray_quotes(char *source)
{
    struct narrower narrower = {.in_system_header = true}; /* so that nothing is narrowed */
    bool found = false;
    for (char *at = source, *end = NULL; *at; at = end) {
        end = pass_token(&narrower, at);
        if ((*at == '"' || *at == '\'') && (end == at + 1 || end[-1] != *at)) {
            found = true;
            *at++ = '`';
            for (; at < end; at++) {
                if (!strchr("\n\\", *at)) {
                    *at = ' ';
                }
            }
        }
    }
    return found;
}

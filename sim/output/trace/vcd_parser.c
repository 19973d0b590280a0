/* A VCD is a row of words, and the line of each is kept for messages. */
#include "sim/output/trace/vcd_parser.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/trace/printable.h"

bool vcd_fail(struct vcd_parser *parser, const char *format, ...)
{
    if (!parser->failed) {
        char cause[256];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(cause, sizeof cause, format, arguments);
        va_end(arguments);
        char *printable = printable_copy(cause);
        error_set(parser->error, "%s:%zu: %s", parser->name, parser->line, printable);
        free(printable);
    }
    parser->failed = true;
    return false;
}

static bool is_blank(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

bool vcd_next_word(struct vcd_parser *parser)
{
    int c = getc_unlocked(parser->stream);
    for (; is_blank(c); c = getc_unlocked(parser->stream)) {
        parser->next_line += c == '\n';
    }
    if (c == EOF) {
        return ferror(parser->stream) && vcd_fail(parser, "cannot read: %s", strerror(errno));
    }
    parser->line = parser->next_line;
    size_t length = 0;
    for (; c != EOF && !is_blank(c); c = getc_unlocked(parser->stream)) {
        if (c == '\0') {
            return vcd_fail(parser, "a zero byte; a VCD is plain text");
        }
        if (length == VCD_LONGEST_WORD) {
            return vcd_fail(parser, "a word of more than %d characters", VCD_LONGEST_WORD);
        }
        parser->word[length++] = (char)c;
    }
    parser->next_line += c == '\n';
    parser->word[length] = '\0';
    return true;
}

bool vcd_read_section(struct vcd_parser *parser, struct text *text)
{
    size_t first_line = parser->line;
    while (vcd_next_word(parser)) {
        if (strcmp(parser->word, "$end") == 0) {
            parser->line = first_line;
            return true;
        }
        text_append(text, text->length ? " " : "");
        text_append(text, parser->word);
    }
    parser->line = first_line;
    return vcd_fail(parser, "the section that starts here has no $end");
}

bool vcd_parse_number(const char *digits, uint64_t *number)
{
    *number = 0;
    for (const char *at = digits; *at; at++) {
        if (*at < '0' || *at > '9' || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *at - '0', number)) {
            return false;
        }
    }
    return *digits != '\0';
}

bool vcd_skip_sigrok_line(struct vcd_parser *parser)
{
    const char *word = parser->word;
    bool has_more = parser->next_line == parser->line;
    int next = has_more ? ungetc(getc_unlocked(parser->stream), parser->stream) : EOF;
    bool is_analog = word[strlen(word) - 1] == ':' && (next == '-' || isdigit(next));
    if (!is_analog && strcmp(word, "META") != 0 && strncmp(word, "FRAME-", strlen("FRAME-")) != 0) {
        return false;
    }
    while (has_more && (next = getc_unlocked(parser->stream)) != EOF && next != '\n') {
    }
    parser->next_line += has_more;
    return true;
}

/* The three assemblers rank their operators differently. `4 + 4 | 4` is 12 to Keil's and TI's,
 * and 8 to GNU's; `21 << 2 - 1` is 42 to TI's, and 83 to the others. Parentheses make GNU's agree.
 */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/translator.h"

#define BLANKS " \t"

enum { MAX_LENGTH = 400 };

/* A lower rank binds less tightly. Longer spellings come first. */
static const struct binary_operator {
    const char *spelling;
    int keil_rank, ti_rank;
} operators[] = {
    {"||", 1, 1}, {"&&", 1, 2}, {"<<", 4, 8}, {">>", 4, 8}, {"==", 2, 6},
    {"!=", 2, 6}, {"<>", 2, 6}, {"<=", 2, 7}, {">=", 2, 7}, {"<", 2, 7},
    {">", 2, 7},  {"|", 3, 3},  {"^", 3, 4},  {"&", 3, 5},  {"+", 3, 9},
    {"-", 3, 9},  {"*", 5, 10}, {"/", 5, 10}, {"%", 5, 10},
};

static const struct binary_operator *operator_at(const char *at)
{
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (strncmp(at, operators[i].spelling, strlen(operators[i].spelling)) == 0) {
            return &operators[i];
        }
    }
    return NULL;
}

static const char *past_parentheses(const char *at, const char *end)
{
    int depth = 0;
    do {
        depth += (*at == '(') - (*at == ')');
    } while (++at < end && depth > 0);
    return at;
}

/* The operator outside all parentheses that is applied last, or null. */
static const char *find_last_applied(const char *start, const char *end, bool is_ti)
{
    const char *last = NULL;
    int lowest = 0;
    bool follows_value = false;
    for (const char *at = start; at < end;) {
        const struct binary_operator *found = operator_at(at);
        int rank = !found ? 0 : is_ti ? found->ti_rank : found->keil_rank;
        if (found && follows_value && (!last || rank <= lowest)) {
            last = at;
            lowest = rank;
        }
        follows_value = strchr(BLANKS "~", *at) ? follows_value : !found && *at != '!';
        at = found ? at + strlen(found->spelling) : past_parentheses(at, end);
    }
    return last;
}

static void write_grouped(struct text *out, const char *start, const char *end, bool is_ti)
{
    const char *split = find_last_applied(start, end, is_ti);
    const char *open = start < end ? memchr(start, '(', (size_t)(end - start)) : NULL;
    if (split) {
        const char *spelling = operator_at(split)->spelling;
        text_append(out, "(");
        write_grouped(out, start, split, is_ti);
        text_append(out, spelling);
        write_grouped(out, split + strlen(spelling), end, is_ti);
        text_append(out, ")");
    } else if (open) {
        const char *after = past_parentheses(open, end);
        text_append_n(out, start, (size_t)(open + 1 - start));
        const char *close = after - (after > open + 1 && after[-1] == ')');
        write_grouped(out, open + 1, close, is_ti);
        text_append_n(out, close, (size_t)(after - close));
        write_grouped(out, after, end, is_ti);
    } else if (start < end) {
        text_append_n(out, start, (size_t)(end - start));
    }
}

void translator_write_in_order(struct text *out, const char *operands, bool is_ti)
{
    for (const char *at = operands; *at;) {
        size_t lead = strspn(at, BLANKS ",[]#=");
        size_t length = strcspn(at + lead, ",[]#");
        char *expression = string_copy_n(at + lead, length);
        text_append_n(out, at, lead);
        if (length < MAX_LENGTH && strpbrk(expression, "&|^<>") && !strpbrk(expression, "{}:")) {
            write_grouped(out, expression, expression + length, is_ti);
        } else {
            text_append(out, expression);
        }
        at += lead + length;
        free(expression);
    }
}

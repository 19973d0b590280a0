/* Every cell is written with its comma, and the end of the row takes the place of the last. */
#include "sim/support/csv.h"

#include <math.h>
#include <string.h>

void csv_text(struct text *out, const char *text)
{
    const char *start = text + strspn(text, " ");
    bool is_formula = *start && strchr("=+-@\t\r", *start);
    const char *quote = strpbrk(text, ",;\"\r\n") ? "\"" : "";
    text_printf(out, "%s%s", quote, is_formula ? "'" : "");
    for (const char *at = text; *at; at++) {
        text_append_n(out, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    }
    text_printf(out, "%s,", quote);
}

void csv_number(struct text *out, double number)
{
    if (!isnan(number)) {
        text_printf(out, "%.15g", number);
    }
    text_append(out, ",");
}

void csv_end_row(struct text *out)
{
    out->bytes[out->length - 1] = '\r';
    text_append(out, "\n");
}

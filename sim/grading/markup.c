#include "sim/grading/markup.h"

#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

/* XML has no way to write most control characters, nor U+FFFE and U+FFFF. */
static void append_escaped(struct text *out, const char *text)
{
    for (const char *at = text; *at; at++) {
        if (strchr("<>&\"'", *at)) {
            text_printf(out, "&#%d;", *at);
        } else if ((unsigned char)*at < ' ' && !strchr("\t\n\r", *at)) {
            text_printf(out, "\\x%02x", (unsigned)*at);
        } else if (strncmp(at, "\xEF\xBF\xBE", 3) == 0 || strncmp(at, "\xEF\xBF\xBF", 3) == 0) {
            text_append(out, REPLACEMENT_CHARACTER);
            at += 2;
        } else {
            text_append_n(out, at, 1);
        }
    }
}

void markup_printf(struct text *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            text_append_n(out, at, 1);
        } else if (*++at == 's') {
            append_escaped(out, va_arg(arguments, const char *));
        } else {
            text_printf(out, "%.10g", va_arg(arguments, double));
        }
    }
    va_end(arguments);
}

void markup_base64(struct text *out, const void *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const uint8_t *data = bytes;
    for (size_t i = 0; i < size; i += 3) {
        size_t count = size - i < 3 ? size - i : 3;
        uint32_t group = 0;
        for (size_t j = 0; j < count; j++) {
            group |= (uint32_t)data[i + j] << (16 - 8 * j);
        }
        for (size_t j = 0; j < 4; j++) {
            text_append_n(out, j <= count ? &digits[group >> (18 - 6 * j) & 63] : "=", 1);
        }
    }
}

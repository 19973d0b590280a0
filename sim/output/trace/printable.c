#include "sim/output/trace/printable.h"

#include <stdbool.h>
#include <stdint.h>

#include "sim/support/text.h"

/* The length of the multi-byte character here, or 0 if XML would not take it as one. */
static size_t sequence_length(const unsigned char *bytes)
{
    static const uint32_t smallest[] = {0, 0, 0xA0, 0x800, 0x10000};
    size_t length = *bytes >= 0xF8 ? 0 : *bytes >= 0xF0 ? 4 : *bytes >= 0xE0 ? 3 : 2;
    uint32_t code = *bytes & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    bool reserved = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
    return *bytes >= 0xC0 && code >= smallest[length] && code <= 0x10FFFF && !reserved ? length : 0;
}

char *printable_copy(const char *string)
{
    struct text text = {0};
    text_append(&text, "");
    const unsigned char *at = (const unsigned char *)(string ? string : "");
    while (*at) {
        size_t length = *at >= ' ' && *at <= '~' ? 1 : sequence_length(at);
        if (length) {
            text_append_n(&text, (const char *)at, length);
        } else if (*at >= 0xA0) {
            text_printf(&text, "%c%c", 0xC0 | *at >> 6, 0x80 | (*at & 0x3F));
        } else {
            text_append(&text, " ");
        }
        at += length ? length : 1;
    }
    return text_take(&text);
}

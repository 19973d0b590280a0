/* A byte-order mark decides the encoding. Without one, the first character of JSON is ASCII, so
 * its zero bytes give UTF-16 away; and what is not UTF-8 was saved as Windows-1252. */
#include "sim/input/scenario/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "sim/support/memory.h"

#define WESTERN "WINDOWS-1252"

/* UTF-32LE's mark begins with UTF-16LE's, so it comes first. */
static const struct {
    const char *bytes;
    size_t size;
    const char *encoding;
} marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xEF\xBB\xBF", 3, "UTF-8"},
    {"\xFF\xFE", 2, "UTF-16LE"},     {"\xFE\xFF", 2, "UTF-16BE"},
};

static bool convert(const char *from, const char *to, const char *bytes, size_t size,
                    struct text *result)
{
    iconv_t converter = iconv_open(to, from);
    if (converter == (iconv_t)-1) {
        return false;
    }
    char *in = (char *)bytes;
    bool valid = true;
    while (size > 0 && valid) {
        char chunk[4096];
        char *out = chunk;
        size_t room = sizeof chunk;
        valid = iconv(converter, &in, &size, &out, &room) != (size_t)-1 || errno == E2BIG;
        text_append_n(result, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    return valid;
}

static size_t sequence_length(const unsigned char *at, size_t size)
{
    size_t length = *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC2 ? 2 : 0;
    for (size_t i = 1; i < length; i++) {
        if (i == size || (at[i] & 0xC0) != 0x80) {
            return 0;
        }
    }
    return length;
}

/* One damaged byte must not turn all of a UTF-8 file's accents into other letters. */
static bool is_mostly_utf8(const unsigned char *bytes, size_t size)
{
    size_t sequences = 0;
    size_t strays = 0;
    for (size_t i = 0; i < size;) {
        size_t length = sequence_length(bytes + i, size - i);
        sequences += length > 0;
        strays += length == 0 && bytes[i] >= 0x80;
        i += length > 0 ? length : 1;
    }
    return strays == 0 || sequences > strays;
}

static const char *detect(const char *bytes, size_t size, size_t *mark_size)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (size >= marks[i].size && memcmp(bytes, marks[i].bytes, marks[i].size) == 0) {
            *mark_size = marks[i].size;
            return marks[i].encoding;
        }
    }
    if (size >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return is_mostly_utf8((const unsigned char *)bytes, size) ? "UTF-8" : WESTERN;
}

bool encoding_is_guessed(const void *bytes, size_t size)
{
    size_t skip = 0;
    return strcmp(detect(bytes, size, &skip), WESTERN) == 0;
}

/* No Western word has four accented letters in a row. In UTF-8, each of them starts with C2 or C3.
 */
const char *encoding_find_garble(const char *utf8)
{
    enum { RUN = 4 };
    for (const char *start = utf8; *start; start++) {
        size_t length = 0;
        while (length < RUN && ((unsigned char)start[2 * length] & 0xFE) == 0xC2) {
            length++;
        }
        if (length == RUN) {
            return start;
        }
    }
    return NULL;
}

const char *encoding_to_utf8(const void *bytes, size_t size, struct text *utf8)
{
    size_t skip = 0;
    const char *encoding = detect(bytes, size, &skip);
    if (size > skip && !convert(encoding, "UTF-8", (const char *)bytes + skip, size - skip, utf8)) {
        return "this is not valid text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8";
    }
    if (strlen(text_string(utf8)) != utf8->length) {
        return "a zero byte: this is not a text file";
    }
    return NULL;
}

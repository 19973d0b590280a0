/* The user's text stays text: nothing in it can end a literal or a comment, or splice a line. */
#include "sim/input/scenario/writer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void write_line(struct c_writer *writer, const char *format, ...)
{
    char *line = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&line, format, arguments);
    va_end(arguments);
    if (length <= 0) {
        abort();
    }
    writer->depth -= line[0] == '}';
    text_printf(&writer->text, "%*s%s\n", (int)writer->depth * 4, "", line);
    writer->depth += line[length - 1] == '{';
    *ARRAY_PUSH(&writer->sources) = writer->source;
    free(line);
}

void write_text(struct c_writer *writer, const char *text)
{
    text_append(&writer->text, text);
    for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n')) {
        *ARRAY_PUSH(&writer->sources) = NULL;
    }
}

void write_gap(struct c_writer *writer)
{
    size_t length = writer->text.length;
    if (length >= 2 && writer->text.bytes[length - 2] != '\n') {
        write_text(writer, "\n");
    }
}

const char *c_literal(struct json *json, const char *text)
{
    static const char plain[] = "\n\r\t\"\\";
    static const char escaped[] = "nrt\"\\";
    struct text literal = {0};
    text_append(&literal, "\"");
    for (const char *at = text; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        const char *special = strchr(plain, byte);
        if (special) {
            text_printf(&literal, "\\%c", escaped[special - plain]);
        } else if (byte < ' ' || byte > '~' || (byte == '?' && at[1] == '?')) {
            text_printf(&literal, "\\%03o", byte);
        } else {
            text_append_n(&literal, at, 1);
        }
    }
    text_append(&literal, "\"");
    return json_keep(json, text_take(&literal));
}

/* Anything outside ASCII is dropped too, since it could turn the direction of the text. */
const char *c_comment(struct json *json, const char *text)
{
    struct text comment = {0};
    for (const char *at = text; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        if (byte >= ' ' && byte <= '~') {
            text_append_n(&comment, at, 1);
        } else if ((byte & 0xC0) != 0x80) {
            text_append(&comment, "_");
        }
        if (!strncmp(at, "*/", 2) || !strncmp(at, "/*", 2) || !strncmp(at, "??", 2)) {
            text_append(&comment, " ");
        }
    }
    return json_keep(json, text_take(&comment));
}

/* gcc runs in the C locale, so its lines read "FILE:LINE:COLUMN: error: MESSAGE". */
#include "sim/input/project/complaints.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/path.h"

/* The colon before the number that ends at `end`, or null. */
static const char *colon_before(const char *line, const char *end)
{
    const char *at = end;
    while (at > line && isdigit((unsigned char)at[-1])) {
        at--;
    }
    return at < end && at > line && at[-1] == ':' ? at - 1 : NULL;
}

static void add_error(struct complaints *complaints, const char *line, const char *place_end,
                      const char *message)
{
    const char *last = colon_before(line, place_end);
    const char *colon = last && colon_before(line, last) ? colon_before(line, last) : last;
    if (colon) {
        char *path = string_copy_n(line, (size_t)(colon - line));
        *ARRAY_PUSH(&complaints->errors) = (struct complaint){
            path_absolute(path), (unsigned)strtoul(colon + 1, NULL, 10), string_copy(message)};
        free(path);
    }
}

void complaints_read(struct complaints *complaints, const char *text)
{
    complaints->text = text ? text : "";
    char *copy = string_copy(complaints->text);
    const char *message = NULL; /* of the error that a note would belong to */
    for (char *rest = copy; rest;) {
        const char *line = strsep(&rest, "\n");
        const char *fatal = strstr(line, ": fatal error: ");
        const char *error = fatal ? fatal : strstr(line, ": error: ");
        const char *note = strstr(line, ": note: in ");
        if (error) {
            message = strstr(error, "error: ") + strlen("error: ");
            add_error(complaints, line, error, message);
        } else if (note && message) {
            add_error(complaints, line, note, message);
        } else if (strstr(line, ": warning: ")) {
            message = NULL;
        }
    }
    free(copy);
}

void complaints_free(struct complaints *complaints)
{
    for (size_t i = 0; i < complaints->errors.count; i++) {
        free(complaints->errors.items[i].path);
        free(complaints->errors.items[i].message);
    }
    free(complaints->errors.items);
}

bool complaints_say(const struct complaints *complaints, const char *format, ...)
{
    char phrase[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(phrase, sizeof phrase, format, arguments);
    va_end(arguments);
    return strstr(complaints->text, phrase) != NULL;
}

bool complaints_point_at(const struct complaints *complaints, const char *path, unsigned first_line,
                         unsigned last_line, const char *phrase)
{
    bool found = false;
    for (size_t i = 0; i < complaints->errors.count && !found; i++) {
        const struct complaint *error = &complaints->errors.items[i];
        if (error->line >= first_line && error->line <= last_line &&
            strstr(error->message, phrase)) {
            char *absolute = path_absolute(path);
            found = strcmp(absolute, error->path) == 0;
            free(absolute);
        }
    }
    return found;
}

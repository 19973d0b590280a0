#include "sim/build/warnings.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/memory.h"

enum warnings_filter warnings_ask(struct string_list *arguments)
{
    enum warnings_filter filter = WARNINGS_WITH_MISTAKES;
    for (size_t i = 0; i < arguments->count; i++) {
        if (strcmp(arguments->items[i], "-w") == 0) { /* which nothing after it can undo */
            free(arguments->items[i]);
            arguments->items[i] = string_copy("-Wno-error");
            filter = WARNINGS_ONLY_MISTAKES;
        }
    }
    STRING_LIST_ADD(arguments, "-Wparentheses", "-Wreturn-type", "-Wuninitialized",
                    "-Wno-maybe-uninitialized");
    return filter;
}

static bool is_wanted(enum warnings_filter filter, const char *warning)
{
    static const char *const mistakes[] = {"assignment used as truth value",
                                           "control reaches end of non-void function",
                                           "is used uninitialized"};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        if (strstr(warning, mistakes[i])) {
            return true;
        }
    }
    return filter == WARNINGS_WITH_MISTAKES && !strstr(warning, "[-Wparentheses]");
}

/* A message is its headings, such as "In function 'f':", its own line, and the source lines and
 * notes below that. gcc gives a heading only once, so one that is left out waits for the next. */
void warnings_filter(enum warnings_filter filter, struct text *messages)
{
    if (filter == WARNINGS_UNFILTERED || messages->length == 0) {
        return;
    }
    char *all = text_take(messages);
    struct text headings = {0};
    bool keeps = true;
    bool is_in_headings = false;
    for (char *rest = all; rest && *rest;) {
        const char *line = strsep(&rest, "\n");
        size_t length = strlen(line);
        bool is_quote = line[0] == ' ' && line[strspn(line, " 0123456789+")] == '|';
        bool is_warning =
            !is_quote && strcasestr(line, ": warning: "); /* the assembler's has a W */
        bool is_note = !is_quote && strstr(line, ": note: ");
        bool is_heading = !is_quote && !is_warning && !is_note && !strstr(line, "error: ") &&
                          length > 0 && strchr(":,", line[length - 1]);
        if (is_heading && !is_in_headings) {
            text_free(&headings);
        }
        is_in_headings = is_heading;
        if (is_heading) {
            text_printf(&headings, "%s\n", line);
            continue;
        }
        keeps = is_quote || is_note ? keeps : !is_warning || is_wanted(filter, line);
        if (keeps) {
            text_printf(messages, "%s%s\n", text_string(&headings), line);
            text_free(&headings);
        }
    }
    text_free(&headings);
    free(all);
}

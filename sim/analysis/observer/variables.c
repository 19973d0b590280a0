#include "sim/analysis/observer/variables.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/nearest.h"
#include "sim/support/text.h"

struct candidate {
    const struct symbol *symbol;
    const char *source;
};

struct candidates {
    struct candidate *items;
    size_t count, capacity;
};

static const char *after_file(const char *path)
{
    const char *colon = strchr(path, ':');
    return colon ? colon + 1 : path;
}

size_t variables_name_length(const char *path)
{
    const char *name = after_file(path);
    return (size_t)(name - path) + strcspn(name, ".[");
}

static bool is_separator(char character)
{
    return character == '/' || character == '\\';
}

/* "uart.c" and "drivers/uart.c" both stand for "/home/me/drivers/uart.c". */
static bool path_ends_with(const char *source, const char *file)
{
    size_t length = strlen(source);
    size_t wanted = strlen(file);
    return wanted <= length && strcmp(source + length - wanted, file) == 0 &&
           (wanted == length || is_separator(source[length - wanted - 1]));
}

/* Lower is better. gcc calls a function's static variable "name.0". */
static int rank_of(const struct subject *subject, struct candidate candidate)
{
    if (!candidate.symbol->file) {
        return 0;
    }
    return 1 + 2 * subject_is_library_file(subject, candidate.source) +
           (strchr(candidate.symbol->name, '.') != NULL);
}

/* The best variables of that name, in `file` unless that is null. */
static struct candidates find_candidates(const struct subject *subject, const char *file,
                                         const char *name)
{
    struct candidates best = {0};
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        size_t length = strcspn(symbol->name, ".");
        if (symbol->is_function || strncmp(symbol->name, name, length) != 0 || name[length]) {
            continue;
        }
        const char *source = symbols_source(subject->symbols, symbol);
        source = source ? source : symbol->file;
        struct candidate found = {symbol, source ? source : ""};
        int order = best.count > 0 ? rank_of(subject, found) - rank_of(subject, best.items[0]) : 0;
        if (order <= 0 && (!file || path_ends_with(found.source, file))) {
            best.count = order < 0 ? 0 : best.count;
            *ARRAY_PUSH(&best) = found;
        }
    }
    return best;
}

/* The shortest end of a candidate's path that no other has; null if another is in the same file. */
static const char *distinct_file(const struct candidates *candidates, size_t index)
{
    const char *source = candidates->items[index].source;
    for (size_t start = strlen(source); start-- > 0;) {
        bool is_distinct = start == 0 || is_separator(source[start - 1]);
        for (size_t i = 0; is_distinct && i < candidates->count; i++) {
            is_distinct =
                i == index || !path_ends_with(candidates->items[i].source, source + start);
        }
        if (is_distinct) {
            return source + start;
        }
    }
    return NULL;
}

static void explain_ambiguity(const struct candidates *candidates, const char *name,
                              struct error *error)
{
    struct text choices = {0};
    for (size_t i = 0; i < candidates->count; i++) {
        const char *file = distinct_file(candidates, i);
        if (file) {
            text_printf(&choices, "%s\"%s:%s\"", choices.length ? " or " : "write ", file, name);
        }
    }
    error_set(error, "the program has %zu variables called \"%s\"; %s", candidates->count, name,
              choices.length ? text_string(&choices) : "rename the one that you mean");
    text_free(&choices);
}

static void explain_absence(const struct subject *subject, const char *file, const char *name,
                            struct error *error)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; i < count && !file; i++) {
        if (!all[i].is_function) {
            nearest_offer(&nearest, all[i].name);
        }
    }
    if (nearest.best) {
        error_set(error, "the program has no variable \"%s\"; did you mean \"%s\"?", name,
                  nearest.best);
    } else {
        error_set(error, "the program has no variable \"%s\"%s%s", name, file ? " in " : "",
                  file ? file : "");
    }
}

enum variable_search variables_find(const struct subject *subject, const char *path,
                                    struct symbol_place *place, struct error *error)
{
    const char *start = after_file(path);
    char *file = start > path ? string_copy_n(path, (size_t)(start - path) - 1) : NULL;
    char *name = string_copy_n(start, strcspn(start, ".["));
    struct candidates candidates = find_candidates(subject, file, name);
    enum variable_search result = VARIABLE_MISSING;
    if (candidates.count == 0) {
        explain_absence(subject, file, name, error);
    } else if (candidates.count > 1) {
        explain_ambiguity(&candidates, name, error);
        result = VARIABLE_AMBIGUOUS;
    } else if (symbols_place(subject->symbols, candidates.items[0].symbol, path,
                             start + strlen(name), place, error)) {
        result = VARIABLE_FOUND;
    }
    free(candidates.items);
    free(name);
    free(file);
    return result;
}

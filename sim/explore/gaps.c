#include "sim/explore/gaps.h"

#include <string.h>

/* Is a part of this type, or the whole, a structure of that size? */
static bool has_structure(const struct type *type, uint32_t size)
{
    if (!type || type->size < size) {
        return false;
    }
    bool has = type->kind == TYPE_STRUCT && type->size == size;
    for (uint32_t i = 0; type->kind == TYPE_STRUCT && i < type->count; i++) {
        has |= has_structure(type->members[i].type, size);
    }
    return has || (type->kind == TYPE_ARRAY && has_structure(type->element, size));
}

/* The copy itself is not seen, so the variable may not yet be known to be shared. */
static bool may_copy_written_data(const struct subject *subject, const struct sharing *sharing,
                                  const struct type *copied)
{
    size_t count = 0;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    bool is_wide = copied && copied->kind == TYPE_STRUCT && copied->size > sizeof(uint32_t);
    for (const struct symbol *symbol = all; is_wide && symbol < all + count; symbol++) {
        if (!symbol->is_function && symbol->size >= copied->size &&
            sharing_is_used(sharing, symbol->address, symbol->size) &&
            has_structure(symbols_type(subject->symbols, symbol), copied->size)) {
            return true;
        }
    }
    return false;
}

void gaps_find_hidden_copies(const struct subject *subject, const struct sharing *sharing,
                             struct string_list *calls)
{
    size_t count = 0;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count && strcmp(subject->engine, "native") == 0; i++) {
        const char *source = all[i].is_function ? symbols_source(subject->symbols, &all[i]) : NULL;
        const struct type *type = source && !subject_is_library_file(subject, source)
                                      ? symbols_type(subject->symbols, &all[i])
                                      : NULL;
        bool copies = type && may_copy_written_data(subject, sharing, type->element);
        for (uint32_t j = 0; type && j < type->count; j++) {
            copies = copies || may_copy_written_data(subject, sharing, type->members[j].type);
        }
        if (copies) {
            string_list_take(calls, string_format("the copy of a structure for %s", all[i].name));
        }
    }
}

static bool is_users_handler(const struct subject *subject, unsigned exception)
{
    uint32_t handler = subject_handler(subject, exception);
    return handler && !subject_is_library(subject, handler);
}

void gaps_list(const struct subject *subject, const struct survey *survey,
               const struct discoveries *discoveries, struct string_list *gaps)
{
    for (size_t i = 0; i < discoveries->opaque_calls.count; i++) {
        string_list_take(gaps,
                         string_format("No interrupt came inside %s, which uses shared data and "
                                       "is one step on the native engine; use --engine firmware.",
                                       discoveries->opaque_calls.items[i]));
    }
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        if (survey->is_silent[i] && is_users_handler(subject, i)) {
            string_list_take(
                gaps, string_format("%s is enabled, but nothing in this run makes it come, so its "
                                    "handler was not tried; give it an input or more --duration.",
                                    board_exception_name(i)));
        }
    }
    const struct symbol *allocator = symbols_find(subject->symbols, "malloc");
    if (survey->shares_malloc && subject->scenario->project &&
        subject_is_library(subject, allocator->address)) {
        string_list_add(gaps,
                        "Two threads or handlers call malloc. ticklab's own masks interrupts, "
                        "and the one that the project is built with may need a lock.");
    }
    if (discoveries->has_more_races) {
        string_list_take(gaps,
                         string_format("Races beyond the first %u are not told.", MOST_RACES_TOLD));
    }
}

#include "sim/analysis/races/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"

enum { REGISTER_NAME_BYTES = 96, LARGEST_SOURCE = 1 << 24 };

/* On the board a thread's stack is part of an array, whose name would say nothing. */
static bool is_on_a_threads_stack(const struct observation *observation, uint32_t address)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->stack_top - address - 1 < thread->stack_size) {
            return true;
        }
    }
    return false;
}

void race_find_pointer(const struct observation *observation, struct race *race)
{
    const struct subject *subject = &observation->subject;
    race->is_nameless = !race->is_register && (!symbols_at(subject->symbols, race->address) ||
                                               is_on_a_threads_stack(observation, race->address));
    size_t count = 0;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (const struct symbol *symbol = all; race->is_nameless && symbol < all + count; symbol++) {
        uint32_t offset = race->address - (uint32_t)subject_read(subject, symbol->address, 4);
        bool may_point = !symbol->is_function && symbol->size == subject->cpu->pointer_size;
        const struct type *type = may_point ? symbols_type(subject->symbols, symbol) : NULL;
        if (type && type->kind == TYPE_POINTER && type->element && offset < type->element->size) {
            race->pointer = symbol;
            race->pointer_offset = offset;
            return;
        }
    }
}

static char *name_by_pointer(const struct subject *subject, const struct race *race)
{
    const struct type *type = symbols_type(subject->symbols, race->pointer)->element;
    char *pointer = subject_name(subject, race->pointer->address, race->pointer->size);
    const char *member = NULL;
    for (uint32_t i = 0; type->kind == TYPE_STRUCT && i < type->count; i++) {
        const struct type_member *next = &type->members[i];
        if (race->pattern != RACE_TORN && race->pointer_offset - next->offset < next->type->size) {
            member = next->name;
        }
    }
    char *name = member ? string_format("%s->%s", pointer, member) : string_format("*%s", pointer);
    free(pointer);
    return name;
}

char *race_variable_name(const struct subject *subject, const struct race *race)
{
    if (race->is_register) {
        char name[REGISTER_NAME_BYTES];
        board_spell_register(race->address, name, sizeof name);
        return string_copy(name);
    }
    if (race->is_nameless) {
        return race->pointer ? name_by_pointer(subject, race)
                             : string_copy("a variable on a stack or the heap");
    }
    const struct symbol *symbol = symbols_at(subject->symbols, race->address);
    if (race->pattern == RACE_TORN) {
        return subject_name(subject, symbol->address, symbol->size);
    }
    char *name = subject_name(subject, race->address, race->size);
    name[strcspn(name, "+")] = '\0'; /* the offset of a wide number's upper half */
    return name;
}

static bool is_in_a_name(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* How many lines below `line` the name first stands, if that is before the statement's end. */
static unsigned lines_down_to(const char *text, unsigned line, const char *name)
{
    const char *at = text;
    while (--line > 0 && at) {
        at = strchr(at, '\n');
        at += at != NULL;
    }
    size_t length = strcspn(name, "."); /* gcc numbers a function's statics */
    for (unsigned lines = 0; at && *at && !strchr(";{}", *at); at++) {
        if (strncmp(at, name, length) == 0 && !is_in_a_name(at[length]) &&
            (at == text || !is_in_a_name(at[-1]))) {
            return lines;
        }
        at += strncmp(at, "//", 2) == 0 ? strcspn(at, "\n") - 1 : 0;
        lines += *at == '\n';
    }
    return 0;
}

/* gcc gives a load the line of the operator or call that uses it, which in a statement of several
 * lines may lie above the variable. */
char *race_access_place(const struct subject *subject, const struct race *race,
                        struct race_access access)
{
    const struct symbol *variable = symbols_at(subject->symbols, race->address);
    struct source_position position;
    char *place = subject_where(subject, access.pc);
    char *colon = strrchr(place, ':');
    if (access.writes || !variable || !colon ||
        !symbols_position(subject->symbols, access.pc, &position) ||
        strtoul(colon + 1, NULL, 10) != position.line || !file_exists(position.file)) {
        return place;
    }
    struct error unreadable;
    char *text = file_read(position.file, LARGEST_SOURCE, NULL, &unreadable);
    char *exact = string_format(
        "%.*s:%u", (int)(colon - place), place,
        position.line + (text ? lines_down_to(text, position.line, variable->name) : 0));
    free(text);
    free(place);
    return exact;
}

/* Turns addresses into the words that the program's author would use. */
#include "sim/analysis/observer/subject.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/path.h"

#define MAX_STRING_LENGTH 240

char *subject_where(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    if (!symbols_outer_position(subject->symbols, pc, &position)) {
        const struct symbol *function = symbols_at(subject->symbols, pc);
        return function ? string_copy(function->name) : string_format("0x%08X", pc);
    }
    const char *file = symbols_file_name(position.file);
    if (subject->scenario->program.source && strcmp(file, SCENARIO_SOURCE_FILE) == 0) {
        const struct scenario_place *step = scenario_origin(subject->scenario, position.line);
        if (step && step->line > 0) {
            return string_format("%s:%u", symbols_file_name(step->file), step->line);
        }
    }
    return string_format("%s:%u", file, position.line);
}

bool subject_is_library_file(const struct subject *subject, const char *path)
{
    static const char *const folders[] = {"kernel/", "firmware/", "hw_model/"};
    const char *inside = subject->library_root ? path_within(path, subject->library_root) : NULL;
    for (size_t i = 0; inside && i < COUNT_OF(folders); i++) {
        if (strncmp(inside, folders[i], strlen(folders[i])) == 0) {
            return true;
        }
    }
    /* Where the toolchain's own libraries were compiled from. Those sources are not
     * installed, so a file that exists is the user's, whatever its folder is called. */
    static const char *const sources[] = {"/newlib/libc/", "/newlib/libm/", "/libgcc/config/",
                                          "/libgcc/libgcc2.c"};
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (strstr(path, sources[i])) {
            return access(path, F_OK) != 0;
        }
    }
    return false;
}

bool subject_is_library(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    if (!symbols_outer_position(subject->symbols, pc, &position)) {
        return true;
    }
    return subject_is_library_file(subject, position.file);
}

bool subject_is_stand_in(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    const char *inside =
        subject->library_root && symbols_outer_position(subject->symbols, pc, &position)
            ? path_within(position.file, subject->library_root)
            : NULL;
    return inside && strncmp(inside, "hw_model/", strlen("hw_model/")) == 0;
}

char *subject_name(const struct subject *subject, uint32_t address, uint32_t size)
{
    char *spelling = symbols_spell(subject->symbols, address, size);
    size_t length = strcspn(spelling, ".[");
    char *symbol = string_copy_n(spelling, length);
    const struct scenario_name *known = scenario_name_of(subject->scenario, symbol);
    char *name = string_format("%s%s", known ? known->name : symbol, spelling + length);
    free(symbol);
    free(spelling);
    return name;
}

static uint32_t handler_in(const struct subject *subject, uint32_t table, unsigned exception)
{
    unsigned size = subject->cpu->pointer_size;
    const struct symbol *handler = symbols_at(
        subject->symbols, (uint32_t)subject_read(subject, table + exception * size, size));
    return handler && handler->is_function ? handler->address : 0;
}

uint32_t subject_handler(const struct subject *subject, unsigned exception)
{
    const struct symbol *table = symbols_find(subject->symbols, "Vectors");
    uint32_t vtor = board_cpu_control(subject->cpu->board)->vtor;
    uint32_t moved = vtor || !table ? handler_in(subject, vtor, exception) : 0;
    /* On the native engine, a copied table holds the ARM build's vectors, which name nothing. */
    bool is_moved = !table || (vtor && (moved || subject->cpu->debug));
    return is_moved ? moved : handler_in(subject, table->address, exception);
}

uint64_t subject_read(const struct subject *subject, uint32_t address, unsigned size)
{
    uint64_t value = 0;
    bool found = size <= sizeof value && subject->cpu->peek(subject->cpu, address, &value, size);
    return found ? value : 0;
}

uint64_t subject_read_integer(const struct subject *subject, const struct symbol_place *place)
{
    uint64_t value = subject_read(subject, place->address, place->size);
    if (place->type && place->type->kind == TYPE_SIGNED && place->size > 0 &&
        place->size < sizeof value) {
        uint64_t sign = 1ULL << (place->size * 8 - 1);
        return (value ^ sign) - sign;
    }
    return value;
}

double subject_read_real(const struct subject *subject, const struct symbol_place *place)
{
    union {
        uint64_t bits;
        float narrow;
        double wide;
    } value = {subject_read(subject, place->address, place->size)};
    return place->size == sizeof(float) ? value.narrow : value.wide;
}

char *subject_read_string(const struct subject *subject, uint32_t address)
{
    char bytes[MAX_STRING_LENGTH];
    size_t length = 0;
    while (length < sizeof bytes &&
           (bytes[length] = (char)subject_read(subject, address + (uint32_t)length, 1)) != 0) {
        length++;
    }
    return string_format("%.*s%s", (int)length, bytes, length == sizeof bytes ? "..." : "");
}

#include "sim/build/library.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/narrow.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

struct source_group {
    const char *path; /* a file, or a folder of them */
    enum build_unit_role role;
    bool is_for_arm, is_for_host;
};

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool may_define(const char *line, size_t length)
{
    bool is_prototype = length > 2 && starts_with(line + length - 2, ");") &&
                        !memchr(line, '=', length) && !memmem(line, length, "(*", 2);
    return (isalpha((unsigned char)*line) || *line == '_') && !is_prototype &&
           !starts_with(line, "static ") && !starts_with(line, "extern ");
}

static void add_words(const char *line, const char *end, struct string_list *words)
{
    for (const char *at = line; at < end; at++) {
        const char *word = at;
        while (isalnum((unsigned char)*at) || *at == '_') {
            at++;
        }
        if (at > word) {
            string_list_take(words, string_copy_n(word, (size_t)(at - word)));
        }
    }
}

/* Adds every name that a source might define, without compiling it. In our layout of C, only a
 * definition or a prototype starts in the first column. */
static void add_offers(const char *source, bool is_assembly, struct string_list *offers)
{
    for (const char *line = source; *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        if (is_assembly || may_define(line, length)) {
            add_words(line, line + length, offers);
        }
        line += length;
    }
}

static const char *hidden_offers(const char *source)
{
    if (strstr(source, "\nOS_RESERVE")) {
        return "OS_*";
    }
    return strstr(source, "__tsan_atomic") ? "__tsan_atomic*" : NULL;
}

static void add_include(struct string_list *flags, const char *root, const char *folder)
{
    string_list_take(flags, string_format("-I%s/%s", root, folder));
}

void library_add_includes(struct string_list *flags, enum build_machine machine, bool with_kernel)
{
    char *root = resource_path("");
    if (with_kernel) {
        add_include(flags, root, "kernel");
    }
    add_include(flags, root, "firmware/bsp");
    add_include(flags, root, "firmware/libc");
    add_include(flags, root,
                machine == MACHINE_ARM ? "firmware/port" : "hw_model/engines/native/port");
    add_include(flags, root, "firmware/course");
    string_list_take(flags, string_format("-fmacro-prefix-map=%s/=", root));
    free(root);
}

static bool add_file(struct builder *builder, const struct source_group *source_group,
                     const char *path, const char *level)
{
    (void)dependencies_fact(&builder->dependencies, path); /* an edit may change what it offers */
    char *source = file_read(path, SIZE_MAX, NULL, builder->error);
    if (!source) {
        return false;
    }
    struct build_unit *unit = ARRAY_PUSH(&builder->units);
    unit->path = string_copy(path);
    unit->role = source_group->role;
    unit->is_for[MACHINE_ARM] = source_group->is_for_arm;
    unit->is_for[MACHINE_HOST] = source_group->is_for_host;
    string_list_take(&unit->flags, string_format("-%s", level));
    add_offers(source, !path_has_extension(path, ".c") || strstr(source, "\n__asm__"),
               &unit->offers);
    unit->hidden_offers = hidden_offers(source);
    unit->needs_narrowing = source_group->is_for_arm && narrow_long(source);
    free(source);
    return true;
}

static bool add_source_group(struct builder *builder, const char *root,
                             const struct source_group *source_group, const char *level)
{
    char *place = path_join(root, source_group->path);
    struct string_list names = {0};
    bool added = path_has_extension(place, ".c") ? add_file(builder, source_group, place, level)
                                                 : folder_list(place, &names, builder->error);
    for (size_t i = 0; added && i < names.count; i++) {
        const char *name = names.items[i];
        if (*name != '.' && (path_has_extension(name, ".c") || path_has_extension(name, ".s"))) {
            char *path = path_join(place, name);
            added = add_file(builder, source_group, path, level);
            free(path);
        }
    }
    string_list_free(&names);
    free(place);
    return added;
}

static bool add_kernel(struct builder *builder, const char *root, const char *level)
{
    const struct scenario_kernel *kernel = &builder->scenario->kernel;
    const char *const variants[][2] = {
        {"scheduler", kernel->scheduler}, {"semaphore", kernel->semaphore},
        {"suspend", kernel->suspend},     {"sleep", kernel->sleep},
        {"mutex", kernel->mutex},
    };
    size_t first = builder->units.count;
    bool added = add_source_group(
        builder, root, &(struct source_group){"kernel", UNIT_LIBRARY, true, true}, level);
    for (size_t i = 0; added && i < COUNT_OF(variants); i++) {
        char *path = string_format("kernel/variants/%s_%s.c", variants[i][0], variants[i][1]);
        added = add_source_group(builder, root,
                                 &(struct source_group){path, UNIT_LIBRARY, true, true}, level);
        free(path);
    }
    for (size_t i = first; kernel->is_debug && i < builder->units.count; i++) {
        string_list_add(&builder->units.items[i].flags, "-DOS_DEBUG");
    }
    return added;
}

bool library_add_units(struct builder *builder, const char *level)
{
    static const struct source_group source_groups[] = {
        {"firmware/vectors.c", UNIT_STARTUP, true, true},
        {"firmware/startup", UNIT_STARTUP, true, false},
        {"firmware/port", UNIT_LIBRARY, true, false},
        {"hw_model/engines/native/port", UNIT_LIBRARY, false, true},
        {"firmware/bsp", UNIT_LIBRARY, true, true},
        {"firmware/bsp/boosterpack", UNIT_LIBRARY, true, true},
        {"firmware/course", UNIT_LIBRARY, true, true},
        {"firmware/libc", UNIT_LIBRARY, true, true},
    };
    char *root = resource_path("");
    bool added = builder->has_own_kernel || add_kernel(builder, root, level);
    for (size_t i = 0; added && i < COUNT_OF(source_groups); i++) {
        added = add_source_group(builder, root, &source_groups[i], level);
    }
    free(root);
    return added;
}

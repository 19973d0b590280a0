/* Sorts a project's files into those that are built, replaced or left out. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/port.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

/* The student's own C comes first, because what else is needed depends on it. */
enum file_pass { OWN_C, SUPPORT, ASSEMBLY, BINARIES, PASS_COUNT };

static enum file_pass pass_of(const char *path)
{
    if (stock_is_support(path)) {
        return SUPPORT;
    }
    if (path_has_extension(path, ".c")) {
        return OWN_C;
    }
    if (manifest_is_assembly(path)) {
        return ASSEMBLY;
    }
    return path_has_extension(path, ".o") || path_has_extension(path, ".lib") ? BINARIES
                                                                              : PASS_COUNT;
}

/* A support file that the student has made more of is built as it is. */
static bool add_support(struct project_reader *reader, const char *path, const char *shown)
{
    struct error unreadable; /* it is replaced then */
    bool may_differ = path && path_has_extension(path, ".c");
    char *text = may_differ && !reader->for_msp432 ? source_read_text(path, &unreadable) : NULL;
    struct source *support = text ? source_create(path, text) : NULL;
    char *difference = support ? stock_find_difference(reader, support) : NULL;
    bool ok = true;
    if (difference) {
        string_list_take(
            &reader->plan->notes,
            string_format("built as it is, since ticklab's own has %s: %s", difference, shown));
        free(difference);
        ok = includes_load(reader, path, ORIGIN_PROJECT);
    } else {
        string_list_add(&reader->replaced, shown);
    }
    if (support) {
        source_destroy(support);
    }
    return ok;
}

/* Only for a file that is missing, and so cannot be judged by its contents. */
static bool is_named_as_startup(const char *path)
{
    return strncasecmp(path_name(path), "startup", strlen("startup")) == 0 ||
           strcasestr(path_name(path), "_startup") ||
           strncasecmp(path_name(path), "system_", strlen("system_")) == 0;
}

bool files_is_essential(const char *path)
{
    path += strncmp(path, "./", 2) == 0 ? 2 : 0;
    return pass_of(path) == OWN_C && !strchr(path, '/') && strcasecmp(path, "UART0.c") != 0 &&
           !is_named_as_startup(path);
}

static bool has_switch(const char *folder, const char *name)
{
    struct error unreadable;
    char *path = path_join(folder, name);
    char *text = source_read_text(path, &unreadable);
    bool has = text && strstr(text, "SysTick_Handler") && strstr(text, "StartOS");
    free(text);
    free(path);
    return has;
}

/* A file with a switch that the project does not list, for the caller to free. */
static char *find_unlisted_assembly(const struct manifest *manifest)
{
    struct string_list names = {0};
    struct error unreadable;
    char *found = NULL;
    folder_list(manifest->folder, &names, &unreadable);
    for (size_t i = 0; i < names.count && !found; i++) {
        bool is_unlisted = names.items[i][0] != '.' && pass_of(names.items[i]) == ASSEMBLY;
        for (size_t j = 0; j < manifest->files.count; j++) {
            is_unlisted &= !strcasestr(manifest->files.items[j], names.items[i]);
        }
        found = is_unlisted && has_switch(manifest->folder, names.items[i])
                    ? string_copy(names.items[i])
                    : NULL;
    }
    string_list_free(&names);
    return found;
}

static bool add_missing(struct project_reader *reader, const char *shown)
{
    char *renamed = strcasecmp(shown, "osasm.s") ? NULL : find_unlisted_assembly(&reader->manifest);
    if (renamed) {
        char *path = path_join(reader->manifest.folder, renamed);
        string_list_take(&reader->plan->notes,
                         string_format("taken for %s, which is missing: %s", shown, renamed));
        bool ok = port_add_file(reader, path, renamed);
        free(path);
        free(renamed);
        return ok;
    }
    if (strcasecmp(path_name(shown), "UART0.c") == 0) {
        string_list_add(&reader->replaced, shown);
    } else if (strchr(shown, '/') || strcasecmp(shown, "osasm.s") == 0 ||
               is_named_as_startup(shown)) {
        /* The link will tell if a file from elsewhere is needed, and the port has a switch. */
        string_list_take(&reader->plan->notes, string_format("left out, not found: %s", shown));
    } else {
        const char *lister = reader->manifest.project_file;
        return error_set(reader->error,
                         "%s: lists %s, which is missing; if it was renamed, mend the project "
                         "file, or remove that to have the folder's C files built",
                         lister ? lister : reader->scenario->project, shown);
    }
    return true;
}

static bool add_file(struct project_reader *reader, enum file_pass pass, const char *shown)
{
    char *path = windows_path_find_file(reader->manifest.folder, shown);
    if (!path) {
        path = windows_path_find_moved(reader->manifest.folder, shown);
    }
    bool ok = true;
    if (pass == SUPPORT) {
        ok = add_support(reader, path, shown);
    } else if (pass == BINARIES) {
        string_list_take(&reader->plan->notes,
                         string_format("left out, since it has no source: %s", shown));
    } else if (!path) {
        ok = add_missing(reader, shown);
    } else if (stock_is_startup(path)) {
        string_list_add(&reader->replaced, path_name(shown));
    } else {
        ok = pass == OWN_C ? includes_load(reader, path, ORIGIN_PROJECT)
                           : port_add_file(reader, path, shown);
    }
    free(path);
    return ok;
}

bool files_add(struct project_reader *reader)
{
    if (!reader->manifest.project_file) {
        unused_files_leave_out(reader);
    }
    bool ok = true;
    for (enum file_pass pass = OWN_C; pass < PASS_COUNT; pass++) {
        for (size_t i = 0; ok && i < reader->manifest.files.count; i++) {
            char *path = windows_path_with_slashes(reader->manifest.files.items[i]);
            if (pass_of(path) == pass) {
                ok = add_file(reader, pass, strncmp(path, "./", 2) == 0 ? path + 2 : path);
            }
            free(path);
        }
    }
    return ok;
}

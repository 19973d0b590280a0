#include "sim/input/project/manifest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/stock.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define MAX_TREE_DEPTH   8
#define MAX_TREE_ENTRIES 20000

bool manifest_is_assembly(const char *path)
{
    return path_has_extension(path, ".s") || path_has_extension(path, ".asm");
}

bool manifest_is_cxx(const char *path)
{
    return path_has_extension(path, ".cpp") || path_has_extension(path, ".cc") ||
           path_has_extension(path, ".cxx");
}

bool manifest_is_c(const char *path)
{
    return path_has_extension(path, ".c") || manifest_is_cxx(path);
}

bool manifest_is_source(const char *path)
{
    return manifest_is_c(path) || manifest_is_assembly(path);
}

bool manifest_is_binary(const char *path)
{
    return path_has_extension(path, ".o") || path_has_extension(path, ".lib") ||
           path_has_extension(path, ".a");
}

bool manifest_is_named_for(const char *file, const char *folder)
{
    char *stem = path_stem(file);
    bool named = strncasecmp(path_name(folder), stem, strlen(stem)) == 0;
    free(stem);
    return named;
}

bool manifest_can_spare(const char *path)
{
    path += strncmp(path, "./", 2) == 0 ? 2 : 0;
    return strchr(path, '/') || stock_is_support(path) || strcasecmp(path, "UART0.c") == 0 ||
           strcasecmp(path, "osasm.s") == 0 || strcasestr(path, "startup") ||
           strncasecmp(path, "system_", strlen("system_")) == 0;
}

const char *manifest_level_of(const char *option)
{
    static const char *const levels[] = {"O0", "Og", "O1", "O2", "O3", "Os"};
    for (size_t i = 0; *option == '-' && i < COUNT_OF(levels); i++) {
        if (strcmp(option + 1, levels[i]) == 0) {
            return levels[i];
        }
    }
    return NULL;
}

unsigned manifest_read_version(const char *text)
{
    char *minor = NULL;
    unsigned long major = strtoul(text, &minor, 10);
    return (unsigned)(100 * major + strtoul(minor + (*minor == '.'), NULL, 10));
}

bool manifest_asks_for_fpu(const char *option)
{
    return strcmp(option, "-mfloat-abi=hard") == 0 || strcmp(option, "-mfloat-abi=softfp") == 0;
}

bool manifest_is_keil_file(const char *path)
{
    return path_has_extension(path, ".uvprojx") || path_has_extension(path, ".uvproj");
}

bool manifest_has_ide_file(const struct string_list *names)
{
    bool has = string_list_has(names, MANIFEST_CCS_FILE);
    for (size_t i = 0; i < names->count; i++) {
        has |= manifest_is_keil_file(names->items[i]);
    }
    return has;
}

void manifest_assume_ccs(struct manifest *manifest)
{
    manifest->compiler = COMPILER_TI;
    manifest->has_fpu = true;
}

bool manifest_is_our_chip(const char *device)
{
    return !device || strcasestr(device, "TM4C123") || strcasestr(device, "LM4F");
}

bool manifest_add_spare(struct manifest *manifest, const char *path)
{
    char *found = windows_path_find_file(manifest->folder, path);
    const char *within = found ? path_within(found, manifest->folder) : NULL;
    path = within ? within : found;
    if (path && !string_list_has(&manifest->spares, path)) {
        string_list_add(&manifest->spares, path);
    }
    bool exists = found != NULL;
    free(found);
    return exists;
}

static size_t count_slashes(const char *path)
{
    size_t count = 0;
    for (; *path; path++) {
        count += *path == '/';
    }
    return count;
}

void manifest_list_tree(const char *folder, bool into_projects, struct string_list *paths)
{
    struct string_list queue = {0};
    string_list_add(&queue, ".");
    for (size_t next = 0; next < queue.count && paths->count + next < MAX_TREE_ENTRIES; next++) {
        struct string_list names = {0};
        struct error unreadable; /* which is the same as empty here */
        char *whole = path_join(folder, queue.items[next]);
        folder_list(whole, &names, &unreadable);
        bool is_ours = next == 0 || into_projects || !manifest_has_ide_file(&names);
        for (size_t i = 0; is_ours && i < names.count; i++) {
            char *path = path_join(queue.items[next], names.items[i]);
            char *absolute = path_join(whole, names.items[i]);
            bool is_folder = folder_exists(absolute);
            if (names.items[i][0] != '.' && strcmp(names.items[i], "CMakeFiles") != 0 &&
                count_slashes(path) < MAX_TREE_DEPTH) {
                string_list_add(is_folder ? &queue : paths, path);
            }
            free(absolute);
            free(path);
        }
        string_list_free(&names);
        free(whole);
    }
    string_list_free(&queue);
}

void manifest_free(struct manifest *manifest)
{
    free(manifest->folder);
    free(manifest->project_file);
    free(manifest->device);
    free(manifest->heap);
    free(manifest->layout_file);
    free(manifest->choice);
    string_list_free(&manifest->spares);
    string_list_free(&manifest->flags);
    string_list_free(&manifest->files);
    string_list_free(&manifest->include_folders);
    string_list_free(&manifest->defines);
    string_list_free(&manifest->assembler_defines);
    for (size_t i = 0; i < manifest->file_flags.count; i++) {
        string_list_free(&manifest->file_flags.items[i]);
    }
    free(manifest->file_flags.items);
    *manifest = (struct manifest){0};
}

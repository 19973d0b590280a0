/* Finds the project in a folder. Where there is a choice, it is the user's to make. */
#include "sim/input/project/manifest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/uvision.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define PROJECT_SEARCH_DEPTH 3

static bool is_project_file(const char *path)
{
    return path_has_extension(path, ".uvprojx") || path_has_extension(path, ".uvproj");
}

bool manifest_is_assembly(const char *path)
{
    return path_has_extension(path, ".s") || path_has_extension(path, ".asm");
}

bool manifest_is_named_for(const char *file, const char *folder)
{
    char *stem = path_stem(file);
    bool named = strncasecmp(path_name(folder), stem, strlen(stem)) == 0;
    free(stem);
    return named;
}

/* Does it list a C file of the folder's own that is not there? */
static bool is_stale(const char *name, const char *folder)
{
    struct manifest manifest = {.project_file = path_join(folder, name)};
    struct error unreadable;
    bool stale = !uvision_read(&manifest, &unreadable);
    for (size_t i = 0; i < manifest.files.count && !stale; i++) {
        char *file = windows_path_with_slashes(manifest.files.items[i]);
        char *found = windows_path_find_moved(folder, file);
        stale = !found && files_is_essential(file);
        free(found);
        free(file);
    }
    manifest_free(&manifest);
    return stale;
}

/* Keil leaves the old file behind when it upgrades a project, and a project that was started as a
 * copy of another often still holds that one's file. */
static int rank_project_file(const char *name, const char *folder)
{
    return 4 * !is_stale(name, folder) + 2 * manifest_is_named_for(name, folder) +
           path_has_extension(name, ".uvprojx");
}

static const char *choose_project_file(const struct string_list *names, const char *folder)
{
    const char *best = NULL;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (name[0] != '.' && is_project_file(name) &&
            (!best || rank_project_file(name, folder) > rank_project_file(best, folder))) {
            best = name;
        }
    }
    return best;
}

static bool add_loose_files(struct manifest *manifest, const char *subfolder)
{
    char *folder = path_join(manifest->folder, subfolder);
    struct string_list names = {0};
    struct error absent;
    bool has_c = false;
    folder_list(folder, &names, &absent);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        bool is_c = path_has_extension(name, ".c");
        if (name[0] != '.' &&
            (is_c || manifest_is_assembly(name) || strcasecmp(name, "texas.o") == 0)) {
            string_list_take(&manifest->files, path_join(subfolder, name));
            has_c |= is_c;
        }
    }
    string_list_free(&names);
    free(folder);
    return has_c;
}

static void list_projects_below(const char *folder, unsigned depth, struct text *list)
{
    struct string_list names = {0};
    struct error unreadable;
    folder_list(folder, &names, &unreadable);
    if (choose_project_file(&names, folder)) {
        text_printf(list, "\n  %s", folder);
        depth = 0;
    }
    for (size_t i = 0; i < names.count && depth > 0; i++) {
        char *path = path_join(folder, names.items[i]);
        if (names.items[i][0] != '.' && folder_exists(path)) {
            list_projects_below(path, depth - 1, list);
        }
        free(path);
    }
    string_list_free(&names);
}

static bool read_loose_files(struct manifest *manifest, const char *path, struct error *error)
{
    bool has_c = add_loose_files(manifest, ".");
    char *sources = windows_path_find(manifest->folder, "src");
    has_c |= sources && add_loose_files(manifest, path_name(sources));
    free(sources);
    if (has_c) {
        return true;
    }
    struct text list = {0};
    list_projects_below(path, PROJECT_SEARCH_DEPTH, &list);
    error_set(error, "%s: holds no Keil project (.uvprojx) and no C file%s%s", path,
              list.length ? "; name one of the projects inside it:" : "", text_string(&list));
    text_free(&list);
    return false;
}

bool manifest_read(struct manifest *manifest, const char *path, struct error *error)
{
    if (!folder_exists(path)) {
        char *folder = path_folder(path);
        manifest->folder = path_absolute(folder);
        manifest->project_file = string_copy(path);
        free(folder);
        return uvision_read(manifest, error);
    }
    manifest->folder = path_absolute(path);
    struct string_list names = {0};
    bool ok = folder_list(path, &names, error);
    const char *chosen = choose_project_file(&names, manifest->folder);
    if (ok && chosen) {
        manifest->project_file = path_join(path, chosen);
        ok = uvision_read(manifest, error);
    } else if (ok) {
        ok = read_loose_files(manifest, path, error);
    }
    string_list_free(&names);
    return ok;
}

void manifest_free(struct manifest *manifest)
{
    free(manifest->folder);
    free(manifest->project_file);
    free(manifest->device);
    string_list_free(&manifest->files);
    string_list_free(&manifest->include_folders);
    string_list_free(&manifest->defines);
}

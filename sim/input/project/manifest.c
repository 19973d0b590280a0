/* Finds the project in a folder. Where there is a choice, it is the user's to make. */
#include "sim/input/project/manifest.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/stock.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define PROJECT_SEARCH_DEPTH 3
#define MAX_TREE_DEPTH       8
#define MAX_TREE_ENTRIES     20000
#define CCS_FILE             ".cproject"
#define COMMANDS_FILE        "compile_commands.json"

static const struct {
    const char *name, *recipe;
} scripts[] = {
    {"platformio.ini", "pio run -t compiledb"},
    {"CMakeLists.txt", "cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"},
    {"Makefile", "bear -- make -B"},
    {"makefile", "bear -- make -B"},
};

static bool is_keil_file(const char *path)
{
    return path_has_extension(path, ".uvprojx") || path_has_extension(path, ".uvproj");
}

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

bool manifest_asks_for_fpu(const char *option)
{
    return strcmp(option, "-mfloat-abi=hard") == 0 || strcmp(option, "-mfloat-abi=softfp") == 0;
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
        stale = !found && manifest_is_c(file) && !manifest_can_spare(file);
        free(found);
        free(file);
    }
    manifest_free(&manifest);
    return stale;
}

/* Keil leaves the old file behind when it upgrades a project, and a project that was started as a
 * copy of another often still holds that one's file. 0 for what is no project file. */
static int rank_project_file(const char *name, const char *folder)
{
    if (strcmp(name, COMMANDS_FILE) == 0) {
        return 30;
    }
    if (strcmp(name, CCS_FILE) == 0) {
        return 20;
    }
    if (name[0] == '.' || !is_keil_file(name)) {
        return 0;
    }
    return 1 + 4 * !is_stale(name, folder) + 2 * manifest_is_named_for(name, folder) +
           path_has_extension(name, ".uvprojx");
}

static const char *choose_project_file(const struct string_list *names, const char *folder)
{
    const char *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < names->count; i++) {
        int rank = rank_project_file(names->items[i], folder);
        if (rank > best_rank) {
            best = names->items[i];
            best_rank = rank;
        }
    }
    return best;
}

static bool has_ide_file(const struct string_list *names)
{
    bool has = string_list_has(names, CCS_FILE);
    for (size_t i = 0; i < names->count; i++) {
        has |= is_keil_file(names->items[i]);
    }
    return has;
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
        bool is_ours = next == 0 || into_projects || !has_ide_file(&names);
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

/* The files that are built whether or not anything uses them. Those of other folders follow later,
 * as they are found to be needed. */
static bool add_loose_files(struct manifest *manifest, const char *subfolder)
{
    char *folder = path_join(manifest->folder, subfolder);
    struct string_list names = {0};
    struct error absent;
    bool has_c = false;
    folder_list(folder, &names, &absent);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        if (name[0] != '.' && (manifest_is_c(name) || manifest_is_assembly(name) ||
                               strcasecmp(name, "texas.o") == 0)) {
            string_list_take(&manifest->files, path_join(subfolder, name));
            has_c |= manifest_is_c(name);
        }
    }
    string_list_free(&names);
    free(folder);
    return has_c;
}

static size_t find_script(const struct string_list *names)
{
    size_t row = 0;
    while (row < COUNT_OF(scripts) && !string_list_has(names, scripts[row].name)) {
        row++;
    }
    return row;
}

static void list_projects_below(const char *folder, unsigned depth, struct string_list *projects)
{
    struct string_list names = {0};
    struct error unreadable;
    folder_list(folder, &names, &unreadable);
    if (depth < PROJECT_SEARCH_DEPTH &&
        (has_ide_file(&names) || find_script(&names) < COUNT_OF(scripts))) {
        string_list_add(projects, folder);
        depth = 0;
    }
    for (size_t i = 0; i < names.count && depth > 0; i++) {
        char *path = path_join(folder, names.items[i]);
        if (names.items[i][0] != '.' && folder_exists(path)) {
            list_projects_below(path, depth - 1, projects);
        }
        free(path);
    }
    string_list_free(&names);
}

static bool has_c_below(const char *folder)
{
    struct string_list paths = {0};
    manifest_list_tree(folder, false, &paths);
    bool has_c = false;
    for (size_t i = 0; i < paths.count; i++) {
        has_c |= manifest_is_c(paths.items[i]);
    }
    string_list_free(&paths);
    return has_c;
}

static bool refuse_folder(const char *path, const struct string_list *projects, struct error *error)
{
    struct text list = {0};
    for (size_t i = 0; i < projects->count; i++) {
        text_printf(&list, "\n  %s", projects->items[i]);
    }
    error_set(error, "%s: holds no Keil or CCS project and no C file%s%s", path,
              list.length ? "; name one of the projects inside it:" : "", text_string(&list));
    text_free(&list);
    return false;
}

static bool read_loose_files(struct manifest *manifest, const char *path,
                             const struct string_list *names, struct error *error)
{
    size_t script = find_script(names);
    bool has_c = add_loose_files(manifest, ".");
    struct string_list projects = {0};
    if (script < COUNT_OF(scripts)) {
        char *file = path_join(path, scripts[script].name);
        manifest->commands_recipe = scripts[script].recipe;
        commands_read_script(manifest, file);
        free(file);
    } else if (!has_c) {
        list_projects_below(path, PROJECT_SEARCH_DEPTH, &projects);
    }
    bool ok = true;
    if (projects.count == 1) {
        manifest_free(manifest);
        ok = manifest_read(manifest, projects.items[0], error);
    } else {
        char *sources = windows_path_find(manifest->folder, "src");
        has_c |= sources && add_loose_files(manifest, path_name(sources));
        free(sources);
        ok = has_c || (projects.count == 0 && has_c_below(path)) ||
             refuse_folder(path, &projects, error);
    }
    string_list_free(&projects);
    return ok;
}

static bool read_project_file(struct manifest *manifest, char *path, struct error *error)
{
    manifest->project_file = path;
    if (is_keil_file(path)) {
        return uvision_read(manifest, error);
    }
    return (path_has_extension(path, ".json") ? commands_read : ccs_read)(manifest, error);
}

bool manifest_read(struct manifest *manifest, const char *path, struct error *error)
{
    if (!folder_exists(path)) {
        char *folder = path_folder(path);
        manifest->folder = path_absolute(folder);
        free(folder);
        return read_project_file(manifest, string_copy(path), error);
    }
    manifest->folder = path_absolute(path);
    struct string_list names = {0};
    bool ok = folder_list(path, &names, error);
    const char *chosen = choose_project_file(&names, manifest->folder);
    char *from_cmake = path_join(path, "build/" COMMANDS_FILE);
    if (ok && !chosen && file_exists(from_cmake)) {
        ok = read_project_file(manifest, string_copy(from_cmake), error);
    } else if (ok && chosen) {
        ok = read_project_file(manifest, path_join(path, chosen), error);
    } else if (ok) {
        ok = read_loose_files(manifest, path, &names, error);
    }
    free(from_cmake);
    string_list_free(&names);
    return ok;
}

void manifest_free(struct manifest *manifest)
{
    free(manifest->folder);
    free(manifest->project_file);
    free(manifest->device);
    free(manifest->heap);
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

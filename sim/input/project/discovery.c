/* Finds the project in a folder. Where there is a choice, it is the user's to make. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/armasm.h"
#include "sim/input/project/libraries.h"
#include "sim/input/project/source.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define COMMANDS_FILE "compile_commands.json"

enum { PROJECT_SEARCH_DEPTH = 3, MAX_PROJECTS_READ = 8, MAX_FILES_READ = 300 };

static const struct {
    const char *name, *recipe;
} scripts[] = {
    {"platformio.ini", "pio run -t compiledb"},
    {"CMakeLists.txt", "cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"},
    {"Makefile", "bear -- make -B"},
    {"makefile", "bear -- make -B"},
};

/* A library that the project links is often a project beside it, or a folder in it, of that name.
 */
static void add_library_sources(struct manifest *manifest, const char *library)
{
    char *path = windows_path_with_slashes(library);
    char *stem = path_stem(path);
    char *beside = string_format("../%s", stem);
    char *folder = windows_path_find(manifest->folder, stem);
    folder = folder ? folder : windows_path_find(manifest->folder, beside);
    struct string_list names = {0};
    if (folder && strcmp(folder, manifest->folder) != 0 && !libraries_has_drivers(folder)) {
        manifest_list_tree(folder, false, &names);
    }
    for (size_t i = 0; i < names.count; i++) {
        char *file = path_join(folder, names.items[i]);
        if (manifest_is_source(file) || path_has_extension(file, ".h")) {
            manifest_add_spare(manifest, file);
        }
        free(file);
    }
    string_list_free(&names);
    free(folder);
    free(beside);
    free(stem);
    free(path);
}

/* Takes `path`. */
static bool read_project_file(struct manifest *manifest, char *path, struct error *error)
{
    manifest->project_file = path;
    bool ok = (manifest_is_keil_file(path)         ? uvision_read
               : path_has_extension(path, ".json") ? commands_read
                                                   : ccs_read)(manifest, error);
    for (size_t i = 0; ok && i < manifest->files.count; i++) {
        if (path_has_extension(manifest->files.items[i], ".lib")) {
            add_library_sources(manifest, manifest->files.items[i]);
        }
    }
    return ok;
}

static bool is_keils_assembly(const char *path)
{
    struct error unreadable;
    char *text = manifest_is_assembly(path) ? source_read_text(path, &unreadable) : NULL;
    struct armasm assembly = {0};
    armasm_read_file(&assembly, text ? text : "", ARMASM_TI);
    armasm_free(&assembly);
    free(text);
    return assembly.form == ARMASM_FILE;
}

/* Would its own IDE fail on it, for a C file of the folder's that is gone or another's assembly? */
static bool is_stale(const char *name, const char *folder)
{
    struct manifest manifest = {.folder = string_copy(folder)};
    struct error unreadable;
    bool stale = !read_project_file(&manifest, path_join(folder, name), &unreadable);
    for (size_t i = 0; i < manifest.files.count && !stale; i++) {
        char *file = windows_path_with_slashes(manifest.files.items[i]);
        char *found = windows_path_find_moved(folder, file);
        stale = found ? manifest.compiler == COMPILER_TI && is_keils_assembly(found)
                      : manifest_is_c(file) && !manifest_can_spare(file);
        free(found);
        free(file);
    }
    manifest_free(&manifest);
    return stale;
}

/* Keil leaves the old file behind when it upgrades a project, and a project that was started as a
 * copy of another often still holds that one's file, or one for each IDE. */
static int rank_project_file(const char *name, const char *folder)
{
    bool is_ccs = strcmp(name, MANIFEST_CCS_FILE) == 0;
    return 8 * !is_stale(name, folder) + 4 * is_ccs +
           2 * (!is_ccs && manifest_is_named_for(name, folder)) +
           path_has_extension(name, ".uvprojx");
}

static bool is_ide_file(const char *name)
{
    return name[0] == '.' ? strcmp(name, MANIFEST_CCS_FILE) == 0 : manifest_is_keil_file(name);
}

/* Returns the name of the project file to read, or null. */
static const char *choose_project_file(struct manifest *manifest, const struct string_list *names)
{
    if (string_list_has(names, COMMANDS_FILE)) {
        return COMMANDS_FILE;
    }
    const char *best = NULL;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (!is_ide_file(name)) {
            continue;
        }
        bool wins = !best || rank_project_file(name, manifest->folder) >
                                 rank_project_file(best, manifest->folder);
        if (best && manifest_is_keil_file(name) != manifest_is_keil_file(best)) {
            free(manifest->choice);
            manifest->choice = string_format("built from %s; to build from %s, name that file",
                                             wins ? name : best, wins ? best : name);
        }
        best = wins ? name : best;
    }
    return best;
}

/* The files that are built whether or not anything uses them. Those of other folders follow later,
 * as they are found to be needed. */
static void add_loose_files(struct manifest *manifest, const char *subfolder)
{
    char *folder = windows_path_find(manifest->folder, subfolder);
    struct string_list names = {0};
    struct error absent;
    if (folder) {
        folder_list(folder, &names, &absent);
    }
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        if (name[0] != '.' && (manifest_is_source(name) || strcasecmp(name, "texas.o") == 0 ||
                               path_has_extension(name, ".cmd"))) {
            string_list_take(&manifest->files,
                             path_join(*subfolder == '.' ? "." : path_name(folder), name));
        }
    }
    string_list_free(&names);
    free(folder);
}

static bool has_any(const struct string_list *paths, bool (*is_wanted)(const char *))
{
    bool has = false;
    for (size_t i = 0; i < paths->count; i++) {
        has |= is_wanted(paths->items[i]);
    }
    return has;
}

/* The absolute path of the first of these files that defines main, or null. */
static char *find_main(const char *folder, const struct string_list *paths)
{
    char *found = NULL;
    for (size_t i = 0, seen = 0; i < paths->count && seen < MAX_FILES_READ && !found; i++) {
        struct error unreadable;
        char *path =
            manifest_is_c(paths->items[i]) ? windows_path_find_file(folder, paths->items[i]) : NULL;
        struct source *source = path ? source_read(path, &unreadable) : NULL;
        if (source) {
            found = source_find_function(source, "main") ? string_copy(path) : NULL;
            source_destroy(source);
            seen++;
        }
        free(path);
    }
    return found;
}

static size_t find_script(const struct string_list *names)
{
    size_t row = 0;
    while (row < COUNT_OF(scripts) && !string_list_has(names, scripts[row].name)) {
        row++;
    }
    return row;
}

/* If the script names the file with main, the files that it does not name wait to be needed. */
static void read_script(struct manifest *manifest, size_t row)
{
    manifest->commands_recipe = scripts[row].recipe;
    script_read(manifest, scripts[row].name);
    char *program = find_main(manifest->folder, &manifest->spares);
    struct string_list loose = manifest->files;
    manifest->files = (struct string_list){0};
    for (size_t i = 0; i < loose.count; i++) {
        bool is_built = !program || string_list_has(&manifest->spares, loose.items[i]);
        string_list_add(is_built ? &manifest->files : &manifest->spares, loose.items[i]);
    }
    string_list_free(&loose);
    free(program);
}

/* A link may lead back up. */
static bool lies_within(const char *path, const char *folder)
{
    char *inner = path_absolute(path);
    char *outer = path_absolute(folder);
    bool does = path_within(inner, outer) != NULL;
    free(outer);
    free(inner);
    return does;
}

static void list_projects_below(const char *folder, unsigned depth, struct string_list *projects)
{
    struct string_list names = {0};
    struct error unreadable;
    folder_list(folder, &names, &unreadable);
    if (depth < PROJECT_SEARCH_DEPTH &&
        (manifest_has_ide_file(&names) || find_script(&names) < COUNT_OF(scripts))) {
        string_list_add(projects, folder);
        depth = 0;
    }
    for (size_t i = 0; i < names.count && depth > 0; i++) {
        char *path = path_join(folder, names.items[i]);
        if (names.items[i][0] != '.' && folder_exists(path) && lies_within(path, folder)) {
            list_projects_below(path, depth - 1, projects);
        }
        free(path);
    }
    string_list_free(&names);
}

/* Does the project in `path` build a program for our chip, which starts in `wanted` if that is not
 * null? A library that a folder has copied brings its own project files, or a Makefile with no
 * main. */
static bool builds_program(const char *path, const char *wanted)
{
    struct manifest manifest = {0};
    struct error unreadable;
    bool is_fit = manifest_read(&manifest, path, &unreadable) &&
                  manifest_is_our_chip(manifest.device) && (!wanted || manifest.project_file);
    string_list_extend(&manifest.files, &manifest.spares);
    char *program = is_fit ? find_main(manifest.folder, &manifest.files) : NULL;
    is_fit &= wanted ? program && strcmp(program, wanted) == 0
                     : program || (manifest.project_file && !manifest.is_library);
    free(program);
    manifest_free(&manifest);
    return is_fit;
}

/* Lists the projects for which the folder may stand. There are none if it has a program of its
 * own, unless a project below is there to build that. */
static void list_inner_projects(const struct manifest *manifest, const char *path,
                                const struct string_list *tree, struct string_list *projects)
{
    struct string_list all = {0};
    list_projects_below(path, PROJECT_SEARCH_DEPTH, &all);
    char *own = all.count > 0 ? find_main(manifest->folder, &manifest->files) : NULL;
    for (size_t i = 0; all.count <= MAX_PROJECTS_READ && i < all.count; i++) {
        if (!(own && projects->count > 0) && builds_program(all.items[i], own)) {
            string_list_add(projects, all.items[i]);
        }
    }
    if (projects->count == 0 && all.count > 0 && !has_any(&manifest->files, manifest_is_c)) {
        own = all.count <= MAX_PROJECTS_READ ? find_main(manifest->folder, tree) : NULL;
        string_list_extend(projects, own ? &(struct string_list){0} : &all);
    }
    free(own);
    string_list_free(&all);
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

static bool read_tree(struct manifest *manifest, const char *path, const struct string_list *names,
                      struct error *error)
{
    struct string_list projects = {0};
    struct string_list tree = {0};
    add_loose_files(manifest, ".");
    add_loose_files(manifest, "src");
    manifest_list_tree(path, false, &tree);
    if (find_script(names) < COUNT_OF(scripts)) {
        read_script(manifest, find_script(names));
        string_list_extend(&tree, &manifest->spares);
    } else {
        script_read(manifest, "Debug/subdir_rules.mk"); /* left by CCS, whose dot files get lost */
    }
    if (!manifest->commands_recipe || !has_any(&tree, manifest_is_source)) {
        list_inner_projects(manifest, path, &tree, &projects);
    }
    bool ok = true;
    if (projects.count == 1) {
        manifest_free(manifest);
        ok = manifest_read(manifest, projects.items[0], error);
        manifest->choice = manifest->choice
                               ? manifest->choice
                               : string_format("built from the project in %s", projects.items[0]);
    } else if (projects.count > 1 || !has_any(&tree, manifest_is_source)) {
        ok = refuse_folder(path, &projects, error);
    }
    string_list_free(&tree);
    string_list_free(&projects);
    return ok;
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
    const char *chosen = choose_project_file(manifest, &names);
    char *file = path_join(path, chosen ? chosen : "build/" COMMANDS_FILE);
    if (ok) {
        ok = chosen || file_exists(file) ? read_project_file(manifest, string_copy(file), error)
                                         : read_tree(manifest, path, &names, error);
    }
    free(file);
    string_list_free(&names);
    return ok;
}

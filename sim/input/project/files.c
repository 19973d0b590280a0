/* Finds the program's files, and sorts them into those that are built, replaced or left out. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/stock.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

void files_add(struct project_reader *reader, const char *path, const char *shown,
               enum source_origin origin)
{
    struct listed_file *file = ARRAY_PUSH(&reader->files);
    *file =
        (struct listed_file){path ? string_copy(path) : NULL, string_copy(shown), .origin = origin};
    if (path && manifest_is_source(path)) {
        file->startup = startup_read(path, &reader->table_sections);
    }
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

/* Students rename osasm.s and leave the project file as it was. Returns the new path, or null. */
static char *find_renamed_switch(const struct manifest *manifest)
{
    struct string_list names = {0};
    struct error unreadable;
    char *found = NULL;
    folder_list(manifest->folder, &names, &unreadable);
    for (size_t i = 0; i < names.count && !found; i++) {
        bool is_unlisted = names.items[i][0] != '.' && manifest_is_assembly(names.items[i]);
        for (size_t j = 0; j < manifest->files.count; j++) {
            is_unlisted &= !strcasestr(manifest->files.items[j], names.items[i]);
        }
        found = is_unlisted && has_switch(manifest->folder, names.items[i])
                    ? path_join(manifest->folder, names.items[i])
                    : NULL;
    }
    string_list_free(&names);
    return found;
}

/* TivaWare's drivers are linked as they are needed, whether they are listed as sources or built. */
static bool add_as_driverlib(struct project_reader *reader, const char *path, const char *shown)
{
    char *folder = path ? path_folder(path) : NULL;
    bool is_source_of_it =
        folder && libraries_is_driverlib(folder) &&
        strcmp(folder, reader->manifest.folder) != 0; /* where the program lies too */
    bool is_built =
        manifest_is_binary(shown) && (strncasecmp(path_name(shown), "driverlib", 9) == 0 ||
                                      strncasecmp(path_name(shown), "libdriver", 9) == 0);
    if (is_source_of_it || is_built) {
        library_files_add_driverlib(reader, is_source_of_it ? folder : NULL);
    }
    free(folder);
    return is_source_of_it || is_built;
}

/* The one file of that name below the project's folder, if there is but one. */
static char *find_by_name(struct project_reader *reader, const char *name)
{
    const struct string_list *tree = reader_tree(reader);
    const char *found = NULL;
    size_t count = 0;
    for (size_t i = 0; i < tree->count; i++) {
        if (strcasecmp(path_name(tree->items[i]), name) == 0) {
            found = tree->items[i];
            count++;
        }
    }
    if (count != 1) {
        return NULL;
    }
    reader_note(reader, "taken for %s, which is missing: %s", name, found);
    return windows_path_find_file(reader->manifest.folder, found);
}

static char *find_listed(struct project_reader *reader, const char *shown)
{
    const char *folder = reader->manifest.folder;
    char *path = windows_path_find_file(folder, shown);
    if (!path && libraries_is_of_tivaware(shown)) {
        path = windows_path_find_end(folder, shown);
        path = path ? path : library_files_find_in_tivaware(reader, shown);
    }
    path = path ? path : windows_path_find_moved(folder, shown);
    bool is_users = manifest_is_source(shown) && !manifest_can_spare(shown);
    return path || !is_users ? path : find_by_name(reader, shown);
}

bool files_has(const struct project_reader *reader, const char *path)
{
    for (size_t i = 0; i < reader->files.count; i++) {
        if (reader->files.items[i].path && strcmp(reader->files.items[i].path, path) == 0) {
            return true;
        }
    }
    return false;
}

static bool list_from_manifest(struct project_reader *reader, size_t index, const char *shown)
{
    const struct manifest *manifest = &reader->manifest;
    char *path = find_listed(reader, shown);
    char *renamed =
        !path && strcasecmp(shown, "osasm.s") == 0 ? find_renamed_switch(manifest) : NULL;
    if (renamed) {
        path = renamed;
        reader_note(reader, "taken for %s, which is missing: %s", shown, path_name(path));
        shown = path_name(path);
    }
    if (!path && manifest_is_source(shown) && !manifest_can_spare(shown)) {
        return error_set(reader->error,
                         "%s: lists %s, which is missing; if it was renamed, mend the project "
                         "file, or remove that to have the folder's C files built",
                         manifest->project_file ? manifest->project_file : manifest->folder, shown);
    }
    if (!add_as_driverlib(reader, path, shown) && !(path && files_has(reader, path))) {
        const char *within = path && *shown == '/' ? path_within(path, manifest->folder) : NULL;
        files_add(reader, path, within ? within : shown, ORIGIN_PROJECT);
        if (index < manifest->file_flags.count) {
            reader->files.items[reader->files.count - 1].flags = &manifest->file_flags.items[index];
        }
        reader->is_lab |= stock_makes_a_lab(shown, path);
    }
    free(path);
    return true;
}

/* A tree whose only startup code is for TI's compiler is a CCS project without its dot files. */
static void infer_compiler(struct project_reader *reader)
{
    bool has_ti = false;
    bool has_other = false;
    for (size_t i = 0; i < reader->files.count; i++) {
        const struct startup *startup = &reader->files.items[i].startup;
        if (startup->has_table && !startup->is_for_iar) {
            *(startup->compiler == COMPILER_TI ? &has_ti : &has_other) = true;
        }
    }
    if (reader->manifest.compiler == COMPILER_UNKNOWN && has_ti && !has_other) {
        manifest_assume_ccs(&reader->manifest);
    }
}

bool files_list(struct project_reader *reader)
{
    bool is_tree = reader->scenario->project && !reader->manifest.project_file;
    linker_script_list_tables(reader);
    if (is_tree) {
        unused_files_leave_out(reader);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < reader->manifest.files.count; i++) {
        char *path = windows_path_with_slashes(reader->manifest.files.items[i]);
        if (manifest_is_source(path) || manifest_is_binary(path)) {
            ok = list_from_manifest(reader, i, strncmp(path, "./", 2) == 0 ? path + 2 : path);
        } else if (path_has_extension(path, ".cmd") && !reader->manifest.layout_file) {
            reader->manifest.layout_file = string_copy(path);
        }
        free(path);
    }
    tree_list_startup(reader);
    infer_compiler(reader);
    const struct scenario_strings *sources = &reader->scenario->sources;
    for (size_t i = 0; i < sources->count; i++) {
        /* A link keeps its own name and neighbours, as it would for the compiler run by hand. */
        char *path = path_in_absolute_folder(sources->items[i]);
        files_add(reader, path, sources->items[i], ORIGIN_SCENARIO);
        free(path);
    }
    return ok;
}

static bool load_assembly(struct project_reader *reader, const struct listed_file *file)
{
    char *text = armasm_read_text(file->path, reader->error);
    if (!text) {
        return false;
    }
    struct manifest *manifest = &reader->manifest;
    struct assembly_file *loaded = ARRAY_PUSH(&reader->assemblies);
    *loaded = (struct assembly_file){string_copy(file->path), string_copy(file->shown), text,
                                     file->origin, .flags = file->flags};
    loaded->is_startup = startup_starts(&file->startup);
    armasm_read_file(&loaded->assembly, text,
                     manifest->compiler == COMPILER_TI      ? ARMASM_TI
                     : manifest->compiler == COMPILER_ARMCC ? ARMASM_FILE
                                                            : ARMASM_GNU);
    if (manifest->compiler == COMPILER_UNKNOWN && file->origin == ORIGIN_PROJECT &&
        loaded->assembly.form == ARMASM_FILE) {
        manifest->compiler = COMPILER_ARMCC;
    }
    string_list_add(&reader->plan->inputs, file->path);
    return true;
}

bool files_load(struct project_reader *reader, const struct listed_file *file)
{
    if (manifest_is_assembly(file->path)) {
        return load_assembly(reader, file);
    }
    struct source *source = includes_load(reader, file->path, file->origin);
    if (source) {
        source->flags = file->flags;
        source->is_support = reader->is_lab && stock_is_support(file->path);
        source->calls_main = startup_starts(&file->startup) && !file->startup.has_main;
    }
    if (manifest_is_cxx(file->path)) {
        reader_need_firmware(reader, string_format("%s: is C++", file->shown));
    }
    return source != NULL;
}

static bool is_support(const struct listed_file *file)
{
    return file->origin == ORIGIN_PROJECT && stock_is_support(file->shown) &&
           (!file->path || manifest_is_binary(file->path) || stock_is_the_courses(file->path));
}

/* A file that is missing can be judged only by its name. */
static void pass_over(struct project_reader *reader, const struct listed_file *file)
{
    if (manifest_is_binary(file->shown)) {
        reader_note(reader, "left out, since it has no source: %s", file->shown);
    } else if (strcasecmp(path_name(file->shown), "UART0.c") == 0 ||
               strcasestr(path_name(file->shown), "startup")) {
        string_list_add(&reader->plan->replaced, file->shown);
    } else { /* the link will tell if it is needed, and no library has its like */
        reader_note(reader, "left out, not found: %s", file->shown);
    }
}

bool files_load_own(struct project_reader *reader)
{
    bool ok = true;
    for (size_t i = 0; ok && i < reader->files.count; i++) {
        const struct listed_file *file = &reader->files.items[i];
        if (is_support(file) || startup_starts(&file->startup) || file->startup.is_system) {
            continue;
        }
        if (file->path && manifest_is_source(file->path)) {
            ok = files_load(reader, file);
        } else {
            pass_over(reader, file);
        }
    }
    return ok;
}

/* Returns what the file has that ticklab's replacement lacks, or null. */
static char *find_difference(const struct project_reader *reader, const char *path)
{
    struct error unreadable; /* it is replaced then */
    struct source *support = source_read(path, &unreadable);
    char *difference = support ? stock_find_difference(reader, support) : NULL;
    if (support) {
        source_destroy(support);
    }
    return difference;
}

bool files_load_support(struct project_reader *reader)
{
    bool ok = true;
    for (size_t i = 0; ok && i < reader->files.count; i++) {
        const struct listed_file *file = &reader->files.items[i];
        if (!is_support(file)) {
            continue;
        }
        bool can_build = file->path && manifest_is_source(file->path) && !reader->for_msp432;
        bool is_replaceable = reader->is_lab || !reader->plan->has_startup;
        char *difference = can_build && is_replaceable ? find_difference(reader, file->path) : NULL;
        if (difference) {
            reader_note(reader, "built as it is, since ticklab's own has %s: %s", difference,
                        file->shown);
        }
        if (difference || (can_build && !is_replaceable)) {
            ok = files_load(reader, file);
        } else {
            string_list_add(&reader->plan->replaced, file->shown);
        }
        free(difference);
    }
    return ok;
}

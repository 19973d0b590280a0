/* new: a project to start from. It copies a template or a bundled scenario, and replaces no file.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/cli/bundled.h"
#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/cli/terminal.h"
#include "sim/input/scenario/devices.h"
#include "sim/support/file.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

#define TEMPLATES        "firmware/templates"
#define DEFAULT_TEMPLATE "hello"

struct new_files {
    struct string_list paths, names; /* of each file, and of its copy */
};

static void add_file(struct new_files *files, const char *path, const char *name)
{
    if (!string_list_has(&files->names, name)) {
        string_list_add(&files->paths, path);
        string_list_add(&files->names, name);
    }
}

static bool read_folder(struct new_files *files, const char *folder, struct error *error)
{
    struct string_list names = {0};
    bool listed = folder_list(folder, &names, error);
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(folder, names.items[i]);
        add_file(files, path, names.items[i]);
        free(path);
    }
    string_list_free(&names);
    return listed;
}

/* Also the headers that it includes from its own folder. */
static void add_source(struct new_files *files, const char *path)
{
    static const char directive[] = "#include \"";
    struct error unreadable; /* which the copy will say */
    char *text = file_read(path, SIZE_MAX, NULL, &unreadable);
    char *folder = path_folder(path);
    add_file(files, path, path_name(path));
    for (const char *at = text; at && (at = strstr(at, directive));) {
        at += strlen(directive);
        char *name = string_copy_n(at, strcspn(at, "\""));
        char *header = path_join(folder, name);
        if (file_exists(header)) {
            add_file(files, header, name);
        }
        free(header);
        free(name);
    }
    free(folder);
    free(text);
}

static bool read_scenario(struct new_files *files, const char *name, struct error *error)
{
    char *path = bundled_path(name);
    struct scenario *scenario = scenario_load(path, NULL, error);
    add_file(files, path, TARGET_FOLDER_SCENARIO);
    for (size_t i = 0; scenario && i < scenario->sources.count; i++) {
        add_source(files, scenario->sources.items[i]);
    }
    for (size_t i = 0; scenario && i < scenario->devices->count; i++) {
        if (scenario->devices->items[i].source) {
            add_source(files, scenario->devices->items[i].source);
        }
    }
    bool loaded = scenario != NULL;
    scenario_free(scenario);
    free(path);
    return loaded;
}

static bool read_template(struct new_files *files, const char *name, struct error *error)
{
    char *root = resource_path(TEMPLATES);
    char *folder = path_join(root, name);
    struct string_list templates = {0};
    struct string_list scenarios = bundled_names();
    (void)folder_list(root, &templates, error);
    const char *scenario = bundled_find(&scenarios, name);
    bool is_read = false;
    if (string_list_has(&templates, name)) {
        is_read = read_folder(files, folder, error);
    } else if (scenario) {
        is_read = read_scenario(files, scenario, error);
    } else {
        struct nearest nearest = {.typed = name};
        string_list_extend(&templates, &scenarios);
        for (size_t i = 0; i < templates.count; i++) {
            nearest_offer(&nearest, templates.items[i]);
        }
        error_set(error, "ticklab: no template \"%s\"; %s%s%s", name,
                  nearest.best ? "did you mean \""
                               : "take own-kernel, or a scenario of ticklab list",
                  nearest.best ? nearest.best : "", nearest.best ? "\"?" : "");
    }
    string_list_free(&scenarios);
    string_list_free(&templates);
    free(folder);
    free(root);
    return is_read;
}

static bool copy_template(const struct new_files *files, const char *folder,
                          struct string_list *copies, struct error *error)
{
    bool copied = true;
    for (size_t i = 0; copied && i < files->names.count; i++) {
        struct stat status;
        string_list_take(copies, path_join(folder, files->names.items[i]));
        copied = lstat(copies->items[i], &status) != 0 ||
                 error_set(error, "%s: already exists; choose another folder", copies->items[i]);
    }
    copied = copied && folder_create(folder, error);
    for (size_t i = 0; copied && i < copies->count; i++) {
        size_t size = 0;
        char *bytes = file_read(files->paths.items[i], SIZE_MAX, &size, error);
        copied = bytes && file_write(copies->items[i], bytes, size, error);
        free(bytes);
    }
    return copied;
}

/* A template without a scenario is a lab. */
static void advise(const struct new_files *files, const struct string_list *copies,
                   const char *folder)
{
    struct text advice = {0};
    text_append(&advice, "Wrote");
    for (size_t i = 0; i < copies->count; i++) {
        text_printf(&advice, "%s%s",
                    i == 0                  ? " "
                    : i + 1 < copies->count ? ", "
                                            : " and ",
                    copies->items[i]);
    }
    text_append(&advice, string_list_has(&files->names, TARGET_FOLDER_SCENARIO)
                             ? ". Run them with:\n  ticklab run "
                             : ". To see what to write first:\n  ticklab check ");
    terminal_quote(&advice, folder);
    text_append(&advice, "\n");
    terminal_print(&advice, stdout);
}

enum exit_status command_new(const struct options *options, struct error *error)
{
    const char *name = options->values[OPTION_TEMPLATE];
    struct new_files files = {0};
    struct string_list copies = {0};
    bool written = read_template(&files, name ? name : DEFAULT_TEMPLATE, error) &&
                   copy_template(&files, options->operand, &copies, error);
    if (written) {
        advise(&files, &copies, options->operand);
    }
    string_list_free(&copies);
    string_list_free(&files.names);
    string_list_free(&files.paths);
    return written ? STATUS_WELL : STATUS_REFUSED;
}

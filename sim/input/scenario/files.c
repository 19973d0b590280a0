/* A path is checked here, where the message can point at the line that names it. */
#include "sim/input/scenario/files.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/c_names.h"
#include "sim/support/file.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

static const char *suggest_neighbour(struct json *json, const char *path)
{
    struct string_list names = {0};
    struct error ignored;
    folder_list(json_keep(json, path_folder(path)), &names, &ignored);
    struct nearest nearest = {.typed = path_name(path)};
    for (size_t i = 0; i < names.count; i++) {
        nearest_offer(&nearest, names.items[i]);
    }
    const char *hint = "";
    if (nearest.best && strcmp(nearest.best, nearest.typed) != 0) {
        hint = json_keep(json, string_format("; did you mean %s?", json_quote(json, nearest.best)));
    }
    string_list_free(&names);
    return hint;
}

static const char *read_path(struct json *json, const cJSON *value, const char *folder,
                             bool is_folder)
{
    const char *written = json_as_string(json, value, NULL);
    if (!written) {
        return NULL;
    }
    bool (*exists)(const char *) = is_folder ? folder_exists : file_exists;
    char *path = json_keep(json, path_join(folder, written));
    if (!exists(path)) {
        /* It may have been written on Windows. */
        for (char *slash = strchr(path, '\\'); slash; slash = strchr(slash, '\\')) {
            *slash = '/';
        }
    }
    if (!exists(path)) {
        json_fail(json, value, "there is no %s %s%s", is_folder ? "folder" : "file",
                  json_quote(json, path), suggest_neighbour(json, path));
    }
    return path;
}

static void read_folders(struct json *json, const char *key, const char *folder,
                         struct scenario_strings *paths)
{
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, key)))
    {
        *ARRAY_PUSH(paths) = read_path(json, item, folder, true);
    }
}

static bool is_source(const char *path)
{
    static const char *const extensions[] = {".c", ".cpp", ".cc", ".cxx", ".s", ".asm"};
    bool is = false;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        is |= path_has_extension(path, extensions[i]);
    }
    return is;
}

static void add_once(struct scenario_strings *paths, const char *path)
{
    for (size_t i = 0; i < paths->count; i++) {
        if (strcmp(paths->items[i], path) == 0) {
            return;
        }
    }
    *ARRAY_PUSH(paths) = path;
}

/* Two stars before a slash stand for any number of folders, or for none. */
static void match_at_any_depth(const char *pattern, glob_t *found)
{
    static const char any_folders[] = "*/*/*/*/*/*/*/*/";
    const char *mark = strstr(pattern, "**/");
    (void)glob(pattern, 0, NULL, found);
    for (int length = 0; mark && length < (int)sizeof any_folders; length += 2) {
        char *deeper = string_format("%.*s%.*s%s", (int)(mark - pattern), pattern, length,
                                     any_folders, mark + strlen("**/"));
        (void)glob(deeper, GLOB_APPEND, NULL, found);
        free(deeper);
    }
}

/* The scenario's folder is no part of the pattern, whatever marks its name has. */
static void read_pattern(struct json *json, const cJSON *item, const char *folder,
                         struct scenario_strings *paths)
{
    struct text quoted = {0};
    for (const char *at = folder; *at; at++) {
        text_printf(&quoted, "%s%c", strchr("*?[\\", *at) ? "\\" : "", *at);
    }
    char *pattern = path_join(text_string(&quoted), item->valuestring);
    glob_t found = {0};
    size_t count = 0;
    match_at_any_depth(pattern, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (is_source(found.gl_pathv[i]) && file_exists(found.gl_pathv[i])) {
            add_once(paths, json_keep(json, string_copy(found.gl_pathv[i])));
            count++;
        }
    }
    if (count == 0) {
        json_fail(json, item, "no source file matches %s", json_quote(json, item->valuestring));
    }
    globfree(&found);
    free(pattern);
    text_free(&quoted);
}

static void read_sources(struct json *json, const char *folder, struct scenario_strings *paths)
{
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "sources")))
    {
        const char *written = json_as_string(json, item, "");
        if (strpbrk(written, "*?[") && !file_exists(json_keep(json, path_join(folder, written)))) {
            read_pattern(json, item, folder, paths);
            continue;
        }
        const char *path = read_path(json, item, folder, false);
        if (path && !is_source(path)) {
            json_fail(
                json, item,
                "%s is not a .c file, nor C++ or assembly; headers are found through \"include\"",
                json_quote(json, path));
        } else if (path) {
            add_once(paths, path);
        }
    }
}

/* Options that make gcc read, write or run other files are not a scenario's to give. */
static bool is_about_the_code(const char *flag)
{
    static const char *const refused[] = {"-Wa,",   "-Wl,",      "-Wp,",       "-fplugin",
                                          "-fdump", "-fprofile", "-fopt-info", NULL};
    for (const char *const *prefix = refused; *prefix; prefix++) {
        if (strncmp(flag, *prefix, strlen(*prefix)) == 0) {
            return false;
        }
    }
    bool has_kind =
        flag[0] == '-' && flag[1] && strchr("DUWfmw", flag[1]) && strcmp(flag, "-wrapper") != 0;
    return (has_kind && (flag[2] || flag[1] == 'w')) ||
           strncmp(flag, "-std=", strlen("-std=")) == 0 ||
           strncmp(flag, "-pedantic", strlen("-pedantic")) == 0;
}

static void read_cflags(struct json *json, struct scenario_strings *flags)
{
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "cflags")))
    {
        const char *flag = json_as_string(json, item, "-w");
        if (!is_about_the_code(flag)) {
            json_fail(json, item,
                      "%s is not one of gcc's -D, -U, -W, -f, -m and -std= options for the code; "
                      "-O and -I are the keys \"optimize\" and \"include\"",
                      json_quote(json, flag));
        }
        *ARRAY_PUSH(flags) = flag;
    }
}

static const char *read_macro_value(struct json *json, const cJSON *value)
{
    if (cJSON_IsBool(value)) {
        return cJSON_IsTrue(value) ? "1" : "0";
    }
    if (cJSON_IsNumber(value)) {
        double number = json_as_number(json, value, -1e15, 1e15, 0);
        return json_keep(json, string_format("%.15g", number));
    }
    return json_as_string(json, value, "");
}

static void read_define(struct json *json, const cJSON *item, struct scenario *scenario)
{
    const char *define = json_as_string(json, item->string ? NULL : item, "");
    const char *name = item->string;
    if (name) {
        define = json_keep(json, string_format("%s=%s", name, read_macro_value(json, item)));
    } else {
        name = json_keep(json, string_copy_n(define, strcspn(define, "=")));
    }
    if (!c_name_is_valid(name)) {
        json_fail_key(json, item, "%s cannot be the name of a macro", json_quote(json, name));
    } else if (strpbrk(define, "\r\n")) {
        json_fail(json, item, "a macro's value must be on one line");
    }
    *ARRAY_PUSH(&scenario->defines) = define;
}

void files_read(struct json *json, const char *folder, struct scenario *scenario)
{
    const cJSON *root = json->root;
    read_sources(json, folder, &scenario->sources);
    read_folders(json, "include", folder, &scenario->includes);
    read_folders(json, "libraries", folder, &scenario->libraries);
    read_cflags(json, &scenario->cflags);
    const cJSON *defines = json_get(root, "define");
    JSON_EACH(json, item, cJSON_IsArray(defines) ? defines : json_as_object(json, defines, NULL))
    {
        read_define(json, item, scenario);
    }
    const cJSON *project = json_get(root, "project");
    const char *named = json_as_string(json, project, "");
    bool is_file = strcasestr(named, ".uvproj") || strstr(named, ".cproject") ||
                   strcmp(path_name(named), "compile_commands.json") == 0;
    scenario->project = read_path(json, project, folder, !is_file);
    scenario->image = read_path(json, json_get(root, "image"), folder, false);

    const cJSON *entry = json_get(root, "entry");
    scenario->entry = json_as_string(json, entry, NULL);
    if (scenario->entry && !c_name_is_valid(scenario->entry)) {
        json_fail(json, entry, "%s is not the name of a C function",
                  json_quote(json, scenario->entry));
    }
}

/* A path is checked here, where the message can point at the line that names it. */
#include "sim/input/scenario/files.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/c_names.h"
#include "sim/support/file.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"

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

static void read_paths(struct json *json, const char *key, const char *folder, bool are_folders,
                       struct scenario_strings *paths)
{
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, key)))
    {
        const char *path = read_path(json, item, folder, are_folders);
        if (path && !are_folders && !path_has_extension(path, ".c")) {
            json_fail(json, item, "%s is not a .c file; headers are found through \"include\"",
                      json_quote(json, path));
        }
        *ARRAY_PUSH(paths) = path;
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
    read_paths(json, "sources", folder, false, &scenario->sources);
    read_paths(json, "include", folder, true, &scenario->includes);
    const cJSON *defines = json_get(root, "define");
    JSON_EACH(json, item, cJSON_IsArray(defines) ? defines : json_as_object(json, defines, NULL))
    {
        read_define(json, item, scenario);
    }
    const cJSON *project = json_get(root, "project");
    bool is_keil_file = strcasestr(json_as_string(json, project, ""), ".uvproj") != NULL;
    scenario->project = read_path(json, project, folder, !is_keil_file);
    scenario->image = read_path(json, json_get(root, "image"), folder, false);

    const cJSON *entry = json_get(root, "entry");
    scenario->entry = json_as_string(json, entry, NULL);
    if (scenario->entry && !c_name_is_valid(scenario->entry)) {
        json_fail(json, entry, "%s is not the name of a C function",
                  json_quote(json, scenario->entry));
    }
}

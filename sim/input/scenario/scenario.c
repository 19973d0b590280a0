/* Loading is the same for every target: make a JSON tree, edit it as the command line asks, and
 * read it strictly. A scenario's strings point into that tree, which it keeps. */
#include "sim/input/scenario/scenario.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/choices.h"
#include "sim/input/scenario/deadlines.h"
#include "sim/input/scenario/describe.h"
#include "sim/input/scenario/devices.h"
#include "sim/input/scenario/dialog.h"
#include "sim/input/scenario/expectations.h"
#include "sim/input/scenario/files.h"
#include "sim/input/scenario/generate.h"
#include "sim/input/scenario/quantity.h"
#include "sim/input/scenario/settings.h"
#include "sim/input/scenario/stimuli.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define FOLDER_SCENARIO       "scenario.json"
#define LARGEST_FLASH_PENALTY 7

struct scenario_storage {
    struct json json;
    const cJSON **line_sources;
    size_t line_count;
};

bool scenario_error(struct error *error, const struct scenario_place *place, const char *format,
                    ...)
{
    char cause[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (place->line == 0) {
        return error_set(error, "%s: %s", place->file, cause);
    }
    return error_set(error, "%s:%u:%u: %s", place->file, place->line, place->column, cause);
}

static void apply_option(struct json *json, const char *key, const char *value)
{
    if (value) {
        settings_apply(json, key, value, json_keep(json, string_format("--%s %s", key, value)));
    }
}

/* Its inputs come after the scenario's own, and its other keys replace the scenario's. */
static void apply_recording(struct json *json, const char *path)
{
    size_t size = 0;
    char *bytes = json_keep(json, file_read(path, MAX_FILE_BYTES, &size, json->error));
    json->failed = !bytes;
    struct scenario_place start = {json_keep(json, string_copy(path)), 1, 1};
    cJSON *recording = bytes ? json_parse(json, bytes, size, start) : NULL;
    json_as_object(json, recording, WORDS("duration", "inputs", "expect"));
    while (!json->failed && recording->child) {
        cJSON *value = cJSON_DetachItemViaPointer(recording, recording->child);
        cJSON *own = (cJSON *)json_get(json->root, value->string);
        if (cJSON_IsArray(own) && cJSON_IsArray(value)) {
            while (value->child) {
                json_attach(json, own, NULL, cJSON_DetachItemViaPointer(value, value->child));
            }
            cJSON_Delete(value);
        } else {
            json_attach(json, json->root, json_keep(json, string_copy(value->string)), value);
        }
    }
    cJSON_Delete(recording);
}

static void apply_overrides(struct json *json, const struct scenario_overrides *overrides)
{
    for (size_t i = 0; i < overrides->setting_count && !json->failed; i++) {
        const char *setting = overrides->settings[i];
        const char *option = json_keep(json, string_format("--set %s", setting));
        const char *equals = strchr(setting, '=');
        if (equals) {
            char *path = json_keep(json, string_copy_n(setting, (size_t)(equals - setting)));
            settings_apply(json, path, equals + 1, option);
        } else {
            error_set(json->error, "%s: write PATH=VALUE, such as kernel.slice=2ms", option);
            json->failed = true;
        }
    }
    if (overrides->recording && !json->failed) {
        apply_recording(json, overrides->recording);
    }
    apply_option(json, "duration", overrides->duration);
    apply_option(json, "entry", overrides->entry);
}

static const char *one_line(struct json *json, const char *text)
{
    char *line = json_keep(json, string_copy(text));
    for (char *at = line; *at; at++) {
        if ((unsigned char)*at < ' ' || *at == 0x7F) {
            *at = ' ';
        }
    }
    return line;
}

/* A later version may have keys that this one does not know, so its number comes first. */
static void check_version(struct json *json)
{
    const cJSON *version = json_get(json->root, "version");
    if (json_as_integer(json, version, INT32_MIN, INT32_MAX, 1) != 1) {
        json_fail(json, version, "this ticklab reads only version 1 of the scenario format");
    }
}

static void read_general(struct json *json, struct scenario *scenario)
{
    const cJSON *root = json->root;
    json_as_string(json, json_get(root, "$schema"), NULL);
    scenario->title = one_line(json, json_as_string(json, json_get(root, "title"), scenario->name));
    scenario->description = json_as_string(json, json_get(root, "description"), "");

    const cJSON *duration = json_get(root, "duration");
    scenario->has_duration = duration != NULL;
    scenario->duration = json_as_time(json, duration, 1, MAX_TICKS, HW_TICKS_PER_SECOND);

    const cJSON *board =
        json_as_object(json, json_get(root, "board"), WORDS("flash", "flash_penalty"));
    scenario->flash = json_as_choice(json, json_get(board, "flash"), WORDS("ideal", "launchpad"),
                                     SCENARIO_FLASH_IDEAL);
    const cJSON *penalty = json_get(board, "flash_penalty");
    scenario->has_flash_penalty = penalty != NULL;
    scenario->flash_penalty = (unsigned)json_as_integer(json, penalty, 0, LARGEST_FLASH_PENALTY, 0);
}

static void refuse_keys(struct json *json, const char *const *keys, const char *reason)
{
    JSON_EACH(json, member, json->root)
    {
        if (words_find(keys, member->string) >= 0) {
            json_fail_key(json, member, "\"%s\" cannot be used %s", member->string, reason);
        }
    }
}

static void check_one_program(const struct model *model)
{
    struct json *json = model->json;
    const struct scenario *scenario = model->scenario;
    if (scenario->image) {
        refuse_keys(json, WORDS(SCENARIO_PROGRAM_KEYS, SCENARIO_BUILD_KEYS, "project"),
                    "with an image, which is built already");
    } else if (scenario->project) {
        refuse_keys(json, WORDS(SCENARIO_PROGRAM_KEYS), "with a project, which is a whole program");
    } else if (model->has_main) {
        refuse_keys(json, WORDS("entry"), "here, since the scenario's threads and tasks make main");
    } else if (scenario->sources.count == 0) {
        json_fail(json, json->root,
                  "there is nothing to run; add \"threads\", \"sources\" or a \"project\"");
    }
}

static void generate(const struct model *model)
{
    struct scenario *scenario = model->scenario;
    struct c_writer source = {.model = model};
    struct c_writer header = {.model = model};
    generate_source(&source);
    generate_header(&header);
    scenario->program.source = json_keep(model->json, text_take(&source.text));
    scenario->program.header = json_keep(model->json, text_take(&header.text));
    scenario->storage->line_sources = json_keep(model->json, source.sources.items);
    scenario->storage->line_count = source.sources.count;
    free(header.sources.items);
}

static void read_program(struct json *json, struct scenario *scenario)
{
    static void (*const stages[])(struct model *) = {
        objects_read,          routines_read,      model_check_variables,
        objects_suit_handlers, identifiers_assign, plan_kernel,
        plan_timers,           plan_memory,        identifiers_publish};
    struct model model = {.json = json, .scenario = scenario};
    for (size_t i = 0; i < COUNT_OF(stages) && !json->failed; i++) {
        stages[i](&model);
    }
    check_one_program(&model);
    if (!json->failed && (model.has_main || model.entities.count > 0)) {
        generate(&model);
    }
    free(model.entities.items);
}

static struct scenario *create(const char *path, struct error *error)
{
    struct scenario *scenario = memory_zeroed(1, sizeof *scenario);
    scenario->storage = memory_zeroed(1, sizeof *scenario->storage);
    struct json *json = &scenario->storage->json;
    json->error = error;
    scenario->path = json_keep(json, string_copy(path));
    scenario->name = json_keep(json, path_stem(path));
    return scenario;
}

static struct scenario *finish(struct scenario *scenario, const char *folder,
                               const struct scenario_overrides *overrides)
{
    struct json *json = &scenario->storage->json;
    if (json_as_object(json, json->root, NULL) && overrides) {
        apply_overrides(json, overrides);
    }
    check_version(json);
    if (json_as_object(json, json->root, WORDS(SCENARIO_KEYS))) {
        read_general(json, scenario);
        choices_read(json, scenario);
        files_read(json, folder, scenario);
        read_program(json, scenario);
        deadlines_read(json, json_get(json->root, "deadlines"), scenario);
        scenario->devices = devices_read(json, folder);
        stimuli_read(json, json_get(json->root, "inputs"), folder, scenario);
        describe_read(json, json_get(json->root, "describe"), &scenario->describe);
        dialog_read(json, json_get(json->root, "dialog"), scenario);
        expectations_read(json, json_get(json->root, "expect"), scenario);
    }
    json->error = NULL;
    if (json->failed) {
        scenario_free(scenario);
        return NULL;
    }
    return scenario;
}

struct scenario *scenario_parse(const char *path, const void *bytes, size_t size,
                                const struct scenario_overrides *overrides, struct error *error)
{
    struct scenario *scenario = create(path, error);
    struct json *json = &scenario->storage->json;
    json->root = json_parse(json, bytes, size, (struct scenario_place){scenario->path, 1, 1});
    return finish(scenario, json_keep(json, path_folder(path)), overrides);
}

struct scenario *scenario_from_tree(const char *path, const struct json *tree)
{
    struct scenario *scenario = memory_zeroed(1, sizeof *scenario);
    scenario->storage = memory_zeroed(1, sizeof *scenario->storage);
    struct json *json = &scenario->storage->json;
    *json = *tree;
    scenario->path = json_keep(json, string_copy(path));
    scenario->name = json_keep(json, path_stem(path));
    return finish(scenario, json_keep(json, path_folder(path)), NULL);
}

/* {"project": PATH}, {"image": PATH} or {"sources": [PATH]}. */
static struct scenario *wrap(const char *path, const char *key,
                             const struct scenario_overrides *overrides, struct error *error)
{
    struct scenario *scenario = create(path, error);
    struct json *json = &scenario->storage->json;
    struct scenario_place place = {.file = scenario->path};
    cJSON *value = json_adopt(json, cJSON_CreateString(path), place);
    if (strcmp(key, "sources") == 0) {
        cJSON *list = json_adopt(json, cJSON_CreateArray(), place);
        json_attach(json, list, NULL, value);
        value = list;
    } else if (folder_exists(path)) {
        scenario->name = path_name(json_keep(json, path_absolute(path)));
    }
    json->root = json_adopt(json, cJSON_CreateObject(), place);
    json_attach(json, json->root, key, value);
    return finish(scenario, ".", overrides);
}

static struct scenario *load_file(const char *path, const struct scenario_overrides *overrides,
                                  struct error *error)
{
    size_t size = 0;
    char *bytes = file_read(path, MAX_FILE_BYTES, &size, error);
    if (!bytes) {
        return NULL;
    }
    struct scenario *scenario = size >= 4 && memcmp(bytes, "\177ELF", 4) == 0
                                    ? wrap(path, "image", overrides, error)
                                    : scenario_parse(path, bytes, size, overrides, error);
    free(bytes);
    return scenario;
}

struct scenario *scenario_load(const char *path, const struct scenario_overrides *overrides,
                               struct error *error)
{
    static const struct {
        const char *extension, *key;
    } kinds[] = {{".c", "sources"},     {".cpp", "sources"}, {".out", "image"},
                 {".hex", "image"},     {".bin", "image"},   {".cproject", "project"},
                 {".elf", "image"},     {".axf", "image"},   {".uvprojx", "project"},
                 {".uvproj", "project"}};
    if (folder_exists(path)) {
        char *inside = path_join(path, FOLDER_SCENARIO);
        struct scenario *scenario = file_exists(inside) ? load_file(inside, overrides, error)
                                                        : wrap(path, "project", overrides, error);
        free(inside);
        return scenario;
    }
    if (strcmp(path_name(path), "compile_commands.json") == 0) {
        return wrap(path, "project", overrides, error);
    }
    for (size_t i = 0; i < COUNT_OF(kinds) && file_exists(path); i++) {
        if (path_has_extension(path, kinds[i].extension)) {
            return wrap(path, kinds[i].key, overrides, error);
        }
    }
    return load_file(path, overrides, error);
}

void scenario_free(struct scenario *scenario)
{
    if (!scenario) {
        return;
    }
    dialog_free(scenario);
    json_free(&scenario->storage->json);
    free(scenario->storage);
    free(scenario->sources.items);
    free(scenario->includes.items);
    free(scenario->defines.items);
    free(scenario->cflags.items);
    free(scenario->libraries.items);
    free(scenario->names.items);
    free(scenario->expectations.items);
    free(scenario->deadlines.items);
    free(scenario->describe.calls.items);
    free(scenario);
}

const struct scenario_name *scenario_name_of(const struct scenario *scenario, const char *symbol)
{
    for (size_t i = 0; i < scenario->names.count; i++) {
        if (strcmp(scenario->names.items[i].symbol, symbol) == 0) {
            return &scenario->names.items[i];
        }
    }
    return NULL;
}

const struct scenario_place *scenario_origin(const struct scenario *scenario, unsigned line)
{
    const struct scenario_storage *storage = scenario->storage;
    if (!storage || line == 0 || line > storage->line_count || !storage->line_sources[line - 1]) {
        return NULL;
    }
    return &json_origin(&storage->json, storage->line_sources[line - 1])->value;
}

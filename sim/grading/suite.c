/* The file is parsed afresh for each scenario, so that the scenario's reader gets a tree of its own
 * in which every value still knows its line. */
#include "sim/grading/suite.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/windows_path.h"
#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

#define SUITE_KEYS "title", "description", "take", "folder", "tests", "$schema"
#define TEST_KEYS  "name", "points", "hidden", "hint", "partial", "timeout", "explore", "check"

enum { MAX_TESTS = 1000, MAX_POINTS = 1000000, DEFAULT_TIMEOUT_S = 60 };

static bool parse(const struct suite *suite, struct json *json, struct error *error)
{
    *json = (struct json){.error = error};
    json->root =
        json_parse(json, suite->bytes, suite->size, (struct scenario_place){suite->path, 1, 1});
    return json_as_object(json, json->root, NULL) != NULL;
}

/* Makes one test the root, with what it inherits from the suite. */
static void isolate_test(struct json *json, size_t index)
{
    cJSON *suite = json->root;
    json->root =
        cJSON_DetachItemFromArray(cJSON_GetObjectItemCaseSensitive(suite, "tests"), (int)index);
    json_origin(json, json->root)->parent = NULL;
    for (cJSON *member = suite->child, *next = NULL; member; member = next) {
        next = member->next;
        if (words_find(WORDS(SUITE_KEYS), member->string) < 0 &&
            !json_get(json->root, member->string)) {
            const char *key = json_keep(json, string_copy(member->string));
            json_attach(json, json->root, key, cJSON_DetachItemViaPointer(suite, member));
        }
    }
    cJSON_Delete(suite);
}

static void set_path(struct json *json, const char *key, const char *path)
{
    cJSON_DeleteItemFromObjectCaseSensitive(json->root, key);
    if (path) {
        struct scenario_place place = json_origin(json, json->root)->value;
        json_attach(json, json->root, key, json_adopt(json, cJSON_CreateString(path), place));
    }
}

static void prepend_paths(struct json *json, const char *key, const struct string_list *paths)
{
    struct scenario_place place = json_origin(json, json->root)->value;
    if (paths->count > 0 && !json_get(json->root, key)) {
        json_attach(json, json->root, key, json_adopt(json, cJSON_CreateArray(), place));
    }
    cJSON *list = cJSON_GetObjectItemCaseSensitive(json->root, key);
    for (size_t i = 0; cJSON_IsArray(list) && i < paths->count; i++) {
        cJSON *path = json_adopt(json, cJSON_CreateString(paths->items[i]), place);
        json_origin(json, path)->parent = list;
        cJSON_InsertItemInArray(list, (int)i, path);
    }
}

struct scenario *suite_scenario(const struct suite *suite, size_t test,
                                const struct suite_program *program, struct error *error)
{
    struct json json;
    (void)parse(suite, &json, error); /* as it did when it was loaded */
    isolate_test(&json, test);
    for (const char *const *key = WORDS(TEST_KEYS, "sources"); *key; key++) {
        cJSON_DeleteItemFromObjectCaseSensitive(json.root, *key);
    }
    set_path(&json, "project", program->project);
    set_path(&json, "image", program->image);
    prepend_paths(&json, "sources", &program->sources);
    prepend_paths(&json, "include", &program->includes);
    return scenario_from_tree(suite->path, &json);
}

bool suite_takes(const struct suite *suite, const char *path)
{
    for (size_t i = 0; i < suite->take.count; i++) {
        if (fnmatch(path_name(suite->take.items[i]), path_name(path), FNM_CASEFOLD) == 0) {
            return true;
        }
    }
    return false;
}

static void read_visibility(struct json *json, const cJSON *hidden, struct suite_test *test)
{
    static const char *const later[] = {"after_due_date", "after_published", NULL};
    test->is_hidden = cJSON_IsString(hidden) || json_as_boolean(json, hidden, false);
    test->visibility = test->is_hidden ? "hidden" : "visible";
    if (cJSON_IsString(hidden)) {
        test->visibility = later[json_as_choice(json, hidden, later, 0)];
    }
}

static void read_method(struct json *json, struct suite_test *test)
{
    const cJSON *explore = json_get(json->root, "explore");
    const cJSON *check = json_get(json->root, "check");
    const cJSON *limits = cJSON_IsBool(explore)
                              ? NULL
                              : json_as_object(json, explore, WORDS("depth", "schedules", "seed"));
    test->search = (struct explore_options){
        .depth = (unsigned)json_as_integer(json, json_get(limits, "depth"), 0, EXPLORE_MAX_DEPTH,
                                           EXPLORE_DEFAULT_DEPTH),
        .schedules =
            (uint64_t)json_as_integer(json, json_get(limits, "schedules"), 1, INT32_MAX, 0),
        .seed = (uint64_t)json_as_integer(json, json_get(limits, "seed"), 0, INT32_MAX, 0),
        .jobs = 1,
        .shard = 1,
        .shards = 1};
    test->method = limits || cJSON_IsTrue(explore) ? SUITE_EXPLORE : SUITE_RUN;
    test->lab = cJSON_IsNumber(check) ? (unsigned)json_as_integer(json, check, 2, 4, 0) : 0;
    if (test->lab || json_as_boolean(json, check, false)) {
        if (test->method == SUITE_EXPLORE) {
            json_fail_key(json, check, "a test is either \"explore\" or \"check\"; make it two");
        }
        test->method = SUITE_CHECK;
    }
}

/* The absolute path that `value` names from the suite's folder, or null after a failure. */
static char *read_path(struct json *json, const struct suite *suite, const cJSON *value,
                       bool is_folder)
{
    const char *written = json_as_string(json, value, "");
    char *path = windows_path_find(suite->folder, written);
    if (!path || folder_exists(path) != is_folder) {
        json_fail(json, value, "there is no %s %s beside the suite", is_folder ? "folder" : "file",
                  json_quote(json, written));
        free(path);
        return NULL;
    }
    return path;
}

static void read_files(struct json *json, const struct suite *suite, struct suite_test *test)
{
    const cJSON *project = json_get(json->root, "project");
    if (project && suite->take.count == 0) {
        json_fail_key(json, project,
                      "\"project\" is the folder that a student's files are laid over; name those "
                      "in \"take\", or leave it out to build each submission whole");
    } else if (project) {
        test->starter = read_path(json, suite, project, true);
    }
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "sources")))
    {
        /* A pattern such as "*.c" is not meant to cover the instructor's own. */
        bool is_taken = string_list_has(&suite->take, path_name(json_as_string(json, item, "")));
        char *path = is_taken ? NULL : read_path(json, suite, item, false);
        if (path) {
            string_list_take(&test->sources, path);
        }
    }
    const cJSON *image = json_get(json->root, "image");
    const char *name = json_as_string(json, image, NULL);
    if (name && !string_list_has(&suite->take, name)) {
        json_fail(json, image, "an image must be the student's; name it in \"take\" too");
    }
    test->image = name ? string_copy(name) : NULL;
}

static void read_test(struct json *json, const struct suite *suite, struct suite_test *test)
{
    const cJSON *root = json->root;
    const cJSON *name = json_require(json, root, "name");
    test->name = string_copy(json_as_string(json, name, ""));
    for (const struct suite_test *other = suite->tests.items; other < test; other++) {
        if (strcmp(other->name, test->name) == 0) {
            json_fail(json, name, "two tests are called %s", json_quote(json, test->name));
        }
    }
    test->hint = string_copy(json_as_string(json, json_get(root, "hint"), ""));
    test->points = json_as_number(json, json_get(root, "points"), 0, MAX_POINTS, 1);
    test->is_partial = json_as_boolean(json, json_get(root, "partial"), false);
    test->timeout_s = (double)json_as_time(json, json_get(root, "timeout"), 1, MAX_TICKS,
                                           DEFAULT_TIMEOUT_S * HW_TICKS_PER_SECOND) /
                      HW_TICKS_PER_SECOND;
    test->chooses_kernel = json_get(root, "kernel") != NULL;
    for (const char *const *key = WORDS(SCENARIO_PROGRAM_KEYS); *key; key++) {
        test->is_generated |= json_get(root, *key) != NULL;
    }
    read_visibility(json, json_get(root, "hidden"), test);
    read_method(json, test);
    read_files(json, suite, test);
}

/* Any folder and any C file can stand for a submission's, which the reader only looks for. */
static bool check_scenario(const struct suite *suite, size_t index, struct error *error)
{
    const struct suite_test *test = &suite->tests.items[index];
    struct suite_program program = {
        .project = test->is_generated || test->image ? NULL : suite->folder,
        .image = test->image ? path_absolute(suite->path) : NULL,
    };
    string_list_extend(&program.sources, &test->sources);
    if (test->is_generated) {
        string_list_take(&program.sources, resource_path("firmware/bsp/clock.c"));
    }
    struct scenario *scenario = suite_scenario(suite, index, &program, error);
    bool is_valid = scenario != NULL;
    scenario_free(scenario);
    string_list_free(&program.sources);
    free(program.image);
    return is_valid;
}

static bool load_test(struct suite *suite, size_t index, struct error *error)
{
    struct json json;
    (void)parse(suite, &json, error);
    isolate_test(&json, index);
    read_test(&json, suite, ARRAY_PUSH(&suite->tests));
    bool is_read = !json.failed;
    json_free(&json);
    return is_read && check_scenario(suite, index, error);
}

static void read_take(struct json *json, struct suite *suite)
{
    const cJSON *take = json_as_array(json, json_get(json->root, "take"));
    JSON_EACH(json, item, take)
    {
        char *name = windows_path_with_slashes(json_as_string(json, item, ""));
        if (!*path_name(name) || *name == '/' || *name == '.' || strstr(name, "/.")) {
            json_fail(json, item,
                      "name a file within a submission, such as \"os.c\" or \"src/*.c\"");
        }
        string_list_take(&suite->take, name);
    }
    if (take && !take->child) {
        json_fail(json, take, "this takes nothing; leave it out to take the whole submission");
    }
}

/* Returns the number of tests. */
static size_t read_top(struct json *json, struct suite *suite)
{
    const cJSON *root =
        json_as_object(json, json->root, WORDS(SUITE_KEYS, TEST_KEYS, SCENARIO_KEYS));
    const char *title = json_as_string(json, json_get(root, "title"), NULL);
    const char *within = json_as_string(json, json_get(root, "folder"), NULL);
    suite->title = title ? string_copy(title) : path_stem(suite->path);
    suite->within = within ? string_copy(within) : NULL;
    read_take(json, suite);
    const cJSON *tests = json_as_array(json, json_require(json, root, "tests"));
    int count = cJSON_GetArraySize(tests);
    if (tests && (count == 0 || count > MAX_TESTS)) {
        json_fail(json, tests, "a suite has from 1 to %d tests", MAX_TESTS);
    }
    JSON_EACH(json, test, tests)
    {
        json_as_object(json, test, WORDS(TEST_KEYS, SCENARIO_KEYS));
    }
    return (size_t)count;
}

bool suite_load(struct suite *suite, const char *path, struct error *error)
{
    char *folder = path_folder(path);
    *suite = (struct suite){.path = string_copy(path), .folder = path_absolute(folder)};
    free(folder);
    if (folder_exists(path)) {
        return error_set(error, "%s: is a folder; the suite, a JSON file, comes first", path);
    }
    suite->bytes = file_read(path, MAX_FILE_BYTES, &suite->size, error);
    if (!suite->bytes) {
        return false;
    }
    struct json json;
    size_t count = parse(suite, &json, error) ? read_top(&json, suite) : 0;
    bool is_valid = !json.failed;
    json_free(&json);
    for (size_t i = 0; is_valid && i < count; i++) {
        is_valid = load_test(suite, i, error);
    }
    return is_valid;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->tests.count; i++) {
        struct suite_test *test = &suite->tests.items[i];
        free(test->name);
        free(test->hint);
        free(test->starter);
        free(test->image);
        string_list_free(&test->sources);
    }
    free(suite->tests.items);
    string_list_free(&suite->take);
    free(suite->path);
    free(suite->folder);
    free(suite->title);
    free(suite->within);
    free(suite->bytes);
}

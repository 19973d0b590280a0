/* The schema for editors agrees with the reader: on every bundled scenario, and on mistakes. */
#include <glob.h>

#include "sim/input/scenario/encoding.h"
#include "sim/input/scenario/json_scan.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "sim/support/string_list.h"
#include "tests/sim/input/scenario/loading.h"
#include "tests/support/scratch.h"

/* One run of the validator; it prints "<FILE>" for each fault in a file. */
static struct process validate(const struct string_list *files)
{
    struct string_list argv = {0};
    STRING_LIST_ADD(&argv, "jsonschema", "--error-format", "<{file_name}> {error.message}\n");
    for (size_t i = 0; i < files->count; i++) {
        STRING_LIST_ADD(&argv, "-i", files->items[i]);
    }
    string_list_take(&argv, resource_path("docs/scenario.schema.json"));
    struct process validator = {.argv = (const char *const *)argv.items};
    process_run(&validator);
    string_list_free(&argv);
    return validator;
}

/* The validator takes plain JSON only, so it gets a copy with the comments blanked out. */
static void copy_as_plain_json(const char *from, const char *to)
{
    struct error error = {""};
    struct json_places places = {0};
    struct text utf8 = {0};
    size_t size = 0;
    char *bytes = file_read(from, SIZE_MAX, &size, &error);
    assert_non_null(bytes);
    assert_null(encoding_to_utf8(bytes, size, &utf8));
    char *text = text_take(&utf8);
    if (!json_scan(text, (struct scenario_place){from, 1, 1}, &places, &error)) {
        fail_msg("%s", error.message);
    }
    scratch_write(to, text);
    free(places.items);
    free(text);
    free(bytes);
}

TEST(every_bundled_scenario_is_valid)
{
    struct string_list files = {0};
    char *root = resource_path("");
    char *pattern = path_join(root, "{scenarios,scenarios/*,tests/formats/*}/*.json");
    glob_t found;
    assert_int_equal(glob(pattern, GLOB_BRACE, NULL, &found), 0);
    for (char **path = found.gl_pathv; *path; path++) {
        string_list_add(&files, path_within(*path, root));
        copy_as_plain_json(*path, path_within(*path, root));
    }
    assert_true(string_list_has(&files, "scenarios/figure-3-2.json"));

    struct process validator = validate(&files);
    assert_status(&validator, 0);
    process_free(&validator);
    string_list_free(&files);
    globfree(&found);
    free(pattern);
    free(root);
}

TEST(the_schema_refuses_what_the_reader_refuses)
{
    static const char *const mistakes[] = {
        WITH("'durration': '1s'"),
        WITH("'duration': 5"),
        WITH("'duration': '5'"),
        WITH("'version': 2"),
        WITH("'kernel': {'scheduler': 'lottery'}"),
        WITH("'semaphores': {'s': -1}"),
        WITH("'semaphores': {'a b': 1}"),
        WITH("'fifos': {'f': {'size': 0}}"),
        WITH("'periodic': [{'name': 'p', 'do': []}]"),
        WITH("'periodic': [{'name': 'p', 'period': '1ms', 'priority': 7, 'do': []}]"),
        WITH("'inputs': [{'pin': 'PA2'}]"),
        WITH("'expect': {'a': {'minimum': 1}}"),
        LOOP("", "{'toggle': 7}"),
        LOOP("", "{'toggle': 0, 'work': '1us'}"),
        LOOP("", "{'repeat': 2}"),
        LOOP("", "'yield'"),
        "{'threads': [{'name': 't', 'copies': 101, 'loop': []}]}",
    };
    struct string_list files = {0};
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        assert_refused(mistakes[i], "s.json:1:");
        string_list_take(&files, string_format("mistake-%02zu.json", i));
        save(files.items[i], mistakes[i]);
    }
    struct process validator = validate(&files);
    for (size_t i = 0; i < files.count; i++) {
        assert_contains(text_string(&validator.err), files.items[i]);
    }
    process_free(&validator);
    string_list_free(&files);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_bundled_scenario_is_valid),
        SCRATCH_TEST(the_schema_refuses_what_the_reader_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

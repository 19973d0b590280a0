/* The command line itself: help, mistakes, targets, and the two commands that simulate nothing. */
#include "sim/support/file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

TEST(help_names_every_command_and_each_has_its_own)
{
    const char *const *names =
        WORDS("run", "compare", "view", "explore", "check", "firmware", "flash", "list", "new");
    struct process overview = TICKLAB("--help");
    assert_status(&overview, 0);
    for (; *names; names++) {
        assert_contains(overview.out.bytes, *names);
        struct process help = TICKLAB(*names, "--help");
        assert_status(&help, 0);
        assert_contains(help.out.bytes, "Usage: ticklab");
        assert_int_equal(strstr(help.out.bytes, "--vary") != NULL, strcmp(*names, "compare") == 0);
        process_free(&help);
    }
    process_free(&overview);
}

TEST(the_version_is_one_line)
{
    struct process process = TICKLAB("--version");
    assert_status(&process, 0);
    assert_string_equal(process.out.bytes, "ticklab " TICKLAB_VERSION "\n");
    process_free(&process);
}

TEST(a_slip_gets_the_nearest_word)
{
    REFUSED("did you mean \"compare\"", "compair", "figure-3-2");
    REFUSED("did you mean --duration", "run", "figure-3-2", "--durration=1ms");
    REFUSED("did you mean \"figure-3-2\"", "run", "figure-32");
}

TEST(bad_usage_is_refused_with_its_cause)
{
    REFUSED("Usage:", NULL);
    REFUSED("needs a TARGET", "run");
    REFUSED("unexpected argument \"b\"", "run", "a", "b");
    REFUSED("--vcd needs a value", "run", "figure-3-2", "--vcd", "--json");
    REFUSED("--json takes no value", "run", "figure-3-2", "--json=1");
    REFUSED("run has no option --vary", "run", "figure-3-2", "--vary", "a=1");
    REFUSED("native or firmware", "run", "figure-3-2", "--engine", "qemu");
    REFUSED("--jobs takes a whole number", "run", "figure-3-2", "--jobs", "-1");
    REFUSED("--duration", "run", "figure-3-2", "--duration", "5");
    REFUSED("--to must be later", "run", "figure-3-2", "--from", "2ms", "--to", "1ms");
    REFUSED("--engine firmware", "run", "figure-3-2", "-O2", "--engine", "native");
    REFUSED("add --png FILE", "run", "figure-3-2", "--from", "2ms");
    REFUSED("use --engine", "run", "figure-3-2", "--set", "engine=firmware");
    REFUSED("as in: ticklab run figure-3-2", "figure-3-2");
    REFUSED("token", "run", "figure-3-2", "--replay", "nonsense");
    REFUSED("-o DIR", "firmware", "figure-3-2");
    REFUSED("--shard takes I/N", "explore", "figure-3-2", "--shard", "3/2");
}

TEST(a_bad_variation_is_refused_before_any_run)
{
    REFUSED("needs --vary", "compare", "figure-3-2");
    REFUSED("PATH=A,B,C", "compare", "figure-3-2", "--vary", "kernel.slice");
    REFUSED("empty value", "compare", "figure-3-2", "--vary", "kernel.slice=1ms,");
    REFUSED("at most two keys", "compare", "figure-3-2", "--vary", "a=1", "--vary", "b=1", "--vary",
            "c=1");
    REFUSED("names a twice", "compare", "figure-3-2", "--vary", "a=1", "--vary", "a=2");
    REFUSED("blocking", "compare", "figure-3-2", "--duration", "3600s", "--vary",
            "kernel.semaphore=spin,blockin");
}

TEST(a_wrong_scenario_is_refused_with_its_line)
{
    scratch_write("s.json",
                  "{\n\"threads\": [\n{\"name\": \"a\", \"loop\": [{\"wait\": \"x\"}]}]}");
    REFUSED("s.json:3:", "run", "s.json");
    REFUSED("missing.json: no such file", "run", "missing.json");
}

TEST(list_gives_names_that_are_files)
{
    cJSON *entries = REPORT(0, "list");
    struct process table = TICKLAB("list");
    assert_contains(table.out.bytes, "figure-3-2");
    assert_contains(strstr(table.out.bytes, "bugs/lost-update "), "bugs/lost-update-fixed");
    for (const cJSON *entry = entries->child; entry; entry = entry->next) {
        assert_contains(table.out.bytes, json_string(entry, "name"));
        assert_contains(table.out.bytes, json_string(entry, "title"));
        assert_true(file_exists(json_string(entry, "path")));
    }
    process_free(&table);
    cJSON_Delete(entries);
}

TEST(a_new_project_passes_and_is_never_overwritten)
{
    struct process process = TICKLAB("new", "my project");
    assert_status(&process, 0);
    assert_contains(process.out.bytes, "ticklab run 'my project'");
    process_free(&process);
    cJSON *report = REPORT(0, "run", "my project");
    assert_int_equal(json_number(report, "variables.Consumed"), 10); /* 105 ms / 10 ms */
    cJSON_Delete(report);

    scratch_write("my project/main.c", "mine");
    REFUSED("already exists", "new", "my project");
    char *text = scratch_read("my project/main.c");
    assert_string_equal(text, "mine");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_names_every_command_and_each_has_its_own),
        cmocka_unit_test(the_version_is_one_line),
        SCRATCH_TEST(a_slip_gets_the_nearest_word),
        SCRATCH_TEST(bad_usage_is_refused_with_its_cause),
        SCRATCH_TEST(a_bad_variation_is_refused_before_any_run),
        SCRATCH_TEST(a_wrong_scenario_is_refused_with_its_line),
        cmocka_unit_test(list_gives_names_that_are_files),
        SCRATCH_TEST(a_new_project_passes_and_is_never_overwritten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

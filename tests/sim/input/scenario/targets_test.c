/* Every kind of target becomes a scenario, and the command line edits all of them alike. */
#include <unistd.h>

#include "hw_model/core/event.h"
#include "tests/sim/input/scenario/loading.h"
#include "tests/support/scratch.h"

#define TWO_THREADS                                                                                \
    "{'threads': [{'name': 'a', 'loop': []}, {'name': 'b', 'loop': [{'work': '1us'}]}]}"

static struct scenario *load_path(const char *path, const struct scenario_overrides *overrides)
{
    struct error error;
    struct scenario *scenario = scenario_load(path, overrides, &error);
    if (!scenario) {
        fail_msg("%s", error.message);
    }
    return scenario;
}

TEST(a_c_file_is_a_scenario_with_one_source)
{
    scratch_write("src/blink.c", "");
    struct scenario_overrides overrides = {WORDS("kernel.semaphore=spin", "define.N=4"), 2, "2 s",
                                           "main_step2", NULL};
    struct scenario *scenario = load_path("src/blink.c", &overrides);
    assert_string_equal(scenario->sources.items[0], "src/blink.c");
    assert_string_equal(scenario->name, "blink");
    assert_string_equal(scenario->kernel.semaphore, "spin");
    assert_string_equal(scenario->defines.items[0], "N=4");
    assert_string_equal(scenario->entry, "main_step2");
    assert_int_equal(scenario->duration, 2 * HW_TICKS_PER_SECOND);
    assert_null(scenario->program.source);
    scenario_free(scenario);
}

TEST(a_folder_is_a_project_unless_it_holds_a_scenario)
{
    scratch_write("Lab3/os.c", "");
    struct scenario *scenario = load_path("Lab3/", NULL);
    assert_string_equal(scenario->project, "Lab3/");
    assert_string_equal(scenario->name, "Lab3");
    scenario_free(scenario);

    save("Lab3/scenario.json", "{'sources': ['os.c']}");
    scenario = load_path("Lab3", NULL);
    assert_null(scenario->project);
    assert_string_equal(scenario->sources.items[0], "Lab3/os.c");
    scenario_free(scenario);
}

TEST(an_image_is_known_by_its_extension_or_its_first_bytes)
{
    scratch_write("LAB.AXF", "");
    scratch_write("a.out", "\177ELF");
    for (const char *const *path = WORDS("LAB.AXF", "a.out"); *path; path++) {
        struct scenario *scenario = load_path(*path, NULL);
        assert_string_equal(scenario->image, *path);
        scenario_free(scenario);
    }
    assert_refused("{'image': 'a.out', 'kernel': {}}", "cannot be used with an image");
    assert_refused(WITH("'project': '.'"), "'threads' cannot be used with a project");
}

TEST(paths_are_relative_to_the_scenario_and_may_have_backslashes)
{
    scratch_write("a b/src/main.c", "");
    save("a b/s.json", "{'sources': ['src\\\\main.c'], 'include': ['src']}");
    struct scenario *scenario = load_path("a b/s.json", NULL);
    assert_string_equal(scenario->sources.items[0], "a b/src/main.c");
    assert_string_equal(scenario->includes.items[0], "a b/src");
    scenario_free(scenario);
    assert_refused("{'sources': ['a b/src/mian.c']}",
                   "1:14: sources[0]: there is no file 'a b/src/mian.c'; did you mean 'main.c'?");
}

TEST(a_file_over_the_size_limit_is_refused)
{
    scratch_write("big.json", "");
    assert_int_equal(truncate("big.json", (4 << 20) + 1), 0);
    struct error error;
    assert_null(scenario_load("big.json", NULL, &error));
    assert_contains(error.message, "big.json");
    assert_contains(error.message, "limit");
}

TEST(a_setting_finds_an_item_by_index_or_by_name)
{
    for (const char *const *setting =
             WORDS("threads[1].copies=3", "threads.1.copies=3", "threads.b.copies=3");
         *setting; setting++) {
        struct scenario *scenario = load(TWO_THREADS, WORDS(*setting));
        assert_int_equal(scenario->names.count, 4);
        assert_string_equal(scenario->names.items[3].name, "b2");
        scenario_free(scenario);
    }
}

TEST(a_settings_value_is_json_or_else_text)
{
    struct scenario *scenario =
        load(TWO_THREADS, WORDS("title=2024", "kernel.slice=2 ms", "threads.a.loop=[\"suspend\"]",
                                "threads.b.loop[0]={\"work\": \"2us\"}", "kernel.slice=3ms"));
    assert_string_equal(scenario->title, "2024");
    assert_contains(scenario->program.source, "OS_Suspend();");
    assert_contains(scenario->program.source, "Port_Burn(160);");
    assert_contains(scenario->program.source, "OS_Launch(240000);");
    scenario_free(scenario);
}

TEST(a_setting_reaches_expectations_whose_keys_have_dots)
{
    struct scenario *scenario =
        load(WITH("'expect': {'cpu.spin_pct': {'min': 1}}"),
             WORDS("expect.cpu.spin_pct.max=5", "expect.switches.cost_us.max=2"));
    const struct scenario_expectation *expect = scenario->expectations.items;
    assert_true(expect[0].min == 1 && expect[0].max == 5);
    assert_string_equal(expect[1].path, "switches.cost_us.max");
    scenario_free(scenario);
}

TEST(a_setting_changes_a_macro_in_either_form_of_define)
{
    for (const char *const *text = WORDS(WITH("'define': {'N': 1}"), WITH("'define': ['N=1']"));
         *text; text++) {
        struct scenario *scenario = load(*text, WORDS("define.N=2"));
        assert_int_equal(scenario->defines.count, 1);
        assert_string_equal(scenario->defines.items[0], "N=2");
        scenario_free(scenario);
    }
}

TEST(a_wrong_setting_is_the_place_of_its_error)
{
    assert_setting_refused(TWO_THREADS, "kernel.slice", "--set kernel.slice: write PATH=VALUE");
    assert_setting_refused(TWO_THREADS, "kernel.slice=5",
                           "--set kernel.slice=5: kernel.slice: a time needs a unit");
    assert_setting_refused(TWO_THREADS, "kernal.slice=5ms", "did you mean 'kernel'?");
    assert_setting_refused(TWO_THREADS, "threads.c.copies=2", "nothing there called 'c'");
    assert_setting_refused(TWO_THREADS, "threads[2].copies=2", "nothing there called '2'");
    assert_setting_refused(TWO_THREADS, "threads.a.loop=[", "this [ is never closed");
    assert_setting_refused(TWO_THREADS, "=1", "cannot read the path");
    assert_setting_refused(WITH("'semaphores': {'ready': 0}"), "semaphores.redy=1",
                           "did you mean 'ready'?");
    scratch_write("main.c", "");
    assert_setting_refused("{'sources': ['main.c']}", "kernel.slice=2ms", "has no effect");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_c_file_is_a_scenario_with_one_source),
        SCRATCH_TEST(a_folder_is_a_project_unless_it_holds_a_scenario),
        SCRATCH_TEST(an_image_is_known_by_its_extension_or_its_first_bytes),
        SCRATCH_TEST(paths_are_relative_to_the_scenario_and_may_have_backslashes),
        SCRATCH_TEST(a_file_over_the_size_limit_is_refused),
        SCRATCH_TEST(a_setting_finds_an_item_by_index_or_by_name),
        SCRATCH_TEST(a_settings_value_is_json_or_else_text),
        SCRATCH_TEST(a_setting_reaches_expectations_whose_keys_have_dots),
        SCRATCH_TEST(a_setting_changes_a_macro_in_either_form_of_define),
        SCRATCH_TEST(a_wrong_setting_is_the_place_of_its_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

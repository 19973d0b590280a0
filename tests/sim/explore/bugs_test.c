/* The bundled faults: each hides from a plain run, is found and replays, and its fix passes. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* `moves` is the fewest that the fault needs, by its own description. */
static const struct bug {
    const char *name;
    int moves;
    const char *finding; /* null if only an expectation fails */
    const char *story;
} bugs[] = {
    {"bugs/lost-update", 1, NULL, "adder0 had read total at lost-update.json:5 when SysTick came"},
    {"bugs/fifo-overwrite", 1, "assert", "consumer had passed OS_Wait at fifo-overwrite.c:28"},
    {"bugs/lost-wakeup", 1, NULL, "Then button ran Announce, and wrote Pressed"},
    {"bugs/open-spin-lock", 2, "assert", "had read Free at open-spin-lock.c:12"},
    {"bugs/two-producers", 1, "assert", "slow was in OS_OneSemaphoreFifo_Put"},
    {"bugs/torn-read", 1, "assert", "main had read Laps at torn-read.c:23"},
    {"bugs/lock-order", 1, "deadlock", "OS_Mutex_Acquire"},
    {"bugs/priority-inversion", 1, "priority_inversion", "logger had passed OS_Wait"},
};

static void find_and_replay(const struct bug *bug, const char *engine)
{
    cJSON *result = REPORT(1, "explore", bug->name, "--engine", engine);
    assert_false(json_bool(result, "passed"));
    assert_int_equal(json_count(result, "story"), bug->moves);
    assert_contains(json_string(result, "story.0.text"), bug->story);
    assert_true(bug->finding ? json_finding(result, bug->finding) != NULL
                             : !json_bool(result, "expectations.0.passed"));

    cJSON *report =
        REPORT(1, "run", bug->name, "--engine", engine, "--replay", json_string(result, "replay"));
    assert_true(cJSON_Compare(json_at(report, "findings"), json_at(result, "findings"), true));
    assert_true(
        cJSON_Compare(json_at(report, "expectations"), json_at(result, "expectations"), true));
    cJSON_Delete(report);
    cJSON_Delete(result);
}

TEST(each_bug_passes_a_plain_run)
{
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        cJSON *report = REPORT(0, "run", bugs[i].name);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(each_bug_is_found_with_the_fewest_moves_and_replays)
{
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        find_and_replay(&bugs[i], "native");
    }
}

TEST(each_fix_passes_an_exhaustive_search)
{
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        char *name = string_format("%s-fixed", bugs[i].name);
        cJSON *result = REPORT(0, "explore", name);
        assert_true(json_bool(result, "exhaustive"));
        assert_true(json_number(result, "coverage.depths.2.schedules") > 0);
        assert_int_equal(json_count(result, "findings"), 0);
        assert_null(json_at(result, "replay"));
        cJSON_Delete(result);
        free(name);
    }
}

TEST(list_shows_each_bug_and_its_fix)
{
    struct process list = TICKLAB("list");
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        char *bug = string_format("%s ", bugs[i].name);
        char *fix = string_format("%s-fixed ", bugs[i].name);
        assert_contains(text_string(&list.out), bug);
        assert_contains(text_string(&list.out), fix);
        free(bug);
        free(fix);
    }
    process_free(&list);
}

TEST(the_firmware_engine_finds_them_too)
{
    for (size_t i = 0; i < COUNT_OF(bugs); i++) {
        find_and_replay(&bugs[i], "firmware");
    }
}

TEST(a_recorded_replay_shows_the_same_failure)
{
    cJSON *result = REPORT(1, "explore", "bugs/lock-order");
    struct process view = TICKLAB("view", "bugs/lock-order", "--replay",
                                  json_string(result, "replay"), "--perfetto", "trace.json");
    assert_status(&view, 1);
    char *trace = scratch_read("trace.json");
    assert_contains(trace, json_string(result, "findings.0.message"));
    free(trace);
    process_free(&view);
    cJSON_Delete(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_bug_passes_a_plain_run),
        cmocka_unit_test(each_bug_is_found_with_the_fewest_moves_and_replays),
        cmocka_unit_test(each_fix_passes_an_exhaustive_search),
        cmocka_unit_test(list_shows_each_bug_and_its_fix),
        cmocka_unit_test(the_firmware_engine_finds_them_too),
        SCRATCH_TEST(a_recorded_replay_shows_the_same_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

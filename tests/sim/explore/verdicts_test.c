/* What counts as a failure once interrupts have been moved, and what does not. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* A correct program. Its handler counts for ever, and its threads each do a job under a lock. */
static void write_correct(const char *expect)
{
    char *scenario = string_format(
        "{\"duration\": \"1ms\", \"semaphores\": {\"lock\": 1},"
        " \"threads\": [{\"name\": \"worker\", \"copies\": 2, \"once\": [{\"wait\": \"lock\"},"
        "   {\"count\": \"jobs\"}, {\"signal\": \"lock\"}, {\"work\": \"100us\"}]}],"
        " \"periodic\": [{\"name\": \"beat\", \"period\": \"300us\", \"do\": [{\"count\": "
        "\"beats\"}]}],"
        " \"expect\": %s}",
        expect);
    scratch_write("correct.json", scenario);
    free(scenario);
}

TEST(expectations_of_time_and_of_running_counts_are_left_out)
{
    write_correct("{\"interrupts.beat.period_us.min\": {\"min\": 299}, \"variables.beats\": 2,"
                  " \"findings.count\": 0, \"variables.jobs\": 2}");
    cJSON *result = REPORT(0, "explore", "correct.json");
    assert_true(json_bool(result, "exhaustive"));
    assert_int_equal(json_count(result, "coverage.timing_expectations"), 3);
    assert_string_equal(json_string(result, "coverage.timing_expectations.1"), "variables.beats");
    cJSON_Delete(result);
}

TEST(the_unmoved_run_must_meet_every_expectation)
{
    write_correct("{\"interrupts.beat.period_us.min\": {\"min\": 400}}");
    cJSON *result = REPORT(1, "explore", "correct.json");
    assert_true(json_number(result, "schedules") == 1);
    assert_int_equal(json_count(result, "story"), 0);
    cJSON_Delete(REPORT(1, "run", "correct.json", "--replay", json_string(result, "replay")));
    cJSON_Delete(result);
}

TEST(another_duration_frees_it_from_those_of_time)
{
    write_correct("{\"variables.beats\": 2}");
    cJSON_Delete(REPORT(1, "run", "correct.json", "--duration", "700us"));
    cJSON_Delete(REPORT(0, "explore", "correct.json", "--duration", "700us"));
}

/* An early end of its slice makes `quick` wait out a whole slice of `busy`, past the run's end. */
TEST(an_outcome_that_is_only_late_is_no_failure)
{
    scratch_write("late.json",
                  "{\"duration\": \"1ms\", \"kernel\": {\"slice\": \"800us\"}, \"threads\": ["
                  " {\"name\": \"quick\", \"once\": [{\"work\": \"10us\"}, {\"count\": \"done\"}]},"
                  " {\"name\": \"busy\", \"loop\": [{\"work\": \"1ms\"}]}],"
                  " \"expect\": {\"variables.done\": 1}}");
    cJSON *result = REPORT(0, "explore", "late.json", "--depth", "0", "--schedules", "200");
    assert_int_equal(json_count(result, "coverage.timing_expectations"), 0);
    cJSON_Delete(result);
}

TEST(an_outcome_can_be_marked_as_a_matter_of_timing)
{
    cJSON *result = REPORT(0, "explore", "bugs/lost-update", "--set",
                           "expect={\"variables.total\": {\"equals\": 6, \"timing\": true}}");
    assert_string_equal(json_string(result, "coverage.timing_expectations.0"), "variables.total");
    cJSON_Delete(result);
}

TEST(a_warning_that_needs_a_move_is_told_but_is_no_failure)
{
    cJSON *result = REPORT(0, "explore", "bugs/priority-inversion", "--set", "expect={}");
    assert_non_null(json_finding(result, "priority_inversion"));
    cJSON *report = REPORT(0, "run", "bugs/priority-inversion", "--set", "expect={}", "--replay",
                           json_string(result, "replay"));
    assert_non_null(json_finding(report, "priority_inversion"));
    cJSON_Delete(report);
    cJSON_Delete(result);
}

TEST(an_error_that_the_scenario_expects_is_no_failure)
{
    cJSON *result = REPORT(0, "explore", "priority-spin", "--schedules", "20");
    assert_true(json_number(result, "schedules") > 1);
    cJSON_Delete(result);
    cJSON_Delete(REPORT(1, "explore", "priority-spin", "--set", "expect={}"));
}

TEST(a_long_run_is_not_called_exhaustive)
{
    cJSON *result = REPORT(0, "explore", "spin-vs-blocking", "--schedules", "40");
    assert_false(json_bool(result, "exhaustive"));
    assert_string_equal(json_string(result, "coverage.depths.1.covered"), "some");
    assert_true(json_number(result, "coverage.cut_short") > 0);
    cJSON_Delete(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(expectations_of_time_and_of_running_counts_are_left_out),
        SCRATCH_TEST(the_unmoved_run_must_meet_every_expectation),
        SCRATCH_TEST(another_duration_frees_it_from_those_of_time),
        SCRATCH_TEST(an_outcome_that_is_only_late_is_no_failure),
        cmocka_unit_test(an_outcome_can_be_marked_as_a_matter_of_timing),
        cmocka_unit_test(a_warning_that_needs_a_move_is_told_but_is_no_failure),
        cmocka_unit_test(an_error_that_the_scenario_expects_is_no_failure),
        cmocka_unit_test(a_long_run_is_not_called_exhaustive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* How a scenario's `expect` block is judged against the report. */
#include "sim/support/memory.h"
#include "tests/sim/analysis/cases.h"

static const char pipeline[] = PROGRAMS "pipeline.json";
static const char mutex_faults[] = PROGRAMS "mutex_faults.json";

static cJSON *judge(int status, const char *target, const char *expect)
{
    char *setting = string_format("expect=%s", expect);
    cJSON *report = REPORT(status, "run", target, "--set", setting);
    free(setting);
    return report;
}

TEST(every_kind_of_condition_can_hold)
{
    cJSON *report =
        judge(0, pipeline,
              "{\"variables.ticks\": 5, \"fifos.data.peak\": {\"min\": 4, \"max\": 4},"
              " \"uart\": {\"contains\": \"ell\", \"lacks\": \"bye\"}, \"engine\": \"native\","
              " \"interrupts.sample.count\": {\"same_as\": \"variables.ticks\", \"times\": 20},"
              " \"findings.count\": 0, \"semaphores.tick.taken_by.consumer\": 0}");
    assert_int_equal(json_count(report, "expectations"), 7);
    assert_true(json_bool(report, "passed"));
    cJSON_Delete(report);
}

TEST(every_kind_of_condition_can_fail)
{
    cJSON *report =
        judge(1, pipeline,
              "{\"variables.ticks\": 6, \"fifos.data.peak\": {\"min\": 5}, \"fifos.data.lost\": "
              "{\"max\": 0},"
              " \"uart\": {\"lacks\": \"ell\"}, \"engine\": {\"contains\": \"firm\"},"
              " \"interrupts.sample.count\": {\"same_as\": \"variables.ticks\", \"within\": 94}}");
    assert_int_equal(json_count(report, "expectations"), 6);
    for (const cJSON *each = json_at(report, "expectations")->child; each; each = each->next) {
        assert_false(json_bool(each, "passed"));
    }
    assert_int_equal(json_number(report, "expectations.0.actual"), 5);
    cJSON_Delete(report);
}

TEST(a_figure_without_a_sample_meets_no_bound)
{
    cJSON *report = judge(1, pipeline, "{\"pins.PF2.interval_us.max\": {\"max\": 10}}");
    assert_true(cJSON_IsNull(json_at(report, "expectations.0.actual")));
    cJSON_Delete(report);
}

TEST(a_wait_that_did_not_happen_fails_and_is_not_refused)
{
    cJSON *report = judge(1, mutex_faults, "{\"threads.leaker.waits_for\": \"c\"}");
    assert_true(cJSON_IsNull(json_at(report, "expectations.0.actual")));
    cJSON_Delete(report);
}

TEST(a_path_that_no_report_has_is_refused_with_the_nearest_one)
{
    REFUSED("did you mean \"cpu.spin_pct\"", "run", pipeline, "--set",
            "expect={\"cpu.spin_ptc\": 0}");
    REFUSED("did you mean \"findings.deadlock\"", "run", pipeline, "--set",
            "expect={\"findings.deadlok\": 0}");
    REFUSED("it has min, mean, max", "run", pipeline, "--set", "expect={\"switches.cost_us\": 1}");
    REFUSED("did you mean \"ticks\"", "run", pipeline, "--set", "watch=[\"tickss\"]");
}

TEST(an_error_fails_the_run_unless_the_scenario_asks_for_its_kind)
{
    cJSON_Delete(judge(1, mutex_faults, "{\"findings.errors\": 1}"));
    cJSON *report = judge(0, mutex_faults, "{\"findings.deadlock\": 1, \"findings.warnings\": 1}");
    assert_string_equal(json_string(json_finding(report, "deadlock"), "severity"), "error");
    cJSON_Delete(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_condition_can_hold),
        cmocka_unit_test(every_kind_of_condition_can_fail),
        cmocka_unit_test(a_figure_without_a_sample_meets_no_bound),
        cmocka_unit_test(a_wait_that_did_not_happen_fails_and_is_not_refused),
        cmocka_unit_test(a_path_that_no_report_has_is_refused_with_the_nearest_one),
        cmocka_unit_test(an_error_fails_the_run_unless_the_scenario_asks_for_its_kind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

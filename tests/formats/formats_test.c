/* Files that users keep must open in every later release. Each folder here holds the files of one
 * release. Never edit them: a release that adds to a format adds a folder. */
#include "sim/output/trace/files.h"
#include "sim/output/trace/query.h"
#include "sim/support/resource.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* The scenario passes, and none of its expectations has gone missing. */
static void check_scenario(const char *name, const char *engine, int expectations)
{
    char *path = resource_path(name);
    cJSON *report = REPORT(0, "run", path, "--engine", engine);
    assert_int_equal(json_count(report, "expectations"), expectations);
    cJSON_Delete(report);
    free(path);
}

TEST(the_scenarios_of_0_1_still_pass)
{
    check_scenario("tests/formats/0.1/every-key.json", "native", 11);
    check_scenario("tests/formats/0.1/every-key.json", "firmware", 11);
    check_scenario("tests/formats/0.1/from-windows.json", "native", 2);
    check_scenario("tests/formats/0.1/project.json", "native", 1);
    check_scenario("tests/formats/0.1/traced.json", "native", 3);
}

/* The dialog counts as an expectation. */
TEST(the_scenario_and_the_suite_of_0_2_still_pass)
{
    check_scenario("tests/formats/0.2/new-keys.json", "native", 5);
    check_scenario("tests/formats/0.2/new-keys.json", "firmware", 5);

    char *suite = resource_path("tests/formats/0.2/grading/suite.json");
    char *submission = resource_path("tests/formats/0.2/submission");
    cJSON *grades = REPORT(0, "grade", suite, submission, "-o", "results");
    assert_true(json_number(grades, "0.score") == 3 + 2.0 / 2);
    cJSON_Delete(grades);
    free(submission);
    free(suite);
}

static const struct trace_lane *lane_of(const struct trace *trace, enum trace_kind kind,
                                        const char *name)
{
    const struct trace_lane *lane = trace_find_lane(trace, kind, name);
    assert_non_null(lane);
    return lane;
}

static double last_number(const struct trace_lane *lane)
{
    return trace_number(lane, lane->values[lane->count - 1]);
}

static size_t entries_into(const struct trace_lane *lane, unsigned state)
{
    size_t count = 0;
    for (size_t i = 0; i < lane->count; i++) {
        count += TRACE_STATE(lane->values[i]) == state;
    }
    return count;
}

/* In traced.json, a task runs every millisecond and wakes the reader: three times in all. */
static void check_levels(const struct trace *trace)
{
    const struct trace_lane *pin = lane_of(trace, TRACE_PIN, "profile0");
    assert_string_equal(pin->detail, "PE1");
    assert_int_equal(pin->count, 1 + 3);
    assert_int_equal(pin->times[3] - pin->times[2], trace->ticks_per_second / 1000);
    assert_int_equal(trace_cycles_at(trace, pin->times[3]) - trace_cycles_at(trace, pin->times[2]),
                     80000);
    assert_int_equal(entries_into(lane_of(trace, TRACE_THREAD, "reader"), TRACE_WAITING), 1 + 3);
    assert_int_equal(entries_into(lane_of(trace, TRACE_HANDLER, "source"), TRACE_ACTIVE), 3);
    assert_int_equal(entries_into(lane_of(trace, TRACE_CPU, NULL), TRACE_CPU_IDLE), 1 + 3);
    assert_true(entries_into(lane_of(trace, TRACE_MASK, NULL), 1) >= 3);
    assert_int_equal(entries_into(lane_of(trace, TRACE_UNSIGNED, "data"), 1), 3);
    assert_true(last_number(lane_of(trace, TRACE_SIGNED, "Debt")) == -3);
    assert_true(last_number(lane_of(trace, TRACE_REAL, "Level")) == 1.5);
}

static void check_instants(const struct trace *trace)
{
    const struct trace_lane *text = lane_of(trace, TRACE_TEXT, NULL);
    const struct trace_lane *findings = lane_of(trace, TRACE_FINDING, NULL);
    assert_int_equal(lane_of(trace, TRACE_MARK, "task0")->count, 3);
    assert_true(text->count == 2 && text->values[0] == 'o' && text->values[1] == 'k');
    assert_int_equal(findings->count, 1);
    assert_contains(trace_string(trace, TRACE_SUBJECT(findings->values[0])), "traced.c");
}

TEST(the_trace_of_0_1_opens_whole)
{
    struct error error;
    char *path = resource_path("tests/formats/0.1/traced.vcd");
    struct trace *trace = trace_load_vcd(path, 0, &error);
    assert_non_null(trace);
    assert_null(trace_notice(trace));
    assert_string_equal(trace->title, "A lane of every kind");
    assert_int_equal(trace->end, trace->ticks_per_second * 39 / 10000);
    check_levels(trace);
    check_instants(trace);
    trace_destroy(trace);
    free(path);
}

/* In new-keys.json, each of six jobs toggles the pin. */
TEST(the_trace_of_0_2_opens_whole)
{
    struct error error;
    char *path = resource_path("tests/formats/0.2/traced.vcd");
    struct trace *trace = trace_load_vcd(path, 0, &error);
    assert_non_null(trace);
    assert_null(trace_notice(trace));
    assert_int_equal(lane_of(trace, TRACE_PIN, "profile0")->count, 1 + 6);
    assert_int_equal(entries_into(lane_of(trace, TRACE_THREAD, "reader"), TRACE_WAITING), 1 + 6);
    assert_int_equal(lane_of(trace, TRACE_TEXT, "UART0 TX")->count, strlen("ok!"));
    trace_destroy(trace);
    free(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_scenarios_of_0_1_still_pass),
        cmocka_unit_test(the_trace_of_0_1_opens_whole),
        SCRATCH_TEST(the_scenario_and_the_suite_of_0_2_still_pass),
        cmocka_unit_test(the_trace_of_0_2_opens_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

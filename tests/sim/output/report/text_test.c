/* The printed forms of a report, made from JSON alone. */
#include "sim/analysis/observer/units.h"
#include "sim/output/report/comparison.h"
#include "sim/output/report/report.h"
#include "sim/support/memory.h"
#include "tests/support/test.h"

/* Written with ' for ", to spare the backslashes. */
static const char sample[] =
    "{'title': 'Demo', 'timing': 'arm', 'duration_us': 2000, 'launch_us': 0, 'clock_hz': 80e6,"
    " 'cpu': {'work_pct': 75, 'work_cycles': 120000, 'spin_pct': 25, 'spin_cycles': 40000},"
    " 'switches': {'count': 3, 'voluntary': 1, 'preemptive': 2, 'cost_us': {'min': 1, 'mean': 1, "
    "'max': 1}},"
    " 'threads': {'a_thread_with_a_long_name': {'priority': 1, 'runs': 1234, 'cpu_us': 500, "
    "'cpu_pct': 25,"
    "   'spin_us': 500, 'wait_us': 2000, 'ready_us': 7, 'stack_bytes': 72, 'stack_size_bytes': 512,"
    "   'state': 'waiting', 'waits_for': 'go'}},"
    " 'pins': {'profile0': {'pin': 'PE1', 'edges': 2}, 'profile3': {'pin': 'PF1', 'edges': 1}, "
    "'PF1': {'edges': 1}},"
    " 'waveform': {'from_us': 0, 'to_us': 8, 'pins': {'PE1': '__--#___', 'PF1': '____----'}},"
    " 'uart': 'ok\\u001b[2J\\n', 'uart_bytes': 7,"
    " 'findings': [{'kind': 'deadlock', 'severity': 'error', 'time_us': 1500, 'context': 'a', "
    "'where': 'a.c:9',"
    "   'message': 'a waits', 'cause': 'Order.', 'count': 1, 'stack': [{'function': 'f', 'where': "
    "'a.c:9'}]}],"
    " 'expectations': [{'path': 'cpu.spin_pct', 'expected': 'at most 1', 'actual': 25, 'passed': "
    "false}],"
    " 'passed': false}";

static cJSON *parse_sample(void)
{
    char *text = string_copy(sample);
    for (char *at = text; (at = strchr(at, '\''));) {
        *at = '"';
    }
    cJSON *report = cJSON_Parse(text);
    free(text);
    assert_non_null(report);
    return report;
}

/* Deletes the report. */
static char *print(cJSON *report, struct report_style style)
{
    struct text out = {0};
    report_text(report, style, &out);
    cJSON_Delete(report);
    return text_take(&out);
}

TEST(the_text_has_shares_threads_switches_pins_findings_and_a_verdict)
{
    char *text = print(parse_sample(), (struct report_style){0});
    assert_contains(text, "Demo\n2.000 ms at 80 MHz on the native engine");
    assert_contains(text, "25.00 %   40,000  ##########\n");
    assert_contains(text, "72 of 512");
    assert_contains(text, "1 asked for by the running thread, 2 preemptive\n");
    assert_contains(text, "__--#___\n");
    assert_contains(
        text,
        "error: deadlock at 1.500 ms in a, a.c:9\n    a waits\n      in f (a.c:9)\n    Order.\n");
    assert_contains(text, "cpu.spin_pct  FAILED      25  at most 1\n");
    assert_contains(text, "\nFailed: 0 of 1 expectation met, 1 error.\n");
    free(text);
}

TEST(what_the_run_did_not_use_is_left_out)
{
    char *text = print(parse_sample(), (struct report_style){0});
    assert_lacks(text, "sleeping");
    assert_lacks(text, "Semaphores");
    free(text);
}

TEST(a_pin_with_two_names_is_shown_once)
{
    char *text = print(parse_sample(), (struct report_style){0});
    assert_contains(text, "profile3 PF1");
    assert_lacks(text, "\n  PF1");
    free(text);
}

TEST(only_colour_brings_escape_codes_and_never_the_programs_own)
{
    char *plain = print(parse_sample(), (struct report_style){0});
    char *coloured = print(parse_sample(), (struct report_style){.colour = true});
    assert_lacks(plain, "\033");
    assert_contains(coloured, "\033[31mFAILED\033[0m");
    assert_contains(coloured, "ok\\x1B[2J");
    free(plain);
    free(coloured);
}

TEST(a_narrow_terminal_drops_the_lesser_columns)
{
    char *text = print(parse_sample(), (struct report_style){.width = 80});
    for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
        assert_between(strcspn(line, "\n"), 0, 80);
    }
    assert_contains(text, "spinning");
    free(text);
}

TEST(binary_output_is_only_counted)
{
    struct text bytes = {0};
    for (int i = 0; i < 100; i++) {
        text_append(&bytes, "\xC2\x81");
    }
    cJSON *report = parse_sample();
    cJSON_ReplaceItemInObject(report, "uart", cJSON_CreateString(text_string(&bytes)));
    char *text = print(report, (struct report_style){0});
    assert_contains(text, "which are not text");
    assert_lacks(text, "\\x81");
    free(text);
    text_free(&bytes);
}

TEST(a_comparison_has_a_column_for_each_value)
{
    cJSON *reports = cJSON_CreateArray();
    cJSON *second = parse_sample();
    cJSON_SetNumberValue(cJSON_GetObjectItem(cJSON_GetObjectItem(second, "cpu"), "spin_pct"), 0);
    cJSON_AddItemToArray(reports, parse_sample());
    cJSON_AddItemToArray(reports, second);
    struct text out = {0};
    cJSON_AddStringToObject(cJSON_AddObjectToObject(reports->child, "varied"), "kernel.semaphore",
                            "spin");
    cJSON_AddStringToObject(cJSON_AddObjectToObject(second, "varied"), "kernel.semaphore",
                            "blocking");
    struct figures figures = figures_that_differ(reports);
    comparison_text(reports, &figures, (struct report_style){0}, &out);
    figures_free(&figures);
    assert_contains(text_string(&out), "    spin  blocking\n");
    assert_contains(text_string(&out), " 25.00 %       0 %\n");
    assert_contains(text_string(&out), "With kernel.semaphore = blocking:\n");
    text_free(&out);
    cJSON_Delete(reports);
}

TEST(a_time_gets_the_unit_that_suits_it)
{
    assert_string_equal(phrase_microseconds(0).text, "0");
    assert_string_equal(phrase_microseconds(1.3).text, "1.30 us");
    assert_string_equal(phrase_microseconds(999.96).text, "1.000 ms");
    assert_string_equal(phrase_microseconds(200000).text, "200.0 ms");
    assert_string_equal(phrase_microseconds(3.6e9).text, "3600.0 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_text_has_shares_threads_switches_pins_findings_and_a_verdict),
        cmocka_unit_test(what_the_run_did_not_use_is_left_out),
        cmocka_unit_test(a_pin_with_two_names_is_shown_once),
        cmocka_unit_test(only_colour_brings_escape_codes_and_never_the_programs_own),
        cmocka_unit_test(a_narrow_terminal_drops_the_lesser_columns),
        cmocka_unit_test(binary_output_is_only_counted),
        cmocka_unit_test(a_comparison_has_a_column_for_each_value),
        cmocka_unit_test(a_time_gets_the_unit_that_suits_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

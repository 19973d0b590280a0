/* Sweeps with compare, and run --baseline. */
#include <signal.h>

#include "sim/cli/variation.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define SWEEP "compare", "spin-vs-blocking", "--duration", "100ms", "--set", "expect={}"

static void assert_values(const char *argument, const char *expected)
{
    struct variation variation = {0};
    struct error error;
    struct text values = {0};
    if (variation_add(&variation, argument, &error)) {
        for (size_t run = 0; run < variation_runs(&variation); run++) {
            text_printf(&values, "%s ", variation_value(&variation, 0, run));
        }
        assert_string_equal(values.bytes, expected);
    } else {
        assert_contains(error.message, expected);
    }
    text_free(&values);
    variation_free(&variation);
}

TEST(a_range_takes_in_both_ends_and_counts_in_the_unit_of_the_first)
{
    assert_values("k=1..4", "1 2 3 4 ");
    assert_values("k=-2..2:2,10", "-2 0 2 10 ");
    assert_values("k=1..3ms", "1ms 2ms 3ms ");
    assert_values("k=0.1ms..0.3ms:100us", "0.1ms 0.2ms 0.3ms ");
    assert_values("k=500us..2ms:x2", "500us 1000us 2000us ");
    assert_values("k=../a,b..c", "../a b..c ");
    assert_values("k=5..1", "is no range");
    assert_values("k=1..5:0", "is no range");
    assert_values("k=1ms..5Hz", "is no range");
    assert_values("k=0..8:x2", "is no range");
    assert_values("k=1..1e12", "more than 1024 runs");
}

TEST(a_varied_duration_wins_over_the_option)
{
    cJSON *reports = REPORT(0, SWEEP, "--vary", "duration=5ms,10ms");
    assert_int_equal(json_number(reports, "0.duration_us"), 5000);
    assert_int_equal(json_number(reports, "1.duration_us"), 10000);
    cJSON_Delete(reports);
}

/* One spinner among n + 1 threads wastes 1 / (n + 1) of the CPU, to within a slice in 100. */
TEST(two_keys_give_every_pairing_with_its_values_in_json_and_csv)
{
    cJSON *reports = REPORT(0, SWEEP, "--vary", "threads.worker.copies=1..3:2", "--vary",
                            "kernel.semaphore=spin,blocking", "--show", "cpu.spin_pct", "--csv",
                            "t.csv", "--plot", "t.svg");
    assert_int_equal(cJSON_GetArraySize(reports), 4);
    const cJSON *varied = json_at(reports, "2.varied");
    assert_int_equal(cJSON_GetObjectItem(varied, "threads.worker.copies")->valuedouble, 3);
    assert_string_equal(cJSON_GetObjectItem(varied, "kernel.semaphore")->valuestring, "spin");
    assert_between(json_number(reports, "0.cpu.spin_pct"), 49, 51);
    assert_between(json_number(reports, "2.cpu.spin_pct"), 24, 26);
    cJSON_Delete(reports);

    char *csv = scratch_read("t.csv");
    assert_contains(csv, "threads.worker.copies,kernel.semaphore,cpu.spin_pct,result\r\n1,spin,");
    assert_contains(csv, "\r\n3,blocking,0,passed\r\n");
    free(csv);
    char *svg = scratch_read("t.svg");
    assert_contains(svg, ">cpu.spin_pct, by kernel.semaphore</text>");
    assert_contains(svg, "<line ");
    free(svg);
}

TEST(the_result_does_not_depend_on_the_number_of_jobs)
{
    cJSON *together = REPORT(0, SWEEP, "--vary", "kernel.semaphore=spin,blocking", "-j", "2");
    cJSON *in_turn =
        REPORT(0, SWEEP, "--vary", "kernel.semaphore=spin,blocking", "--vcd", "/dev/null");
    assert_true(cJSON_Compare(together, in_turn, true));
    cJSON_Delete(together);
    cJSON_Delete(in_turn);
}

static void write_program(const char *first_lines)
{
    char *source = string_format("%s\n#if N == 2\n#error not two\n#endif\n"
                                 "volatile int Same = 7, Double;\n"
                                 "int main(void) { Double = 2 * N + Same - 7; for (;;) { } }\n",
                                 first_lines);
    scratch_write("main.c", source);
    scratch_write("p.json",
                  "{\"duration\": \"1ms\", \"sources\": [\"main.c\"], \"define\": {\"N\": 100},"
                  " \"watch\": [\"Same\", \"Double\"]}");
    free(source);
}

TEST(a_variant_that_does_not_build_costs_only_itself_and_equal_rows_are_left_out)
{
    write_program("");
    struct process run = TICKLAB("compare", "p.json", "--vary", "define.N=1..3");
    assert_status(&run, 2);
    assert_contains(run.err.bytes, "not two");
    assert_contains(run.err.bytes, "that is with define.N = 2");
    assert_contains(run.out.bytes, "not run");
    assert_contains(run.out.bytes, "Double");
    assert_lacks(run.out.bytes, "Same");
    process_free(&run);

    cJSON *reports = REPORT(2, "compare", "p.json", "--vary", "define.N=2,3", "--vcd", "t.vcd");
    assert_contains(json_string(reports, "0.error"), "not two");
    assert_int_equal(json_number(reports, "1.variables.Double"), 6);
    assert_true(file_exists("t-3.vcd"));
    cJSON_Delete(reports);
}

TEST(a_slip_in_show_is_named_and_loses_no_result)
{
    struct process run =
        TICKLAB(SWEEP, "--vary", "kernel.semaphore=spin,blocking", "--show", "cpu.spin_pc");
    assert_status(&run, 2);
    assert_contains(run.err.bytes, "did you mean \"cpu.spin_pct\"");
    assert_contains(run.out.bytes, "wasted spinning");
    process_free(&run);
}

TEST(a_value_that_looks_like_a_formula_stays_text_in_the_csv)
{
    cJSON_Delete(REPORT(0, SWEEP, "--vary", "title==1+1,a\"b\"", "--csv", "t.csv"));
    char *csv = scratch_read("t.csv");
    assert_contains(csv, "\r\n'=1+1,");
    assert_contains(csv, "\r\n\"a\"\"b\"\"\",");
    free(csv);
}

TEST(a_sweep_that_is_ended_keeps_what_it_has)
{
    struct process run = program_run(
        (struct process){.argv = WORDS("compare", "figure-3-2", "--set", "expect={}", "--vary",
                                       "duration=1ms,3600s,3601s,3602s", "-j", "2", "--json"),
                         .timeout_ms = 4000,
                         .timeout_signal = SIGTERM});
    assert_status(&run, 130);
    assert_contains(text_string(&run.out), "\"interrupted\"");
    assert_lacks(text_string(&run.out), "3602s");
    process_free(&run);
}

static void save_baseline(void)
{
    write_program("");
    struct process run = TICKLAB("run", "p.json", "--json");
    scratch_write("base.json", run.out.bytes);
    process_free(&run);
}

TEST(a_baseline_lists_what_moved_by_more_than_the_tolerance)
{
    save_baseline();
    cJSON_Delete(REPORT(0, "run", "p.json", "--baseline", "base.json"));
    cJSON_Delete(REPORT(0, "run", "p.json", "--baseline", "base.json", "--set", "define.N=105",
                        "--tolerance", "5%"));
    cJSON *report = REPORT(1, "run", "p.json", "--baseline", "base.json", "--set", "define.N=106",
                           "--tolerance", "5");
    assert_int_equal(json_count(report, "expectations"), 1);
    assert_string_equal(json_string(report, "expectations.0.path"), "variables.Double");
    assert_string_equal(json_string(report, "expectations.0.expected"),
                        "200 as in base.json (+6 %)");
    cJSON_Delete(report);
}

TEST(a_baseline_holds_the_size_of_the_image)
{
    save_baseline();
    write_program(
        "volatile char Ram[8000]; const char Flash[8000] = {1};\n"
        "__attribute__((constructor)) static void Use(void) { Ram[1] = Flash[+Ram[0]]; }");
    struct process run = TICKLAB("run", "p.json", "--baseline", "base.json", "--tolerance", "50%");
    assert_status(&run, 1);
    assert_contains(run.out.bytes, "image.flash_bytes");
    assert_contains(run.out.bytes, "image.ram_bytes");
    process_free(&run);
}

TEST(a_baseline_that_is_none_is_refused_with_its_place)
{
    save_baseline();
    REFUSED("base.json:2:11: title: this is the report of another scenario", "run", "figure-3-2",
            "--baseline", "base.json");
    REFUSED("p.json:1:1: this is no report", "run", "p.json", "--baseline", "p.json");
    REFUSED("takes a percentage", "run", "p.json", "--baseline", "base.json", "--tolerance", "a");
    REFUSED("add --baseline", "run", "p.json", "--tolerance", "1");
    REFUSED("base.json", "run", "p.json", "--baseline", "base.json", "--vcd", "base.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_range_takes_in_both_ends_and_counts_in_the_unit_of_the_first),
        SCRATCH_TEST(a_varied_duration_wins_over_the_option),
        SCRATCH_TEST(two_keys_give_every_pairing_with_its_values_in_json_and_csv),
        SCRATCH_TEST(the_result_does_not_depend_on_the_number_of_jobs),
        SCRATCH_TEST(a_variant_that_does_not_build_costs_only_itself_and_equal_rows_are_left_out),
        SCRATCH_TEST(a_slip_in_show_is_named_and_loses_no_result),
        SCRATCH_TEST(a_value_that_looks_like_a_formula_stays_text_in_the_csv),
        SCRATCH_TEST(a_sweep_that_is_ended_keeps_what_it_has),
        SCRATCH_TEST(a_baseline_lists_what_moved_by_more_than_the_tolerance),
        SCRATCH_TEST(a_baseline_holds_the_size_of_the_image),
        SCRATCH_TEST(a_baseline_that_is_none_is_refused_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

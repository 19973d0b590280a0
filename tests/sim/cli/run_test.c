/* Whole runs: how they end, and what they leave behind when something fails. */
#include <unistd.h>

#include "sim/support/file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define SHORT_RUN "run", "figure-3-2", "--duration", "2ms", "--set", "expect={}"

static void assert_file_has(const char *path, const char *part)
{
    char *text = scratch_read(path);
    assert_contains(text, part);
    free(text);
}

/* For what only a shell can arrange. The script gets ticklab as "$0". */
static struct process run_script(const char *script)
{
    struct process process = {.argv = WORDS("bash", "-c", script, program_path()),
                              .environment = WORDS(program_cache_setting())};
    process_run(&process);
    return process;
}

TEST(a_failed_expectation_gives_status_1)
{
    cJSON *report = REPORT(1, SHORT_RUN, "--set", "expect={\"cpu.idle_pct\": 50}");
    assert_false(json_bool(report, "passed"));
    cJSON_Delete(report);
}

TEST(a_crash_gives_status_1_its_line_and_the_trace_so_far)
{
    scratch_write("crash.c", "void Crash(void)\n{\n    *(volatile int *)0 = 1;\n}\n");
    scratch_write("s.json", "{\"sources\": [\"crash.c\"], \"threads\": [{\"name\": \"clumsy\","
                            " \"loop\": [{\"toggle\": 0}, {\"call\": \"Crash\"}]}]}");
    struct process process = TICKLAB("run", "s.json", "--vcd", "t.vcd");
    assert_status(&process, 1);
    assert_contains(process.out.bytes, "crash.c:3");
    assert_contains(process.out.bytes, "clumsy");
    assert_file_has("t.vcd", "profile0");
    process_free(&process);
}

/* The first line of progress is the sign that the run has begun. */
TEST(ctrl_c_leaves_a_valid_partial_report_and_trace)
{
    struct process process =
        run_script("\"$0\" run spin-vs-blocking --duration 86400s --json --vcd t.vcd 2>progress & "
                   "until grep -qs simulated progress || ! kill -0 $!; do sleep 0.05; done; kill "
                   "-INT $!; wait $!");
    assert_status(&process, 130);
    cJSON *report = cJSON_Parse(process.out.bytes);
    assert_true(json_bool(report, "interrupted"));
    assert_between(json_number(report, "duration_us"), 1, 86399e6);
    assert_file_has("progress", "of 86400 s");
    cJSON_Delete(report);
    process_free(&process);

    process = TICKLAB("view", "t.vcd", "--vcd", "again.vcd");
    assert_status(&process, 0);
    process_free(&process);
}

TEST(a_full_disk_leaves_the_earlier_trace_whole)
{
    cJSON_Delete(REPORT(0, SHORT_RUN)); /* the build must not be what meets the limit */
    scratch_write("t.vcd", "earlier");
    struct process process = run_script(
        "ulimit -f 1; exec \"$0\" run figure-3-2 --duration 2ms --set 'expect={}' --vcd t.vcd");
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "t.vcd");
    assert_file_has("t.vcd", "earlier");
    process_free(&process);

    process = run_script("\"$0\" list >/dev/full");
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "No space left");
    process_free(&process);
}

TEST(an_impossible_output_is_refused_before_the_run)
{
    REFUSED("no/t.vcd: cannot write", "run", "figure-3-2", "--duration=3600s", "--vcd", "no/t.vcd");
    REFUSED("two outputs", SHORT_RUN, "--vcd", "t", "--perfetto", "t");
    scratch_write("main.c", "int main(void) {}\n");
    REFUSED("this is an input", "run", "main.c", "--vcd", "./main.c");
}

TEST(a_trace_on_standard_output_has_it_to_itself)
{
    struct process process = TICKLAB(SHORT_RUN, "--vcd", "-");
    assert_status(&process, 0);
    assert_int_equal(process.out.bytes[0], '$');
    assert_contains(process.out.bytes, "$enddefinitions");
    assert_true(process.err.length > 0);
    process_free(&process);
}

static bool is_coloured(const char *command)
{
    struct process process = run_script(command);
    assert_status(&process, 0);
    bool coloured = strstr(process.out.bytes, "\033[0m") != NULL;
    process_free(&process);
    return coloured;
}

#define IN_SHELL    "'$0' run figure-3-2 --duration 2ms --set 'expect={}'"
#define ON_TERMINAL "TERM=xterm script -qec \"" IN_SHELL "\" /dev/null"

TEST(colour_is_for_terminals_that_have_not_declined_it)
{
    assert_true(is_coloured("unset NO_COLOR; " ON_TERMINAL));
    assert_false(is_coloured("NO_COLOR=1 " ON_TERMINAL));
    assert_false(is_coloured("eval \"" IN_SHELL "\""));
    assert_true(is_coloured("eval \"" IN_SHELL " --color always\""));
}

TEST(compare_gives_a_report_and_a_trace_for_each_value)
{
    cJSON *reports = REPORT(0, "compare", "spin-vs-blocking", "--vary",
                            "kernel.semaphore=spin,cooperative,blocking", "--vcd", "t.vcd");
    assert_int_equal(cJSON_GetArraySize(reports), 3);
    assert_between(json_number(reports, "0.cpu.spin_pct"), 19.5, 20.5); /* one thread of five */
    assert_between(json_number(reports, "1.cpu.spin_pct"), 1e-9, 0.1);
    assert_between(json_number(reports, "2.cpu.spin_pct"), 0, 0);
    assert_true(file_exists("t-spin.vcd") && file_exists("t-blocking.vcd"));
    cJSON_Delete(reports);
}

TEST(compare_varies_the_engine_and_values_with_commas)
{
    cJSON *reports = REPORT(0, "compare", "figure-3-2", "--duration", "2ms", "--set", "expect={}",
                            "--vary", "engine=native,firmware");
    assert_string_equal(json_string(reports, "0.timing"), "arm");
    assert_string_equal(json_string(reports, "1.timing"), "instruction");
    cJSON_Delete(reports);

    reports = REPORT(1, "compare", "figure-3-2", "--duration", "2ms", "--vary",
                     "expect={},{\"cpu.idle_pct\": {\"min\": 1, \"max\": 2}}");
    assert_true(json_bool(reports, "0.passed"));
    assert_false(json_bool(reports, "1.passed"));
    cJSON_Delete(reports);
}

TEST(no_trace_replaces_a_header_or_another_trace)
{
    scratch_write("values.h", "precious");
    REFUSED("values.h: this is a source file", SHORT_RUN, "--vcd", "values.h");
    assert_file_has("values.h", "precious");
    REFUSED("named for two outputs", SHORT_RUN, "--vcd", "t", "--perfetto", "./t");
}

TEST(compare_leaves_the_name_of_a_device_alone)
{
    assert_int_equal(symlink("/dev/null", "sink"), 0);
    cJSON_Delete(REPORT(0, "compare", "figure-3-2", "--duration", "2ms", "--set", "expect={}",
                        "--vary", "kernel.slice=1ms,2ms", "--vcd", "sink"));
    assert_false(file_exists("sink-1ms"));
}

TEST(a_header_that_a_macro_asks_about_is_not_missed)
{
    scratch_write("ask.c", "#define NAME \"extra.h\"\n#if __has_include(NAME)\nint Found = 1;\n"
                           "#else\nint Found;\n#endif\nint main(void) { return Found; }\n");
    cJSON_Delete(REPORT(0, "run", "ask.c", "--set", "expect={\"variables.Found\": 0}"));
    scratch_write("extra.h", "");
    cJSON_Delete(REPORT(0, "run", "ask.c", "--set", "expect={\"variables.Found\": 1}"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_failed_expectation_gives_status_1),
        SCRATCH_TEST(a_crash_gives_status_1_its_line_and_the_trace_so_far),
        SCRATCH_TEST(ctrl_c_leaves_a_valid_partial_report_and_trace),
        SCRATCH_TEST(a_full_disk_leaves_the_earlier_trace_whole),
        SCRATCH_TEST(an_impossible_output_is_refused_before_the_run),
        SCRATCH_TEST(a_trace_on_standard_output_has_it_to_itself),
        SCRATCH_TEST(colour_is_for_terminals_that_have_not_declined_it),
        SCRATCH_TEST(compare_gives_a_report_and_a_trace_for_each_value),
        SCRATCH_TEST(compare_varies_the_engine_and_values_with_commas),
        SCRATCH_TEST(no_trace_replaces_a_header_or_another_trace),
        SCRATCH_TEST(compare_leaves_the_name_of_a_device_alone),
        SCRATCH_TEST(a_header_that_a_macro_asks_about_is_not_missed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The program shares a process with ticklab, but cannot end it, choose its status or write its
 * report. */
#include <signal.h>

#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"native", "firmware"};
static const char host_exits[] = FOLDER "host_exits.c";

/* The setting that sends one byte to the UART. The caller frees it. */
static char *sending(char byte)
{
    return string_format("inputs=[{\"at\": \"1us\", \"uart\": \"%c\"}]", byte);
}

TEST(each_exit_of_c_leaves_the_board_running)
{
    scratch_write("main.c", "#include <stdio.h>\n"
                            "#include <stdlib.h>\n"
                            "#include <unistd.h>\n"
                            "int Count;\n"
                            "static void Late(void) { Count = 1; }\n"
                            "int main(void)\n"
                            "{\n"
                            "    atexit(Late);\n"
                            "    at_quick_exit(Late);\n"
                            "    int way = getchar();\n"
                            "    if (way == 'a') { exit(0); }\n"
                            "    if (way == 'b') { _Exit(0); }\n"
                            "    if (way == 'c') { _exit(0); }\n"
                            "    if (way == 'd') { quick_exit(0); }\n"
                            "    if (way == 'e') { _Exit(3); }\n"
                            "    abort();\n"
                            "}\n");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        for (const char *way = "abcdef"; *way; way++) {
            char *input = sending(*way);
            cJSON *report = REPORT(1, "run", "main.c", "--engine", engines[i], "--duration", "9ms",
                                   "--set", input, "--set", "expect={\"variables.Count\": 1}");
            assert_false(json_bool(report, "expectations.0.passed"));
            assert_int_equal(json_count(report, "findings"), *way >= 'e');
            assert_null(json_at(report, "host_functions"));
            cJSON_Delete(report);
            free(input);
        }
    }
}

TEST(ending_the_host_process_is_a_fault_at_its_line)
{
    enum { LINE_OF_A = 42 };
    for (const char *way = "abcdefghi"; *way; way++) {
        char *input = sending(*way);
        char *where = string_format("host_exits.c:%d", LINE_OF_A + *way - 'a');
        cJSON *report = REPORT(1, "run", host_exits, "--duration", "2ms", "--set", input);
        assert_non_null(json_finding(report, "fault"));
        assert_string_equal(json_string(json_finding(report, "fault"), "where"), where);
        cJSON_Delete(report);
        free(where);
        free(input);
    }
}

TEST(a_host_program_runs_on_but_its_output_is_no_part_of_the_report)
{
    char *input = sending('w');
    struct process process = TICKLAB("run", host_exits, "--duration", "2ms", "--set", input,
                                     "--json", "--set", "expect={\"variables.Done\": 2}");
    assert_status(&process, 1);
    assert_contains(process.err.bytes, "{\"passed\": true}");
    cJSON *report = cJSON_ParseWithOpts(process.out.bytes, NULL, true);
    assert_int_equal(json_number(report, "expectations.0.actual"), 1);
    assert_int_equal(json_count(report, "findings"), 0);
    assert_string_equal(json_string(report, "host_functions.0"), "alarm");
    assert_contains(process.out.bytes, "\"getenv\"");
    cJSON_Delete(report);
    process_free(&process);
    free(input);
}

TEST(the_timeout_ends_a_wait_in_the_host_with_a_report)
{
    char *input = sending('s');
    cJSON_Delete(REPORT(0, "run", host_exits, "--duration", "1ms")); /* so that it is built */
    cJSON *report = REPORT(124, "run", host_exits, "--set", input, "--timeout", "2s");
    assert_true(json_bool(report, "timed_out"));
    assert_false(json_bool(report, "passed"));
    cJSON_Delete(report);
    free(input);
}

TEST(sigterm_ends_a_program_that_tries_to_ignore_it)
{
    char *input = sending('s');
    cJSON_Delete(REPORT(0, "run", host_exits, "--duration", "1ms"));
    struct process process =
        program_run((struct process){.argv = WORDS("run", host_exits, "--set", input),
                                     .timeout_ms = 2000,
                                     .timeout_signal = SIGTERM});
    assert_status(&process, 130);
    assert_contains(process.out.bytes, "Interrupted");
    assert_contains(process.out.bytes, "Uses the host's functions: alarm, close");
    process_free(&process);
    free(input);
}

TEST(the_timeout_ends_a_build_and_its_compiler)
{
    scratch_write_executable("cc", "#!/bin/sh\nsleep 100 &\nwait\n");
    scratch_write("main.c", "int main(void) {}\n");
    struct process process = program_run(
        (struct process){.argv = WORDS("firmware", "main.c", "-o", "out", "--timeout", "300ms"),
                         .environment = WORDS("TICKLAB_ARM_CC=./cc")});
    assert_status(&process, 124);
    assert_contains(process.err.bytes, "timed out after 300ms");
    process_free(&process);
    REFUSED("--timeout must be more than 0", "list", "--timeout", "0");
}

TEST(constructors_run_on_the_board_before_main)
{
    double busy[COUNT_OF(engines)];
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        static const char source[] = FOLDER "constructors.c";
        cJSON *report = REPORT(0, "run", source, "--engine", engines[i], "--duration", "5ms");
        assert_string_equal(json_string(report, "uart"), "early first 5 last main 6");
        busy[i] = json_number(report, "cpu.work_cycles");
        cJSON_Delete(report);
    }
    assert_between(busy[0], busy[1] * 0.99, busy[1] * 1.01);
}

TEST(a_constructor_that_never_returns_lasts_as_long_as_the_run)
{
    scratch_write("main.c", "volatile int Go, Reached;\n"
                            "__attribute__((constructor)) static void Wait(void) { while (!Go); }\n"
                            "int main(void) { Reached = 1; }\n");
    cJSON_Delete(REPORT(0, "run", "main.c", "--duration", "1ms", "--set",
                        "expect={\"variables.Reached\": 0, \"duration_us\": 1000}"));
}

TEST(an_ifunc_is_refused_since_its_resolver_would_run_in_the_loader)
{
    scratch_write("main.c", "static void *Pick(void) { return 0; }\n"
                            "static void Work(void) __attribute__((ifunc(\"Pick\")));\n"
                            "int main(void) { Work(); }\n");
    REFUSED("ifunc", "run", "main.c");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_exit_of_c_leaves_the_board_running),
        cmocka_unit_test(ending_the_host_process_is_a_fault_at_its_line),
        cmocka_unit_test(a_host_program_runs_on_but_its_output_is_no_part_of_the_report),
        cmocka_unit_test(the_timeout_ends_a_wait_in_the_host_with_a_report),
        cmocka_unit_test(sigterm_ends_a_program_that_tries_to_ignore_it),
        SCRATCH_TEST(the_timeout_ends_a_build_and_its_compiler),
        cmocka_unit_test(constructors_run_on_the_board_before_main),
        SCRATCH_TEST(a_constructor_that_never_returns_lasts_as_long_as_the_run),
        SCRATCH_TEST(an_ifunc_is_refused_since_its_resolver_would_run_in_the_loader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

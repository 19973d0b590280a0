/* Users' own C on both engines: what must work, and what must be stopped with a clear message. */
#include "tests/kernel/runner.h"

static void assert_halts(const char *program, const char *settings, const char *message)
{
    for (enum engine engine = NATIVE; engine < ENGINES; engine++) {
        cJSON *report = run_on(engine, 1, program, settings);
        assert_contains(json_string(report, "findings.0.message"), message);
        cJSON_Delete(report);
    }
}

TEST(a_program_in_the_courses_manner_runs)
{
    for (enum engine engine = NATIVE; engine < ENGINES; engine++) {
        cJSON *report =
            run_on(engine, 0, PROGRAM("student.c"),
                   "duration=54ms watch=[\"Sum\",\"Mail\",\"Wakes\",\"Timed\",\"LateLook\"]");
        assert_int_equal(json_number(report, "variables.Sum"), 10 * 11 / 2);
        assert_int_equal(json_number(report, "variables.Mail"), 40);
        assert_int_equal(json_number(report, "variables.Timed"), 5);
        assert_int_equal(json_number(report, "variables.Wakes"), 4);
        assert_int_equal(json_number(report, "variables.LateLook"), 30);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(the_c_library_gives_the_standards_answers)
{
    assert_finishes(PROGRAM("library.c"), "10ms", "");
}

TEST(sixty_four_threads_pass_a_baton_round)
{
    static const char *const kernels[] = {
        "", "kernel.scheduler=priority kernel.semaphore=queued",
        "kernel.scheduler=cooperative kernel.semaphore=cooperative"};
    for (size_t i = 0; i < COUNT_OF(kernels); i++) {
        char *settings = string_format("duration=10ms watch=[\"passes\"] %s", kernels[i]);
        for (enum engine engine = NATIVE; engine < ENGINES; engine++) {
            cJSON *report = run_on(engine, 0, PROGRAM("crowd.c"), settings);
            assert_int_equal(json_number(report, "variables.passes"), 3 * 64);
            assert_int_equal(json_count(report, "findings"), 0);
            cJSON_Delete(report);
        }
        free(settings);
    }
}

TEST(sixty_four_threads_of_a_scenario_get_equal_shares)
{
    scratch_write("crowd.json",
                  "{\"duration\": \"130ms\", \"kernel\": {\"slice\": \"200us\"}, \"threads\": "
                  "[{\"name\": \"t\", \"copies\": 64, \"loop\": [{\"work\": \"50us\"}]}]}");
    for (enum engine engine = NATIVE; engine < ENGINES; engine++) {
        cJSON *report = run_on(engine, 0, "crowd.json", "");
        assert_int_equal(json_count(report, "threads"), 64);
        for (const cJSON *thread = json_at(report, "threads")->child; thread;
             thread = thread->next) {
            assert_between(json_number(thread, "runs"), 10, 11);
        }
        cJSON_Delete(report);
    }
    REFUSED("32 KiB", "run", "crowd.json", "--set", "threads.t.stack=512");
    REFUSED("100", "run", "crowd.json", "--set", "threads.t.copies=101");
}

TEST(too_many_threads_or_too_much_stack_is_said_plainly)
{
    assert_halts(PROGRAM("crowd.c"), "define.THREADS=65 define.STACK_BYTES=128",
                 "too many threads: raise the first number of OS_RESERVE");
    assert_halts(PROGRAM("crowd.c"), "define.THREADS=33 define.STACK_BYTES=512",
                 "no room for another stack");
    scratch_write("big.c", "#include \"os.h\"\nOS_RESERVE(64, 64 * 512);\n"
                           "static void task(void) {}\n"
                           "int main(void) { OS_Init(); OS_AddThread(task); OS_Launch(80000); }\n");
    REFUSED("32 KiB", "run", "big.c");
    REFUSED("32 KiB", "firmware", "big.c", "-o", "out");
}

TEST(an_index_fifo_of_another_size_than_a_power_of_two_does_not_compile)
{
    scratch_write("macro.c", "#include \"os.h\"\nAddIndexFifo(Rx, 100, char, 1, 0)\n"
                             "int main(void) { return RxFifo_Put(0); }\n");
    scratch_write("plain.c", "#include \"os.h\"\nstruct os_fifo f = OS_TWO_INDEX_FIFO_INIT(10);\n"
                             "int main(void) { return OS_TwoIndexFifo_Put(&f, 0); }\n");
    REFUSED("power of two", "run", "macro.c");
    REFUSED("power of two", "run", "plain.c");
    REFUSED("power of two", "run", "fifo-two-index", "--set", "fifos.data.size=10");
}

TEST(each_misuse_of_the_kernel_has_its_own_message)
{
    assert_halts(PROGRAM("misuse.c"), "entry=wait_in_main", "OS_Launch has not been called");
    assert_halts(PROGRAM("misuse.c"), "entry=end_with_a_mutex", "ended while it held a mutex");
    assert_halts(PROGRAM("misuse.c"), "entry=tiny_stack", "at least 128 bytes");
    assert_halts(PROGRAM("misuse.c"), "entry=no_slice", "needs a slice");
    assert_halts(PROGRAM("misuse.c"), "entry=no_slice kernel.scheduler=fixed", "needs a table");
    assert_halts(PROGRAM("misuse.c"), "entry=too_many_events", "OS_RESERVE_EVENTS");
}

TEST(a_debug_build_stops_only_callers_without_the_mask)
{
    const char *complaint = "Kernel_Wake was called with interrupts open";
    assert_halts(PROGRAM("misuse.c"), "entry=thread_without_the_mask kernel.debug=true", complaint);
    assert_halts(PROGRAM("misuse.c"), "entry=handler_without_the_mask kernel.debug=true",
                 complaint);
    assert_finishes(PROGRAM("contract.c"), "120ms", "kernel.debug=true");
    assert_finishes(PROGRAM("contract.c"), "120ms",
                    "kernel.debug=true kernel.scheduler=priority kernel.semaphore=queued "
                    "kernel.sleep=sorted kernel.mutex=notify");
}

TEST(the_drivers_refuse_what_the_chips_errata_rule_out)
{
    assert_halts(PROGRAM("misuse.c"), "entry=adc_without_the_pll", "needs the PLL");
    assert_halts(PROGRAM("misuse.c"), "entry=edge_on_a_debugger_pin", "debugger");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_program_in_the_courses_manner_runs),
        cmocka_unit_test(the_c_library_gives_the_standards_answers),
        cmocka_unit_test(sixty_four_threads_pass_a_baton_round),
        SCRATCH_TEST(sixty_four_threads_of_a_scenario_get_equal_shares),
        SCRATCH_TEST(too_many_threads_or_too_much_stack_is_said_plainly),
        SCRATCH_TEST(an_index_fifo_of_another_size_than_a_power_of_two_does_not_compile),
        cmocka_unit_test(each_misuse_of_the_kernel_has_its_own_message),
        cmocka_unit_test(a_debug_build_stops_only_callers_without_the_mask),
        cmocka_unit_test(the_drivers_refuse_what_the_chips_errata_rule_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

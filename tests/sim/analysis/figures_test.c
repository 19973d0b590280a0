/* The report's figures, against what arithmetic says they must be. */
#include "sim/support/memory.h"
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

static const char waste[] = PROGRAMS "waste.json";
static const char pipeline[] = PROGRAMS "pipeline.json";

/* One run of the pipeline on each engine serves many tests. */
static cJSON *pipelines[ENGINE_COUNT];

#define FOR_EACH_PIPELINE(report)                                                                  \
    for (cJSON **next = pipelines, *(report);                                                      \
         next < pipelines + ENGINE_COUNT && ((report) = *next); next++)

#define assert_figure(report, path, min, max) assert_between(json_number(report, path), min, max)
#define assert_exactly(report, path, value)   assert_figure(report, path, value, value)

static int run_pipelines(__attribute__((unused)) void **state)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        pipelines[i] = REPORT(0, "run", pipeline, "--engine", engines[i]);
    }
    return 0;
}

static int delete_pipelines(__attribute__((unused)) void **state)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON_Delete(pipelines[i]);
    }
    return 0;
}

static void check_shares_add_up(const cJSON *report)
{
    static const char *const kinds[] = {"work", "spin", "kernel", "interrupt", "idle"};
    double cycles = 0;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        char *path = string_format("cpu.%s_cycles", kinds[i]);
        cycles += json_number(report, path);
        free(path);
    }
    double since_launch_us = json_number(report, "duration_us") - json_number(report, "launch_us");
    assert_exactly(report, "cpu.total_cycles", cycles);
    assert_between(cycles, since_launch_us * 80 - 0.01, since_launch_us * 80 + 0.01);
}

TEST(one_waiter_in_five_wastes_a_fifth_spinning_little_cooperating_and_nothing_blocking)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *reports = REPORT(0, "compare", waste, "--engine", engines[i], "--vary",
                                "kernel.semaphore=spin,cooperative,blocking");
        assert_figure(reports, "0.cpu.spin_pct", 19.5, 20.5);
        assert_figure(reports, "0.threads.waiter.spin_us", 19500, 20500);
        assert_figure(reports, "1.cpu.spin_pct", 0.001, 0.1);
        assert_exactly(reports, "2.cpu.spin_cycles", 0);
        for (const cJSON *report = reports->child; report; report = report->next) {
            assert_figure(report, "threads.waiter.wait_us", 99900, 100300);
            assert_int_equal(json_count(report, "findings"), 0);
            check_shares_add_up(report);
        }
        cJSON_Delete(reports);
    }
}

TEST(the_waste_is_one_in_n_whatever_the_slice)
{
    cJSON *report =
        REPORT(0, "run", waste, "--set", "kernel.slice=10us", "--set", "threads.worker.copies=2");
    assert_figure(report, "cpu.spin_pct", 100.0 / 3 - 0.5, 100.0 / 3 + 0.5);
    assert_exactly(report, "switches.preemptive", json_number(report, "switches.count"));
    assert_figure(report, "switches.interval_us.mean", 9.99, 10.01);
    cJSON_Delete(report);
}

TEST(two_runs_print_the_same_bytes)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        struct process first = TICKLAB("run", pipeline, "--engine", engines[i], "--json");
        struct process second = TICKLAB("run", pipeline, "--engine", engines[i], "--json");
        assert_status(&first, 0);
        assert_string_equal(text_string(&first.out), text_string(&second.out));
        process_free(&first);
        process_free(&second);
    }
}

TEST(the_report_names_its_engine_and_timing)
{
    assert_string_equal(json_string(pipelines[0], "engine"), "native");
    assert_string_equal(json_string(pipelines[0], "timing"), "arm");
    assert_string_equal(json_string(pipelines[1], "engine"), "firmware");
    assert_string_equal(json_string(pipelines[1], "timing"), "instruction");
}

TEST(every_cycle_since_the_launch_has_one_use)
{
    FOR_EACH_PIPELINE(report)
    {
        check_shares_add_up(report);
        assert_figure(report, "cpu.interrupt_pct", 5, 5.5); /* 50 us in each 1 ms, and a put */
        assert_figure(report, "cpu.idle_pct", 92, 94);
        assert_exactly(report, "switches.count",
                       json_number(report, "switches.preemptive") +
                           json_number(report, "switches.voluntary"));
    }
}

TEST(a_periodic_task_has_its_period_and_utilization)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_exactly(report, "interrupts.sample.count", 100);
        assert_exactly(report, "interrupts.sample.priority", 3);
        assert_figure(report, "interrupts.sample.period_us.mean", 999.9, 1000.1);
        assert_figure(report, "interrupts.sample.utilization_pct", 5, 5.4);
        assert_figure(report, "interrupts.sample.latency_us.min", 12 / 80.0, 1);
        assert_exactly(report, "interrupts.beat.count", 5);
    }
}

TEST(a_less_urgent_task_waits_for_the_one_that_is_due_with_it)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_figure(report, "interrupts.beat.latency_us.max", 40, 60);
    }
}

TEST(a_fifo_accounts_for_every_item)
{
    FOR_EACH_PIPELINE(report)
    {
        double puts = json_number(report, "fifos.data.puts");
        assert_exactly(report, "fifos.data.lost", 100 - puts);
        assert_figure(report, "fifos.data.gets", 10, 11);
        assert_exactly(report, "fifos.data.gets", puts - 4);
        assert_exactly(report, "fifos.data.peak", 4);
        assert_int_equal(json_count(report, "findings"), 0);
    }
}

TEST(semaphores_and_mutexes_count_their_waits_and_takers)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_exactly(report, "semaphores.tick.signals", 5);
        assert_exactly(report, "semaphores.tick.waits", 6);
        assert_exactly(report, "semaphores.tick.contended", 6);
        assert_exactly(report, "semaphores.tick.taken_by.ticker", 5);
        assert_figure(report, "semaphores.tick.wait_us.max", 19700, 20100);
        assert_exactly(report, "mutexes.bus.waits", 5);
        assert_exactly(report, "mutexes.bus.contended", 0);
        assert_exactly(report, "variables.ticks", 5);
    }
}

TEST(threads_show_how_they_spent_the_time)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_exactly(report, "threads.ticker.runs", 6);
        assert_figure(report, "threads.ticker.cpu_us", 1000, 1050);
        assert_figure(report, "threads.ticker.wait_us", 99000, 99800);
        assert_figure(report, "threads.consumer.sleep_us", 98500, 99800);
        assert_figure(report, "threads.consumer.stack_bytes", 64, 256);
        assert_string_equal(json_string(report, "threads.ticker.waits_for"), "tick");
        assert_string_equal(json_string(report, "threads.consumer.state"), "sleeping");
        assert_string_equal(json_string(report, "threads.greeter.state"), "ended");
        assert_string_equal(json_string(report, "uart"), "hello\n");
    }
}

TEST(the_longest_masked_time_has_its_line)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_figure(report, "masked.longest_us", 200, 201);
        assert_string_equal(json_string(report, "masked.where"), "pipeline.json:21");
    }
}

TEST(a_pin_has_its_edges_and_its_duty_cycle)
{
    FOR_EACH_PIPELINE(report)
    {
        assert_exactly(report, "pins.profile0.edges", 200);
        assert_figure(report, "pins.profile0.interval_us.min", 50, 53); /* the tick nests in it */
        assert_figure(report, "pins.profile0.period_us.mean", 999.9, 1000.1);
        assert_figure(report, "pins.profile0.duty_pct", 4.9, 5.2);
        assert_true(cJSON_IsNull(json_at(report, "pins.profile1.interval_us.mean")));
    }
}

TEST(spinning_and_blocking_are_told_apart_in_a_kernel_of_the_users_own)
{
    struct test_case which = {"kernel_faults", "Waste"};
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *spinning = case_report(which, true, engines[i], 0);
        cJSON *blocking = case_report(which, false, engines[i], 0);
        assert_figure(spinning, "cpu.spin_pct", 24.5, 25.5);
        assert_exactly(blocking, "cpu.spin_cycles", 0);
        assert_figure(blocking, "threads.Waiter.wait_us", 39000, 40000);
        assert_figure(blocking, "threads.Busy_3.cpu_pct", 30, 35);
        assert_exactly(blocking, "threads.Busy_3.stack_size_bytes", 400);
        cJSON_Delete(spinning);
        cJSON_Delete(blocking);
    }
}

/* The first two calls come at once, and the third after a sleep that began between two ticks. */
TEST(marks_leave_out_their_first_interval)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report =
            case_report((struct test_case){"kernel_faults", "Marks"}, false, engines[i], 0);
        assert_figure(report, "marks.task2.interval_us.min", 3000, 5000);
        assert_figure(report, "marks.task2.interval_us.max", 3990, 5010);
        assert_figure(report, "marks.task2.count", 2 + 7, 2 + 9); /* sleeps of 4 to 5 ms in 39 */
        assert_figure(report, "threads.Marker.sleep_us", 30000, 40000);
        cJSON_Delete(report);
    }
}

/* Of 39.3 ms the receiver has every other one. Its first shows that it polls, and is not counted.
 */
TEST(a_kernels_own_polling_is_spin_and_a_put_that_signals_has_succeeded)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report =
            case_report((struct test_case){"kernel_faults", "PolledMail"}, false, engines[i], 0);
        assert_figure(report, "threads.Receiver.spin_us", 18000, 19000);
        assert_figure(report, "threads.Receiver.wait_us", 37000, 38000);
        assert_exactly(report, "fifos.OS_FIFO.puts", 3);
        assert_exactly(report, "fifos.OS_FIFO.lost", 0);
        cJSON_Delete(report);
    }
}

TEST(a_semaphore_on_a_stack_is_named_for_its_thread)
{
    const char *expect = "expect={\"semaphores.Owner.local.waits\": 1,"
                         " \"semaphores.Owner.local_2.signals\": 1}";
    scratch_write("local.c",
                  "#include \"os.h\"\n"
                  "void Owner(void) { int32_t a = 1, b = 0; OS_Wait(&a); OS_Signal(&b); }\n"
                  "int main(void) { OS_Init(); OS_AddThread(Owner); OS_Launch(80000); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = REPORT(0, "run", "local.c", "--duration", "1ms", "--engine", engines[i],
                               "--set", expect);
        assert_int_equal(json_count(report, "semaphores"), 2);
        cJSON_Delete(report);
    }
}

TEST(a_main_that_returns_has_ended_and_is_told_of_threads_never_launched)
{
    scratch_write("early.c", "#include \"os.h\"\n"
                             "void Task(void) {}\n"
                             "int main(void) { OS_Init(); OS_AddThread(Task); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = REPORT(0, "run", "early.c", "--duration", "1ms", "--engine", engines[i]);
        assert_string_equal(json_string(report, "threads.main.state"), "ended");
        assert_contains(json_string(json_finding(report, "starvation"), "cause"), "OS_Launch");
        assert_string_equal(json_string(report, "findings.0.where"), "early.c:3");
        cJSON_Delete(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_semaphore_on_a_stack_is_named_for_its_thread),
        SCRATCH_TEST(a_main_that_returns_has_ended_and_is_told_of_threads_never_launched),
        cmocka_unit_test(
            one_waiter_in_five_wastes_a_fifth_spinning_little_cooperating_and_nothing_blocking),
        cmocka_unit_test(the_waste_is_one_in_n_whatever_the_slice),
        cmocka_unit_test(two_runs_print_the_same_bytes),
        cmocka_unit_test(the_report_names_its_engine_and_timing),
        cmocka_unit_test(every_cycle_since_the_launch_has_one_use),
        cmocka_unit_test(a_periodic_task_has_its_period_and_utilization),
        cmocka_unit_test(a_less_urgent_task_waits_for_the_one_that_is_due_with_it),
        cmocka_unit_test(a_fifo_accounts_for_every_item),
        cmocka_unit_test(semaphores_and_mutexes_count_their_waits_and_takers),
        cmocka_unit_test(threads_show_how_they_spent_the_time),
        cmocka_unit_test(the_longest_masked_time_has_its_line),
        cmocka_unit_test(a_pin_has_its_edges_and_its_duty_cycle),
        cmocka_unit_test(spinning_and_blocking_are_told_apart_in_a_kernel_of_the_users_own),
        cmocka_unit_test(marks_leave_out_their_first_interval),
        cmocka_unit_test(a_kernels_own_polling_is_spin_and_a_put_that_signals_has_succeeded),
    };
    return cmocka_run_group_tests(tests, run_pipelines, delete_pipelines);
}

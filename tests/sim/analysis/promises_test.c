/* Broken promises of a kernel, and programs that get nowhere, each beside its correct twin. */
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

TEST(a_sleep_counted_in_the_scheduler_is_too_short)
{
    case_check("promises", "ShortSleep",
               WANTED("contract", ERROR, "Sleeper", "doze was last written at lab_kernel.c:"));
}

TEST(a_sleep_counted_at_half_speed_is_too_long)
{
    case_check("promises", "LongSleep",
               WANTED("contract", ERROR, "Sleeper", "OS_Sleep(10) ended after "));
}

TEST(a_sleep_that_is_never_counted_does_not_end)
{
    case_check("promises", "EndlessSleep",
               WANTED("contract", ERROR, "Sleeper", "OS_Sleep(10) has not ended"));
}

TEST(an_event_runs_at_its_period)
{
    case_check("promises", "SlowEvent",
               WANTED("contract", ERROR, "Sample", "4.000 ms, and it runs every 5.000 ms"));
}

TEST(an_event_that_is_accepted_runs)
{
    case_check("promises", "LostEvent", WANTED("contract", ERROR, "Report", "has not run"));
}

TEST(no_event_comes_before_the_launch)
{
    case_check("promises", "EarlyEvent",
               WANTED("contract", WARNING, "Sample", "OS_InitSemaphore left interrupts open"));
}

TEST(the_launch_does_not_return)
{
    case_check("promises", "NoLaunch", WANTED("contract", ERROR, "main", "no thread ever ran"));
}

TEST(the_most_urgent_ready_thread_is_chosen)
{
    case_check("promises", "WrongChoice",
               WANTED("contract", ERROR, "Polite", "chose Idle (priority 2)"));
}

TEST(a_wait_returns_only_for_a_signal)
{
    case_check("promises", "FreePass", WANTED("contract", ERROR, "Consumer", "no signal of Items"));
}

TEST(no_mail_is_received_twice)
{
    case_check("promises", "RepeatedMail", WANTED("contract", ERROR, "Reader", "item 2 twice"));
}

TEST(every_thread_is_in_the_ring)
{
    case_check("promises", "BrokenRing",
               WANTED("contract", ERROR, "Polite", "ring of after does not lead to Records[1]"));
}

TEST(every_thread_starts_in_its_own_function)
{
    case_check("promises", "SameEntry",
               WANTED("contract", ERROR, "Napper", "two threads of Sleeper"));
}

TEST(a_signal_wakes_a_waiter)
{
    case_check("promises", "NoSignal",
               WANTED("lost_wakeup", ERROR, "Consumer", "OS_Signal has woken nobody"));
}

TEST(a_send_wakes_its_receiver)
{
    case_check("promises", "SilentMail",
               WANTED("lost_wakeup", ERROR, "Reader", "OS_MailBox_Send accepted an item"));
}

TEST(a_semaphore_starts_with_its_value)
{
    case_check("promises", "WrongStart",
               WANTED("contract", ERROR, "main", "Items the value 0, and left it at 1"));
}

TEST(a_wait_leaves_interrupts_open)
{
    case_check("promises", "LeftMasked", WANTED("contract", WARNING, "Locker", "still masked"));
}

TEST(a_send_never_waits)
{
    case_check("promises", "PatientMail",
               WANTED("contract", WARNING, "Writer", "OS_MailBox_Send made Writer wait"));
}

TEST(a_put_gives_0_for_success)
{
    case_check("promises", "WrongStatus",
               WANTED("contract", WARNING, "main", "returned 1 for its first item", true));
}

TEST(a_trigger_signals_at_its_period)
{
    case_check("promises", "SlowTrigger",
               WANTED("contract", ERROR, "Items", "is signalled every 6.000 ms", true));
}

TEST(a_press_that_bounces_gives_one_signal)
{
    case_check("promises", "Bounce",
               WANTED("contract", ERROR, "GPIOPortD", "twice with no restart"));
}

TEST(an_edge_has_the_priority_asked)
{
    case_check("promises", "EdgePriority",
               WANTED("contract", WARNING, "main", "gave GPIOPortD priority 1", true));
}

TEST(an_empty_loop_before_any_thread_is_added_is_a_trap)
{
    case_check("promises", "TrapInCall",
               WANTED("no_progress", ERROR, "main", "OS_InitSemaphore never returns"));
    case_check("promises", "TrapInMain",
               WANTED("no_progress", ERROR, "main", "empty loop before the launch"));
}

TEST(a_killed_thread_runs_no_more)
{
    case_check("promises", "Undead",
               WANTED("contract", ERROR, "Quitter", "since it called OS_Kill"));
}

TEST(the_launch_needs_a_first_thread)
{
    case_check("promises", "NoFirst",
               WANTED("null_access", ERROR, "main", "RunPt is still null at the launch"));
}

TEST(threads_need_the_tick_that_switches_them)
{
    case_check("promises", "NoSwitch",
               WANTED("no_progress", ERROR, "Polite", "SysTick cannot interrupt"));
}

TEST(a_loop_cannot_wait_for_a_timer_that_is_off)
{
    case_check(
        "standstills", "TimerOff",
        WANTED("no_progress", ERROR, "main", "polls Ticks, which only the handler of Timer0A"));
}

TEST(handlers_must_leave_time_for_main)
{
    case_check("standstills", "Overload",
               WANTED("no_progress", ERROR, "main", "that of Timer0A takes"));
}

TEST(a_request_that_the_nvic_has_disabled_is_never_taken)
{
    case_check("standstills", "Disabled",
               WANTED("no_progress", WARNING, "Timer0A", "not enabled in the NVIC"));
}

TEST(an_empty_loop_under_basepri_is_a_trap)
{
    case_check("standstills", "Trap",
               WANTED("no_progress", ERROR, "main", "BASEPRI raised to 0x60"));
}

TEST(main_must_get_as_far_as_the_launch)
{
    case_check("standstills", "Unlaunched",
               WANTED("no_progress", ERROR, "main", "polls Configured"));
}

TEST(a_loop_may_poll_through_a_call)
{
    case_check("standstills", "ClockOff",
               WANTED("no_progress", ERROR, "main", "polls Ticks, which only the handler"));
}

TEST(a_loop_that_gives_up_after_the_run_is_not_stuck)
{
    case_check("standstills", "Patience", WANTED("no_progress", ERROR, "main", "polls Ticks"));
}

TEST(a_timer_that_is_not_enabled_never_expires)
{
    case_check(
        "standstills", "NotEnabled",
        WANTED("no_progress", ERROR, "main", "TIMER1 RIS (0x4003101C), and TIMER1 is not enabled"));
}

TEST(a_port_with_no_clock_is_never_ready_but_a_pin_may_rise)
{
    case_check(
        "standstills", "NeverReady",
        WANTED("no_progress", ERROR, "main", "nothing has been started that would change it"));
}

TEST(a_stall_that_ends_after_the_run_is_only_unchecked)
{
    for (size_t i = 0; i < 2 * ENGINE_COUNT; i++) {
        struct test_case which = {"standstills", i % 2 ? "SlowHandler" : "LongSetUp"};
        cJSON *report = case_report(which, true, engines[i / 2], 1);
        assert_string_equal(json_string(report, "findings.0.kind"), "masked_forever");
        cJSON_Delete(report);
        report = case_report(which, false, engines[i / 2], 0);
        assert_int_equal(json_count(report, "findings"), 0);
        assert_contains(json_string(report, "unchecked.0"), "kept all else waiting");
        cJSON_Delete(report);
    }
}

TEST(an_input_that_a_handler_polls_may_start_what_a_loop_waits_for)
{
    case_check("standstills", "StartButton", WANTED("no_progress", ERROR, "main", "polls Ticks"));
}

TEST(a_run_in_real_time_looks_ahead_too)
{
    scratch_write("p.c", "#include \"CortexM.h\"\nvoid SysTick_Handler(void) {}\n"
                         "int main(void) { DisableInterrupts(); STRELOAD = 999; STCTRL = 7;\n for "
                         "(volatile int i = 0; i < 100000; i++) {}\n EnableInterrupts(); }\n");
    cJSON *report =
        REPORT(0, "run", "p.c", "--duration", "10ms", "--engine", "firmware", "--realtime");
    assert_contains(json_string(report, "unchecked.0"), "kept all else waiting");
    cJSON_Delete(report);
}

TEST(two_threads_that_poll_for_each_other_are_both_stuck)
{
    struct test_case which = {"standstills", "EachOther"};
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = case_report(which, true, engines[i], 1);
        assert_int_equal(json_count(report, "findings"), 2);
        assert_contains(json_string(report, "findings.0.message"),
                        "polls Pong, which only Ponger writes, and that is stuck too");
        cJSON_Delete(report);
    }
    case_check_clean(which, false);
}

TEST(the_members_of_a_control_block_are_known_by_what_they_do)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report =
            case_report((struct test_case){"promises", "FreePass"}, false, engines[i], 0);
        assert_string_equal(json_string(report, "kernel.name"), "rtbn");
        assert_string_equal(json_string(report, "kernel.blocked"), "gate");
        assert_string_equal(json_string(report, "kernel.sleep"), "doze");
        assert_string_equal(json_string(report, "kernel.priority"), "rank");
        assert_int_equal(json_count(report, "unchecked"), 0);
        cJSON_Delete(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sleep_counted_in_the_scheduler_is_too_short),
        cmocka_unit_test(a_sleep_counted_at_half_speed_is_too_long),
        cmocka_unit_test(a_sleep_that_is_never_counted_does_not_end),
        cmocka_unit_test(an_event_runs_at_its_period),
        cmocka_unit_test(an_event_that_is_accepted_runs),
        cmocka_unit_test(no_event_comes_before_the_launch),
        cmocka_unit_test(the_launch_does_not_return),
        cmocka_unit_test(the_most_urgent_ready_thread_is_chosen),
        cmocka_unit_test(a_wait_returns_only_for_a_signal),
        cmocka_unit_test(no_mail_is_received_twice),
        cmocka_unit_test(every_thread_is_in_the_ring),
        cmocka_unit_test(every_thread_starts_in_its_own_function),
        cmocka_unit_test(a_signal_wakes_a_waiter),
        cmocka_unit_test(a_send_wakes_its_receiver),
        cmocka_unit_test(a_semaphore_starts_with_its_value),
        cmocka_unit_test(a_wait_leaves_interrupts_open),
        cmocka_unit_test(a_send_never_waits),
        cmocka_unit_test(a_put_gives_0_for_success),
        cmocka_unit_test(a_trigger_signals_at_its_period),
        cmocka_unit_test(a_press_that_bounces_gives_one_signal),
        cmocka_unit_test(an_edge_has_the_priority_asked),
        cmocka_unit_test(an_empty_loop_before_any_thread_is_added_is_a_trap),
        cmocka_unit_test(a_killed_thread_runs_no_more),
        cmocka_unit_test(the_launch_needs_a_first_thread),
        cmocka_unit_test(threads_need_the_tick_that_switches_them),
        cmocka_unit_test(a_loop_cannot_wait_for_a_timer_that_is_off),
        cmocka_unit_test(handlers_must_leave_time_for_main),
        cmocka_unit_test(a_request_that_the_nvic_has_disabled_is_never_taken),
        cmocka_unit_test(an_empty_loop_under_basepri_is_a_trap),
        cmocka_unit_test(main_must_get_as_far_as_the_launch),
        cmocka_unit_test(a_loop_may_poll_through_a_call),
        cmocka_unit_test(a_loop_that_gives_up_after_the_run_is_not_stuck),
        cmocka_unit_test(a_timer_that_is_not_enabled_never_expires),
        cmocka_unit_test(a_port_with_no_clock_is_never_ready_but_a_pin_may_rise),
        cmocka_unit_test(a_stall_that_ends_after_the_run_is_only_unchecked),
        cmocka_unit_test(an_input_that_a_handler_polls_may_start_what_a_loop_waits_for),
        SCRATCH_TEST(a_run_in_real_time_looks_ahead_too),
        cmocka_unit_test(two_threads_that_poll_for_each_other_are_both_stuck),
        cmocka_unit_test(the_members_of_a_control_block_are_known_by_what_they_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

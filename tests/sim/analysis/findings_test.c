/* Every fault gets its one finding on both engines, and its correct twin gets none. */
#include "tests/sim/analysis/cases.h"

static void check_on_both_kernels(const char *name, struct wanted wanted)
{
    case_check("threads", name, wanted);
    case_check("own_threads", name, wanted);
}

TEST(a_failed_assert_quotes_its_expression)
{
    case_check("bare_metal", "Assertion", WANTED("assert", ERROR, "main", "assert(Value == 2)"));
}

TEST(a_null_write_is_an_error)
{
    case_check("bare_metal", "NullWrite", WANTED("null_access", ERROR, "main", "write"));
}

TEST(a_null_read_is_only_a_warning)
{
    case_check("bare_metal", "NullRead", WANTED("null_access", WARNING, "main", "read"));
}

TEST(a_wild_write_names_its_address)
{
    case_check("bare_metal", "WildWrite", WANTED("wild_access", ERROR, "main", "0x30000000"));
}

TEST(a_null_call_names_the_caller)
{
    case_check("bare_metal", "NullCall", WANTED("null_call", ERROR, "main", "null"));
}

TEST(a_peripheral_needs_its_clock)
{
    case_check("bare_metal", "ClockOff", WANTED("clock_off", ERROR, "main", "GPIOB"));
}

TEST(systick_holds_24_bits)
{
    case_check("bare_metal", "LargeReload",
               WANTED("reload_too_large", WARNING, "main", "16777216"));
}

TEST(division_by_zero_is_survived)
{
    case_check("bare_metal", "DivideByZero", WANTED("divide_by_zero", WARNING, "main", "zero"));
}

TEST(a_handler_must_clear_its_flag)
{
    case_check("bare_metal", "UnclearedFlag",
               WANTED("uncleared_interrupt", ERROR, "Timer0A", "Timer0A"));
}

TEST(an_interrupt_needs_a_handler)
{
    case_check("bare_metal", "NoHandler",
               WANTED("no_handler", ERROR, NULL, "Timer1A", .has_no_one_line = true));
}

TEST(a_long_critical_section_costs_a_period)
{
    case_check("bare_metal", "LongSection",
               WANTED("missed_period", WARNING, "Timer0A", "main had interrupts masked"));
}

TEST(polling_under_the_mask_never_ends)
{
    case_check("bare_metal", "PollUnderMask",
               WANTED("masked_forever", ERROR, "main", "holds up Timer0A"));
}

TEST(sleeping_under_the_mask_serves_no_interrupt)
{
    case_check("bare_metal", "SleepUnderMask",
               WANTED("masked_forever", ERROR, "main", "holds up Timer0A"));
}

TEST(a_handler_must_return)
{
    case_check("bare_metal", "EndlessHandler",
               WANTED("masked_forever", ERROR, "Timer0A", "has not returned"));
}

TEST(mains_stack_ends_at_the_variables)
{
    case_check("bare_metal", "Recursion", WANTED("stack_overflow", ERROR, "main", "main needs"));
}

TEST(the_mask_may_stay_shut_only_while_no_interrupt_waits)
{
    case_check("bare_metal", "NeverUnmasked", WANTED("masked_forever", ERROR, "main", "Timer0A"));
}

TEST(a_fifo_must_not_repeat_an_item)
{
    case_check("fifos", "Repeat",
               WANTED("fifo_repeat", ERROR, "main", "item 1, which it had given before"));
}

TEST(a_fifo_must_not_skip_an_item)
{
    case_check("fifos", "Skip", WANTED("fifo_loss", ERROR, "main", "accepted 1"));
}

TEST(a_fifo_must_not_overwrite_an_item)
{
    case_check("fifos", "Overwrite", WANTED("fifo_order", ERROR, "main", "item 5 out of order"));
}

static void check_unchecked(struct test_case which, const char *sentence)
{
    cJSON *report = case_report(which, true, "native", 0);
    assert_int_equal(json_count(report, "findings"), 0);
    assert_contains(json_string(report, "unchecked.0"), sentence);
    cJSON_Delete(report);
}

TEST(a_fifo_known_only_by_name_may_drop_items_or_have_another_put)
{
    check_unchecked((struct test_case){"fifos", "SilentDrop"}, "log_fifo was not checked");
    check_unchecked((struct test_case){"fifos", "Bulk"}, "had not been given");
}

TEST(locks_taken_in_two_orders_deadlock)
{
    check_on_both_kernels("LockOrder",
                          WANTED("deadlock", ERROR, "Bob", "for Right, which Bob holds"));
}

TEST(two_threads_that_wait_first_deadlock_beside_a_busy_one)
{
    check_on_both_kernels("WaitFirst", WANTED("deadlock", ERROR, "Server",
                                              "for Reply, which only Server could signal"));
}

TEST(a_lost_release_deadlocks_its_own_thread)
{
    check_on_both_kernels("LostRelease",
                          WANTED("deadlock", ERROR, "Relocker", "which it holds itself"));
}

TEST(a_lock_that_starts_at_0_deadlocks)
{
    check_on_both_kernels("LockStartsTaken", WANTED("deadlock", ERROR, "Guarded", "Unset"));
}

TEST(a_busy_thread_starves_a_lower_one_but_not_the_idle_one)
{
    check_on_both_kernels("Starvation", WANTED("starvation", WARNING, "Meek", "Hog"));
}

TEST(a_middle_thread_inverts_priorities)
{
    check_on_both_kernels("Inversion", WANTED("priority_inversion", WARNING, "High",
                                              "held by Low (priority 3), while Middle"));
}

TEST(a_handler_must_not_wait)
{
    check_on_both_kernels("WaitInHandler",
                          WANTED("wait_in_handler", ERROR, "WaitingTask", "OS_Wait"));
}

TEST(a_handler_must_not_sleep)
{
    check_on_both_kernels("SleepInHandler",
                          WANTED("wait_in_handler", ERROR, "SleepingTask", "OS_Sleep"));
}

TEST(a_slow_task_misses_its_period)
{
    check_on_both_kernels("SlowHandler",
                          WANTED("missed_period", WARNING, "SlowTask", "still running"));
}

TEST(a_thread_must_unmask_again)
{
    check_on_both_kernels("MaskLeftShut",
                          WANTED("masked_forever", ERROR, "Masker", "has not unmasked"));
}

TEST(a_large_local_overflows_the_stack)
{
    check_on_both_kernels("LargeLocal", WANTED("stack_overflow", ERROR, "Deep", "and has 400"));
}

TEST(a_scheduler_needs_a_ready_thread)
{
    case_check(
        "kernel_faults", "NoIdleThread",
        WANTED("masked_forever", ERROR, "SysTick", "no thread ready", .has_no_one_line = true));
}

TEST(the_switch_must_have_the_lowest_priority)
{
    case_check("kernel_faults", "UrgentSwitch",
               WANTED("nested_switch", ERROR, "SysTick", "SysTick (priority 1)"));
}

TEST(a_thread_must_not_return_into_nothing)
{
    case_check("kernel_faults", "Returning",
               WANTED("thread_returned", ERROR, "Brief", "0x14141414", .has_no_one_line = true));
}

TEST(a_spin_lock_hangs_a_priority_scheduler)
{
    case_check("kernel_faults", "PrioritySpin",
               WANTED("priority_spin", ERROR, "Waiter", "never runs Signaller"));
}

TEST(waiting_for_input_that_never_comes_is_no_deadlock)
{
    for (int is_armed = 0; is_armed <= 1; is_armed++) {
        case_check_clean((struct test_case){"threads", "NoInput"}, is_armed);
        case_check_clean((struct test_case){"own_threads", "NoInput"}, is_armed);
    }
}

TEST(waiting_for_a_thread_that_is_done_or_awaits_input_is_no_deadlock)
{
    case_check_clean((struct test_case){"threads", "AtRest"}, false);
    case_check_clean((struct test_case){"threads", "AtRest"}, true);
}

TEST(a_deadlock_is_named_even_where_it_hangs_the_scheduler)
{
    struct test_case which = {"struct_semaphores", "NoFirstServe"};
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = case_report(which, true, engines[i], 1);
        case_check_finding(which, json_finding(report, "deadlock"),
                           WANTED("deadlock", ERROR, "Returner", "for Pong, which only Server"));
        assert_non_null(json_finding(report, "masked_forever"));
        assert_true(json_number(report, "semaphores.Ping.value") == -1);
        cJSON_Delete(report);
    }
    case_check_clean(which, false);
}

TEST(a_fifo_may_drop_either_end_if_it_says_so)
{
    case_check_clean((struct test_case){"fifos", "Overflow"}, false);
    case_check_clean((struct test_case){"fifos", "Overflow"}, true);
}

TEST(a_get_that_found_nothing_gives_no_item_though_a_put_slips_in)
{
    case_check_clean((struct test_case){"fifos", "StandIn"}, false);
}

TEST(signed_items_are_told_with_their_sign)
{
    case_check("fifos", "SignedSkip",
               WANTED("fifo_loss", WARNING, "main", "item -2; it had accepted -1"));
}

TEST(a_fault_in_the_switch_is_laid_at_the_users_scheduler)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = case_report((struct test_case){"kernel_faults", "WildStackPointer"}, true,
                                    engines[i], 1);
        assert_int_equal(json_count(report, "findings"), 1);
        assert_contains(json_string(report, "findings.0.where"), "own_kernel.c:");
        cJSON_Delete(report);
    }
}

TEST(an_estimated_overflow_is_an_error_only_beyond_doubt)
{
    static const char path[] = PROGRAMS "guessed_stacks.json";
    struct process run =
        program_run((struct process){.argv = WORDS("run", path, "--json"),
                                     .environment = WORDS("TICKLAB_ARM_CC=no-such-compiler")});
    assert_status(&run, 1);
    cJSON *report = cJSON_Parse(text_string(&run.out));
    assert_string_equal(json_string(report, "findings.0.severity"), "warning");
    assert_contains(json_string(report, "findings.0.message"), "tight needs an estimated");
    assert_string_equal(json_string(report, "findings.1.severity"), "error");
    assert_string_equal(json_string(report, "findings.1.context"), "tiny");
    cJSON_Delete(report);
    process_free(&run);
}

TEST(a_signal_in_a_macro_or_a_header_may_yet_come)
{
    static const char path[] = PROGRAMS "hidden_signals.c";
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = REPORT(0, "run", path, "--duration", "5ms", "--engine", engines[i]);
        assert_string_equal(json_string(report, "threads.AwaitByMacro.state"), "waiting");
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(a_flush_loses_nothing)
{
    case_check_clean((struct test_case){"fifos", "Flush"}, false);
}

TEST(a_put_may_return_the_level_and_count_what_it_drops)
{
    struct test_case which = {"fifos", "Level"};
    cJSON *report = case_report(which, false, "native", 0);
    assert_true(json_number(report, "fifos.AdcFifo.puts") == 4);
    assert_true(json_number(report, "fifos.AdcFifo.lost") == 2);
    cJSON_Delete(report);
    case_check_clean(which, true);
}

TEST(a_run_may_end_in_the_middle_of_an_honest_job)
{
    case_check_clean((struct test_case){"bare_metal", "EndInJob"}, false);
    case_check_clean((struct test_case){"bare_metal", "EndInJob"}, true);
    case_check_clean((struct test_case){"bare_metal", "EndInSection"}, false);
}

TEST(the_call_stack_leads_from_the_wait_to_the_thread)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report =
            case_report((struct test_case){"threads", "LockOrder"}, true, engines[i], 1);
        const cJSON *stack = json_at(report, "findings.0.stack");
        int depth = cJSON_GetArraySize(stack);
        assert_string_equal(json_string(cJSON_GetArrayItem(stack, depth - 3), "function"),
                            "OS_Wait");
        assert_string_equal(json_string(cJSON_GetArrayItem(stack, depth - 2), "function"),
                            "UseBoth");
        assert_string_equal(json_string(cJSON_GetArrayItem(stack, depth - 1), "function"), "Bob");
        assert_string_equal(json_string(report, "threads.Alice.waits_for"), "Right");
        cJSON_Delete(report);
    }
}

TEST(a_finding_in_a_scenario_names_the_step)
{
    static const char path[] = PROGRAMS "mutex_faults.json";
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = REPORT(1, "run", path, "--engine", engines[i]);
        const cJSON *deadlock = json_finding(report, "deadlock");
        assert_int_equal(json_count(report, "findings"), 2);
        assert_string_equal(json_string(deadlock, "where"), "mutex_faults.json:7");
        assert_contains(json_string(deadlock, "message"),
                        "alice waits at mutex_faults.json:6 for b, which bob holds");
        assert_contains(json_string(json_finding(report, "starvation"), "message"),
                        "patient waits for c, which leaker has acquired");
        cJSON_Delete(report);
    }
}

TEST(basepri_that_stays_raised_masks_for_good)
{
    case_check("bare_metal", "RaisedBasePriority",
               WANTED("masked_forever", ERROR, "main", "BASEPRI at 0x40", .has_no_one_line = true));
}

TEST(a_request_that_the_program_serves_itself_is_not_held_up)
{
    case_check_clean((struct test_case){"bare_metal", "PollInSleep"}, false);
}

TEST(an_array_of_varying_length_counts_for_the_stack_while_it_lasts)
{
    case_check("bare_metal", "VaryingArray",
               WANTED("stack_overflow", ERROR, "main", "main needs", .has_no_one_line = true));
}

TEST(a_signal_that_leaves_its_waiter_blocked_has_lost_a_wakeup)
{
    case_check(
        "kernel_faults", "LostWakeup",
        WANTED("lost_wakeup", ERROR, "Waiter", "still blocked on Ready", .has_no_one_line = true));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_assert_quotes_its_expression),
        cmocka_unit_test(a_null_write_is_an_error),
        cmocka_unit_test(a_null_read_is_only_a_warning),
        cmocka_unit_test(a_wild_write_names_its_address),
        cmocka_unit_test(a_null_call_names_the_caller),
        cmocka_unit_test(a_peripheral_needs_its_clock),
        cmocka_unit_test(systick_holds_24_bits),
        cmocka_unit_test(division_by_zero_is_survived),
        cmocka_unit_test(a_handler_must_clear_its_flag),
        cmocka_unit_test(an_interrupt_needs_a_handler),
        cmocka_unit_test(a_long_critical_section_costs_a_period),
        cmocka_unit_test(polling_under_the_mask_never_ends),
        cmocka_unit_test(sleeping_under_the_mask_serves_no_interrupt),
        cmocka_unit_test(a_handler_must_return),
        cmocka_unit_test(mains_stack_ends_at_the_variables),
        cmocka_unit_test(the_mask_may_stay_shut_only_while_no_interrupt_waits),
        cmocka_unit_test(a_fifo_must_not_repeat_an_item),
        cmocka_unit_test(a_fifo_must_not_skip_an_item),
        cmocka_unit_test(a_fifo_must_not_overwrite_an_item),
        cmocka_unit_test(a_fifo_known_only_by_name_may_drop_items_or_have_another_put),
        cmocka_unit_test(locks_taken_in_two_orders_deadlock),
        cmocka_unit_test(two_threads_that_wait_first_deadlock_beside_a_busy_one),
        cmocka_unit_test(a_lost_release_deadlocks_its_own_thread),
        cmocka_unit_test(a_lock_that_starts_at_0_deadlocks),
        cmocka_unit_test(a_busy_thread_starves_a_lower_one_but_not_the_idle_one),
        cmocka_unit_test(a_middle_thread_inverts_priorities),
        cmocka_unit_test(a_handler_must_not_wait),
        cmocka_unit_test(a_handler_must_not_sleep),
        cmocka_unit_test(a_slow_task_misses_its_period),
        cmocka_unit_test(a_thread_must_unmask_again),
        cmocka_unit_test(a_large_local_overflows_the_stack),
        cmocka_unit_test(a_scheduler_needs_a_ready_thread),
        cmocka_unit_test(the_switch_must_have_the_lowest_priority),
        cmocka_unit_test(a_thread_must_not_return_into_nothing),
        cmocka_unit_test(a_spin_lock_hangs_a_priority_scheduler),
        cmocka_unit_test(waiting_for_input_that_never_comes_is_no_deadlock),
        cmocka_unit_test(waiting_for_a_thread_that_is_done_or_awaits_input_is_no_deadlock),
        cmocka_unit_test(a_deadlock_is_named_even_where_it_hangs_the_scheduler),
        cmocka_unit_test(a_fifo_may_drop_either_end_if_it_says_so),
        cmocka_unit_test(a_get_that_found_nothing_gives_no_item_though_a_put_slips_in),
        cmocka_unit_test(signed_items_are_told_with_their_sign),
        cmocka_unit_test(a_fault_in_the_switch_is_laid_at_the_users_scheduler),
        cmocka_unit_test(an_estimated_overflow_is_an_error_only_beyond_doubt),
        cmocka_unit_test(a_signal_in_a_macro_or_a_header_may_yet_come),
        cmocka_unit_test(a_flush_loses_nothing),
        cmocka_unit_test(a_put_may_return_the_level_and_count_what_it_drops),
        cmocka_unit_test(a_run_may_end_in_the_middle_of_an_honest_job),
        cmocka_unit_test(the_call_stack_leads_from_the_wait_to_the_thread),
        cmocka_unit_test(a_finding_in_a_scenario_names_the_step),
        cmocka_unit_test(basepri_that_stays_raised_masks_for_good),
        cmocka_unit_test(a_request_that_the_program_serves_itself_is_not_held_up),
        cmocka_unit_test(an_array_of_varying_length_counts_for_the_stack_while_it_lasts),
        cmocka_unit_test(a_signal_that_leaves_its_waiter_blocked_has_lost_a_wakeup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

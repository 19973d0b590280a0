/* SysTick's rules, and those of the DWT's cycle counter. */
#include "tests/hw_model/rig.h"

#define COUNTFLAG 0x10000U
#define PENDSTSET 0x04000000U

static void start(struct rig *rig, uint32_t reload, uint32_t ctrl)
{
    put(rig, STRELOAD, reload);
    put(rig, STCURRENT, 0);
    put(rig, STCTRL, ctrl);
}

static void serve(struct rig *rig)
{
    board_enter(rig->board, HW_SYSTICK, BOARD_ENTRY_CYCLES);
    board_deactivate(rig->board, HW_SYSTICK);
}

RIG_TEST(the_period_is_reload_plus_one)
{
    start(rig, 999, 7);
    for (int i = 0; i < 3; i++) {
        assert_int_equal(sleep_until_due(rig), 1000);
        assert_int_equal(rig->board->due, HW_SYSTICK);
        serve(rig);
    }
}

RIG_TEST(it_takes_reload_on_the_clock_after_zero)
{
    start(rig, 3, 5);
    const uint32_t counts[] = {0, 3, 2, 1, 0, 3};
    for (size_t i = 0; i < 6; i++) {
        assert_int_equal(get(rig, STCURRENT), counts[i]);
        pass(rig, 1);
    }
}

RIG_TEST(reading_ctrl_clears_countflag_but_writing_it_does_not)
{
    start(rig, 99, 5);
    pass(rig, 99);
    assert_int_equal(get(rig, STCTRL), 5);
    pass(rig, 1);
    put(rig, STCTRL, 5);
    assert_int_equal(get(rig, STCTRL), COUNTFLAG | 5);
    assert_int_equal(get(rig, STCTRL), 5);
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(writing_current_clears_countflag_and_restarts_but_leaves_the_pend)
{
    start(rig, 99, 7);
    pass(rig, 175);
    put(rig, STCURRENT, 1234);
    assert_int_equal(get(rig, STCTRL), 7);
    assert_int_equal(rig->board->due, HW_SYSTICK);
    serve(rig);
    assert_int_equal(sleep_until_due(rig), 100);
}

RIG_TEST(a_new_reload_waits_for_the_wrap)
{
    start(rig, 99, 7);
    pass(rig, 10);
    put(rig, STRELOAD, 499);
    assert_int_equal(sleep_until_due(rig), 90);
    serve(rig);
    assert_int_equal(sleep_until_due(rig), 500);
}

RIG_TEST(reload_zero_fires_once_more_and_rests)
{
    start(rig, 99, 7);
    pass(rig, 10);
    put(rig, STRELOAD, 0);
    assert_int_equal(sleep_until_due(rig), 90);
    serve(rig);
    assert_false(board_exception_armed(rig->board, HW_SYSTICK));
    pass(rig, 100000);
    assert_int_equal(get(rig, STCURRENT), 0);
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(enabling_resumes_from_the_old_count)
{
    start(rig, 99, 7);
    pass(rig, 30);
    put(rig, STCTRL, 4);
    pass(rig, 1000);
    put(rig, STCTRL, 7);
    assert_int_equal(sleep_until_due(rig), 70);
}

RIG_TEST(a_software_pend_sets_no_countflag_and_moves_no_counter)
{
    start(rig, 99, 7);
    pass(rig, 40);
    put(rig, ICSR, PENDSTSET);
    assert_int_equal(nth_event(rig, HW_PEND, 0)->value, HW_BY_SOFTWARE);
    assert_int_equal(get(rig, STCTRL), 7);
    serve(rig);
    assert_int_equal(sleep_until_due(rig), 60);
}

RIG_TEST(expiries_while_masked_give_one_run_and_count_as_overruns)
{
    board_set_primask(rig->board, true);
    start(rig, 99, 7);
    pass(rig, 350);
    board_set_primask(rig->board, false);
    serve(rig);
    assert_int_equal(rig->board->due, 0);
    assert_int_equal(count_events(rig, HW_OVERRUN), 2);
}

RIG_TEST(an_expiry_behind_a_software_pend_is_no_overrun)
{
    start(rig, 99, 7);
    put(rig, ICSR, PENDSTSET);
    pass(rig, 150);
    assert_int_equal(count_events(rig, HW_OVERRUN), 0);
}

RIG_TEST(the_reference_clock_is_4_mhz_whatever_the_system_clock)
{
    use_pll(rig, 5);
    start(rig, 3999, 3);
    assert_int_equal(sleep_until_due(rig), 80000);
}

RIG_TEST(a_reload_above_24_bits_is_cut_and_reported)
{
    put(rig, STRELOAD, 79999999);
    assert_int_equal(get(rig, STRELOAD), 79999999 % (1 << 24));
    assert_int_equal(nth_event(rig, HW_PROBLEM, 0)->id, HW_RELOAD_TOO_LARGE);
}

RIG_TEST(polling_needs_no_alarm_however_long_the_jump)
{
    start(rig, 999, 5);
    assert_true(rig->board->deadline == HW_NEVER);
    pass(rig, 1000000000000ULL + 250);
    assert_int_equal(get(rig, STCURRENT), 750);
}

RIG_TEST(firing_expires_it_now_and_starts_a_whole_period)
{
    start(rig, 999, 7);
    pass(rig, 300);
    board_exception_fire(rig->board, HW_SYSTICK);
    assert_int_equal(rig->board->due, HW_SYSTICK);
    assert_int_equal(get(rig, STCTRL), COUNTFLAG | 7);
    serve(rig);
    assert_int_equal(sleep_until_due(rig), 1000);
}

RIG_TEST(the_cycle_counter_needs_demcr_first_and_wraps)
{
    put(rig, 0xE0001000, 1);
    assert_contains(rig->problem, "DEMCR");
    put(rig, 0xE000EDFC, 1U << 24);
    pass(rig, 50);
    assert_int_equal(get(rig, 0xE0001004), 0);
    put(rig, 0xE0001004, 0xFFFFFFF0);
    put(rig, 0xE0001000, 1);
    pass(rig, 0x30);
    assert_int_equal(get(rig, 0xE0001004), 0x20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(the_period_is_reload_plus_one),
        RIGGED(it_takes_reload_on_the_clock_after_zero),
        RIGGED(reading_ctrl_clears_countflag_but_writing_it_does_not),
        RIGGED(writing_current_clears_countflag_and_restarts_but_leaves_the_pend),
        RIGGED(a_new_reload_waits_for_the_wrap),
        RIGGED(reload_zero_fires_once_more_and_rests),
        RIGGED(enabling_resumes_from_the_old_count),
        RIGGED(a_software_pend_sets_no_countflag_and_moves_no_counter),
        RIGGED(expiries_while_masked_give_one_run_and_count_as_overruns),
        RIGGED(an_expiry_behind_a_software_pend_is_no_overrun),
        RIGGED(the_reference_clock_is_4_mhz_whatever_the_system_clock),
        RIGGED(a_reload_above_24_bits_is_cut_and_reported),
        RIGGED(polling_needs_no_alarm_however_long_the_jump),
        RIGGED(firing_expires_it_now_and_starts_a_whole_period),
        RIGGED(the_cycle_counter_needs_demcr_first_and_wraps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* General-purpose timers: period = prescale * (reload + 1) / clock, and the other modes. */
#include "tests/hw_model/rig.h"

enum { MIS = 0x20, ICR = 0x24, MATCHR = 0x30, PR = 0x38, R = 0x48, B = 4 };
enum { JOINED = 0, SPLIT = 4, ONE_SHOT = 1, PERIODIC = 2, UP = 0x10 };

#define WTIMER5 0x4004F000U

struct setting {
    uint32_t base, cfg, mode, reload, prescale;
};

static void start(struct rig *rig, struct setting setting)
{
    put(rig, RCGCTIMER, 0x3F);
    put(rig, RCGCWTIMER, 0x3F);
    put(rig, setting.base + TIMER_CFG, setting.cfg);
    put(rig, setting.base + TIMER_MR, setting.mode);
    put(rig, setting.base + TIMER_ILR, setting.reload);
    put(rig, setting.base + PR, setting.prescale);
    put(rig, setting.base + TIMER_IMR, 1);
    put(rig, setting.base + TIMER_CTL, 1);
    enable_irq(rig, setting.base == TIMER0 ? 19 : 104, 0);
}

/* Returns the cycles until the next interrupt, and serves it. */
static uint64_t next_interrupt(struct rig *rig, uint32_t base)
{
    uint64_t cycles = sleep_until_due(rig);
    unsigned exception = rig->board->due;
    board_enter(rig->board, exception, BOARD_ENTRY_CYCLES);
    assert_true(get(rig, base + TIMER_RIS));
    put(rig, base + ICR, 0xFFFF);
    board_deactivate(rig->board, exception);
    return cycles;
}

static uint64_t period_of(struct rig *rig, struct setting setting)
{
    start(rig, setting);
    uint64_t first = next_interrupt(rig, setting.base);
    assert_int_equal(next_interrupt(rig, setting.base), first);
    put(rig, setting.base + TIMER_CTL, 0);
    return first;
}

RIG_TEST(the_period_is_prescale_times_reload_plus_one)
{
    assert_int_equal(period_of(rig, (struct setting){TIMER0, JOINED, PERIODIC, 79999, 0}), 80000);
    assert_int_equal(period_of(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 999, 79}), 80000);
    assert_int_equal(period_of(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 0xFFFF, 0xFF}),
                     1 << 24);
    assert_int_equal(period_of(rig, (struct setting){WTIMER5, SPLIT, PERIODIC, 0xFFFFFFFF, 0xFFFF}),
                     1ULL << 48);
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
}

/* The TM4C123 cannot make 12 MHz, so these count the MSP432's input clocks. */
RIG_TEST(the_msp432s_settings_follow_the_same_rule)
{
    const uint64_t hertz = 12000000;
    assert_int_equal(period_of(rig, (struct setting){TIMER0, JOINED, PERIODIC, 11999999, 0}),
                     hertz);
    assert_int_equal(period_of(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 62499, 23}),
                     hertz / 8);
    uint64_t longest = period_of(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 0xFFFF, 23});
    assert_in_range(longest, hertz / 8, hertz / 7 - 1);
}

RIG_TEST(a_frequency_that_does_not_divide_the_clock_shows_its_real_period)
{
    use_pll(rig, 5);
    start(rig, (struct setting){WTIMER5, SPLIT, PERIODIC, 80000000 / 3000 - 1, 0});
    uint64_t begin = board_time(rig->board);
    for (int i = 0; i < 3000; i++) {
        next_interrupt(rig, WTIMER5);
    }
    assert_int_equal(board_time(rig->board) - begin, US(999975));
}

RIG_TEST(joined_halves_ignore_the_prescaler)
{
    assert_int_equal(period_of(rig, (struct setting){TIMER0, JOINED, PERIODIC, 999, 79}), 1000);
}

RIG_TEST(counting_up_the_prescaler_is_the_high_bits)
{
    start(rig, (struct setting){TIMER0, SPLIT, PERIODIC | UP, 0x1234, 2});
    pass(rig, 0x10005);
    assert_int_equal(get(rig, TIMER0 + TIMER_V), 0x10005);
    assert_int_equal(next_interrupt(rig, TIMER0), 0x21235 - 0x10005);
}

RIG_TEST(a_wide_timer_joins_into_64_bits)
{
    put(rig, RCGCWTIMER, 0x20);
    put(rig, WTIMER5 + TIMER_ILR + B, 3);
    start(rig, (struct setting){WTIMER5, JOINED, PERIODIC, 9, 0});
    pass(rig, 10);
    assert_int_equal(get(rig, WTIMER5 + TIMER_V + B), 2);
    assert_int_equal(get(rig, WTIMER5 + TIMER_V), 0xFFFFFFFF);
    assert_int_equal(next_interrupt(rig, WTIMER5), 3ULL << 32);
}

RIG_TEST(half_b_counts_microseconds_beside_half_a)
{
    start(rig, (struct setting){WTIMER5, SPLIT, PERIODIC, 7999, 0});
    put(rig, WTIMER5 + TIMER_MR + B, PERIODIC);
    put(rig, WTIMER5 + TIMER_ILR + B, 0xFFFFFFFF);
    put(rig, WTIMER5 + PR + B, 79);
    put(rig, WTIMER5 + TIMER_CTL, 0x101);
    assert_int_equal(next_interrupt(rig, WTIMER5), 8000);
    assert_int_equal(~get(rig, WTIMER5 + TIMER_V + B), 100);
}

RIG_TEST(each_half_has_its_own_irq)
{
    const uint32_t bases[] = {0x40030, 0x40031, 0x40032, 0x40033, 0x40034, 0x40035,
                              0x40036, 0x40037, 0x4004C, 0x4004D, 0x4004E, 0x4004F};
    const unsigned irqs[] = {20, 22, 24, 36, 71, 93, 95, 97, 99, 101, 103, 105};
    put(rig, RCGCTIMER, 0x3F);
    put(rig, RCGCWTIMER, 0x3F);
    for (size_t i = 0; i < 12; i++) {
        uint32_t base = bases[i] << 12;
        put(rig, base + TIMER_CFG, SPLIT);
        put(rig, base + TIMER_MR + B, ONE_SHOT);
        put(rig, base + TIMER_ILR + B, 9);
        put(rig, base + TIMER_IMR, 0x100);
        put(rig, base + TIMER_CTL, 0x100);
        pass(rig, 10);
        assert_int_equal(nth_event(rig, HW_PEND, i)->id, IRQ(irqs[i]));
    }
}

RIG_TEST(a_one_shot_clears_its_own_enable)
{
    start(rig, (struct setting){TIMER0, JOINED, ONE_SHOT, 99, 0});
    assert_int_equal(next_interrupt(rig, TIMER0), 100);
    assert_int_equal(get(rig, TIMER0 + TIMER_CTL), 0);
    assert_false(board_exception_armed(rig->board, IRQ(19)));
    put(rig, TIMER0 + TIMER_CTL, 1);
    assert_int_equal(next_interrupt(rig, TIMER0), 100);
}

RIG_TEST(a_new_reload_acts_at_once_unless_ild_is_set)
{
    start(rig, (struct setting){TIMER0, JOINED, PERIODIC, 99, 0});
    pass(rig, 40);
    put(rig, TIMER0 + TIMER_ILR, 499);
    assert_int_equal(next_interrupt(rig, TIMER0), 500);
    put(rig, TIMER0 + TIMER_MR, PERIODIC | 0x100);
    put(rig, TIMER0 + TIMER_ILR, 49);
    assert_int_equal(next_interrupt(rig, TIMER0), 500);
    assert_int_equal(next_interrupt(rig, TIMER0), 50);
}

RIG_TEST(disabling_pauses_and_writing_the_value_moves_the_count)
{
    start(rig, (struct setting){TIMER0, JOINED, PERIODIC, 99, 0});
    pass(rig, 40);
    put(rig, TIMER0 + TIMER_CTL, 0);
    pass(rig, 1000);
    assert_int_equal(get(rig, TIMER0 + R), 59);
    put(rig, TIMER0 + TIMER_V, 199999);
    put(rig, TIMER0 + TIMER_CTL, 1);
    assert_int_equal(next_interrupt(rig, TIMER0), 200000);
}

RIG_TEST(a_polled_flag_sets_with_no_alarm)
{
    start(rig, (struct setting){TIMER0, JOINED, PERIODIC, 99, 0});
    put(rig, TIMER0 + TIMER_IMR, 0);
    assert_true(rig->board->deadline == HW_NEVER);
    pass(rig, 1000000000025ULL);
    assert_int_equal(get(rig, TIMER0 + TIMER_RIS), 1);
    assert_int_equal(get(rig, TIMER0 + MIS), 0);
    assert_int_equal(get(rig, TIMER0 + TIMER_V), 74);
}

RIG_TEST(a_timeout_on_a_set_flag_is_an_overrun)
{
    start(rig, (struct setting){TIMER0, JOINED, PERIODIC, 99, 0});
    pass(rig, 299);
    assert_int_equal(count_events(rig, HW_OVERRUN), 1);
}

RIG_TEST(a_match_interrupts_once_in_each_period)
{
    start(rig, (struct setting){TIMER0, JOINED, PERIODIC | 0x20, 99, 0});
    put(rig, TIMER0 + MATCHR, 70);
    put(rig, TIMER0 + TIMER_IMR, 0x10);
    assert_int_equal(next_interrupt(rig, TIMER0), 29);
    assert_int_equal(next_interrupt(rig, TIMER0), 100);
}

RIG_TEST(a_reload_too_wide_for_a_half_is_reported)
{
    assert_int_equal(period_of(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 79999, 0}), 14464);
    assert_contains(rig->problem,
                    "TIMER0: a half holds 16 bits, so the reload value 79999 became 14463");
}

RIG_TEST(firing_times_it_out_now)
{
    start(rig, (struct setting){TIMER0, SPLIT, PERIODIC, 99, 9});
    pass(rig, 123);
    board_exception_fire(rig->board, IRQ(19));
    assert_int_equal(next_interrupt(rig, TIMER0), 0);
    assert_int_equal(next_interrupt(rig, TIMER0), 1000);
}

/* PF1 is channel B of timer 0. */
static void start_on_pf1(struct rig *rig, uint32_t mode, uint32_t match, uint32_t control)
{
    put(rig, RCGCGPIO, 0x20);
    put(rig, RCGCTIMER, 1);
    put(rig, PORTF + GPIO_AFSEL, 2);
    put(rig, PORTF + GPIO_PCTL, 0x70);
    put(rig, PORTF + GPIO_DEN, 2);
    put(rig, TIMER0 + TIMER_CFG, SPLIT);
    put(rig, TIMER0 + TIMER_MR + B, mode);
    put(rig, TIMER0 + TIMER_ILR + B, 999);
    put(rig, TIMER0 + MATCHR + B, match);
    put(rig, TIMER0 + TIMER_CTL, control << 8);
}

RIG_TEST(pwm_is_high_from_the_reload_to_the_match)
{
    start_on_pf1(rig, 0x0A, 299, 1);
    pass(rig, 1999);
    const uint64_t edges[] = {0, 700, 1000, 1700};
    assert_int_equal(count_events(rig, HW_PIN), 4);
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(nth_event(rig, HW_PIN, i)->cycle, edges[i]);
    }
    assert_int_equal(get(rig, TIMER0 + MATCHR + B), 299);
    assert_int_equal(get(rig, TIMER0 + TIMER_RIS), 0);
}

RIG_TEST(inverted_pwm_with_a_match_of_zero_stays_dark)
{
    start_on_pf1(rig, 0x0A, 0, 0x41);
    assert_true(rig->board->deadline == HW_NEVER);
    assert_int_equal(rig->event_count, 0);
}

static void pulse_pf1(struct rig *rig)
{
    static const struct input pulses = {.time = US(10),
                                        .period = US(10),
                                        .duration = US(5),
                                        .pin = HW_PIN_OF('F', 1),
                                        .drive = PIN_HIGH};
    assert_true(board_set_inputs(rig->board, &pulses, 1));
}

RIG_TEST(edge_time_capture_holds_the_count_at_the_edge)
{
    pulse_pf1(rig);
    start_on_pf1(rig, 0x07, 0, 1);
    pass(rig, 300);
    assert_int_equal(get(rig, TIMER0 + R + B), 999 - 160);
    assert_int_equal(get(rig, TIMER0 + TIMER_RIS), 0x400);
}

RIG_TEST(edge_count_capture_stops_at_the_match)
{
    pulse_pf1(rig);
    start_on_pf1(rig, 0x03, 996, 1);
    pass(rig, 479);
    assert_int_equal(get(rig, TIMER0 + R + B), 997);
    pass(rig, 1);
    assert_int_equal(get(rig, TIMER0 + TIMER_RIS), 0x200);
    assert_int_equal(get(rig, TIMER0 + TIMER_CTL), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(the_period_is_prescale_times_reload_plus_one),
        RIGGED(the_msp432s_settings_follow_the_same_rule),
        RIGGED(a_frequency_that_does_not_divide_the_clock_shows_its_real_period),
        RIGGED(joined_halves_ignore_the_prescaler),
        RIGGED(counting_up_the_prescaler_is_the_high_bits),
        RIGGED(a_wide_timer_joins_into_64_bits),
        RIGGED(half_b_counts_microseconds_beside_half_a),
        RIGGED(each_half_has_its_own_irq),
        RIGGED(a_one_shot_clears_its_own_enable),
        RIGGED(a_new_reload_acts_at_once_unless_ild_is_set),
        RIGGED(disabling_pauses_and_writing_the_value_moves_the_count),
        RIGGED(a_polled_flag_sets_with_no_alarm),
        RIGGED(a_timeout_on_a_set_flag_is_an_overrun),
        RIGGED(a_match_interrupts_once_in_each_period),
        RIGGED(a_reload_too_wide_for_a_half_is_reported),
        RIGGED(firing_times_it_out_now),
        RIGGED(pwm_is_high_from_the_reload_to_the_match),
        RIGGED(inverted_pwm_with_a_match_of_zero_stays_dark),
        RIGGED(edge_time_capture_holds_the_count_at_the_edge),
        RIGGED(edge_count_capture_stops_at_the_match),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The PWM modules and the encoder interfaces, at the 16 MHz of reset. */
#include "hw_model/core/pins.h"
#include "tests/hw_model/rig.h"

enum {
    PWM0 = 0x40028000,
    SYNC_ALL = PWM0,
    ENABLE = PWM0 + 8,
    INVERT = PWM0 + 0xC,
    FAULT = PWM0 + 0x10
};
enum { INTEN = PWM0 + 0x14, G_CTL = PWM0 + 0x40, G_INTEN = PWM0 + 0x44, G_ISC = PWM0 + 0x4C };
enum { LOAD = PWM0 + 0x50, COUNT = PWM0 + 0x54, CMPA = PWM0 + 0x58, GENA = PWM0 + 0x60 };
enum { DBCTL = PWM0 + 0x68, DBRISE = PWM0 + 0x6C, DBFALL = PWM0 + 0x70 };
enum { HIGH_FROM_LOAD_TO_A = 0x8C, HIGH_ABOVE_A = 0xB0 };
enum {
    QEI0 = 0x4002C000,
    STAT = QEI0 + 4,
    POS = QEI0 + 8,
    MAXPOS = QEI0 + 0xC,
    PERIOD = QEI0 + 0x10,
    SPEED = QEI0 + 0x1C
};

#define OUTPUT_A HW_PIN_OF('B', 6)
#define OUTPUT_B HW_PIN_OF('B', 7)

static void start_pwm(struct rig *rig, uint32_t control, uint32_t actions, uint32_t load,
                      uint32_t match)
{
    put(rig, SYSCTL + 0x640, 1);
    give_pin(rig, 'B', 6, 4);
    give_pin(rig, 'B', 7, 4);
    put(rig, GENA, actions);
    put(rig, LOAD, load);
    put(rig, CMPA, match);
    put(rig, G_CTL, control);
    put(rig, ENABLE, 3);
}

static unsigned cycles_high(struct rig *rig, unsigned pin, unsigned cycles)
{
    unsigned high = 0;
    for (; cycles > 0; cycles--) {
        pass(rig, 1);
        high += pins_level(rig->board, pin);
    }
    return high;
}

RIG_TEST(counting_down_a_period_is_load_plus_one)
{
    start_pwm(rig, 1, HIGH_FROM_LOAD_TO_A, 99, 74);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 1000), 10 * 25);
    assert_int_equal(nth_event(rig, HW_PIN, 2)->cycle - nth_event(rig, HW_PIN, 0)->cycle, 100);
    pass(rig, 10);
    assert_int_equal(get(rig, COUNT), 90);
    put(rig, INVERT, 1);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 100), 75);
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
}

RIG_TEST(counting_both_ways_on_a_divided_clock_a_period_is_twice_load)
{
    put(rig, SYSCTL + 0x60, (get(rig, SYSCTL + 0x60) & ~(7U << 17)) | 1 << 20 | 1 << 17); /* by 4 */
    start_pwm(rig, 3, HIGH_ABOVE_A, 50, 40);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 800), 2 * 4 * 20);
    assert_int_equal(nth_event(rig, HW_PIN, 2)->cycle - nth_event(rig, HW_PIN, 0)->cycle, 400);
}

RIG_TEST(a_new_match_waits_for_zero_and_if_asked_for_the_global_sync)
{
    start_pwm(rig, 1, HIGH_FROM_LOAD_TO_A, 99, 74);
    pass(rig, 1);
    put(rig, CMPA, 49);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 99), 24);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 100), 50);
    put(rig, G_CTL, 1 | 1 << 4);
    put(rig, CMPA, 89);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 200), 100);
    put(rig, SYNC_ALL, 1);
    pass(rig, 100);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 100), 10);
    assert_int_equal(get(rig, SYNC_ALL), 0);
}

RIG_TEST(the_dead_band_delays_both_rises_and_a_fault_ends_them)
{
    start_pwm(rig, 1, HIGH_FROM_LOAD_TO_A, 99, 59);
    put(rig, DBRISE, 5);
    put(rig, DBFALL, 7);
    put(rig, DBCTL, 1);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 100), 40 - 5);
    assert_int_equal(cycles_high(rig, OUTPUT_B, 100), 60 - 7);
    give_pin(rig, 'D', 2, 4);
    put(rig, FAULT, 1);
    pins_drive_outside(rig->board, HW_PIN_OF('D', 2), PIN_HIGH);
    assert_int_equal(cycles_high(rig, OUTPUT_A, 100), 0);
    assert_int_equal(cycles_high(rig, OUTPUT_B, 100), 53);
}

RIG_TEST(a_generator_interrupts_and_triggers_the_second_adc)
{
    enum { ADC1 = 0x40039000 };
    start_pwm(rig, 1, 0, 999, 0);
    put(rig, RCGCADC, 2);
    put(rig, ADC1 + 0x14, 0x6000);
    put(rig, ADC1 + 0xA4, 0xE);
    put(rig, ADC1, 8);
    put(rig, G_ISC, 0x3F);
    put(rig, G_INTEN, 1 | 1 << 8);
    put(rig, INTEN, 1);
    enable_irq(rig, 10, 0);
    assert_int_equal(sleep_until_due(rig), 1000);
    assert_int_equal(rig->board->due, IRQ(10));
    assert_int_equal(get(rig, ADC1 + 4), 0);
    pass(rig, 16);
    assert_int_equal(get(rig, ADC1 + 4), 8);
}

RIG_TEST(a_load_of_more_than_16_bits_is_reported)
{
    start_pwm(rig, 1, 0, 320000, 0);
    assert_contains(rig->problem, "320000 became 57856");
}

/* Each step is one edge, and ten cycles. */
static void turn(struct rig *rig, unsigned *phase, int steps)
{
    for (; steps != 0; steps += steps > 0 ? -1 : 1) {
        *phase += steps > 0 ? 1 : 3;
        pins_drive_outside(rig->board, HW_PIN_OF('D', 6), (*phase + 1) & 2 ? PIN_HIGH : PIN_LOW);
        pins_drive_outside(rig->board, HW_PIN_OF('D', 7), *phase & 2 ? PIN_HIGH : PIN_LOW);
        pass(rig, 10);
    }
}

static void start_qei(struct rig *rig, uint32_t control)
{
    pins_drive_outside(rig->board, HW_PIN_OF('D', 6), PIN_LOW);
    pins_drive_outside(rig->board, HW_PIN_OF('D', 7), PIN_LOW);
    give_pin(rig, 'D', 6, 6);
    give_pin(rig, 'D', 7, 6);
    put(rig, SYSCTL + 0x644, 1);
    put(rig, MAXPOS, 99);
    put(rig, PERIOD, 199);
    put(rig, QEI0, control);
}

RIG_TEST(the_encoder_counts_edges_both_ways_and_wraps)
{
    unsigned phase = 0;
    start_qei(rig, 1 | 8);
    turn(rig, &phase, 12);
    assert_int_equal(get(rig, POS), 12);
    turn(rig, &phase, -16);
    assert_int_equal(get(rig, POS), 96);
    assert_int_equal(get(rig, STAT), 2);
    put(rig, QEI0, 1 | 2); /* the edges of one phase only, and the phases swapped */
    turn(rig, &phase, 8);
    assert_int_equal(get(rig, POS), 92);
}

RIG_TEST(the_speed_is_the_edges_of_a_period_and_the_index_resets_the_position)
{
    unsigned phase = 0;
    give_pin(rig, 'D', 3, 6);
    start_qei(rig, 1 | 8 | 1 << 4 | 1 << 5 | 1 << 6); /* the edges are halved */
    turn(rig, &phase, 45);
    assert_int_equal(get(rig, SPEED), 10);
    pins_drive_outside(rig->board, HW_PIN_OF('D', 3), PIN_HIGH);
    assert_int_equal(get(rig, POS), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(counting_down_a_period_is_load_plus_one),
        RIGGED(counting_both_ways_on_a_divided_clock_a_period_is_twice_load),
        RIGGED(a_new_match_waits_for_zero_and_if_asked_for_the_global_sync),
        RIGGED(the_dead_band_delays_both_rises_and_a_fault_ends_them),
        RIGGED(a_generator_interrupts_and_triggers_the_second_adc),
        RIGGED(a_load_of_more_than_16_bits_is_reported),
        RIGGED(the_encoder_counts_edges_both_ways_and_wraps),
        RIGGED(the_speed_is_the_edges_of_a_period_and_the_index_resets_the_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* ADC0, at the 16 MHz of reset: a microsecond is 16 cycles. */
#include "tests/hw_model/rig.h"

enum { ACTSS = 0x40038000, RIS = ACTSS + 4, IM = ACTSS + 8, ISC = ACTSS + 0xC };
enum { OSTAT = ACTSS + 0x10, EMUX = ACTSS + 0x14, USTAT = ACTSS + 0x18, SSPRI = ACTSS + 0x20 };
enum { PSSI = ACTSS + 0x28, SAC = ACTSS + 0x30, PC = ACTSS + 0xFC4 };

#define SSMUX(n)   (ACTSS + 0x40 + 0x20 * (n))
#define SSCTL(n)   (SSMUX(n) + 4)
#define SSFIFO(n)  (SSMUX(n) + 8)
#define SSFSTAT(n) (SSMUX(n) + 12)

static void set_up(struct rig *rig, unsigned sequencer, uint32_t mux, uint32_t ctl)
{
    put(rig, RCGCADC, 1);
    put(rig, SSMUX(sequencer), mux);
    put(rig, SSCTL(sequencer), ctl);
    put(rig, ACTSS, get(rig, ACTSS) | 1U << sequencer);
    put(rig, IM, 0xF);
    enable_irq(rig, 14 + sequencer, 0);
}

static uint32_t sample_at(struct rig *rig, uint64_t time_us)
{
    board_advance(rig->board, 16 * time_us);
    put(rig, PSSI, 8);
    pass(rig, 16);
    return get(rig, SSFIFO(3));
}

static void start_trigger(struct rig *rig)
{
    put(rig, EMUX, 0x5000);
    put(rig, RCGCTIMER, 1);
    put(rig, TIMER0 + TIMER_MR, 2);
    put(rig, TIMER0 + TIMER_ILR, 1599);
    put(rig, TIMER0 + TIMER_CTL, 0x21);
}

RIG_TEST(a_conversion_takes_the_time_that_pc_and_sac_say)
{
    set_up(rig, 3, 0, 6);
    put(rig, PC, 1);
    put(rig, SAC, 2);
    put(rig, PSSI, 8);
    assert_int_equal(get(rig, ACTSS), 0x10008);
    assert_int_equal(sleep_until_due(rig), 4 * 8 * 16);
    assert_int_equal(rig->board->due, IRQ(17));
    assert_int_equal(get(rig, SSFSTAT(3)), 0x1000);
    put(rig, ISC, 8);
    assert_int_equal(get(rig, RIS), 0);
}

RIG_TEST(a_sequence_samples_its_channels_up_to_the_end_bit)
{
    const struct input inputs[] = {{.kind = INPUT_ANALOG, .channel = "AIN2", .value = 200},
                                   {.kind = INPUT_ANALOG, .channel = "AIN9", .value = 9000},
                                   {.kind = INPUT_ANALOG, .channel = "AIN1", .value = -5}};
    assert_true(board_set_inputs(rig->board, inputs, 3));
    pass(rig, 1);
    set_up(rig, 0, 0x2192, 0x600);
    put(rig, PSSI, 1);
    assert_int_equal(sleep_until_due(rig), 48);
    assert_int_equal(get(rig, SSFIFO(0)), 200);
    assert_int_equal(get(rig, SSFIFO(0)), 4095);
    assert_int_equal(get(rig, SSFIFO(0)), 0);
    assert_int_equal(get(rig, SSFSTAT(0)), 0x133);
}

RIG_TEST(sequencers_take_turns_by_sspri)
{
    set_up(rig, 1, 0, 0x60);
    set_up(rig, 2, 0, 0x06);
    put(rig, SSPRI, 0x0123);
    put(rig, PSSI, 0xF);
    pass(rig, 16);
    assert_int_equal(get(rig, RIS), 4);
    pass(rig, 32);
    assert_int_equal(get(rig, RIS), 6);
}

RIG_TEST(without_its_ie_bit_a_sample_sets_no_flag)
{
    set_up(rig, 3, 0, 2);
    sample_at(rig, 0);
    assert_int_equal(get(rig, RIS), 0);
}

RIG_TEST(overflow_and_underflow_are_flagged)
{
    set_up(rig, 3, 0, 6);
    put(rig, EMUX, 0xF000);
    pass(rig, 32);
    get(rig, SSFIFO(3));
    get(rig, SSFIFO(3));
    assert_int_equal(get(rig, OSTAT), 8);
    assert_int_equal(get(rig, USTAT), 8);
}

RIG_TEST(a_timer_triggers_samples)
{
    set_up(rig, 3, 0, 6);
    assert_false(board_exception_armed(rig->board, IRQ(17)));
    start_trigger(rig);
    assert_true(board_exception_armed(rig->board, IRQ(17)));
    assert_int_equal(sleep_until_due(rig), 1600 + 16);
}

RIG_TEST(firing_takes_the_timers_next_sample_now)
{
    set_up(rig, 3, 0, 6);
    start_trigger(rig);
    pass(rig, 100);
    board_exception_fire(rig->board, IRQ(17));
    assert_int_equal(rig->board->due, IRQ(17));
    assert_int_equal(rig->board->deadline, 1700);
}

RIG_TEST(a_ramp_rises_and_holds_until_a_sine_takes_over)
{
    const struct input inputs[] = {
        {.kind = INPUT_ANALOG,
         .time = US(100),
         .shape = INPUT_RAMP,
         .channel = "AIN0",
         .value = 1000,
         .target = 2000,
         .duration = US(100)},
        {.kind = INPUT_ANALOG,
         .channel = "AIN0",
         .time = US(1000),
         .shape = INPUT_SINE,
         .value = 2048,
         .amplitude = 1000,
         .duration = US(120)},
    };
    assert_true(board_set_inputs(rig->board, inputs, 2));
    set_up(rig, 3, 0, 6);
    assert_int_equal(sample_at(rig, 50), 0);
    assert_int_equal(sample_at(rig, 125), 1250);
    assert_int_equal(sample_at(rig, 900), 2000);
    assert_int_equal(sample_at(rig, 1010), 2548);
    assert_int_equal(sample_at(rig, 1210), 1048);
}

RIG_TEST(the_temperature_sensor_reads_25_degrees)
{
    set_up(rig, 3, 0, 0xE);
    assert_between(147.5 - 75 * 3.3 * sample_at(rig, 0) / 4096, 24.9, 25.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(a_conversion_takes_the_time_that_pc_and_sac_say),
        RIGGED(a_sequence_samples_its_channels_up_to_the_end_bit),
        RIGGED(sequencers_take_turns_by_sspri),
        RIGGED(without_its_ie_bit_a_sample_sets_no_flag),
        RIGGED(overflow_and_underflow_are_flagged),
        RIGGED(a_timer_triggers_samples),
        RIGGED(firing_takes_the_timers_next_sample_now),
        RIGGED(a_ramp_rises_and_holds_until_a_sine_takes_over),
        RIGGED(the_temperature_sensor_reads_25_degrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

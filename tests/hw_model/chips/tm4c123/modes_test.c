/* The rarer modes of the peripherals: slaves, nine bits, flow control, faults, chains of timers,
 * protected flash, and the analog comparators. */
#include "hw_model/core/pins.h"
#include "tests/hw_model/rig.h"

#define I2C0  0x40020000U
#define UART1 0x4000D000U
#define PWM0  0x40028000U
#define COMP  0x4003C000U
#define FLASH 0x400FD000U

RIG_TEST(in_loopback_the_i2c_slave_holds_the_clock_until_it_is_served)
{
    put(rig, SYSCTL + 0x620, 1);
    put(rig, I2C0 + 0x20, 0x31);
    put(rig, I2C0 + 0x800, 0x3C);
    put(rig, I2C0 + 0x804, 1);
    put(rig, I2C0 + 0x80C, 1);
    put(rig, I2C0, 0x3C << 1);
    put(rig, I2C0 + 8, 0xA5);
    put(rig, I2C0 + 4, 3);
    pass(rig, 10000);
    assert_true(board_exception_pending(rig->board, IRQ(8)));
    assert_int_equal(get(rig, I2C0 + 0x804), 5); /* the first byte has come */
    assert_int_equal(get(rig, I2C0 + 4) & 1, 1);
    assert_int_equal(get(rig, I2C0 + 0x808), 0xA5);
    assert_int_equal(get(rig, I2C0 + 4), 0x40);

    put(rig, I2C0, 0x3C << 1 | 1);
    put(rig, I2C0 + 4, 7);
    pass(rig, 10000);
    assert_int_equal(get(rig, I2C0 + 0x804), 2);
    put(rig, I2C0 + 0x808, 0x5A);
    assert_int_equal(get(rig, I2C0 + 8), 0x5A);
    assert_int_equal(get(rig, I2C0 + 0x810), 7); /* data, start and stop */

    put(rig, I2C0, 0x3D << 1);
    put(rig, I2C0 + 4, 7);
    pass(rig, 10000);
    assert_int_equal(get(rig, I2C0 + 4), 0x26);
}

/* A frame takes 160 cycles, or 176 with a ninth bit. */
static void start_uart(struct rig *rig, uint32_t control)
{
    put(rig, RCGCUART, 2);
    put(rig, UART1 + 0x24, 1);
    put(rig, UART1 + 0x2C, 0x70);
    put(rig, UART1 + 0x30, control);
}

static void send_nine_bits(struct rig *rig, bool is_address, uint32_t byte)
{
    put(rig, UART1 + 0x2C, is_address ? 0xF2 : 0xF6);
    put(rig, UART1, byte);
    pass(rig, 200);
}

RIG_TEST(with_nine_bits_a_uart_keeps_only_what_follows_its_address)
{
    start_uart(rig, 0x381);
    put(rig, UART1 + 0xA4, 0x8000 | 0x50);
    put(rig, UART1 + 0xA8, 0xF0);
    send_nine_bits(rig, true, 0x40);
    send_nine_bits(rig, false, 0x51);
    assert_int_equal(get(rig, UART1 + 0x18) & 0x10, 0x10);
    send_nine_bits(rig, true, 0x57);
    send_nine_bits(rig, false, 'y');
    assert_int_equal(get(rig, UART1 + 0x3C) & 0x1000, 0x1000);
    assert_int_equal(get(rig, UART1), 0x57);
    assert_int_equal(get(rig, UART1), 'y');
    put(rig, UART1 + 0x2C, 0x71);
    assert_int_equal(get(rig, UART1), 0x400); /* a break */
}

RIG_TEST(cts_holds_back_the_transmitter_and_rts_the_sender)
{
    static const struct input text = {INPUT_UART, .text = "0123456789ABCDEFGHIJ", .length = 20,
                                      .port = "UART1"};
    give_pin(rig, 'B', 0, 1);
    give_pin(rig, 'B', 1, 1);
    give_pin(rig, 'C', 4, 8);
    give_pin(rig, 'C', 5, 8);
    pins_drive_outside(rig->board, HW_PIN_OF('C', 5), PIN_HIGH);
    start_uart(rig, 0xC301);
    put(rig, UART1, 'x');
    assert_int_equal(count_events(rig, HW_TRANSFER), 0);
    pins_drive_outside(rig->board, HW_PIN_OF('C', 5), PIN_LOW);
    assert_int_equal(count_events(rig, HW_TRANSFER), 1);

    assert_true(board_set_inputs(rig->board, &text, 1));
    pass(rig, 5000);
    assert_int_equal(count_events(rig, HW_TRANSFER), 1 + 8);
    assert_true(pins_level(rig->board, HW_PIN_OF('C', 4)));
    assert_int_equal(get(rig, UART1), '0');
    assert_false(pins_level(rig->board, HW_PIN_OF('C', 4)));
}

/* PB6 is high, unless a fault, which is a low PD2, takes it low. */
static void start_guarded_pwm(struct rig *rig, uint32_t control)
{
    pins_drive_outside(rig->board, HW_PIN_OF('D', 2), PIN_HIGH);
    put(rig, SYSCTL + 0x640, 1);
    put(rig, PWM0 + 0x800, 1);
    give_pin(rig, 'B', 6, 4);
    give_pin(rig, 'D', 2, 4);
    put(rig, PWM0 + 0x74, 1);
    put(rig, PWM0 + 0x7C, 500);
    put(rig, PWM0 + 0x50, 99);
    put(rig, PWM0 + 0x60, 0xF);
    put(rig, PWM0 + 0x40, control);
    put(rig, PWM0 + 0x10, 1);
    put(rig, PWM0 + 0x08, 1);
    assert_true(pins_level(rig->board, HW_PIN_OF('B', 6)));
    pins_drive_outside(rig->board, HW_PIN_OF('D', 2), PIN_LOW);
    pins_drive_outside(rig->board, HW_PIN_OF('D', 2), PIN_HIGH);
    pass(rig, 499);
    assert_false(pins_level(rig->board, HW_PIN_OF('B', 6)));
}

RIG_TEST(a_latched_pwm_fault_lasts_until_it_is_cleared)
{
    start_guarded_pwm(rig, 0x50001);
    pass(rig, 1000);
    assert_int_equal(get(rig, PWM0 + 0x804), 1);
    put(rig, PWM0 + 0x804, 1);
    assert_true(pins_level(rig->board, HW_PIN_OF('B', 6)));
}

RIG_TEST(a_short_pwm_fault_lasts_its_least_period)
{
    start_guarded_pwm(rig, 0x30001);
    pass(rig, 1);
    assert_true(pins_level(rig->board, HW_PIN_OF('B', 6)));
}

RIG_TEST(a_timer_can_wait_for_the_one_before_it_and_sync_restarts_both)
{
    const uint32_t timer1 = TIMER0 + 0x1000;
    put(rig, RCGCTIMER, 3);
    put(rig, timer1 + TIMER_MR, 0x42);
    put(rig, timer1 + TIMER_ILR, 299);
    put(rig, timer1 + TIMER_IMR, 1);
    put(rig, timer1 + TIMER_CTL, 1);
    put(rig, TIMER0 + TIMER_MR, 2);
    put(rig, TIMER0 + TIMER_ILR, 999);
    put(rig, TIMER0 + TIMER_CTL, 1);
    enable_irq(rig, 21, 0);
    assert_int_equal(sleep_until_due(rig), 1000 + 300);
    pass(rig, 50);
    put(rig, TIMER0 + 0x10, 0x5);
    assert_int_equal(get(rig, TIMER0 + TIMER_V), 999);
    assert_int_equal(get(rig, timer1 + TIMER_V), 299);
}

RIG_TEST(protected_flash_refuses_an_erase_and_cannot_be_opened_again)
{
    put(rig, SYSCTL + 0x40C, ~2U); /* 0x30800 to 0x30FFF */
    put(rig, SYSCTL + 0x40C, UINT32_MAX);
    put(rig, FLASH, 0x30C00);
    put(rig, FLASH + 8, 0xA4420002);
    assert_int_equal(get(rig, FLASH + 8), 0);
    assert_int_equal(get(rig, FLASH + 0xC), 1);
    put(rig, FLASH, 0x31000);
    put(rig, FLASH + 8, 0xA4420002);
    assert_int_equal(get(rig, FLASH + 8), 2);
}

RIG_TEST(a_comparator_interrupts_where_a_ramp_crosses_its_reference)
{
    static const struct input ramp = {INPUT_ANALOG, .channel = "C1N", .shape = INPUT_RAMP,
                                      .target = 4096, .duration = US(10000)};
    assert_true(board_set_inputs(rig->board, &ramp, 1));
    put(rig, SYSCTL + 0x63C, 1);
    give_pin(rig, 'F', 1, 9);
    put(rig, COMP + 0x10, 0x306); /* a quarter of the supply */
    put(rig, COMP + 0x44, 0x404); /* against that, on a falling output */
    put(rig, COMP + 0x08, 2);
    enable_irq(rig, 26, 0);
    assert_int_equal(get(rig, COMP + 0x40), 2);
    assert_true(pins_level(rig->board, HW_PIN_OF('F', 1)));
    assert_int_equal(sleep_until_due(rig), 16 * 2500);
    assert_false(pins_level(rig->board, HW_PIN_OF('F', 1)));
    put(rig, COMP, 2);
    assert_int_equal(get(rig, COMP + 4), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(in_loopback_the_i2c_slave_holds_the_clock_until_it_is_served),
        RIGGED(with_nine_bits_a_uart_keeps_only_what_follows_its_address),
        RIGGED(cts_holds_back_the_transmitter_and_rts_the_sender),
        RIGGED(a_latched_pwm_fault_lasts_until_it_is_cleared),
        RIGGED(a_short_pwm_fault_lasts_its_least_period),
        RIGGED(a_timer_can_wait_for_the_one_before_it_and_sync_restarts_both),
        RIGGED(protected_flash_refuses_an_erase_and_cannot_be_opened_again),
        RIGGED(a_comparator_interrupts_where_a_ramp_crosses_its_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* UART0 at 80 MHz and 115200 baud, where a frame of 8N1 takes 6945 cycles. */
#include "tests/hw_model/rig.h"

enum { DR = 0x4000C000, RSR = DR + 4, FR = DR + 0x18, IBRD = DR + 0x24, FBRD = DR + 0x28 };
enum { LCRH = DR + 0x2C, CTL = DR + 0x30, IFLS = DR + 0x34, IM = DR + 0x38, RIS = DR + 0x3C };
enum { ICR = DR + 0x44, RX = 0x10, TX = 0x20, TIMEOUT = 0x40, FRAME = 6945 };

static void start(struct rig *rig, uint32_t lcrh, uint32_t ctl, uint32_t interrupts)
{
    use_pll(rig, 5);
    give_pin(rig, 'A', 0, 1);
    give_pin(rig, 'A', 1, 1);
    put(rig, RCGCUART, 1);
    put(rig, IBRD, 43);
    put(rig, FBRD, 26);
    put(rig, LCRH, lcrh);
    put(rig, IM, interrupts);
    put(rig, CTL, ctl);
    enable_irq(rig, 5, 0);
}

static void send_bytes(struct rig *rig, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        put(rig, DR, 'a' + i);
    }
}

static void type(struct rig *rig, struct input *input, const char *text)
{
    input->kind = INPUT_UART;
    input->text = text;
    input->length = strlen(text);
    assert_true(board_set_inputs(rig->board, input, 1));
}

static uint64_t send_gap(const struct rig *rig, size_t n)
{
    return nth_event(rig, HW_UART_TX, n + 1)->cycle - nth_event(rig, HW_UART_TX, n)->cycle;
}

RIG_TEST(bytes_leave_one_frame_apart)
{
    start(rig, 0x70, 0x301, 0);
    assert_int_equal(get(rig, FR), 0x90);
    send_bytes(rig, 3);
    pass(rig, 3 * FRAME - 1);
    assert_int_equal(get(rig, FR), 0x98);
    pass(rig, 1);
    assert_int_equal(get(rig, FR), 0x90);
    assert_int_equal(send_gap(rig, 1), FRAME);
    assert_int_equal(nth_event(rig, HW_UART_TX, 2)->value, 'c');
}

RIG_TEST(parity_and_a_second_stop_bit_lengthen_the_frame)
{
    start(rig, 0x7A, 0x301, 0);
    send_bytes(rig, 2);
    pass(rig, 2 * FRAME);
    assert_int_equal(send_gap(rig, 0), FRAME * 12 / 10);
}

RIG_TEST(a_new_divisor_waits_for_lcrh)
{
    start(rig, 0x70, 0x301, 0);
    put(rig, IBRD, 10);
    put(rig, FBRD, 0);
    send_bytes(rig, 3);
    put(rig, LCRH, 0x70);
    pass(rig, 2 * FRAME);
    assert_int_equal(send_gap(rig, 0), FRAME);
    assert_int_equal(send_gap(rig, 1), 1600);
}

RIG_TEST(the_fifo_holds_16_behind_the_shift_register)
{
    start(rig, 0x70, 0x301, 0);
    send_bytes(rig, 16);
    assert_int_equal(get(rig, FR) & 0x20, 0);
    send_bytes(rig, 2);
    assert_int_equal(get(rig, FR) & 0x20, 0x20);
    assert_contains(rig->problem, "lost");
    pass(rig, 20 * FRAME);
    assert_int_equal(count_events(rig, HW_UART_TX), 17);
}

RIG_TEST(the_transmit_interrupt_needs_the_fill_to_drop_through_the_level)
{
    start(rig, 0x70, 0x301, TX);
    send_bytes(rig, 8);
    pass(rig, 10 * FRAME);
    assert_int_equal(rig->board->due, 0);
    send_bytes(rig, 12);
    assert_true(board_exception_armed(rig->board, IRQ(5)));
    assert_int_equal(sleep_until_due(rig), 3 * FRAME);
    send_bytes(rig, 1);
    assert_int_equal(get(rig, RIS), 0);
}

RIG_TEST(end_of_transmission_waits_for_the_last_bit)
{
    start(rig, 0x70, 0x311, TX);
    send_bytes(rig, 12);
    assert_int_equal(sleep_until_due(rig), 12 * FRAME);
}

RIG_TEST(without_fifos_each_byte_interrupts)
{
    struct input input = {0};
    type(rig, &input, "xy");
    start(rig, 0x60, 0x301, RX);
    assert_int_equal(sleep_until_due(rig), FRAME);
    assert_int_equal(get(rig, FR), 0xC0);
    assert_int_equal(get(rig, DR), 'x');
    send_bytes(rig, 1);
    assert_int_equal(get(rig, RIS), TX);
}

RIG_TEST(the_receive_flag_sets_at_the_level_and_clears_below_it)
{
    struct input input = {0};
    type(rig, &input, "hello");
    start(rig, 0x70, 0x301, RX);
    put(rig, IFLS, 1 << 3);
    assert_int_equal(sleep_until_due(rig), 4 * FRAME);
    assert_int_equal(get(rig, DR), 'h');
    assert_int_equal(get(rig, RIS), 0);
}

RIG_TEST(short_input_times_out_after_32_bits)
{
    struct input input = {0};
    type(rig, &input, "ab");
    start(rig, 0x70, 0x301, RX | TIMEOUT);
    assert_int_equal(sleep_until_due(rig), 2 * FRAME + FRAME * 32 / 10);
    get(rig, DR);
    assert_int_equal(get(rig, RIS), TIMEOUT);
    get(rig, DR);
    assert_int_equal(get(rig, RIS), 0);
    assert_false(board_exception_armed(rig->board, IRQ(5)));
}

RIG_TEST(an_overrun_loses_the_new_byte)
{
    struct input input = {.period = US(1), .count = 6};
    type(rig, &input, "abc");
    start(rig, 0x70, 0x301, 0);
    pass(rig, 17 * FRAME);
    assert_int_equal(get(rig, RSR), 8);
    for (int i = 0; i < 16; i++) {
        assert_int_equal(get(rig, DR), 'a' + i % 3);
    }
    pass(rig, 5 * FRAME);
    assert_int_equal(get(rig, DR), 0x800 | 'c');
    assert_int_equal(get(rig, FR), 0x90);
    put(rig, ICR, 0x7F0);
    assert_int_equal(get(rig, RIS), 0);
}

RIG_TEST(loopback_returns_a_byte_and_sends_nothing)
{
    start(rig, 0x70, 0x381, 0);
    board_write(rig->board, DR, 1, 'q');
    pass(rig, FRAME);
    assert_int_equal(get(rig, DR), 'q');
    assert_int_equal(count_events(rig, HW_UART_TX), 0);
}

RIG_TEST(firing_brings_text_forward)
{
    struct input input = {.time = US(50000)};
    type(rig, &input, "k");
    start(rig, 0x70, 0x301, RX | TIMEOUT);
    board_exception_fire(rig->board, IRQ(5));
    assert_int_equal(rig->board->due, IRQ(5));
    assert_int_equal(get(rig, DR), 'k');
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(bytes_leave_one_frame_apart),
        RIGGED(parity_and_a_second_stop_bit_lengthen_the_frame),
        RIGGED(a_new_divisor_waits_for_lcrh),
        RIGGED(the_fifo_holds_16_behind_the_shift_register),
        RIGGED(the_transmit_interrupt_needs_the_fill_to_drop_through_the_level),
        RIGGED(end_of_transmission_waits_for_the_last_bit),
        RIGGED(without_fifos_each_byte_interrupts),
        RIGGED(the_receive_flag_sets_at_the_level_and_clears_below_it),
        RIGGED(short_input_times_out_after_32_bits),
        RIGGED(an_overrun_loses_the_new_byte),
        RIGGED(loopback_returns_a_byte_and_sends_nothing),
        RIGGED(firing_brings_text_forward),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Every UART, SSI and I2C, each on its own pins and port; and the ADC's comparators. */
#include "tests/hw_model/rig.h"

static const char *last_port(const struct rig *rig)
{
    return nth_event(rig, HW_TRANSFER, count_events(rig, HW_TRANSFER) - 1)->text;
}

RIG_TEST(each_uart_sends_on_its_own_port_and_only_the_first_is_the_console)
{
    static const char *const pins[] = {"A1", "B1", "D7", "C7", "C5", "E5", "D5", "E1"};
    put(rig, RCGCUART, 0xFF);
    for (uint32_t i = 0; i < 8; i++) {
        uint32_t base = 0x4000C000 + 0x1000 * i;
        give_pin(rig, pins[i][0], (unsigned)(pins[i][1] - '0'), 1);
        put(rig, base + 0x24, 1);
        put(rig, base + 0x2C, 0x70);
        put(rig, base + 0x30, 0x301);
        put(rig, base, 'x');
        assert_int_equal(last_port(rig)[4], '0' + i);
    }
    assert_true(count_events(rig, HW_UART_TX) == 1 && count_events(rig, HW_PROBLEM) == 0);
}

RIG_TEST(each_ssi_shifts_a_frame_and_times_out_on_its_answer)
{
    static const struct {
        char port;
        unsigned clock, data, function, irq;
    } units[] = {{'A', 2, 5, 2, 7}, {'F', 2, 1, 2, 34}, {'B', 4, 7, 2, 57}, {'D', 0, 3, 1, 58}};
    put(rig, SYSCTL + 0x61C, 0xF);
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t base = 0x40008000 + 0x1000 * i;
        give_pin(rig, units[i].port, units[i].clock, units[i].function);
        give_pin(rig, units[i].port, units[i].data, units[i].function);
        put(rig, base + 0x10, 10);
        put(rig, base, 7);
        put(rig, base + 4, 2);
        put(rig, base + 0x14, 2);
        put(rig, base + 8, 0x55);
        pass(rig, 10 * (8 + 32) - 1);
        assert_int_equal(last_port(rig)[3], '0' + i);
        assert_false(board_exception_pending(rig->board, IRQ(units[i].irq)));
        pass(rig, 1);
        assert_true(board_exception_pending(rig->board, IRQ(units[i].irq)));
    }
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
}

RIG_TEST(a_sensor_answers_only_on_its_own_i2c)
{
    static const struct {
        char port;
        unsigned clock;
    } units[] = {{'B', 2}, {'A', 6}, {'E', 4}, {'D', 0}};
    put(rig, SYSCTL + 0x620, 0xF);
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t base = 0x40020000 + 0x1000 * i;
        give_pin(rig, units[i].port, units[i].clock, 3);
        give_pin(rig, units[i].port, units[i].clock + 1, 3);
        set_bits(rig, open_port(rig, units[i].port) + 0x50C, 2U << units[i].clock);
        put(rig, base + 0x20, 0x10);
        put(rig, base + 0x0C, 7);
        put(rig, base + 0x0C, 0x80 | 1); /* TI's driver also sets the high-speed period */
        put(rig, base, 0x44 << 1);
        put(rig, base + 4, 7);
        pass(rig, 3199);
        assert_int_equal(get(rig, base + 4) & 1, 1);
        pass(rig, 1);
        assert_int_equal(get(rig, base + 4) & 7, i == 1 ? 0 : 6);
    }
    assert_int_equal(count_events(rig, HW_PROBLEM), 3);
    assert_contains(rig->problem, "I2C3: nobody acknowledged address 0x44");
}

static uint32_t convert(struct rig *rig, double counts)
{
    assert_true(board_add_input(rig->board,
                                &(struct input){INPUT_ANALOG, .channel = "AIN0", .value = counts}));
    pass(rig, 1);
    put(rig, 0x40038034, 0xFF);
    put(rig, 0x40038028, 8);
    pass(rig, 16);
    return get(rig, 0x40038034);
}

RIG_TEST(a_comparator_with_hysteresis_fires_once_and_a_pair_gives_its_difference)
{
    put(rig, RCGCADC, 1);
    put(rig, 0x400380A4, 2);
    put(rig, 0x400380B0, 1);
    put(rig, 0x40038E00, 0x1F); /* once, in the high band, with hysteresis */
    put(rig, 0x40038E40, 3000 << 16 | 1000);
    put(rig, 0x40038000, 8);
    static const unsigned steps[][2] = {{2000, 0}, {3500, 1}, {2000, 0},
                                        {3500, 0}, {500, 0},  {3500, 1}};
    for (size_t i = 0; i < 6; i++) {
        assert_int_equal(convert(rig, steps[i][0]), steps[i][1]);
    }
    put(rig, 0x400380B0, 0);
    put(rig, 0x400380A4, 3);
    convert(rig, 1000);
    assert_int_equal(get(rig, 0x400380A8), 2048 + 1000 / 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(each_uart_sends_on_its_own_port_and_only_the_first_is_the_console),
        RIGGED(each_ssi_shifts_a_frame_and_times_out_on_its_answer),
        RIGGED(a_sensor_answers_only_on_its_own_i2c),
        RIGGED(a_comparator_with_hysteresis_fires_once_and_a_pair_gives_its_difference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

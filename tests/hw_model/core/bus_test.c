/* The bus, and the passing of time. */
#include "tests/hw_model/rig.h"

static uint32_t bit_band(uint32_t address, unsigned bit)
{
    return 0x42000000 + 32 * (address - 0x40000000) + 4 * bit;
}

RIG_TEST(a_bit_band_word_stands_for_one_bit)
{
    put(rig, bit_band(RCGCGPIO, 5), 1);
    put(rig, PORTF + GPIO_DIR, 0x02);
    put(rig, bit_band(PORTF + GPIO_DIR, 3), 0xFFFFFFFF);
    put(rig, bit_band(PORTF + GPIO_DIR, 1), 0xFFFFFFFE);
    assert_int_equal(get(rig, PORTF + GPIO_DIR), 0x08);
    assert_int_equal(get(rig, bit_band(PORTF + GPIO_DIR, 3)), 1);
    assert_int_equal(get(rig, bit_band(PORTF + GPIO_DIR, 2)), 0);
}

RIG_TEST(a_narrow_store_leaves_the_other_bytes)
{
    put(rig, RCGCGPIO, 0x20);
    put(rig, PORTF + GPIO_PCTL, 0x11223344);
    board_write(rig->board, PORTF + GPIO_PCTL + 1, 1, 0xAB);
    assert_int_equal(get(rig, PORTF + GPIO_PCTL), 0x1122AB44);
    assert_int_equal(board_read(rig->board, PORTF + GPIO_PCTL + 2, 2).value, 0x1122);
}

RIG_TEST(a_narrow_store_to_icer_disables_only_its_own_bits)
{
    put(rig, 0xE000E100, 0x0303);
    board_write(rig->board, 0xE000E181, 1, 1);
    assert_int_equal(get(rig, 0xE000E100), 0x0203);
}

RIG_TEST(an_unclocked_peripheral_faults_by_name)
{
    assert_true(board_read(rig->board, TIMER0 + TIMER_CTL, 4).fault);
    assert_int_equal(nth_event(rig, HW_PROBLEM, 0)->id, HW_CLOCK_OFF);
    assert_contains(rig->problem, "read of TIMER0 CTL");
    assert_true(board_write(rig->board, 0x4000D000, 4, 0).fault);
    assert_contains(rig->problem, "write to UART1");
}

RIG_TEST(a_hole_or_an_unaligned_access_faults)
{
    assert_true(board_read(rig->board, 0x40002000, 4).fault);
    assert_true(board_read(rig->board, 0x41000000, 4).fault);
    assert_true(board_write(rig->board, 0x43000000, 4, 1).fault);
    assert_true(board_read(rig->board, SYSCTL + 2, 4).fault);
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(nth_event(rig, HW_PROBLEM, i)->id, HW_WILD_ACCESS);
    }
}

RIG_TEST(an_unmodelled_register_warns_once_in_each_run)
{
    const uint32_t addresses[] = {0x40040018, SYSCTL + 0x1C0, 0xE000EDF4, 0xE0000000, 0xE0001008};
    for (int run = 0; run < 2; run++) {
        rig_reset(rig);
        put(rig, SYSCTL + 0x634, 1); /* CAN0 */
        for (size_t i = 0; i < 5; i++) {
            put(rig, addresses[i], 1);
            assert_int_equal(get(rig, addresses[i]), 0);
            assert_int_equal(count_events(rig, HW_PROBLEM), i + 1);
            assert_int_equal(nth_event(rig, HW_PROBLEM, i)->id, HW_UNMODELLED_REGISTER);
            assert_int_equal(nth_event(rig, HW_PROBLEM, i)->address, addresses[i]);
        }
        assert_contains(rig->problem, "0xE0001008");
        put(rig, 0x40040020, 1); /* a block that is left out says so only once */
        assert_int_equal(count_events(rig, HW_PROBLEM), 5);
    }
}

RIG_TEST(only_reads_through_apb_wait)
{
    put(rig, RCGCGPIO, 0x20);
    assert_int_equal(board_read(rig->board, PORTF, 4).wait_cycles, 1);
    assert_int_equal(board_write(rig->board, PORTF, 4, 0).wait_cycles, 0);
    assert_int_equal(board_read(rig->board, STCURRENT, 4).wait_cycles, 0);
}

RIG_TEST(the_end_keeps_its_time_when_the_clock_changes)
{
    board_set_end(rig->board, US(1000));
    use_pll(rig, 5);
    board_advance(rig->board, HW_NEVER);
    assert_true(rig->board->stopped);
    assert_int_equal(board_time(rig->board), US(1000));
}

static void stop_board(void *context)
{
    board_stop(context);
}

RIG_TEST(a_heartbeat_can_stop_a_long_jump)
{
    board_set_heartbeat(rig->board, US(10), stop_board, rig->board);
    pass(rig, 1000000);
    pass(rig, 1000000);
    assert_true(rig->board->stopped);
    assert_int_equal(rig->board->cycle, 160);
}

RIG_TEST(the_boards_alarm_rings_after_all_else_in_its_cycle)
{
    board_set_alarm(rig->board, 50, stop_board, rig->board);
    board_set_alarm(rig->board, 100, stop_board, rig->board);
    put(rig, STRELOAD, 99);
    put(rig, STCTRL, 7);
    pass(rig, 1000);
    assert_int_equal(rig->board->cycle, 100);
    assert_int_equal(count_events(rig, HW_PEND), 1);
}

RIG_TEST(a_register_access_is_told_by_its_word)
{
    rig_record_registers(rig);
    put(rig, 0x42000000 + 32 * (RCGCGPIO - 0x40000000) + 4 * 5, 1);
    assert_int_equal(get(rig, RCGCGPIO), 0x20);
    assert_int_equal(count_events(rig, HW_REGISTER), 2);
    for (unsigned i = 0; i < 2; i++) {
        assert_int_equal(nth_event(rig, HW_REGISTER, i)->address, RCGCGPIO);
        assert_int_equal(nth_event(rig, HW_REGISTER, i)->value, i == 0);
    }
}

RIG_TEST(alarms_of_one_cycle_ring_in_the_order_of_the_wiring)
{
    put(rig, RCGCTIMER, 1);
    put(rig, TIMER0 + TIMER_MR, 2);
    put(rig, TIMER0 + TIMER_ILR, 99);
    put(rig, TIMER0 + TIMER_IMR, 1);
    put(rig, TIMER0 + TIMER_CTL, 1);
    put(rig, STRELOAD, 99);
    put(rig, STCTRL, 7);
    pass(rig, 150);
    assert_int_equal(nth_event(rig, HW_PEND, 0)->id, HW_SYSTICK);
    assert_int_equal(nth_event(rig, HW_PEND, 1)->id, IRQ(19));
    assert_int_equal(nth_event(rig, HW_PEND, 1)->cycle, 100);
}

/* Whatever a program writes, time still passes, and a reset leaves nothing of it. */
RIG_TEST(random_accesses_never_wedge_the_board)
{
    const uint32_t bases[] = {PORTF + 0x400, PORTF + 0x500, TIMER0,     0x40036000,
                              0x4000C000,    0x40038000,    0xE000E000, 0xE000E100};
    uint32_t random = 1;
    for (uint32_t gate = RCGCTIMER; gate <= RCGCWTIMER; gate += 4) {
        put(rig, gate, 1U | 1U << 5);
    }
    for (int i = 0; i < 100000; i++) {
        random = random * 1664525 + 1013904223;
        uint32_t address = bases[random >> 29] + (random >> 20 & 0xFC);
        random = random * 1664525 + 1013904223;
        put(rig, address, random >> (random >> 8 & 31));
        get(rig, address);
        pass(rig, 7);
        assert_true(rig->board->deadline > rig->board->cycle);
    }
    assert_int_equal(rig->board->cycle, 700000);
    rig_reset(rig);
    assert_true(rig->board->deadline == HW_NEVER);
    assert_false(board_wakes(rig->board));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(a_bit_band_word_stands_for_one_bit),
        RIGGED(a_narrow_store_leaves_the_other_bytes),
        RIGGED(a_narrow_store_to_icer_disables_only_its_own_bits),
        RIGGED(an_unclocked_peripheral_faults_by_name),
        RIGGED(a_hole_or_an_unaligned_access_faults),
        RIGGED(an_unmodelled_register_warns_once_in_each_run),
        RIGGED(only_reads_through_apb_wait),
        RIGGED(the_end_keeps_its_time_when_the_clock_changes),
        RIGGED(a_heartbeat_can_stop_a_long_jump),
        RIGGED(the_boards_alarm_rings_after_all_else_in_its_cycle),
        RIGGED(a_register_access_is_told_by_its_word),
        RIGGED(alarms_of_one_cycle_ring_in_the_order_of_the_wiring),
        RIGGED(random_accesses_never_wedge_the_board),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The clock tree, the gates and the reset lines. */
#include "tests/hw_model/rig.h"

#define RIS     (SYSCTL + 0x050)
#define MISC    (SYSCTL + 0x058)
#define RCC     (SYSCTL + 0x060)
#define RCC2    (SYSCTL + 0x070)
#define RCGC1   (SYSCTL + 0x104)
#define RCGC2   (SYSCTL + 0x108)
#define PLLSTAT (SYSCTL + 0x168)
#define SRTIMER (SYSCTL + 0x504)
#define PRTIMER (SYSCTL + 0xA04)
#define PRGPIO  (SYSCTL + 0xA08)

static uint64_t megahertz(const struct rig *rig)
{
    return HW_TICKS_PER_US / rig->board->ticks_per_cycle;
}

static void change(struct rig *rig, uint32_t address, uint32_t clear, uint32_t set)
{
    put(rig, address, (get(rig, address) & ~clear) | set);
}

RIG_TEST(the_chip_starts_at_16_mhz)
{
    assert_int_equal(get(rig, RCC), 0x078E3AD1);
    assert_int_equal(get(rig, RCC2), 0x07C06810);
    pass(rig, 16);
    assert_int_equal(board_time(rig->board), US(1));
}

RIG_TEST(div400_divides_400_mhz)
{
    const unsigned cases[][2] = {{5, 80}, {8, 50}, {10, 40}, {100, 4}};
    for (size_t i = 0; i < 4; i++) {
        use_pll(rig, cases[i][0]);
        assert_int_equal(megahertz(rig), cases[i][1]);
    }
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
}

RIG_TEST(the_courses_sequence_reaches_80_mhz_after_the_lock)
{
    change(rig, RCC2, 0, 0x80000800);
    change(rig, RCC, 0x7C0, 0x540);
    change(rig, RCC2, 0x2070, 0);
    change(rig, RCC2, 0x1FC00000, 0x40000000 | 4 << 22);
    pass(rig, 1023);
    assert_int_equal(get(rig, RIS) & 0x40, 0);
    pass(rig, 1);
    assert_int_equal(get(rig, RIS) & 0x40, 0x40);
    assert_int_equal(megahertz(rig), 16);
    change(rig, RCC2, 0x800, 0);
    assert_int_equal(get(rig, RCC2), 0xC1004000);
    assert_int_equal(nth_event(rig, HW_CLOCK, 0)->value, 5);
    put(rig, MISC, 0x40);
    assert_int_equal(get(rig, RIS), 0);
    assert_int_equal(get(rig, PLLSTAT), 1);
}

RIG_TEST(rcc_alone_divides_200_mhz_once_the_pll_has_locked)
{
    put(rig, RCC, 3 << 23 | 1 << 22 | 0x540);
    assert_int_equal(megahertz(rig), 4);
    pass(rig, 64 * 4);
    assert_int_equal(megahertz(rig), 50);
    assert_int_equal(get(rig, RIS), 0x40);
    pass(rig, (100 - 64) * 50); /* until the crystal is up */
    assert_int_equal(get(rig, RIS), 0x140);
}

RIG_TEST(a_wrong_crystal_or_too_fast_a_clock_is_reported)
{
    use_pll(rig, 4);
    assert_int_equal(megahertz(rig), 80);
    assert_contains(rig->problem, "80 MHz");
    change(rig, RCC, 0x7C0, 0x380);
    pass(rig, 2000);
    assert_contains(rig->problem, "XTAL");
}

RIG_TEST(a_gate_shows_in_its_ready_register)
{
    put(rig, RCGCGPIO, 0xFFFFFF21);
    assert_int_equal(get(rig, RCGCGPIO), 0x21);
    assert_int_equal(get(rig, PRGPIO), 0x21);
    put(rig, RCGCGPIO, 0x01);
    assert_true(board_read(rig->board, PORTF, 4).fault);
}

RIG_TEST(legacy_gates_show_in_the_new_registers_but_not_the_reverse)
{
    put(rig, RCGCGPIO, 0x01);
    put(rig, RCGC2, 0x20);
    put(rig, RCGC1, 0x20001);
    assert_int_equal(get(rig, RCGCGPIO), 0x21);
    assert_int_equal(get(rig, RCGC2), 0x20);
    assert_int_equal(get(rig, RCGCTIMER), 2);
    assert_int_equal(get(rig, RCGCUART), 1);
    put(rig, RCGC2, 0);
    assert_int_equal(get(rig, RCGCGPIO), 0x01);
}

static void start_timer(struct rig *rig)
{
    put(rig, RCGCTIMER, 1);
    put(rig, TIMER0 + TIMER_MR, 2);
    put(rig, TIMER0 + TIMER_ILR, 99);
    put(rig, TIMER0 + TIMER_IMR, 1);
    put(rig, TIMER0 + TIMER_CTL, 1);
    enable_irq(rig, 19, 0);
}

RIG_TEST(a_timer_stands_still_while_its_clock_is_off)
{
    start_timer(rig);
    pass(rig, 30);
    put(rig, RCGCTIMER, 0);
    assert_false(board_exception_armed(rig->board, IRQ(19)));
    pass(rig, 5000);
    put(rig, RCGCTIMER, 1);
    assert_int_equal(sleep_until_due(rig), 70);
}

RIG_TEST(a_software_reset_restores_a_peripheral)
{
    start_timer(rig);
    put(rig, SRTIMER, 1);
    assert_int_equal(get(rig, PRTIMER), 0);
    put(rig, SRTIMER, 0);
    assert_int_equal(get(rig, PRTIMER), 1);
    assert_int_equal(get(rig, TIMER0 + TIMER_ILR), 0xFFFFFFFF);
    assert_true(rig->board->deadline == HW_NEVER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(the_chip_starts_at_16_mhz),
        RIGGED(div400_divides_400_mhz),
        RIGGED(the_courses_sequence_reaches_80_mhz_after_the_lock),
        RIGGED(rcc_alone_divides_200_mhz_once_the_pll_has_locked),
        RIGGED(a_wrong_crystal_or_too_fast_a_clock_is_reported),
        RIGGED(a_gate_shows_in_its_ready_register),
        RIGGED(legacy_gates_show_in_the_new_registers_but_not_the_reverse),
        RIGGED(a_timer_stands_still_while_its_clock_is_off),
        RIGGED(a_software_reset_restores_a_peripheral),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* ARMv7-M's rules of selection, preemption, masking and escalation, through the NVIC and SCB. */
#include "tests/hw_model/rig.h"

#define ISER      0xE000E100U
#define ICER      0xE000E180U
#define ISPR      0xE000E200U
#define ICPR      0xE000E280U
#define IABR      0xE000E300U
#define STIR      0xE000EF00U
#define AIRCR     0xE000ED0CU
#define SHPR2     0xE000ED1CU
#define SHPR3     0xE000ED20U
#define SHCSR     0xE000ED24U
#define CFSR      0xE000ED28U
#define HFSR      0xE000ED2CU
#define PENDSVSET 0x10000000U
#define PENDSTSET 0x04000000U

static void pend(struct rig *rig, unsigned irq, unsigned priority)
{
    enable_irq(rig, irq, priority);
    put(rig, STIR, irq);
}

static void enter(struct rig *rig, unsigned exception)
{
    assert_int_equal(rig->board->due, exception);
    board_enter(rig->board, exception, BOARD_ENTRY_CYCLES);
}

/* Timer 0 times out once, and so holds IRQ 19's line high. */
static void raise_line(struct rig *rig)
{
    put(rig, RCGCTIMER, 1);
    put(rig, TIMER0 + TIMER_MR, 1);
    put(rig, TIMER0 + TIMER_ILR, 9);
    put(rig, TIMER0 + TIMER_IMR, 1);
    put(rig, TIMER0 + TIMER_CTL, 1);
    pass(rig, 10);
}

static void lower_line(struct rig *rig)
{
    put(rig, TIMER0 + 0x24, 1);
}

RIG_TEST(equal_priorities_go_by_number_not_by_arrival)
{
    pend(rig, 104, 0);
    pend(rig, 3, 0);
    put(rig, ICSR, PENDSTSET | PENDSVSET);
    const unsigned order[] = {HW_PENDSV, HW_SYSTICK, IRQ(3), IRQ(104)};
    for (size_t i = 0; i < 4; i++) {
        enter(rig, order[i]);
        assert_int_equal(rig->board->due, 0);
        board_deactivate(rig->board, order[i]);
    }
}

RIG_TEST(only_a_more_urgent_exception_nests)
{
    pend(rig, 1, 3);
    enter(rig, IRQ(1));
    pend(rig, 0, 3);
    assert_int_equal(rig->board->due, 0);
    pend(rig, 40, 2);
    enter(rig, IRQ(40));
    assert_int_equal(get(rig, IABR), 2);
    assert_int_equal(get(rig, IABR + 4), 1 << 8);
    assert_int_equal(get(rig, ICSR), 1 << 22 | IRQ(0) << 12 | IRQ(40));
    board_deactivate(rig->board, IRQ(40));
    assert_int_equal(rig->board->due, 0);
    assert_int_equal(get(rig, ICSR) & 0x8FF, 0x800 | IRQ(1));
    board_deactivate(rig->board, IRQ(1));
    assert_int_equal(rig->board->due, IRQ(0));
}

RIG_TEST(a_subpriority_orders_but_does_not_preempt)
{
    put(rig, AIRCR, 0x05FA0500);
    pend(rig, 0, 3);
    pend(rig, 1, 2);
    enter(rig, IRQ(1));
    board_deactivate(rig->board, IRQ(1));
    enter(rig, IRQ(0));
    pend(rig, 1, 2);
    assert_int_equal(rig->board->due, 0);
    pend(rig, 2, 1);
    assert_int_equal(rig->board->due, IRQ(2));
}

RIG_TEST(aircr_needs_its_key)
{
    put(rig, AIRCR, 0x0500);
    assert_int_equal(get(rig, AIRCR), 0xFA050000);
    assert_contains(rig->problem, "key");
}

RIG_TEST(primask_holds_an_interrupt_back_but_lets_it_end_wfi)
{
    board_set_primask(rig->board, true);
    board_set_primask(rig->board, true);
    assert_false(board_wakes(rig->board));
    pend(rig, 5, 0);
    assert_int_equal(rig->board->due, 0);
    assert_true(board_wakes(rig->board));
    board_set_primask(rig->board, false);
    assert_int_equal(rig->board->due, IRQ(5));
    assert_int_equal(count_events(rig, HW_MASK), 2);
}

RIG_TEST(basepri_blocks_its_level_and_the_less_urgent)
{
    board_set_basepri(rig->board, 3 << 5);
    pend(rig, 0, 3);
    assert_int_equal(rig->board->due, 0);
    assert_false(board_wakes(rig->board));
    pend(rig, 1, 2);
    assert_int_equal(rig->board->due, IRQ(1));
}

RIG_TEST(faultmask_lets_only_nmi_through_and_a_return_clears_it)
{
    pend(rig, 0, 1);
    enter(rig, IRQ(0));
    board_set_faultmask(rig->board, true);
    pend(rig, 1, 0);
    assert_int_equal(rig->board->due, 0);
    put(rig, ICSR, 1U << 31);
    enter(rig, HW_NMI);
    board_deactivate(rig->board, HW_NMI);
    assert_true(rig->board->faultmask);
    board_deactivate(rig->board, IRQ(0));
    assert_int_equal(rig->board->due, IRQ(1));
}

RIG_TEST(a_disabled_irq_pends_and_runs_once_enabled)
{
    put(rig, ISPR + 12, 1 << 8);
    assert_int_equal(get(rig, ICPR + 12), 1 << 8);
    assert_int_equal(rig->board->due, 0);
    put(rig, ISER + 12, 3 << 8);
    assert_int_equal(rig->board->due, IRQ(104));
    put(rig, ICER + 12, 1 << 8);
    assert_int_equal(get(rig, ICER + 12), 2 << 8);
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(priorities_have_three_bits_and_take_byte_stores)
{
    put(rig, 0xE000E400, 0xFFFFFFFF);
    board_write(rig->board, 0xE000E401, 1, 0x40);
    assert_int_equal(get(rig, 0xE000E400), 0xE0E040E0);
    put(rig, SHPR3, 0xFFFFFFFF);
    board_write(rig->board, SHPR3 + 2, 1, 0xC0);
    assert_int_equal(get(rig, SHPR3), 0xE0C000E0);
    assert_int_equal(board_exception_priority(rig->board, HW_PENDSV), 6);
    assert_int_equal(board_exception_priority(rig->board, HW_HARD_FAULT), -1);
}

RIG_TEST(a_line_left_high_is_taken_again)
{
    enable_irq(rig, 19, 0);
    raise_line(rig);
    put(rig, ICPR, 1 << 19);
    enter(rig, IRQ(19));
    assert_int_equal(get(rig, ISPR), 0);
    board_deactivate(rig->board, IRQ(19));
    assert_int_equal(nth_event(rig, HW_PEND, 1)->value, HW_BY_HELD_LINE);
    enter(rig, IRQ(19));
    lower_line(rig);
    board_deactivate(rig->board, IRQ(19));
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(a_new_edge_in_the_handler_gives_one_more_run)
{
    enable_irq(rig, 19, 0);
    raise_line(rig);
    enter(rig, IRQ(19));
    lower_line(rig);
    raise_line(rig);
    lower_line(rig);
    board_deactivate(rig->board, IRQ(19));
    assert_int_equal(nth_event(rig, HW_PEND, 1)->value, HW_BY_HARDWARE);
    enter(rig, IRQ(19));
    board_deactivate(rig->board, IRQ(19));
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(icsr_sets_and_clears_pendsv_and_systick)
{
    put(rig, ICSR, PENDSVSET | PENDSTSET);
    assert_int_equal(get(rig, ICSR) >> 12, (PENDSVSET | PENDSTSET) >> 12 | HW_PENDSV);
    put(rig, ICSR, 1 << 27);
    assert_int_equal(rig->board->due, HW_SYSTICK);
    put(rig, ICSR, 1 << 25);
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(an_svc_that_cannot_preempt_becomes_a_hard_fault)
{
    put(rig, SHPR2, 2U << 29);
    assert_int_equal(board_raise(rig->board, HW_SVCALL, 0, 0), HW_SVCALL);
    enter(rig, HW_SVCALL);
    assert_int_equal(get(rig, SHCSR), 1 << 7);
    assert_int_equal(board_raise(rig->board, HW_SVCALL, 0, 0), HW_HARD_FAULT);
    assert_int_equal(get(rig, HFSR), 1 << 30);
    rig_reset(rig);
    board_set_primask(rig->board, true);
    assert_int_equal(board_raise(rig->board, HW_SVCALL, 0, 0), HW_HARD_FAULT);
}

RIG_TEST(a_fault_has_its_own_handler_only_once_enabled)
{
    assert_int_equal(board_raise(rig->board, HW_BUS_FAULT, 0x8200, 0x1234), HW_HARD_FAULT);
    assert_int_equal(get(rig, 0xE000ED38), 0x1234);
    put(rig, CFSR, 0x8000);
    assert_int_equal(get(rig, CFSR), 0x0200);
    rig_reset(rig);
    put(rig, SHCSR, 1 << 17);
    assert_int_equal(board_raise(rig->board, HW_BUS_FAULT, 0x0200, 0), HW_BUS_FAULT);
}

RIG_TEST(a_fault_in_the_hard_fault_handler_locks_up)
{
    board_raise(rig->board, HW_USAGE_FAULT, 1 << 16, 0);
    enter(rig, HW_HARD_FAULT);
    assert_int_equal(board_raise(rig->board, HW_USAGE_FAULT, 1 << 16, 0), 0);
}

RIG_TEST(the_cpu_sees_its_control_registers)
{
    assert_int_equal(get(rig, 0xE000ED00), 0x410FC241);
    assert_int_equal(board_cpu_control(rig->board)->ccr, 0x200);
    put(rig, 0xE000ED08, 0x200007FF);
    put(rig, 0xE000ED88, 0x00F00000);
    assert_int_equal(board_cpu_control(rig->board)->vtor, 0x20000780);
    assert_int_equal(board_cpu_control(rig->board)->cpacr, 0x00F00000);
}

RIG_TEST(exceptions_have_the_names_of_their_vectors)
{
    (void)rig;
    assert_string_equal(board_exception_name(15), "SysTick");
    assert_string_equal(board_exception_name(IRQ(30)), "GPIOPortF");
    assert_string_equal(board_exception_name(IRQ(104)), "WideTimer5A");
    assert_string_equal(board_exception_name(IRQ(138)), "PWM1Fault");
    assert_string_equal(board_exception_name(IRQ(59)), "UART3");
    assert_string_equal(board_exception_name(IRQ(27)), "IRQ27"); /* reserved */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(equal_priorities_go_by_number_not_by_arrival),
        RIGGED(only_a_more_urgent_exception_nests),
        RIGGED(a_subpriority_orders_but_does_not_preempt),
        RIGGED(aircr_needs_its_key),
        RIGGED(primask_holds_an_interrupt_back_but_lets_it_end_wfi),
        RIGGED(basepri_blocks_its_level_and_the_less_urgent),
        RIGGED(faultmask_lets_only_nmi_through_and_a_return_clears_it),
        RIGGED(a_disabled_irq_pends_and_runs_once_enabled),
        RIGGED(priorities_have_three_bits_and_take_byte_stores),
        RIGGED(a_line_left_high_is_taken_again),
        RIGGED(a_new_edge_in_the_handler_gives_one_more_run),
        RIGGED(icsr_sets_and_clears_pendsv_and_systick),
        RIGGED(an_svc_that_cannot_preempt_becomes_a_hard_fault),
        RIGGED(a_fault_has_its_own_handler_only_once_enabled),
        RIGGED(a_fault_in_the_hard_fault_handler_locks_up),
        RIGGED(the_cpu_sees_its_control_registers),
        RIGGED(exceptions_have_the_names_of_their_vectors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Exception entry and return, against the ARMv7-M architecture and the Cortex-M4's cycle counts. */
#include "tests/hw_model/engines/firmware/rig.h"

#define FPU_ON "poke CPACR, 0x00F00000; "

RIG_TEST(entry_takes_twelve_cycles_and_return_ten)
{
    rig_run(rig, ".p2align 2; fn svcall; note r0; note r0; bx lr\n"
                 ".p2align 2; fn main; note r0; svc 0; note r0; done");
    assert_int_equal(rig_cycles_after_note(rig, 0), 1 + 12);
    assert_int_equal(rig_cycles_after_note(rig, 2), 2 + 10);
    assert_int_equal(rig_event(rig, HW_LEAVE, 0)->cycle - rig_event(rig, HW_ENTER, 0)->cycle,
                     12 + 3 + 3 + 2 + 10);
}

RIG_TEST(a_tail_chain_takes_six_cycles_and_shares_the_frame)
{
    rig_run(rig, "fn irq0; note sp; bx lr\n"
                 ".p2align 2; fn irq1; note sp; note lr; bx lr\n"
                 "fn main; poke ISPR, 3; poke ISER, 3; done");
    assert_notes(rig, RIG_MAIN_STACK - 32, RIG_MAIN_STACK - 32, 0xFFFFFFF9);
    assert_int_equal(rig_cycles_after_note(rig, 0), 2 + 6);
}

RIG_TEST(an_interrupt_waits_for_the_end_of_an_instruction)
{
    /* The counter reaches 0 ten cycles after the enabling store starts: inside the divide. */
    rig_run(rig, "fn systick; done\n"
                 "fn main; mvn r0, #0; movs r1, #1; start_systick 10; udiv r0, r0, r1; b .");
    assert_int_equal(rig_event(rig, HW_ENTER, 0)->cycle - rig_event(rig, HW_PEND, 0)->cycle,
                     1 + 12 - 10);
}

RIG_TEST(an_interrupt_cuts_a_list_and_xpsr_says_where_it_goes_on)
{
    rig_run(rig, "fn systick; ldr r0, [sp, #28]; ubfx r0, r0, #12, #4; note r0; note sp; done\n"
                 "fn main; start_systick 5; push {r4-r11}; b .");
    assert_in_range(rig_event(rig, HW_ENTER, 0)->cycle - rig_event(rig, HW_PEND, 0)->cycle, 0, 1);
    assert_in_range(rig->notes.items[0].value, 5, 11);
    assert_int_equal(rig->notes.items[1].value, RIG_MAIN_STACK - 32 - 32);
}

/* The period is prime to the loop's, so each list is cut at each of its words in turn. */
RIG_TEST(lists_that_are_cut_move_every_word_once)
{
    rig_run(rig,
            "fn systick; movs r0, #0; movs r1, #0; push {r0-r3}; pop {r0-r3}; bx lr\n"
            "fn rotate; push {r1-r7, lr}; pop {r7}; pop {r1-r6, pc}\n"
            "fn main; .irp n, 1, 2, 3, 4, 5, 6, 7; movs r\\n, #\\n; .endr\n"
            "  start_systick 61; mov r8, #700\n"
            "1: set r0, DATA; stmia r0!, {r1-r7}; movs r1, #0; movs r7, #0; ldmdb r0!, {r1-r7}\n"
            "  bl rotate; subs r8, #1; bne 1b; cpsid i\n"
            "  .irp n, 0, 1, 2, 3, 4, 5, 6, 7; note r\\n; .endr; note sp; done");
    assert_notes(rig, RIG_DATA, 1, 2, 3, 4, 5, 6, 7, RIG_MAIN_STACK);
}

RIG_TEST(an_interrupt_cuts_a_floating_point_list_before_a_doubleword)
{
    rig_run(rig, "fn systick; ldr r0, [sp, #28]; ubfx r0, r0, #12, #4; note r0; note sp; done\n"
                 "fn main; " FPU_ON "start_systick 5; vpush {s16-s31}; b .");
    assert_in_range(rig_event(rig, HW_ENTER, 0)->cycle - rig_event(rig, HW_PEND, 0)->cycle, 0, 2);
    assert_in_range(rig->notes.items[0].value, 9, 15);
    assert_int_equal(rig->notes.items[1].value, RIG_MAIN_STACK - 64 - 104);
}

RIG_TEST(floating_point_lists_that_are_cut_move_every_word_once)
{
    rig_run(rig,
            "fn systick; vpush {s0-s7}; vldm sp, {s8-s15}; vpop {s1-s8}; bx lr\n"
            "fn main; " FPU_ON ".irp n, 1, 2, 3, 4, 5, 6, 7; movs r0, #\\n; vmov s\\n, r0; .endr\n"
            "  start_systick 151; mov r8, #700\n"
            "1: set r0, DATA; vstmia r0!, {s1-s7}; vmov s1, r0; vmov s7, r0\n"
            "  vldmdb r0!, {s1-s7}; vpush {s1-s7}; vpop {s7}; vpop {s1-s6}\n"
            "  subs r8, #1; bne 1b; cpsid i; note r0\n"
            "  .irp n, 1, 2, 3, 4, 5, 6, 7; vmov r0, s\\n; note r0; .endr; note sp; done");
    assert_notes(rig, RIG_DATA, 1, 2, 3, 4, 5, 6, 7, RIG_MAIN_STACK);
}

RIG_TEST(the_frame_holds_the_callers_registers_and_gives_them_back)
{
    rig_run(rig, "fn svcall; mrs r0, ipsr; note r0\n"
                 "  .irp at, 0, 4, 8, 12, 16, 20, 28; ldr r0, [sp, #\\at]; note r0; .endr\n"
                 "  movs r1, #0; msr apsr_nzcvqg, r1; movs r0, #99; str r0, [sp]; bx lr\n"
                 "fn main; set r0, 0xF80F0000; msr apsr_nzcvqg, r0\n"
                 "  mov r0, #10; mov r1, #11; mov r2, #12; mov r3, #13; mov r12, #14; mov lr, #15\n"
                 "  svc 0; note r0; note r1; mrs r0, xpsr; ubfx r0, r0, #16, #8; note r0\n"
                 "  mrs r0, apsr; lsrs r0, #27; note r0; note sp; done");
    assert_notes(rig, 11, 10, 11, 12, 13, 14, 15, 0xF90F0000, 99, 11, 0x0F, 0x1F, RIG_MAIN_STACK);
}

RIG_TEST(an_unaligned_stack_gets_a_pad_word)
{
    rig_run(rig, "fn svcall; note sp; ldr r0, [sp, #28]; and r0, #0x200; note r0; bx lr\n"
                 "fn main; push {r0}; svc 0; note sp; done");
    assert_notes(rig, RIG_MAIN_STACK - 40, 0x200, RIG_MAIN_STACK - 4);
}

RIG_TEST(a_nested_handler_returns_to_handler_mode)
{
    rig_run(rig, "fn irq0; note lr; bx lr\n"
                 "fn irq1; poke ISPR, 1; mrs r0, ipsr; note r0; bx lr\n"
                 "fn main; poke IPR, 0x2000; poke ISER, 3; poke ISPR, 2; note sp; done");
    assert_notes(rig, 0xFFFFFFF1, HW_IRQ0 + 1, RIG_MAIN_STACK);
}

RIG_TEST(an_unprivileged_thread_on_psp_stacks_there_and_stays_unprivileged)
{
    rig_run(rig, "fn svcall; note lr; note sp; mrs r0, psp; note r0; mrs r0, control; note r0\n"
                 "  bx lr\n"
                 "fn main; set r0, STACK_A; msr psp, r0; movs r0, #3; msr control, r0; isb\n"
                 "  cpsid i; svc 0; note sp; mrs r0, control; note r0; done");
    assert_notes(rig, 0xFFFFFFFD, RIG_MAIN_STACK, RIG_STACK_A - 32, 1, RIG_STACK_A, 3);
    assert_int_equal(rig_count(rig, HW_MASK), 0);
}

RIG_TEST(a_handler_can_give_a_thread_its_privilege_back)
{
    rig_run(rig, "fn svcall; movs r0, #0; msr control, r0; bx lr\n"
                 "fn main; movs r0, #1; msr control, r0; svc 0; note_word VTOR; done");
    assert_notes(rig, 0);
}

RIG_TEST(masks_hold_an_interrupt_back_and_show_at_their_instruction)
{
    rig_run(rig, "fn irq0; mov r0, #7; note r0; bx lr\n"
                 "fn main; poke IPR, 0x40; poke ISER, 1\n"
                 "  movs r0, #1; note r0; cpsid i; poke ISPR, 1; note r0; cpsie i\n"
                 "  movs r0, #0x5F; msr basepri, r0; poke ISPR, 1; movs r0, #0x60\n"
                 "  msr basepri_max, r0; mrs r0, basepri; note r0; movs r0, #0; msr basepri, r0\n"
                 "  cpsid f; poke ISPR, 1; note r0; cpsie f; done");
    assert_notes(rig, 1, 1, 7, 0x40, 7, 0, 7);
    assert_int_equal(rig_event(rig, HW_MASK, 0)->cycle, rig->notes.items[0].cycle + 1);
}

RIG_TEST(a_return_clears_faultmask)
{
    rig_run(rig, "fn svcall; cpsid f; bx lr\n"
                 "fn main; svc 0; mrs r0, faultmask; note r0; svc 0; done");
    assert_notes(rig, 0);
}

RIG_TEST(an_exception_clears_the_exclusive_monitor)
{
    rig_run(rig, "fn svcall; bx lr\n"
                 "fn main; set r0, DATA; movs r3, #5\n"
                 "  ldrex r1, [r0]; svc 0; strex r2, r3, [r0]; note r2; note_word DATA\n"
                 "  ldrex r1, [r0]; svc 0; cmp r0, r0; it eq; strexeq r2, r3, [r0]; note r2\n"
                 "  ldrex r1, [r0]; clrex; strex r2, r3, [r0]; note r2; note_word DATA\n"
                 "  ldrex r1, [r0]; strex r2, r3, [r0]; note r2; note_word DATA; done");
    assert_notes(rig, 1, 0, 1, 1, 0, 0, 5);
}

RIG_TEST(a_lazy_float_frame_is_filled_only_when_the_handler_needs_it)
{
    rig_run(rig, "fn svcall; note lr; note sp; ldr r1, [sp, #36]; note r1\n"
                 "  cbz r0, 1f; vmov s1, r0; ldr r1, [sp, #36]; note r1; 1: bx lr\n"
                 "fn main; " FPU_ON "movs r0, #77; vmov s1, r0; movs r0, #0; svc 0\n"
                 "  movs r0, #1; svc 0; vmov r0, s1; note r0; mrs r0, control; note r0; done");
    assert_notes(rig, 0xFFFFFFE9, RIG_MAIN_STACK - 104, 0, 0xFFFFFFE9, RIG_MAIN_STACK - 104, 0, 77,
                 77, 4);
}

RIG_TEST(without_lazy_stacking_entry_takes_29_cycles_and_return_27)
{
    rig_run(rig, ".p2align 2; fn svcall; note r0; bx lr\n"
                 "fn main; " FPU_ON "poke FPCCR, 0x80000000; vmov s1, r0\n"
                 "  note r0; svc 0; note r0; done");
    assert_int_equal(rig_cycles_after_note(rig, 0), 1 + 29);
    assert_int_equal(rig_cycles_after_note(rig, 1), 2 + 27);
}

RIG_TEST(wfi_sleeps_until_an_interrupt_even_a_masked_one)
{
    rig_run(rig, "fn systick; mov r0, #2; note r0; bx lr\n"
                 "fn main; start_systick 5000; cpsid i; wfi; mov r0, #1; note r0; cpsie i; done");
    assert_notes(rig, 1, 2);
    assert_int_equal(rig_event(rig, HW_SLEEP, 1)->cycle, rig_event(rig, HW_PEND, 0)->cycle);
}

RIG_TEST(wfe_passes_after_an_event_and_otherwise_sleeps)
{
    rig_run(rig, "fn systick; bx lr\n"
                 "fn main; start_systick 5000; sev; wfe; yield; note r0; wfe; note r0; done");
    assert_true(rig->done);
    assert_in_range(rig->notes.items[0].cycle, 0, 20);
    assert_in_range(rig->notes.items[1].cycle, 5000, 5050);
}

RIG_TEST(sleep_on_exit_keeps_the_thread_from_running)
{
    rig_run(rig, "fn systick; adds r4, #1; cmp r4, #3; bne 1f; poke SCR, 0; 1: bx lr\n"
                 "fn main; poke SCR, 2; start_systick 1000; wfi; note r4; note sp; done");
    assert_notes(rig, 3, RIG_MAIN_STACK);
    assert_int_equal(rig_count(rig, HW_SLEEP), 2 * 3);
    assert_int_equal(rig_count(rig, HW_LEAVE), 3);
}

RIG_TEST(the_vector_table_can_move_to_ram)
{
    rig_run(rig, "fn other; note lr; bx lr\n"
                 "fn main; poke (0x20000400 + 4 * 11), other; poke VTOR, 0x20000400; svc 0; done");
    assert_notes(rig, 0xFFFFFFF9);
}

/* Each period is prime to the loop's, so interrupts fall due at every place in it. */
RIG_TEST(interrupts_do_not_disturb_it_blocks)
{
    rig_run(rig, "fn systick; cmp r0, r0; bx lr\n"
                 "fn main; start_systick 53; movw r0, #1000; movs r4, #0; movs r5, #0\n"
                 "1: tst r0, #1; ittee eq; addeq r4, #1; addeq r4, #1; addne r5, #1; nopne\n"
                 "  subs r0, #1; bne 1b; note r4; note r5; done");
    assert_notes(rig, 1000, 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(entry_takes_twelve_cycles_and_return_ten),
        RIG(a_tail_chain_takes_six_cycles_and_shares_the_frame),
        RIG(an_interrupt_waits_for_the_end_of_an_instruction),
        RIG(an_interrupt_cuts_a_list_and_xpsr_says_where_it_goes_on),
        RIG(lists_that_are_cut_move_every_word_once),
        RIG(an_interrupt_cuts_a_floating_point_list_before_a_doubleword),
        RIG(floating_point_lists_that_are_cut_move_every_word_once),
        RIG(the_frame_holds_the_callers_registers_and_gives_them_back),
        RIG(an_unaligned_stack_gets_a_pad_word),
        RIG(a_nested_handler_returns_to_handler_mode),
        RIG(an_unprivileged_thread_on_psp_stacks_there_and_stays_unprivileged),
        RIG(a_handler_can_give_a_thread_its_privilege_back),
        RIG(masks_hold_an_interrupt_back_and_show_at_their_instruction),
        RIG(a_return_clears_faultmask),
        RIG(an_exception_clears_the_exclusive_monitor),
        RIG(a_lazy_float_frame_is_filled_only_when_the_handler_needs_it),
        RIG(without_lazy_stacking_entry_takes_29_cycles_and_return_27),
        RIG(wfi_sleeps_until_an_interrupt_even_a_masked_one),
        RIG(wfe_passes_after_an_event_and_otherwise_sleeps),
        RIG(sleep_on_exit_keeps_the_thread_from_running),
        RIG(the_vector_table_can_move_to_ram),
        RIG(interrupts_do_not_disturb_it_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

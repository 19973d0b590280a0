/* What goes wrong in programs, and how the engine tells it. */
#include "tests/hw_model/engines/firmware/rig.h"

/* The program's label `culprit` marks the instruction to be blamed. */
static void check_fatal(struct rig *rig, const char *source, enum hw_problem problem,
                        const char *text)
{
    rig_run(rig, source);
    assert_false(rig->done);
    assert_int_equal(rig_count(rig, HW_PROBLEM), 1);
    assert_contains(rig_record(rig, HW_PROBLEM, 0)->text, text);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->id, problem);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->pc, rig_address(rig, "culprit"));
    assert_in_range(rig->board->cycle, 0, 200);
}

RIG_TEST(a_bad_access_ends_the_run_at_its_instruction)
{
    check_fatal(rig, "fn main; set r0, 0x01000000; fn culprit; str r0, [r0]; done", HW_WILD_ACCESS,
                "ROM");
    check_fatal(rig, "fn main; set r0, 0x20008000; fn culprit; ldr r0, [r0]; done", HW_WILD_ACCESS,
                "read of 0x20008000");
    check_fatal(rig,
                "fn main; set r0, 0x30000000; cmp r0, r0; itt eq; fn culprit\n"
                "streq r0, [r0]; streq r0, [r0]; done",
                HW_WILD_ACCESS, "write to 0x30000000");
    check_fatal(rig, "fn main; set r0, 0x01000010; fn culprit; ldr r0, [r0]; done", HW_WILD_ACCESS,
                "ROM");
    check_fatal(rig, "fn main; set r0, 0x40030000; fn culprit; ldr r0, [r0]; done", HW_CLOCK_OFF,
                "clock");
    check_fatal(rig, "fn main; set r0, (DATA + 2); fn culprit; ldrd r0, r1, [r0]; done", HW_FAULT,
                "unaligned");
    check_fatal(rig,
                "fn main; movs r0, #1; msr control, r0; set r0, ICSR\n"
                "fn culprit; str r0, [r0]; done",
                HW_FAULT, "unprivileged");
}

/* Region 0 is 32 bytes with no access, and the default map serves for all else. */
RIG_TEST(the_mpu_forbids_a_read_of_flash)
{
    check_fatal(rig,
                "fn main; poke 0xE000ED9C, 0x8010; poke 0xE000EDA0, 9; poke 0xE000ED94, 5\n"
                "set r0, 0x8000; ldr r1, [r0, #32]; fn culprit; ldr r1, [r0, #28]; done",
                HW_FAULT, "read of 0x0000801C, which the MPU forbids");
}

RIG_TEST(a_bad_jump_is_blamed_on_the_jump)
{
    check_fatal(rig, "fn main; movs r0, #0; fn culprit; blx r0", HW_NULL_CALL, "null pointer");
    check_fatal(rig, "fn main; movs r0, #1; fn culprit; blx r0", HW_NULL_CALL, "null pointer");
    check_fatal(rig, "fn main; set r0, 0x8001; fn culprit; blx r0", HW_NULL_CALL, "0x00008000");
    check_fatal(rig, "fn main; set r0, 0x14141415; fn culprit; bx r0", HW_NULL_CALL, "0x14141414");
    check_fatal(rig, "fn main; set r0, (DATA + 1); fn culprit; blx r0", HW_NULL_CALL, "RAM");
    check_fatal(rig, "fn main; set r0, 0x40000001; fn culprit; blx r0", HW_NULL_CALL, "0x40000000");
    check_fatal(rig, "fn main; fn culprit; bx lr", HW_NULL_CALL, "0xFFFFFFFE");
    check_fatal(rig, "fn main; set r0, main; subs r0, #1; fn culprit; bx r0", HW_FAULT,
                "Thumb bit");
}

RIG_TEST(a_null_call_shows_its_caller_once)
{
    rig_run(rig, "fn caller; movs r0, #0; fn culprit; blx r0\n fn main; bl caller");
    const struct rig_event *problem = rig_record(rig, HW_PROBLEM, 0);
    assert_int_equal(problem->backtrace_length, 2);
    assert_int_equal(problem->backtrace[0], rig_address(rig, "culprit"));
}

RIG_TEST(an_instruction_that_cannot_execute_faults)
{
    check_fatal(rig, "fn main; nop; fn culprit; udf 0; done", HW_FAULT, "undefined instruction");
    check_fatal(rig, "fn main; nop; fn culprit; bkpt 0xAB; done", HW_FAULT, "semihosting");
    check_fatal(rig, "fn main; nop; fn culprit; vmov s0, r0; done", HW_FAULT, "CPACR");
    check_fatal(rig, "fn svcall; bx lr; fn main; cpsid i; fn culprit; svc 0; done", HW_FAULT,
                "SVC");
    check_fatal(rig, "fn main; poke CCR, 0x210; fn culprit; udiv r0, r0, r1; done", HW_FAULT,
                "division by zero");
}

RIG_TEST(a_return_that_the_architecture_forbids_faults)
{
    check_fatal(rig, "fn svcall; mvn lr, #0x0A; fn culprit; bx lr; fn main; svc 0; done", HW_FAULT,
                "0xFFFFFFF5: that is no EXC_RETURN");
    check_fatal(rig, "fn svcall; mvn lr, #0x0E; fn culprit; bx lr; fn main; svc 0; done", HW_FAULT,
                "not a handler's");
    check_fatal(rig, "fn svcall; mov sp, r0; fn culprit; bx lr; fn main; svc 0; done", HW_FAULT,
                "outside RAM");
    check_fatal(rig, "fn svcall; str r0, [sp, #28]; fn culprit; bx lr; fn main; svc 0; done",
                HW_FAULT, "xPSR");
}

RIG_TEST(a_missing_handler_and_one_that_only_loops_are_no_handler)
{
    const char *const handlers[] = {"", "fn irq1; b .", "fn irq1; push {r7}; add r7, sp, #0; b ."};
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        char *source =
            string_format("%s\nfn main; poke ISER, 2; poke ISPR, 2; fn culprit; done", handlers[i]);
        check_fatal(rig, source, HW_NO_HANDLER, "no handler");
        assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->value, HW_IRQ0 + 1);
        free(source);
    }
}

RIG_TEST(null_reads_and_division_by_zero_warn_once_for_each_place)
{
    rig_run(rig, "fn main; movs r4, #2; movs r1, #0\n"
                 "1: ldr r0, [r1]; note r0; udiv r0, r0, r1; note r0; subs r4, #1; bne 1b; done");
    assert_notes(rig, RIG_MAIN_STACK, 0, RIG_MAIN_STACK, 0);
    assert_int_equal(rig_count(rig, HW_PROBLEM), 2);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->id, HW_NULL_READ);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 1)->id, HW_DIVIDE_BY_ZERO);
}

RIG_TEST(reading_the_vector_table_that_vtor_points_to_is_no_null_read)
{
    rig_run(rig, "fn main; set r0, VTOR; ldr r0, [r0]; ldr r0, [r0]; note r0; done");
    assert_notes(rig, RIG_MAIN_STACK);
    assert_int_equal(rig_count(rig, HW_PROBLEM), 0);
}

RIG_TEST(a_fault_handler_sees_the_cause_and_may_recover)
{
    rig_run(rig, "fn hard_fault; note_word CFSR; note_word BFAR\n"
                 "  ldr r0, [sp, #24]; adds r0, #2; str r0, [sp, #24]; bx lr\n"
                 "fn main; set r0, 0x30000000; movs r1, #7; ldr r1, [r0]; note r1\n"
                 "  set r0, 0x40030000; ldr r1, [r0]; note r1; str r1, [r0]; done");
    assert_notes(rig, 0x8200, 0x30000000, 7, 0x8200, 0x40030000, 7, 0x8200, 0x40030000);
}

RIG_TEST(an_enabled_usage_fault_goes_to_its_own_handler)
{
    rig_run(rig, "fn usage_fault; note_word CFSR; done\n"
                 "fn main; poke SHCSR, 0x40000; udf 0");
    assert_notes(rig, 1 << 16);
}

RIG_TEST(the_run_ends_when_a_fault_handler_has_had_its_say)
{
    check_fatal(rig, "fn hard_fault; note r0; b .\n fn main; fn culprit; udf 0", HW_FAULT,
                "undefined");
    assert_int_equal(rig->notes.count, 1);
    check_fatal(rig, "fn hard_fault; note r0; 1: wfi; b 1b\n fn main; fn culprit; udf 0", HW_FAULT,
                "undefined");
}

RIG_TEST(a_fault_in_the_fault_handler_locks_the_core_up)
{
    rig_run(rig, "fn hard_fault; note r0; udf 0\n fn main; udf 0");
    assert_int_equal(rig_count(rig, HW_PROBLEM), 2);
    assert_int_equal(rig->notes.count, 1);
}

RIG_TEST(a_reset_after_a_fault_starts_afresh)
{
    rig_load(rig,
             "fn hard_fault; note_word DATA; poke DATA, 1; cpsid i; done\n"
             "fn main; mrs r0, primask; note r0; mrs r0, control; note r0; note r5; movs r5, #1\n"
             "  set r0, STACK_A; msr psp, r0; movs r0, #3; msr control, r0; udf 0");
    for (int i = 0; i < 2; i++) {
        rig_reset(rig);
        rig_go(rig);
        assert_notes(rig, 0, 0, 0, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(a_bad_access_ends_the_run_at_its_instruction),
        RIG(the_mpu_forbids_a_read_of_flash),
        RIG(a_bad_jump_is_blamed_on_the_jump),
        RIG(a_null_call_shows_its_caller_once),
        RIG(an_instruction_that_cannot_execute_faults),
        RIG(a_return_that_the_architecture_forbids_faults),
        RIG(a_missing_handler_and_one_that_only_loops_are_no_handler),
        RIG(null_reads_and_division_by_zero_warn_once_for_each_place),
        RIG(reading_the_vector_table_that_vtor_points_to_is_no_null_read),
        RIG(a_fault_handler_sees_the_cause_and_may_recover),
        RIG(an_enabled_usage_fault_goes_to_its_own_handler),
        RIG(the_run_ends_when_a_fault_handler_has_had_its_say),
        RIG(a_fault_in_the_fault_handler_locks_the_core_up),
        RIG(a_reset_after_a_fault_starts_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

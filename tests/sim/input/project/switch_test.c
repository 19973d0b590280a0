/* The check of a student's assembly: any way of writing the standard switch passes, and whatever
 * does more, or less, is refused for the native engine with its line and its difference. */
#include "sim/input/plan.h"
#include "tests/sim/input/project/fixture.h"

#define CALL "PUSH    {R2,LR}\n        BL      Scheduler\n        POP     {R2,LR}\n"

static void assert_verdict(const char *refusal)
{
    struct error error = {""};
    struct plan plan = {0};
    plan_make(&plan, &(struct scenario){.path = "Lab", .project = "Lab"},
              &(struct plan_options){.wants_native = true}, &error);
    assert_string_equal(error.message, "");
    if (refusal) {
        assert_non_null(plan.firmware_reason);
        assert_contains(plan.firmware_reason, refusal);
        assert_false(plan.is_native);
    } else {
        assert_string_equal(plan.firmware_reason ? plan.firmware_reason : "", "");
    }
    plan_free(&plan);
}

static void assert_edit(const char *old, const char *new, const char *refusal)
{
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", old, new);
    assert_verdict(refusal);
}

TEST(other_spellings_of_the_switch_pass)
{
    assert_edit("PUSH    {R4-R11}", "stmfd sp!, {r4-r7, r8,r9 , r10-r11}", NULL);
    assert_edit("POP     {R4-R11}", "POP.W {R4-R7}\n POP{R8-R11}", NULL);
    assert_edit("STR     SP, [R3]", "MOV R0, R13\n STR R0, [R3, #0]", NULL);
    assert_edit(CALL,
                "MOV R4, R2\n LDR R0, =Scheduler\n BLX R0\n MOV R2, R4\n LDR LR, =0xFFFFFFF9\n",
                NULL);
    assert_edit("SysTick_Handler\n        CPSID", "SysTick_Handler PROC\n B swap\nswap CPSID",
                NULL);
    assert_edit("LDR     SP, [R3]", "LDR R0, [R3]\n MSR MSP, R0\n MRS R1, msp\n MOV SP, R1", NULL);
    assert_edit("CPSIE   I\n        BX      R0", "BL EnableInterrupts\n BX R0", NULL);
    assert_edit("#56", "#(WORD * 14)", "#(WORD * 14)");
    fixture_edit("Lab/osasm.s", "        THUMB", "WORD EQU 4");
    assert_verdict(NULL);
    assert_edit("#56", "#(8 + 8) * 4 - 2*4", NULL);
    assert_edit("{R4-R11}", "{v1-v5, sb, SL, fp}", NULL);
    assert_edit("R3", "tcb", "LDR tcb");
    fixture_edit("Lab/osasm.s", "        THUMB", "tcb RN 3");
    assert_verdict(NULL);
    assert_edit("SysTick_Handler", "PendSV_Handler", NULL);
    assert_edit("LDR     R2, =RunPt", "MOV32 R2, RunPt", NULL);
    assert_edit("\n", "\r\n", NULL);
    assert_edit("\n", "\r", NULL);
    assert_edit("  ", "\xC2\xA0", NULL); /* no-break spaces, in UTF-8 and in Latin-1 */
    assert_edit("  ", "\xA0", NULL);
}

TEST(the_switch_in_gnu_syntax_passes)
{
    fixture_copy_lab();
    scratch_write("Lab/osasm.s",
                  ".syntax unified\n.global SysTick_Handler /* a\ncomment */\n"
                  ".global StartOS\nStartOS: ldr r0, run\nldr r0, [r0]\nldr sp, [r0]\n"
                  "add sp, #56\npop {r0, r1}\ncpsie i\nbx r0\n.thumb_func\n"
                  "SysTick_Handler: cpsid i @ mask\npush {r4-r11}\nldr r4, run\n"
                  "ldr r0, [r4]\nstr sp, [r0]\nmov r5, lr\nbl Scheduler\n"
                  "mov lr, r5\nldr r0, [r4]\nldr sp, [r0]\npop {r4-r11}\n"
                  "cpsie i\nbx lr\nrun: .word RunPt\n");
    assert_verdict(NULL);
    fixture_edit("Lab/osasm.s", ".global ", ".global Scheduler, ");
    fixture_edit("Lab/osasm.s", ".thumb_func", "");
    assert_verdict("not marked as Thumb");
    fixture_edit("Lab/osasm.s", "run: .word", ".type SysTick_Handler, %function\nrun: .word");
    assert_verdict(NULL);
    fixture_edit("Lab/osasm.s", "cpsie i\nbx lr", "bx lr");
    assert_verdict("returns with interrupts disabled");
}

TEST(a_routine_that_is_not_exported_gets_no_stand_in)
{
    assert_edit("EXPORT  SysTick_Handler", "",
                "SysTick_Handler is not the course's standard "
                "assembly: it is not exported");
    assert_edit("EXPORT  StartOS", "", "StartOS is not");
    assert_edit("SysTick_Handler", "Systick_handler", "no SysTick_Handler or PendSV_Handler");
}

TEST(a_routine_that_nobody_calls_does_not_matter)
{
    assert_edit("        ALIGN\n", " EXPORT Square\nSquare MUL R0, R0, R0\n BX LR\n", NULL);
    fixture_edit("Lab/Lab.c", "Spins++", "Spins = Square(3)");
    assert_verdict("osasm.s:35: ");
}

TEST(a_switch_that_does_more_is_refused_at_that_line)
{
    assert_edit(CALL, CALL " LDR R0, =0x40025008\n STR R0, [R0]\n", "osasm.s:20: ");
    assert_verdict("SysTick_Handler is not the course's standard assembly: \"STR R0, [R0]\"");
    assert_edit("BL      Scheduler", "BL Scheduler\n BL CountSwitch", "\"BL CountSwitch\"");
    assert_edit("PUSH    {R4-R11}", "MRS R0, PSP", "\"MRS R0, PSP\"");
    assert_edit(CALL, "\nskip LDR R3, [R3,#4]\n LDR R0, [R3,#8]\n CMP R0, #0\n BNE skip\n",
                "\"CMP R0, #0\"");
    assert_edit("ADD     SP, SP, #56", "MSR CONTROL, R2", "StartOS is not");
    assert_edit("StartOS\n        LDR", "StartOS\n BL First\n LDR",
                "in another way than the other");
}

TEST(a_switch_with_a_mistake_is_refused_with_the_mistake)
{
    assert_edit("        STR     SP, [R3]", "", "does not push R4-R11 and save SP");
    assert_edit("POP     {R4-R11}", "POP {R4-R10}", "does not load SP from the new");
    assert_edit(CALL, "BL Scheduler\n LDR R2, =RunPt\n", "does not return through the LR");
    assert_edit(CALL, "NOP\n", "neither the scheduler's choice nor the TCB's second field");
    assert_edit("        CPSID   I\n", "", "with interrupts enabled");
    assert_edit("CPSIE   I\n        BX      LR", "BX LR", "returns with interrupts disabled");
    assert_edit("#56", "#52", "does not go to the PC in word 14");
}

TEST(a_switch_that_loops_for_ever_is_refused)
{
    assert_edit("        CPSID   I\n", "stay B stay\n", "\"B stay\"");
}

TEST(a_switch_that_goes_round_and_also_lets_c_choose_is_refused)
{
    assert_edit(CALL, CALL " LDR R3, [R2]\n LDR R3, [R3, #4]\n STR R3, [R2]\n", "neither");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(other_spellings_of_the_switch_pass),
        SCRATCH_TEST(the_switch_in_gnu_syntax_passes),
        SCRATCH_TEST(a_routine_that_nobody_calls_does_not_matter),
        SCRATCH_TEST(a_switch_that_does_more_is_refused_at_that_line),
        SCRATCH_TEST(a_switch_with_a_mistake_is_refused_with_the_mistake),
        SCRATCH_TEST(a_switch_that_loops_for_ever_is_refused),
        SCRATCH_TEST(a_switch_that_goes_round_and_also_lets_c_choose_is_refused),
        SCRATCH_TEST(a_routine_that_is_not_exported_gets_no_stand_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

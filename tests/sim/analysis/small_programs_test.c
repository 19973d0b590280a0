/* Findings and figures that each need a small program of their own. */
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

static cJSON *run(int status, const char *engine, const char *setting)
{
    return REPORT(status, "run", "p.c", "--duration", "10ms", "--engine", engine, "--set", setting);
}

TEST(what_was_printed_before_a_failure_is_still_sent)
{
    scratch_write("p.c", "#include <assert.h>\n#include <stdio.h>\n"
                         "int main(void) { puts(\"last words\"); assert(0); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = run(1, engines[i], "expect={}");
        assert_contains(json_string(report, "uart"), "last words\n");
        cJSON_Delete(report);
    }
}

TEST(a_level_that_holds_an_interrupt_is_an_error_only_if_it_lasts)
{
    scratch_write("p.c",
                  "#include \"BSP.h\"\n#define AT(address) (*(volatile uint32_t *)(address))\n"
                  "void GPIOPortF_Handler(void) { AT(0x4002541C) = 0x10; }\n"
                  "int main(void) {\n  BSP_Switch_Init();\n"
                  "  AT(0x40025404) = AT(0x40025410) = 0x10; /* IS and IM */\n"
                  "  AT(0xE000E100) = 1 << 30;\n}\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report =
            run(0, engines[i], "inputs=[{\"at\": \"2ms\", \"press\": \"SW1\", \"for\": \"2ms\"}]");
        assert_contains(json_string(json_finding(report, "uncleared_interrupt"), "cause"), "level");
        cJSON_Delete(report);
        cJSON_Delete(run(1, engines[i], "inputs=[{\"at\": \"2ms\", \"press\": \"SW1\"}]"));
    }
}

TEST(a_mailbox_is_not_mistaken_for_the_courses_own)
{
    scratch_write(
        "p.c",
        "#include \"os.h\"\nstruct os_mailbox Box = OS_MAILBOX_INIT;\n"
        "void A(void) { OS_Mailbox_Send(&Box, 1); OS_MailBox_Send(2); }\n"
        "void B(void) { OS_Mailbox_Receive(&Box); }\n"
        "int main(void) { OS_Init(); OS_AddThread(A); OS_AddThread(B); OS_Launch(80000); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON_Delete(run(0, engines[i],
                         "expect={\"mailboxes.Box.sends\": 1, \"mailboxes.Box.receives\": 1}"));
    }
}

TEST(both_engines_follow_vtor_to_a_table_in_ram)
{
    scratch_write("p.c",
                  "#include \"CortexM.h\"\n_Alignas(1024) void (*Table[16])(void);\nint Ticks;\n"
                  "static void Tick(void) { Ticks++; }\nint main(void) {\n  Table[15] = Tick;\n"
                  "  *(volatile uint32_t *)0xE000ED08 = (uint32_t)Table;\n"
                  "  INTCTRL = 1 << 26;\n}\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON_Delete(run(0, engines[i], "expect={\"variables.Ticks\": 1}"));
    }
}

TEST(a_wait_that_basepri_keeps_from_blocking_is_a_panic)
{
    scratch_write(
        "p.c",
        "#include \"os.h\"\nint32_t Never;\n"
        "void A(void) { __asm volatile(\"msr basepri, %0\" :: \"r\"(0x20)); OS_Wait(&Never); }\n"
        "int main(void) { OS_Init(); OS_AddThread(A); OS_Launch(80000); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = run(1, engines[i], "expect={}");
        assert_contains(json_string(json_finding(report, "panic"), "message"), "BASEPRI");
        cJSON_Delete(report);
    }
}

TEST(a_handler_that_needs_more_of_the_idle_stack_can_have_it)
{
    scratch_write(
        "p.c",
        "#include \"BSP.h\"\n#include \"os.h\"\n#if MORE\nOS_RESERVE_IDLE(1024);\n#endif\n"
        "void Deep(void) { volatile char bytes[600]; bytes[0] = 1; }\n"
        "int main(void) { OS_Init(); BSP_PeriodicTask_Init(Deep, 1000, 2); OS_Launch(80000); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON_Delete(run(1, engines[i], "define.MORE=0"));
        cJSON_Delete(run(0, engines[i], "define.MORE=1"));
    }
}

TEST(main_that_spins_with_nobody_to_signal_is_deadlocked)
{
    scratch_write("p.c",
                  "#include \"CortexM.h\"\nint32_t Flag;\n"
                  "void OS_Wait(int32_t *s) { while (*s == 0); --*s; }\n"
                  "void SysTick_Handler(void) { Flag = 1; }\n"
                  "int main(void) { STRELOAD = 0xFFFFFF; STCTRL = TICKS; OS_Wait(&Flag); }\n");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = run(1, engines[i], "define.TICKS=0");
        assert_string_equal(json_string(json_finding(report, "deadlock"), "where"), "p.c:5");
        cJSON_Delete(report);
        cJSON_Delete(run(0, engines[i], "define.TICKS=7"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(what_was_printed_before_a_failure_is_still_sent),
        SCRATCH_TEST(a_level_that_holds_an_interrupt_is_an_error_only_if_it_lasts),
        SCRATCH_TEST(a_mailbox_is_not_mistaken_for_the_courses_own),
        SCRATCH_TEST(both_engines_follow_vtor_to_a_table_in_ram),
        SCRATCH_TEST(a_wait_that_basepri_keeps_from_blocking_is_a_panic),
        SCRATCH_TEST(a_handler_that_needs_more_of_the_idle_stack_can_have_it),
        SCRATCH_TEST(main_that_spins_with_nobody_to_signal_is_deadlocked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

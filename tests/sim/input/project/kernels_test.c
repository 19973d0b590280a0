/* The lab's kernel, changed into the other kinds that students write, and seen through each
 * command. */
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

#define STEP1  "Lab", "--entry", "main_step1", "--duration", "30ms"
#define SEARCH "explore", "Lab", "--entry", "main_step1", "--duration", "12ms", "--depth", "1"

static const char *const engines[] = {"native", "firmware"};

/* The second lab: a waiter spins through its slice, and the scheduler runs the event threads. */
TEST(a_spinning_kernel_wastes_the_waiters_share)
{
    fixture_copy_lab();
    fixture_edit("Lab/os.c", "    if (--*semaphore < 0) {\n        RunPt->blocked = semaphore;\n",
                 "    while (*semaphore == 0) { EnableInterrupts(); DisableInterrupts(); }\n"
                 "    if (--*semaphore < 0) {\n");
    fixture_edit("Lab/os.c", "    BSP_PeriodicTask_Init(Tick, 1000, 0);\n", "");
    fixture_edit("Lab/os.c", "    do {", "    Tick();\n    do {");
    fixture_edit("Lab/Lab.c", "        OS_Suspend();\n", "");
    fixture_edit("Lab/Lab.c", "    OS_AddThreads(Toggler,",
                 "    OS_AddPeriodicEventThread(TExaS_Task0, 2);\n    OS_AddThreads(Toggler,");
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = REPORT(0, "run", "Lab", "--entry", "main_step1", "--duration", "201ms",
                               "--engine", engines[i]);
        assert_between(json_number(report, "cpu.spin_pct"), 24.5, 25.5);
        assert_between(json_number(report, "threads.Waiter.spin_us"), 49000, 51000);
        assert_between(json_number(report, "marks.task0.interval_us.mean"), 1999, 2001);
        cJSON_Delete(report);
    }
}

/* The fourth lab: registers from a header that is not there, and |= on those that take a 1. */
TEST(a_kernel_arms_an_edge_interrupt_by_itself)
{
    const char *presses =
        "inputs=[{\"at\": \"5ms\", \"press\": \"button1\", \"every\": \"6ms\", \"times\": 4}]";
    fixture_copy_lab();
    fixture_edit(
        "Lab/Lab.c", "void Waiter(void)\n{\n    OS_Wait(&Never);\n",
        "#include \"../inc/tm4c123gh6pm.h\"\n"
        "void GPIOPortD_Handler(void) { GPIO_PORTD_ICR_R |= 0x40; OS_Signal(&Never); }\n"
        "void Waiter(void)\n{\n"
        "    SYSCTL_RCGCGPIO_R |= SYSCTL_RCGCGPIO_R3;\n"
        "    while (!(SYSCTL_PRGPIO_R & SYSCTL_PRGPIO_R3));\n"
        "    GPIO_PORTD_DEN_R |= 0x40; GPIO_PORTD_ICR_R |= 0x40; GPIO_PORTD_IM_R |= 0x40;\n"
        "    NVIC_PRI0_R |= 3 << NVIC_PRI0_INT3_S; NVIC_EN0_R |= 8;\n"
        "    for (;;) { OS_Wait(&Never); TExaS_Task3(); }\n");
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = REPORT(0, "run", STEP1, "--engine", engines[i], "--set", presses);
        assert_int_equal(json_number(report, "marks.task3.count"), 4);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(a_first_frame_may_be_made_in_other_ways)
{
    static const char *const edits[][2] = {
        {"(int32_t)entries[i]", "(int32_t)entries[i] | 1"},
        {"(int32_t)entries[i]", "(unsigned long)entries[i] & ~1"},
        {"int32_t *sp;\n", "uint32_t sp;\n"},
    };
    for (size_t i = 0; i < sizeof edits / sizeof edits[0]; i++) {
        fixture_copy_lab();
        fixture_edit("Lab/os.c", "    struct tcb *next;", "int32_t id; struct tcb *next;");
        fixture_edit("Lab/os.c", "        tcbs[i].next =", "tcbs[i].id = 7; tcbs[i].next =");
        fixture_edit("Lab/os.c", edits[i][0], edits[i][1]);
        cJSON *report = REPORT(0, "run", STEP1);
        assert_between(json_number(report, "marks.task4.interval_us.mean"), 2000, 2020);
        cJSON_Delete(report);
    }
}

TEST(a_stack_that_is_too_small_is_found_in_a_students_kernel)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.c", "        Spins++;", "int32_t copy[100]; copy[99] = Spins++;");
    cJSON *report = REPORT(1, "run", STEP1);
    assert_contains(json_string(json_finding(report, "stack_overflow"), "message"), "Counter");
    cJSON_Delete(report);
}

/* A signal between the decrement and the block looks for ever for a waiter that is not there. */
TEST(explore_finds_a_wait_that_forgot_to_mask)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.c", "void Waiter(void)\n{\n    OS_Wait(&Never);\n",
                 "void Post(void) { OS_Signal(&Never); }\n"
                 "void Waiter(void)\n{\n    OS_AddPeriodicEventThread(Post, 1);\n"
                 "    for (;;) OS_Wait(&Never);\n");
    fixture_edit("Lab/Lab.c", "(Toggler, Counter, Waiter, Idle)", "(Waiter, Idle, Idle, Idle)");
    cJSON_Delete(REPORT(0, SEARCH));
    fixture_edit("Lab/os.c", "    DisableInterrupts();\n    if (--", "    if (--");
    cJSON *report = REPORT(1, SEARCH);
    cJSON_Delete(REPORT(1, "run", "Lab", "--entry", "main_step1", "--duration", "12ms", "--replay",
                        json_string(report, "replay")));
    cJSON_Delete(report);
}

TEST(the_lcd_is_saved_as_it_was_at_a_time)
{
    fixture_copy_lab();
    static const char *const pictures[][2] = {{"2.39s", "blank.png"}, {"2.6s", "chart.png"}};
    size_t sizes[2];
    for (size_t i = 0; i < 2; i++) {
        struct process run = TICKLAB("run", "Lab", "--duration", "2.6s", "--to", pictures[i][0],
                                     "--lcd", pictures[i][1]);
        assert_status(&run, 0);
        process_free(&run);
        struct error error;
        char *png = file_read(pictures[i][1], SIZE_MAX, &sizes[i], &error);
        assert_non_null(png);
        assert_memory_equal(png + 16, "\0\0\0\x80\0\0\0\x80", 8); /* its width and height */
        free(png);
    }
    assert_true(sizes[1] > sizes[0]); /* one colour compresses best */
}

/* The ring gives each of four threads its share, and the event thread has its period, in either
 * order. */
TEST(a_switch_may_go_round_by_itself_and_call_c_for_the_events)
{
    static const char *const places[] = {"        PUSH    {R2,LR}\n", "        LDR     SP, [R3] "};
    for (size_t i = 0; i < 4; i++) {
        char *follow = string_format(" LDR R3, [R3, #4]\n STR R3, [R2]\n%s", places[i / 2]);
        fixture_copy_lab();
        fixture_edit("Lab/osasm.s", places[i / 2], follow);
        fixture_edit("Lab/os.c", "    BSP_PeriodicTask_Init(Tick, 1000, 0);\n", "");
        fixture_edit(
            "Lab/os.c",
            "    do {\n        RunPt = RunPt->next;\n    } while (RunPt->blocked || RunPt->sleep);",
            "Tick();");
        fixture_edit("Lab/Lab.c", "    OS_Wait(&Never);\n", "for (;;);");
        fixture_edit("Lab/Lab.c", "        OS_Suspend();\n", "");
        fixture_edit("Lab/Lab.c", "    OS_AddThreads(Toggler,",
                     "    OS_AddPeriodicEventThread(TExaS_Task0, 2);\n    OS_AddThreads(Toggler,");
        cJSON *report = REPORT(0, "run", "Lab", "--entry", "main_step1", "--duration", "201ms",
                               "--engine", engines[i % 2]);
        assert_between(json_number(report, "threads.Waiter.cpu_pct"), 24.5, 25.5);
        assert_between(json_number(report, "marks.task0.interval_us.mean"), 1999, 2001);
        cJSON_Delete(report);
        free(follow);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_spinning_kernel_wastes_the_waiters_share),
        SCRATCH_TEST(a_kernel_arms_an_edge_interrupt_by_itself),
        SCRATCH_TEST(a_first_frame_may_be_made_in_other_ways),
        SCRATCH_TEST(a_stack_that_is_too_small_is_found_in_a_students_kernel),
        SCRATCH_TEST(explore_finds_a_wait_that_forgot_to_mask),
        SCRATCH_TEST(the_lcd_is_saved_as_it_was_at_a_time),
        SCRATCH_TEST(a_switch_may_go_round_by_itself_and_call_c_for_the_events),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

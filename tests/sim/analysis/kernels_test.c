/* How a kernel is recognised or described, and that a verdict does not depend on the program's own
 * names, on its folder or on how it reaches ticklab. */
#include "sim/support/memory.h"
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

#define G8RTOS_NAMES                                                                               \
    "\"CURRENT=CurrentlyRunningThread\", \"TAKE=G8RTOS_WaitSemaphore\", \"NAP=sleep\", "           \
    "\"GIVE=G8RTOS_SignalSemaphore\", \"ADD=G8RTOS_AddThread\", \"LAUNCH=G8RTOS_Launch\""

static const char course_steps[] = PROGRAMS "course_steps.c";
static const char any_kernel[] = PROGRAMS "any_kernel.c";

static cJSON *run_kernel(int status, const char *setting)
{
    return REPORT(status, "run", any_kernel, "--engine", "firmware", "--duration", "23ms", "--set",
                  setting);
}

TEST(an_unknown_kernel_gets_a_proposed_table_and_no_error)
{
    cJSON *report = run_kernel(0, "expect={}");
    assert_string_equal(json_string(report, "kernel.name"), "guessed");
    assert_string_equal(json_string(report, "kernel.running"), "CURRENT");
    assert_string_equal(json_string(report, "kernel.blocked"), "obstacle");
    assert_string_equal(json_string(report, "kernel.sleep"), "ticks_left");
    assert_string_equal(json_string(report, "threads.Left.state"), "waiting");
    assert_string_equal(json_string(report, "threads.Napper.state"), "sleeping");
    assert_between(json_number(report, "threads.Napper.ready_us"), 0, 300);
    assert_contains(json_string(report, "unchecked.0"), "\"describe\"");
    cJSON_Delete(report);
}

TEST(a_first_frame_that_starts_past_its_array_still_has_that_array)
{
    cJSON *report = run_kernel(0, "define.SPILL=2");
    assert_int_equal(json_number(report, "threads.Napper.stack_size_bytes"), 4 * (128 + 2));
    cJSON_Delete(report);
}

TEST(a_described_kernel_is_checked_like_a_known_one)
{
    cJSON *report = run_kernel(
        1,
        "describe={\"running\": \"CURRENT\", \"thread_name\": \"label\", \"priority\": \"level\","
        " \"calls\": {\"TAKE\": \"wait\", \"GIVE\": \"signal\", \"NAP\": \"sleep\"}}");
    assert_string_equal(json_string(report, "kernel.name"), "described");
    assert_int_equal(json_count(report, "findings"), 1);
    assert_contains(json_string(report, "findings.0.message"),
                    "for First, which only right hand could signal");
    assert_int_equal(json_number(report, "threads.napper.priority"), 3);
    assert_int_equal(json_count(report, "unchecked"), 0);
    cJSON_Delete(report);
}

TEST(a_description_that_does_not_fit_the_program_is_refused)
{
    static const char *const wrong[][2] = {
        {"describe={\"running\": \"current\"}", "no variable \"current\""},
        {"describe={\"running\": \"CURRENT\", \"sleep\": \"nap\"}", "no member \"nap\""},
        {"describe={\"calls\": {\"Grab\": \"wait\"}}", "no function \"Grab\""},
        {"describe={\"calls\": {\"NAP\": \"wait\"}}", "NAP do not fit the role \"wait\""},
        {"describe={\"calls\": {\"NAP\": \"slep\"}}", "did you mean \"sleep\""},
    };
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        REFUSED(wrong[i][1], "run", any_kernel, "--engine", "firmware", "--set", wrong[i][0]);
    }
}

TEST(the_kernels_of_two_courses_are_known_by_their_calls)
{
    static const char *const families[][2] = {
        {"g8rtos", "define=[" G8RTOS_NAMES "]"},
        {"ee445m", "define=[\"TAKE=OS_Wait\", \"GIVE=OS_Signal\", \"NAP=OS_Sleep\", "
                   "\"ADD=OS_AddThread\", \"LAUNCH=OS_Launch\"]"},
    };
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        cJSON *report = run_kernel(1, families[i][1]);
        assert_string_equal(json_string(report, "kernel.name"), families[i][0]);
        assert_int_equal(json_count(report, "findings"), 1);
        assert_string_equal(json_string(report, "findings.0.kind"), "deadlock");
        assert_string_equal(json_string(report, "threads.Right.waits_for"), "Second");
        cJSON_Delete(report);
    }
}

TEST(threads_of_an_unknown_kernel_that_all_stop_for_good_are_a_warning)
{
    cJSON *report = run_kernel(0, "define.STORY=ALL_STOP");
    assert_int_equal(json_count(report, "findings"), 1);
    assert_contains(json_string(json_finding(report, "no_progress"), "message"),
                    "Right stopped in TAKE at any_kernel.c:");
    cJSON_Delete(report);
    report = run_kernel(0, "define.STORY=LONG_NAP");
    assert_int_equal(json_count(report, "findings"), 0);
    cJSON_Delete(report);
}

TEST(a_sleep_that_is_only_guessed_may_count_ticks)
{
    cJSON *report = run_kernel(0, "define=[\"NAP=OS_delay\", \"STORY=SLOW_TICK\"]");
    assert_int_equal(json_count(report, "findings"), 0);
    assert_int_equal(json_number(report, "threads.Napper.runs"), 2);
    cJSON_Delete(report);
}

TEST(a_semaphores_value_may_be_narrow_and_not_come_first)
{
    cJSON *report = run_kernel(1, "define=[" G8RTOS_NAMES ", \"NARROW\"]");
    assert_int_equal(json_count(report, "findings"), 1);
    assert_string_equal(json_string(report, "findings.0.kind"), "deadlock");
    assert_int_equal(json_number(report, "semaphores.First.value"), -1);
    cJSON_Delete(report);
}

TEST(a_scheduler_that_never_switches_starves_the_others)
{
    cJSON *report = run_kernel(0, "define.STORY=LAST_FIRST");
    assert_contains(json_string(json_finding(report, "starvation"), "message"),
                    "Left has been ready");
    cJSON_Delete(report);
}

TEST(the_courses_steps_may_leave_a_thread_standing_still)
{
    static const char *const steps[][2] = {{"define.ADD=OS_AddThreads3", NULL},
                                           {"define.ADD=OS_AddThreads", "deadlock"},
                                           {"define.COUNT=8", NULL},
                                           {"define.COUNT=7", "starvation"}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        cJSON *report = REPORT(i == 1, "run", course_steps, "--engine", "firmware", "--duration",
                               "30ms", "--set", steps[i][0]);
        assert_int_equal(json_count(report, "findings"), steps[i][1] != NULL);
        assert_true(!steps[i][1] || json_finding(report, steps[i][1]));
        cJSON_Delete(report);
    }
}

TEST(a_switch_may_idle_only_below_the_tick)
{
    cJSON *report = run_kernel(1, "define.STORY=IDLE_TOO_HIGH");
    assert_contains(json_string(json_finding(report, "masked_forever"), "message"),
                    "SysTick (priority 7) cannot preempt it");
    cJSON_Delete(report);
    report = run_kernel(0, "define.STORY=IDLE_IN_SWITCH");
    assert_int_equal(json_count(report, "findings"), 0);
    cJSON_Delete(report);
}

TEST(g8rtos_numbers_its_fifos)
{
    cJSON *report = run_kernel(1, "define=[" G8RTOS_NAMES ", \"STORY=NUMBERED_FIFOS\"]");
    assert_int_equal(json_number(report, "fifos.FIFO_1.gets"), 4);
    assert_string_equal(json_string(report, "findings.0.kind"), "deadlock");
    assert_int_equal(json_count(report, "findings"), 1);
    cJSON_Delete(report);
    report = run_kernel(1, "define=[" G8RTOS_NAMES ", \"STORY=WRONG_FIFO\"]");
    assert_contains(json_string(json_finding(report, "fifo_repeat"), "message"), "FIFO_1");
    cJSON_Delete(report);
}

TEST(a_thread_that_may_have_been_killed_is_unknown)
{
    cJSON *report = run_kernel(0, "define=[" G8RTOS_NAMES ", \"STORY=KILLING\"]");
    assert_int_equal(json_count(report, "findings"), 0);
    assert_string_equal(json_string(report, "threads.Left.state"), "unknown");
    assert_contains(json_string(report, "unchecked.0"), "could not be told");
    cJSON_Delete(report);
}

TEST(a_thread_that_stops_in_a_way_that_cannot_be_read_is_unknown)
{
    cJSON *report =
        case_report((struct test_case){"kernel_faults", "Returning"}, false, "native", 0);
    assert_string_equal(json_string(report, "threads.Brief.state"), "unknown");
    assert_between(json_number(report, "threads.Brief.unknown_us"), 35000, 40000);
    assert_contains(json_string(report, "unchecked.0"), "could not be told");
    cJSON_Delete(report);
}

/* Two threads deadlock, one of them through a helper, and a third starves under a fourth. */
static const char program[] =
    "#include \"os.h\"\n"
    "int32_t %s, Reply;\nvolatile uint32_t Turns;\n"
    "static void Answer(int32_t *which) { %s; }\n"
    "void Server(void) { for (;;) { OS_Wait(&%s); Answer(&Reply); } }\n"
    "void Client(void) { for (;;) { OS_Wait(&Reply); OS_Signal(&%s); } }\n"
    "void Busy(void) { for (;;) Turns++; }\n"
    "void %s(void) { for (;;) Turns--; }\n"
    "int main(void) {\n  OS_Init(); OS_AddThreads(Server, 0, Client, 0, Busy, 1, %s, 2);\n"
    "  OS_Launch(80000);\n}\n";

static void write_variant(const char *path, const char *semaphore, const char *give,
                          const char *lowly)
{
    char *text = string_format(program, semaphore, give, semaphore, semaphore, lowly, lowly);
    char *whole = string_format("%s%s", "#define PASS(it) OS_Signal(it)\n", text);
    scratch_write(path, whole);
    free(whole);
    free(text);
}

static char *replaced(char *text, const char *name, const char *by)
{
    for (char *at; (at = strstr(text, name));) {
        char *next = string_format("%.*s%s%s", (int)(at - text), text, by, at + strlen(name));
        free(text);
        text = next;
    }
    return text;
}

/* The whole report but for its title, with the variant's names put back. */
static char *verdict_of(const char *target, const char *setting)
{
    cJSON *report =
        REPORT(1, "run", target, "--engine", "firmware", "--duration", "30ms", "--set", setting);
    cJSON_DeleteItemFromObject(report, "title");
    char *text = cJSON_Print(report);
    cJSON_Delete(report);
    return replaced(replaced(text, "IdleBlocked", "Request"), "MidLevelIdler", "Lowly");
}

TEST(names_folders_macros_and_the_image_change_no_finding_and_no_figure)
{
    write_variant("plain/p.c", "Request", "OS_Signal(which)", "Lowly");
    write_variant("renamed/p.c", "IdleBlocked", "OS_Signal(which)", "MidLevelIdler");
    write_variant("newlib/libc/p.c", "Request", "PASS(which)", "Lowly");
    const char *priority = "kernel.scheduler=priority";
    struct process built = TICKLAB("firmware", "plain/p.c", "--set", priority, "-o", "image");
    assert_status(&built, 0);
    process_free(&built);
    char *plain = verdict_of("plain/p.c", priority);
    assert_contains(plain, "for Reply, which only Server could signal");
    assert_contains(plain, "Lowly has been ready");
    char *others[] = {verdict_of("renamed/p.c", priority), verdict_of("newlib/libc/p.c", priority),
                      verdict_of("image/firmware.elf", "expect={}")};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        assert_string_equal(others[i], plain);
        free(others[i]);
    }
    free(plain);
}

TEST(a_signal_through_a_stored_pointer_may_yet_come)
{
    scratch_write("p.c", "#include \"os.h\"\nint32_t Go, *volatile Kept;\n"
                         "void Late(void) { OS_Sleep(900); if (Kept) OS_Signal(Kept); }\n"
                         "void Waiter(void) { OS_Wait(&Go); OS_Signal(&Go); }\n"
                         "int main(void) { Kept = KEEP ? &Go : 0; OS_Init(); OS_AddThreads(Late, "
                         "Waiter); OS_Launch(80000); }\n");
    cJSON_Delete(REPORT(0, "run", "p.c", "--duration", "3ms", "--set", "define.KEEP=1"));
    cJSON_Delete(REPORT(1, "run", "p.c", "--duration", "3ms", "--set", "define.KEEP=0"));
}

TEST(habits_of_other_libraries_are_no_faults)
{
    scratch_write(
        "p.c", "#define AT(address) (*(volatile unsigned *)(address))\n"
               "_Alignas(1024) unsigned Table[16];\nvolatile int Lock;\n"
               "void OS_bWait(volatile int *lock) { while (*lock) {} *lock = -1; }\n"
               "void SysTick_Handler(void) { OS_bWait(&Lock); }\n"
               "__attribute__((noinline)) void abort(void) { for (;;) {} }\n"
               "__attribute__((noinline)) void exit(int status) { abort(); }\n"
               "int main(void) {\n  for (volatile int i = 0; i < 16; i++) Table[i] = AT(4 * i);\n"
               "  AT(0xE000ED08) = (unsigned)Table;\n  AT(0xE000ED04) = 1 << 26;\n  exit(0);\n}\n");
    cJSON *report = REPORT(0, "run", "p.c", "--duration", "1ms", "--engine", "firmware");
    assert_int_equal(json_count(report, "findings"), 1);
    assert_string_equal(json_string(json_finding(report, "wait_in_handler"), "severity"),
                        "warning");
    cJSON_Delete(report);
}

TEST(a_branch_label_in_the_symbol_table_is_no_function)
{
    scratch_write("p.c", "__asm(\".thumb_func\\n.global Clear\\nClear: mov r0, #0x30000000\\n\"\n"
                         "      \".thumb_func\\n\\\"$C$L1\\\": str r1, [r0]\\nbx lr\");\n"
                         "void Clear(void);\nint main(void) { Clear(); }\n");
    cJSON *report = REPORT(1, "run", "p.c", "--engine", "firmware");
    assert_string_equal(json_string(report, "findings.0.stack.0.function"), "Clear");
    cJSON_Delete(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unknown_kernel_gets_a_proposed_table_and_no_error),
        cmocka_unit_test(a_first_frame_that_starts_past_its_array_still_has_that_array),
        cmocka_unit_test(a_described_kernel_is_checked_like_a_known_one),
        cmocka_unit_test(a_description_that_does_not_fit_the_program_is_refused),
        cmocka_unit_test(the_kernels_of_two_courses_are_known_by_their_calls),
        cmocka_unit_test(threads_of_an_unknown_kernel_that_all_stop_for_good_are_a_warning),
        cmocka_unit_test(a_sleep_that_is_only_guessed_may_count_ticks),
        cmocka_unit_test(a_semaphores_value_may_be_narrow_and_not_come_first),
        cmocka_unit_test(a_scheduler_that_never_switches_starves_the_others),
        cmocka_unit_test(the_courses_steps_may_leave_a_thread_standing_still),
        cmocka_unit_test(a_switch_may_idle_only_below_the_tick),
        cmocka_unit_test(g8rtos_numbers_its_fifos),
        cmocka_unit_test(a_thread_that_may_have_been_killed_is_unknown),
        cmocka_unit_test(a_thread_that_stops_in_a_way_that_cannot_be_read_is_unknown),
        SCRATCH_TEST(names_folders_macros_and_the_image_change_no_finding_and_no_figure),
        SCRATCH_TEST(a_signal_through_a_stored_pointer_may_yet_come),
        SCRATCH_TEST(habits_of_other_libraries_are_no_faults),
        SCRATCH_TEST(a_branch_label_in_the_symbol_table_is_no_function),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

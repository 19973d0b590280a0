/* A whole lab, through the program, on both engines. */
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

#define STEP1 "Lab", "--entry", "main_step1", "--duration", "50ms"
#define CALL  "PUSH    {R2,LR}\n        BL      Scheduler\n        POP     {R2,LR}\n"

static const char *const engines[] = {"native", "firmware"};

/* A slice is 1 ms, and a switch about 2 us. */
static void assert_toggles(const cJSON *report, double slices)
{
    assert_between(json_number(report, "marks.task4.interval_us.max"), slices * 1000,
                   slices * 1010);
    assert_between(json_number(report, "pins.profile0.interval_us.max"), slices * 1000,
                   slices * 1010);
    assert_true(json_number(report, "threads.Counter.runs") >= 50 / slices - 1);
}

static void assert_toggles_every(double slices, const char *engine)
{
    cJSON *report = REPORT(0, "run", STEP1, "--engine", engine);
    assert_toggles(report, slices);
    cJSON_Delete(report);
}

TEST(a_lab_with_every_habit_of_windows_runs_and_is_left_untouched)
{
    fixture_copy_lab();
    scratch_write("Lab/TEXAS.H", "enum TExaSmode { LOGICANALYZER, GRADER }; /* Andr\xE9 */\n");
    fixture_edit("Lab/Lab.c", "/* The programs", "\xEF\xBB\xBF/* \xA9 The programs");
    fixture_edit("Lab/Lab.c", "\"BSP.h\"", "\"..\\inc\\bsp.h\"");
    fixture_edit("Lab/Lab.c", "\"Profile.h\"", "\"..//inc//profile.h\"");
    fixture_edit("Lab/Lab.c", "<stdint.h>", "<StdInt.h>");
    fixture_edit("Lab/Lab.c", "\n", "\r\n");
    fixture_edit("Lab/os.c", "\"os.h\"", "\"OS.h\"");
    fixture_edit("Lab/os.c", "STCTRL = 7", "*(volatile unsigned long *)0xE000E010 = 7");
    char *before = scratch_read("Lab/Lab.c");
    for (size_t i = 0; i < 2; i++) {
        assert_toggles_every(2, engines[i]);
    }
    struct process run = TICKLAB("firmware", "Lab", "--entry", "main_step1", "-o", "out");
    assert_status(&run, 0);
    assert_contains(text_string(&run.err), "replaced with ticklab's own: ../inc/BSP.c");
    assert_true(file_exists("out/firmware.bin"));
    process_free(&run);

    struct string_list names = {0};
    struct error error;
    assert_true(folder_list("Lab", &names, &error));
    assert_int_equal(names.count, 6);
    char *after = scratch_read("Lab/Lab.c");
    assert_string_equal(after, before);
    string_list_free(&names);
    free(before);
    free(after);
}

TEST(an_instructor_grades_a_lab_with_inputs_and_expectations)
{
    fixture_copy_lab();
    scratch_write("grade.json",
                  "{\"project\": \"Lab\", \"duration\": \"4.1s\","
                  " \"watch\": [\"Presses\", \"Light\", \"Sound\"],"
                  " \"inputs\": [{\"at\": \"3s\", \"press\": \"button1\", \"every\": \"200ms\","
                  "               \"times\": 3},"
                  "              {\"sensor\": \"light\", \"value\": 40},"
                  "              {\"sensor\": \"microphone\", \"value\": 400}],"
                  " \"expect\": {\"variables.Presses\": 3, \"variables.Light\": 4000,"
                  "  \"variables.Sound\": 100, \"findings.count\": 0,"
                  "  \"launch_us\": {\"min\": 2260000, \"max\": 2400000},"
                  "  \"marks.task0.interval_us.mean\": {\"min\": 9990, \"max\": 10010},"
                  "  \"marks.task2.interval_us.mean\": {\"min\": 20000, \"max\": 22000},"
                  "  \"marks.task3.interval_us.mean\": {\"min\": 800000, \"max\": 810000},"
                  "  \"threads.Buttons.sleep_us\": {\"min\": 1500000},"
                  "  \"threads.Plotter.wait_us\": {\"min\": 1000000}}}");
    for (size_t i = 0; i < 2; i++) {
        struct process run = TICKLAB("run", "grade.json", "--engine", engines[i]);
        assert_status(&run, 0);
        process_free(&run);
    }
    cJSON_Delete(REPORT(1, "run", "grade.json", "--set", "inputs[0].times=2"));
}

TEST(a_switch_that_follows_the_ring_ignores_the_scheduler)
{
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", CALL, "LDR R3, [R3, #4]\n STR R3, [R2]\n");
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = REPORT(1, "run", STEP1, "--engine", engines[i]);
        assert_toggles(report, 3); /* the waiter runs on too, which breaks OS_Wait's promise */
        assert_contains(json_string(json_finding(report, "contract"), "message"), "no signal");
        cJSON_Delete(report);
    }
}

TEST(a_launch_may_schedule_first)
{
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", "StartOS\n        LDR", "StartOS\n BL Scheduler\n LDR");
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = REPORT(0, "run", "Lab", "--entry", "main_step1", "--duration", "1200us",
                               "--engine", engines[i]);
        assert_int_equal(json_number(report, "threads.Counter.runs"), 1);
        assert_null(json_at(report, "marks.task4.count")); /* the first in the ring has to wait */
        cJSON_Delete(report);
    }
}

TEST(the_port_follows_the_students_names)
{
    fixture_copy_lab();
    static const char *const files[] = {"Lab/os.c", "Lab/osasm.s"};
    for (size_t i = 0; i < 2; i++) {
        fixture_edit(files[i], "RunPt", "Running");
        fixture_edit(files[i], "Scheduler", "PickNext");
        fixture_edit(files[i], "StartOS", "Begin");
    }
    fixture_edit("Lab/os.c", "    DisableInterrupts", "    OS_Mask");
    fixture_edit("Lab/osasm.s", "        ALIGN\n", " EXPORT OS_Mask\nOS_Mask CPSID I\n BX LR\n");
    assert_toggles_every(2, "native");
}

TEST(a_switch_that_does_more_runs_on_the_firmware_engine_alone)
{
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", "        THUMB\n", "PIN EQU 0x40024000 + (1 :SHL: 4)\n");
    fixture_edit("Lab/osasm.s", CALL,
                 CALL " LDR R0, =PIN\n LDR R1, [R0]\n CMP R1, #0\n MOVEQ R1, #2_100\n"
                      " MOVNE R1, #0\n STR R1, [R0]\n");
    REFUSED("--engine firmware", "run", STEP1, "--engine", "native");
    cJSON *report = REPORT(0, "run", STEP1);
    assert_string_equal(json_string(report, "engine"), "firmware");
    double switches = json_number(report, "interrupts.SysTick.count");
    assert_true(switches >= 50);
    assert_between(json_number(report, "pins.profile1.edges"), switches - 1, switches);
    cJSON_Delete(report);
}

/* The port would run both of these well. The board does not. */
TEST(a_switch_that_is_not_exported_fails_as_it_would_on_the_board)
{
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", "EXPORT  SysTick_Handler", "");
    struct process run = TICKLAB("run", STEP1);
    assert_status(&run, 1);
    assert_contains(text_string(&run.err), "it is not exported; so it runs on the firmware engine");
    assert_contains(text_string(&run.out), "SysTick");
    process_free(&run);
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", "EXPORT  StartOS", "");
    REFUSED("undefined reference to `StartOS'", "run", STEP1);
}

TEST(the_image_for_the_board_has_the_students_own_switch)
{
    fixture_copy_lab();
    struct process run = TICKLAB("run", STEP1);
    assert_contains(text_string(&run.err), "found to be the standard assembly: osasm.s");
    process_free(&run);
    run = TICKLAB("firmware", "Lab", "--entry", "main_step1", "-o", "out");
    assert_lacks(text_string(&run.err), "osasm.s");
    char *map = scratch_read("out/firmware.map");
    assert_contains(map, "-osasm.o");
    assert_lacks(map, "-switch.o");
    free(map);
    process_free(&run);
}

TEST(the_report_names_the_files_that_did_not_run)
{
    fixture_copy_lab();
    cJSON *report = REPORT(0, "run", STEP1, "--set", "expect={\"replaced.count\": 4}");
    assert_string_equal(json_string(report, "replaced.3"), "osasm.s");
    assert_contains(json_string(report, "unchecked.0"), "texas.o, osasm.s");
    cJSON_Delete(report);
    report = REPORT(0, "run", STEP1, "--engine", "firmware");
    assert_int_equal(json_count(report, "replaced"), 3);
    cJSON_Delete(report);
    fixture_edit("Lab/Lab.uvprojx", "osasm.s", "notes.txt");
    report = REPORT(0, "run", STEP1, "--engine", "firmware");
    assert_contains(json_string(report, "unchecked.0"), "no thread switch");
    cJSON_Delete(report);
}

TEST(messages_name_the_students_file_and_line)
{
    fixture_copy_lab();
    fixture_edit("Lab/os.c", "\n", "\r\n");
    fixture_edit("Lab/os.c", "#define THREADS     4", "int oops = undeclared;\n#define THREADS 4");
    REFUSED("Lab/os.c:7:12: error", "run", "Lab");
    fixture_copy_lab();
    fixture_edit("Lab/osasm.s", "CPSID   I", "CPSIX   I");
    REFUSED("Lab/osasm.s:11", "run", "Lab", "--engine", "firmware");
}

/* With nothing else in PATH, only the stand-in can be the tool. */
TEST(flash_hands_the_tool_the_image_of_the_chosen_step)
{
    fixture_copy_lab();
    char *cmp = process_find("cmp");
    char *image = path_absolute("out/firmware.bin");
    char *script = string_format("#!/bin/sh\nexec '%s' \"$2\" \"$WANTED\"\n", cmp);
    scratch_write_executable("bin/lm4flash", script);
    cJSON_Delete(REPORT(0, "firmware", "Lab", "--entry", "main_step1", "-o", "out"));

    char *bin = path_absolute("bin");
    char *compiler = process_find("arm-none-eabi-gcc");
    struct string_list settings = {0};
    string_list_take(&settings, string_format("PATH=%s", bin));
    string_list_take(&settings, string_format("TICKLAB_ARM_CC=%s", compiler));
    string_list_take(&settings, string_format("WANTED=%s", image));
    static const char *const entries[] = {"main_step1", "main"};
    for (size_t i = 0; i < 2; i++) {
        struct process run =
            program_run((struct process){.argv = WORDS("flash", "Lab", "--entry", entries[i]),
                                         .environment = (const char **)settings.items});
        assert_status(&run, i == 0 ? 0 : 2);
        assert_contains(text_string(i == 0 ? &run.out : &run.err),
                        i == 0 ? "Programmed and verified" : "differ");
        process_free(&run);
    }
    string_list_free(&settings);
    free(compiler);
    free(bin);
    free(script);
    free(image);
    free(cmp);
}

TEST(our_kernel_does_not_fill_a_gap_in_the_students)
{
    fixture_copy_lab();
    fixture_edit("Lab/os.c", "void OS_Sleep", "void OS_Nap");
    REFUSED("OS_Sleep", "run", "Lab");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_lab_with_every_habit_of_windows_runs_and_is_left_untouched),
        SCRATCH_TEST(an_instructor_grades_a_lab_with_inputs_and_expectations),
        SCRATCH_TEST(a_switch_that_follows_the_ring_ignores_the_scheduler),
        SCRATCH_TEST(a_launch_may_schedule_first),
        SCRATCH_TEST(the_port_follows_the_students_names),
        SCRATCH_TEST(a_switch_that_does_more_runs_on_the_firmware_engine_alone),
        SCRATCH_TEST(messages_name_the_students_file_and_line),
        SCRATCH_TEST(flash_hands_the_tool_the_image_of_the_chosen_step),
        SCRATCH_TEST(our_kernel_does_not_fill_a_gap_in_the_students),
        SCRATCH_TEST(a_switch_that_is_not_exported_fails_as_it_would_on_the_board),
        SCRATCH_TEST(the_image_for_the_board_has_the_students_own_switch),
        SCRATCH_TEST(the_report_names_the_files_that_did_not_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* From a folder to files, flags and notes. Nothing is compiled here. */
#include <stdio.h>

#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "sim/support/text.h"
#include "tests/sim/input/project/describe.h"
#include "tests/sim/input/project/fixture.h"

static void list_file(const char *element)
{
    char *files = string_format("%s</Files>", element);
    fixture_edit("Lab/Lab.uvprojx", "</Files>", files);
    free(files);
}

/* Enough of the course's functions to be known for its BSP.c, and none that the lab calls. */
static void write_board_support(const char *path, const char *more)
{
    static const char *const names[] = {
        "LCD_DrawBitmap",    "LCD_DrawChar",       "LCD_DrawCharS",      "LCD_DrawFastHLine",
        "LCD_DrawFastVLine", "LCD_DrawPixel",      "LCD_OutUDec5",       "LCD_OutUFix2_1",
        "LCD_OutUHex2",      "LCD_SwapColor",      "Joystick_Init",      "Joystick_Input",
        "Buzzer_Init",       "Buzzer_Set",         "RGB_D_Init",         "RGB_D_Set",
        "RGB_D_Toggle",      "PeriodicTask_StopB", "PeriodicTask_StopC", "PeriodicTask_Restart"};
    struct text text = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        text_printf(&text, "void BSP_%s(void) {}\n", names[i]);
    }
    text_append(&text, more);
    scratch_write(path, text_string(&text));
    text_free(&text);
}

TEST(the_project_file_decides_what_is_built)
{
    fixture_copy_lab();
    scratch_write("Lab/attempt.c", "");
    scratch_write("Lab/old.c", "");
    list_file("<File><FilePath>old.c</FilePath><FileOption><CommonProperty>"
              "<IncludeInBuild>0</IncludeInBuild></CommonProperty></FileOption></File>");
    EXPECT("Lab", NULL, "file: Lab.c", "file: os.c", "read: os.h", "!attempt.c", "!old.c",
           "replaced with ticklab's own: ../inc/BSP.c, ../inc/Profile.c, texas.o, osasm.s\n");
}

TEST(without_a_project_file_all_c_files_are_built)
{
    fixture_copy_lab();
    assert_int_equal(remove("Lab/Lab.uvprojx"), 0);
    scratch_write("Lab/extra.C", "");
    write_board_support("Lab/bsp.c", "");
    scratch_write("Lab/startup_gcc.c", "void ResetISR(void) {}");
    EXPECT("Lab", NULL, "file: extra.C", "file: os.c", "own: startup_gcc.c, bsp.c, osasm.s");
}

static void copy_file(const char *from, const char *to)
{
    char *text = scratch_read(from);
    scratch_write(to, text);
    free(text);
}

TEST(without_a_project_file_spare_files_are_left_out)
{
    fixture_copy_lab();
    assert_int_equal(remove("Lab/Lab.uvprojx"), 0);
    copy_file("Lab/os.c", "Lab/Copy of os.c");
    copy_file("Lab/os.c", "Lab/OS_old.c");
    copy_file("Lab/osasm.s", "Lab/osasm (2).s");
    fixture_edit("Lab/osasm (2).s", "CPSID   I", "");
    scratch_write("Lab/blink.c", "int main(void) {}");
    scratch_write("Lab/os_fifo.c", "#include \"Table.c\"\nvoid OS_FIFO_Init(void) {}");
    scratch_write("Lab/table.c", "int Table[] = {1};");
    EXPECT("Lab", NULL, "left out, as a copy of os.c: Copy of os.c", "os.c: OS_old.c",
           "osasm.s: osasm (2).s", "the program is Lab.c: blink.c",
           "included by os_fifo.c: table.c", "file: os.c", "file: os_fifo.c", "read: table.c",
           "!file: OS_old", "!file: osasm", "!file: blink", "!file: table.c");
}

TEST(compiler_options_become_flags)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.uvprojx", "<Define>", "<Define>DEBUG, STEP=2 rvmdk");
    EXPECT("Lab", NULL, "flag: -DDEBUG\n", "flag: -DSTEP=2\n", "flag: -Drvmdk\n", "-fsigned-char");
    fixture_edit("Lab/Lab.uvprojx", "<Define>",
                 "<MiscControls>--c99 -DEXTRA</MiscControls><Define>");
    EXPECT("Lab", NULL, "flag: -DEXTRA\n", "!--c99");
    fixture_edit("Lab/Lab.uvprojx", "<PlainCh>1", "<PlainCh>0");
    assert_int_equal(rename("Lab/Lab.uvprojx", "Lab/Lab.uvproj"), 0);
    EXPECT("Lab/Lab.uvproj", NULL, "-funsigned-char");
}

TEST(listed_files_are_found_in_any_case_and_after_a_move)
{
    fixture_copy_lab();
    scratch_write("INC/Fifo.c", "");
    list_file("<File><FilePath>..\\inc\\FIFO.C</FilePath></File>");
    fixture_edit("Lab/Lab.uvprojx", ".\\os.c", "C:\\Users\\Jos\xE9\\Lab3\\OS.c");
    EXPECT("Lab", NULL, "file: Fifo.c", "file: os.c");
    copy_file("Lab/Lab.c", "Lab/Src/Lab.c");
    assert_int_equal(remove("Lab/Lab.c"), 0);
    EXPECT("Lab", NULL, "Lab/Src/Lab.c", "!error");
}

TEST(a_missing_file_of_the_students_is_an_error)
{
    fixture_copy_lab();
    assert_int_equal(remove("Lab/os.c"), 0);
    EXPECT("Lab", NULL, "error: Lab/Lab.uvprojx: lists os.c, which is missing");
}

TEST(a_damaged_project_file_is_refused_at_its_line)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.uvprojx", "</Device>", "</Devise>");
    EXPECT("Lab", NULL, "error: Lab/Lab.uvprojx:7: not a Keil project");
    scratch_write("Lab/Lab.uvprojx", "");
    EXPECT("Lab", NULL, "error: Lab/Lab.uvprojx:1: not a Keil project");
}

TEST(another_chip_is_refused_by_name)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.uvprojx", "TM4C123GH6PM", "STM32F407VG");
    EXPECT("Lab", NULL, "error: ", "STM32F407VG");
}

TEST(an_msp432_lab_runs_until_it_touches_that_chip)
{
    fixture_copy_lab();
    scratch_write("inc/Profile.h", "the other board's pins");
    fixture_edit("Lab/Lab.uvprojx", "TM4C123GH6PM", "MSP432P401R");
    EXPECT("Lab", NULL, "note: made for the MSP432P401R", "#include <Profile.h>", "!other board");
    fixture_edit("Lab/os.c", "CortexM.h", "../inc/msp432p401r.h");
    EXPECT("Lab", NULL, "!error");
    fixture_edit("Lab/os.c", "#define THREADS ",
                 "void Arm(void) { P5->IE = 2; }\n#define THREADS ");
    EXPECT("Lab", NULL, "os.c:7: uses the MSP432's registers");
}

TEST(a_folder_of_projects_lists_them)
{
    fixture_copy_lab();
    EXPECT(".", NULL, "file: os.c", "!error");
    scratch_write("Other/Makefile", "");
    scratch_write("Other/part.c", "void Part(void) {}\n");
    EXPECT(".", NULL, "note: built from the project in Lab", "!error"); /* the other is a library */
    scratch_write("Other/part.c", "int main(void) {}\n");
    EXPECT(".", NULL, "error: .: holds no Keil or CCS project", "inside it:\n  Lab\n  Other");
}

TEST(the_students_headers_come_before_ours)
{
    fixture_copy_lab();
    EXPECT("Lab", NULL, "!read: bsp.h", "!read: TExaS.h");
    scratch_write("inc/bsp.h", "");
    scratch_write("Lab/TExaS.h", "");
    EXPECT("Lab", NULL, "/inc/bsp.h\"", "/Lab/TExaS.h\"", "!<BSP.h>");
}

TEST(headers_of_one_name_stay_apart_and_may_include_each_other)
{
    scratch_write("p/main.c", "#include \"a/x.h\"\n#include \"b\\x.h\"\nint main(void) {}");
    scratch_write("p/a/x.h", "#include \"../B/x.h\"");
    scratch_write("p/b/x.h", "#include \"../a/x.h\"");
    EXPECT("p", NULL, "#include \"x.h\"\n#include \"x_2.h\"\n", "!x_3.h");
}

TEST(a_support_file_with_a_new_function_is_kept)
{
    fixture_copy_lab();
    write_board_support("inc/BSP.c", "void BSP_Beep(void) {}");
    EXPECT("Lab", NULL, "!file: BSP.c");
    fixture_edit("Lab/Lab.c", "Spins++", "BSP_Beep()");
    EXPECT("Lab", NULL, "file: BSP.c", "has no BSP_Beep: ../inc/BSP.c");
}

TEST(a_support_file_with_a_new_handler_or_variable_is_kept)
{
    fixture_copy_lab();
    write_board_support("inc/BSP.c", "int Ticks;");
    EXPECT("Lab", NULL, "!file: BSP.c");
    fixture_edit("Lab/os.h", "void OS_Init", "extern int Ticks;\nvoid OS_Init");
    EXPECT("Lab", NULL, "file: BSP.c", "has no Ticks");
    write_board_support("inc/BSP.c", "void GPIOPortD_Handler(void) {}");
    EXPECT("Lab", NULL, "file: BSP.c", "has no GPIOPortD_Handler");
}

TEST(a_support_file_with_an_edit_that_the_program_reaches_is_kept)
{
    fixture_copy_lab();
    write_board_support("inc/BSP.c", "int BSP_Button1_Input(void) { return 0; }");
    EXPECT("Lab", NULL, "file: BSP.c", "has another BSP_Button1_Input: ../inc/BSP.c");
    scratch_write("inc/BSP.c", "void BSP_ledOn(void) {}"); /* another's file of that name */
    EXPECT("Lab", NULL, "file: BSP.c", "!own: ../inc/BSP.c");
}

TEST(a_labs_vector_table_runs_if_it_leads_elsewhere_than_ours)
{
    fixture_copy_lab();
    list_file("<File><FilePath>boot.s</FilePath></File>");
    scratch_write("Lab/boot.s", " AREA RESET, DATA\n DCD 0\n DCD Reset_Handler\n DCD NMI_Handler\n"
                                " DCD Idle_\nReset_Handler B __main\n");
    EXPECT("Lab", NULL, "own: boot.s", "!firmware:");
    fixture_edit("Lab/boot.s", "Idle_", "Idle");
    EXPECT("Lab", NULL, "file: boot.s", "has its own startup code");
}

TEST(profile_pins_that_were_moved_keep_their_own_set_up)
{
    fixture_copy_lab();
    scratch_write("inc/Profile.c", "void Profile_Init(void) {}");
    fixture_edit("Lab/Lab.c", "Profile_Init()", "0");
    char *path = resource_path("firmware/bsp/Profile.h");
    char *header = scratch_read(path);
    scratch_write("inc/Profile.h", header);
    EXPECT("Lab", NULL, "!file: Profile.c");
    fixture_edit("inc/Profile.h", "0x40024008", "0x40005008");
    EXPECT("Lab", NULL, "file: Profile.c", "has other pins");
    free(header);
    free(path);
}

TEST(a_missing_switch_is_supplied_and_pointed_out)
{
    fixture_copy_lab();
    assert_int_equal(remove("Lab/osasm.s"), 0);
    EXPECT("Lab", NULL, "not found: osasm.s", "so the standard switch stands in");
    assert_int_equal(remove("Lab/Lab.uvprojx"), 0);
    EXPECT("Lab", NULL, "so the standard switch stands in");
    fixture_copy_lab();
    EXPECT("Lab", NULL, "!stands in");
    fixture_edit("Lab/osasm.s", "EXPORT  SysTick_Handler", "");
    EXPECT("Lab", NULL, "it is not exported", "!stands in");
}

TEST(what_the_switch_needs_must_not_be_static)
{
    fixture_copy_lab();
    fixture_edit("Lab/os.c", "struct tcb *RunPt", "static struct tcb *RunPt");
    EXPECT("Lab", NULL, "Lab/os.c:20: RunPt is static, so osasm.s cannot use it");
    fixture_copy_lab();
    fixture_edit("Lab/os.c", "void Scheduler", "static void Scheduler");
    EXPECT("Lab", NULL, "Scheduler is static");
    fixture_edit("Lab/os.h", "void OS_Init", "void Scheduler(void);\nvoid OS_Init");
    EXPECT("Lab", NULL, "!error");
}

TEST(a_main_that_the_preprocessor_makes_is_left_to_it)
{
    scratch_write("p/a.c", "#define step2 main\nint step2(void) {}");
    EXPECT("p", NULL, "!error");
    scratch_write("p/a.c", "#if A\nint main(void)\n#else\nint main_a(void)\n#endif\n{}");
    EXPECT("p", NULL, "!error");
}

TEST(a_wrong_entry_lists_the_candidates)
{
    fixture_copy_lab();
    fixture_edit(
        "Lab/Lab.c", "void Idle(void)",
        "#if 0\nint main_old(void) {\n#endif\n/* int main_step9(void) {} */ void Idle(void)");
    EXPECT("Lab", "main_step2", "no function \"main_step2\"", "did you mean \"main_step1\"?",
           "\n  main  ", "\n  main_step1       Lab.c:", "!main_old", "!main_step9", "!Plotter",
           "If it was renamed to main");
}

TEST(a_lab_with_no_main_lists_the_candidates)
{
    fixture_copy_lab();
    fixture_edit("Lab/Lab.c", "int main(", "int main_real(");
    EXPECT("Lab", NULL, "no function \"main\"", "--entry", "main_real");
}

TEST(utf16_and_a_dos_end_mark_are_read)
{
    static const char text[] = "\xFF\xFEm\0a\0i\0n\0(\0)\0{\0\r\0\n\0}\0\x1A\0";
    scratch_write_bytes("p/main.c", text, sizeof text - 1);
    EXPECT("p", NULL, "main.c\"\nmain(){\n}\n");
}

TEST(of_two_project_files_the_one_whose_files_are_there_is_taken)
{
    fixture_copy_lab();
    copy_file("Lab/Lab.uvprojx", "Lab/Week.uvprojx");
    fixture_edit("Lab/Lab.uvprojx", ".\\os.c", ".\\gone.c");
    EXPECT("Lab", NULL, "file: os.c", "!error");
}

TEST(a_renamed_switch_is_judged_and_not_passed_over)
{
    fixture_copy_lab();
    assert_int_equal(rename("Lab/osasm.s", "Lab/switch.s"), 0);
    EXPECT("Lab", NULL, "taken for osasm.s, which is missing: switch.s", "!stands in");
}

TEST(loose_sources_are_found_in_src_of_any_case)
{
    scratch_write("p/Src/main.c", "int main(void) {}");
    EXPECT("p", NULL, "file: main.c");
}

TEST(a_file_that_gcc_can_take_is_compiled_where_it_lies)
{
    scratch_write("p/main.c", "#include \"sizes.h\"\r\nchar bytes[4];\r\nint main(void) {}");
    scratch_write("p/sizes.h",
                  "const int n = 4;\n#define JOIN(a, b) a ## b\ninline void f(void) {}");
    EXPECT("p", NULL, "/p/main.c\n", "read: sizes.h", "!text: ");
}

TEST(a_startup_file_is_known_by_its_contents_and_not_by_its_name)
{
    scratch_write("p/main.c", "int main(void) {}");
    scratch_write("p/startup_tune.c", "void Play(void) {}");
    scratch_write("p/system_tm4c_log.c", "void Log(void) {}");
    scratch_write("p/boot.s", " AREA RESET, CODE\nReset_Handler BL SystemInit\n B __main\n");
    EXPECT("p", NULL, "file: startup_tune.c", "file: system_tm4c_log.c", "file: boot.s",
           "firmware: boot.s: the program has its own startup code");
}

TEST(a_file_whose_functions_may_coexist_with_anothers_is_no_copy_of_it)
{
    scratch_write("p/main.c", "int main(void) {}");
    scratch_write("p/led.c", "__attribute__((weak)) void Hook(void) {}\n"
                             "#ifndef FAST\nvoid Blink(void) {}\n#endif");
    scratch_write("p/led_fast.c", "void Hook(void) {}\nvoid Blink(void) {}");
    EXPECT("p", NULL, "file: led.c", "file: led_fast.c", "!left out");
}

TEST(every_kind_of_line_end_counts_as_one_line)
{
    static const char *const ends[] = {"\n", "\r\n", "\r", "\r\r\n"};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        scratch_write("p/a.c", "\n\nint x;\n\n\nint main_a(void) {}\n");
        fixture_edit("p/a.c", "\n", ends[i]);
        EXPECT("p", NULL, "a.c:6");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_project_file_decides_what_is_built),
        SCRATCH_TEST(without_a_project_file_all_c_files_are_built),
        SCRATCH_TEST(without_a_project_file_spare_files_are_left_out),
        SCRATCH_TEST(compiler_options_become_flags),
        SCRATCH_TEST(listed_files_are_found_in_any_case_and_after_a_move),
        SCRATCH_TEST(a_missing_file_of_the_students_is_an_error),
        SCRATCH_TEST(a_damaged_project_file_is_refused_at_its_line),
        SCRATCH_TEST(another_chip_is_refused_by_name),
        SCRATCH_TEST(an_msp432_lab_runs_until_it_touches_that_chip),
        SCRATCH_TEST(a_folder_of_projects_lists_them),
        SCRATCH_TEST(the_students_headers_come_before_ours),
        SCRATCH_TEST(headers_of_one_name_stay_apart_and_may_include_each_other),
        SCRATCH_TEST(a_support_file_with_a_new_function_is_kept),
        SCRATCH_TEST(a_support_file_with_a_new_handler_or_variable_is_kept),
        SCRATCH_TEST(profile_pins_that_were_moved_keep_their_own_set_up),
        SCRATCH_TEST(a_missing_switch_is_supplied_and_pointed_out),
        SCRATCH_TEST(what_the_switch_needs_must_not_be_static),
        SCRATCH_TEST(a_main_that_the_preprocessor_makes_is_left_to_it),
        SCRATCH_TEST(a_wrong_entry_lists_the_candidates),
        SCRATCH_TEST(a_lab_with_no_main_lists_the_candidates),
        SCRATCH_TEST(utf16_and_a_dos_end_mark_are_read),
        SCRATCH_TEST(of_two_project_files_the_one_whose_files_are_there_is_taken),
        SCRATCH_TEST(a_renamed_switch_is_judged_and_not_passed_over),
        SCRATCH_TEST(loose_sources_are_found_in_src_of_any_case),
        SCRATCH_TEST(a_file_that_gcc_can_take_is_compiled_where_it_lies),
        SCRATCH_TEST(a_startup_file_is_known_by_its_contents_and_not_by_its_name),
        SCRATCH_TEST(a_file_whose_functions_may_coexist_with_anothers_is_no_copy_of_it),
        SCRATCH_TEST(every_kind_of_line_end_counts_as_one_line),
        SCRATCH_TEST(a_support_file_with_an_edit_that_the_program_reaches_is_kept),
        SCRATCH_TEST(a_labs_vector_table_runs_if_it_leads_elsewhere_than_ours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

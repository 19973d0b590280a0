/* What users' C meets on its way into a run: errors, the board's types, and our libraries. */
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"native", "firmware"};

#define RUN_MAIN(status, engine)                                                                   \
    REPORT(status, "run", "main.c", "--duration", "1ms", "--set", "watch=[\"Result\"]",            \
           "--engine", engine)

static void assert_result(const char *source, double expected)
{
    scratch_write("main.c", source);
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = RUN_MAIN(0, engines[i]);
        assert_string_not_equal(json_string(report, "timing"), "estimated");
        assert_between(json_number(report, "variables.Result"), expected, expected);
        cJSON_Delete(report);
    }
}

TEST(a_compile_error_names_the_users_file_and_line)
{
    scratch_write("src/main.c", "#include \"mine.h\"\nint main(void) { return 0; }\n");
    scratch_write("src/mine.h", "\n\nint broken = ;\n");
    REFUSED("\nsrc/mine.h:3:14: error", "run", "src/main.c");
}

TEST(a_link_error_does_too)
{
    scratch_write("a.c", "void Missing(void);\nint main(void)\n{ Missing(); }\nint Twin = 1;\n");
    REFUSED("a.c:3: undefined reference to `Missing'", "run", "a.c");
    scratch_write("b.c", "void Missing(void) {}\nint Twin = 2;\n");
    scratch_write("s.json", "{\"sources\": [\"a.c\", \"b.c\"]}");
    REFUSED("multiple definition of `Twin'", "run", "s.json");
}

TEST(a_call_of_nothing_is_blamed_on_its_step)
{
    scratch_write("a.c", "void Other(void) {}\n");
    scratch_write("s.json", "{\"sources\": [\"a.c\"], \"threads\": [{\"name\": \"t\",\n"
                            "\"loop\": [{\"call\": \"Missing\"}]}]}");
    REFUSED("s.json:2:", "run", "s.json");
    scratch_write("a.c", "void Mising(void) {}\n");
    REFUSED("did you mean \"Mising\"?", "run", "s.json");
}

TEST(a_variable_that_the_scenario_has_too_gets_advice)
{
    scratch_write("a.c", "unsigned jobs = 1;\n");
    scratch_write("s.json", "{\"sources\": [\"a.c\"], \"threads\": [{\"name\": \"t\",\n"
                            "\"loop\": [{\"count\": \"jobs\"}]}]}");
    REFUSED("the scenario defines \"jobs\"; #include \"scenario.h\"", "run", "s.json");
}

TEST(a_program_for_the_board_alone_is_sent_to_the_firmware_engine)
{
    scratch_write("main.c", "int main(void) { return __builtin_arm_qadd(1, 2); }\n");
    REFUSED("use --engine firmware", "run", "main.c", "--engine", "native");
    cJSON *report = REPORT(0, "run", "main.c", "--duration", "1ms");
    assert_string_equal(json_string(report, "engine"), "firmware");
    cJSON_Delete(report);
}

TEST(a_warning_is_shown_on_every_run)
{
    scratch_write("main.c", "#warning mind the gap\nint main(void) {}\n");
    for (int i = 0; i < 2; i++) {
        struct process process = TICKLAB("run", "main.c", "--duration", "1ms");
        assert_status(&process, 0);
        assert_contains(process.err.bytes, "main.c:1:2: warning: #warning mind the gap");
        process_free(&process);
    }
}

TEST(entry_replaces_main_and_a_wrong_one_lists_the_candidates)
{
    scratch_write("main.c", "int Result;\nint main(void) { Result = 1; }\n"
                            "int main_step2(void) { Result = 2; return 0; }\n");
    cJSON *report = REPORT(0, "run", "main.c", "--entry", "main_step2", "--duration", "1ms",
                           "--set", "watch=[\"Result\"]");
    assert_int_equal(json_number(report, "variables.Result"), 2);
    cJSON_Delete(report);
    REFUSED("one of: main_step2", "run", "main.c", "--entry", "main_step9");
    scratch_write("main.c", "void helper(void) {}\n");
    REFUSED("no function \"main\"", "run", "main.c");
}

TEST(long_has_32_bits_on_both_engines)
{
    assert_result(
        "#include <limits.h>\n#include <stdio.h>\n#include <string.h>\n"
        "#define WORD unsigned long int\nint Result;\nint main(void) {\n"
        "  volatile WORD top = ~0UL; long minus = -5; char text[16];\n"
        "  snprintf(text, sizeof text, \"%ld\", minus);\n"
        "  Result = (top + 1 == 0) + (sizeof(long) == 4) + (sizeof 1L == 4) +\n"
        "    (sizeof(long long) == 8) + (LONG_MAX == 2147483647) + !strcmp(text, \"-5\");\n"
        "}\n",
        6);
}

/* BSP_Clock_InitFastest is ours, and shares its file with the function that is replaced. */
TEST(the_programs_definitions_win_over_ours)
{
    assert_result("#include \"BSP.h\"\nint Result;\n"
                  "uint32_t BSP_Clock_GetFreq(void) { return 7; }\n"
                  "int main(void) { BSP_Clock_InitFastest(); Result = BSP_Clock_GetFreq(); }\n",
                  7);
}

TEST(an_unused_function_may_need_what_nobody_defines)
{
    assert_result("void Gone(void);\nextern int Lost;\nint Result;\n"
                  "void Unused(void) { Lost++; Gone(); }\nint main(void) { Result = 3; }\n",
                  3);
}

TEST(a_watched_variable_stays_although_nothing_uses_it)
{
    assert_result("int Result = 9;\nint main(void) {}\n", 9);
}

TEST(without_an_arm_compiler_costs_are_estimated)
{
    scratch_write("main.c", "int main(void) {}\n");
    const char *const *environment = WORDS("TICKLAB_ARM_CC=no-such-compiler");
    struct process process = program_run((struct process){
        .argv = WORDS("run", "main.c", "--json", "--duration", "1ms"), .environment = environment});
    assert_status(&process, 0);
    assert_contains(process.out.bytes, "\"estimated\"");
    assert_contains(process.err.bytes, "gcc-arm-none-eabi");
    process_free(&process);

    process = program_run((struct process){.argv = WORDS("run", "main.c", "--engine", "firmware"),
                                           .environment = environment});
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "gcc-arm-none-eabi");
    process_free(&process);
}

static void assert_refused_with(const char *setting, const char *engine, const char *message)
{
    struct process process = program_run((struct process){
        .argv = WORDS("run", "main.c", "--engine", engine), .environment = WORDS(setting)});
    assert_status(&process, 2);
    assert_contains(process.err.bytes, message);
    process_free(&process);
}

TEST(a_compiler_that_cannot_serve_is_named_with_the_reason)
{
    scratch_write("main.c", "int main(void) {}\n");
    scratch_write_executable("clang", "#!/bin/sh\necho '#define __clang__ 1'; test \"$1\" = -E\n");
    scratch_write_executable("old", "#!/bin/sh\necho '#define __GNUC__ 9'; test \"$1\" = -E\n");
    assert_refused_with("TICKLAB_CC=./clang", "native", "is clang; the native engine needs gcc");
    assert_refused_with("TICKLAB_CC=./old", "native", "is not gcc 11 or later");
    assert_refused_with("TICKLAB_CC=arm-none-eabi-gcc", "native", "does not compile for x86-64");
    assert_refused_with("TICKLAB_CC=missing", "native", "without missing; install gcc");
    assert_refused_with("TICKLAB_ARM_CC=gcc", "firmware", "is not a gcc for the Cortex-M4");
}

TEST(a_program_for_the_host_alone_is_estimated_too)
{
    scratch_write("main.c", "#ifdef __arm__\n#error host only\n#endif\nint main(void) {}\n");
    struct process process = TICKLAB("run", "main.c", "--json", "--duration", "1ms");
    assert_status(&process, 0);
    assert_contains(process.out.bytes, "\"estimated\"");
    assert_contains(process.err.bytes, "main.c:2:2: error: #error host only");
    process_free(&process);
}

TEST(a_program_too_large_for_the_chip_is_refused)
{
    scratch_write("main.c", "volatile char Big[40000];\nint main(void) { return Big[1]; }\n");
    REFUSED("more than the 32 KiB of RAM", "run", "main.c");
    scratch_write("main.c", "const char Big[300000] = {1};\nvolatile int At;\n"
                            "int main(void) { return Big[At]; }\n");
    REFUSED("more than the 256 KiB of flash", "firmware", "main.c", "-o", "out");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_compile_error_names_the_users_file_and_line),
        SCRATCH_TEST(a_link_error_does_too),
        SCRATCH_TEST(a_call_of_nothing_is_blamed_on_its_step),
        SCRATCH_TEST(a_variable_that_the_scenario_has_too_gets_advice),
        SCRATCH_TEST(a_program_for_the_board_alone_is_sent_to_the_firmware_engine),
        SCRATCH_TEST(a_warning_is_shown_on_every_run),
        SCRATCH_TEST(entry_replaces_main_and_a_wrong_one_lists_the_candidates),
        SCRATCH_TEST(long_has_32_bits_on_both_engines),
        SCRATCH_TEST(the_programs_definitions_win_over_ours),
        SCRATCH_TEST(an_unused_function_may_need_what_nobody_defines),
        SCRATCH_TEST(a_watched_variable_stays_although_nothing_uses_it),
        SCRATCH_TEST(without_an_arm_compiler_costs_are_estimated),
        SCRATCH_TEST(a_compiler_that_cannot_serve_is_named_with_the_reason),
        SCRATCH_TEST(a_program_for_the_host_alone_is_estimated_too),
        SCRATCH_TEST(a_program_too_large_for_the_chip_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

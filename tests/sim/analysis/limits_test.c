/* A check looks at everything, or says that it could not. */
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

static cJSON *run(int status, const char *setting)
{
    return REPORT(status, "run", "s.json", "--set", setting);
}

static void write_program(const char *text)
{
    scratch_write("s.json", "{\"sources\": [\"p.c\"], \"duration\": \"2ms\"}");
    scratch_write("p.c", text);
}

TEST(an_expectation_searches_uart_text_that_the_report_leaves_out)
{
    scratch_write("p.c", "#include \"BSP.h\"\n#include \"UART0.h\"\n"
                         "#define AT(address) (*(volatile uint32_t *)(address))\n"
                         "int main(void) {\n  BSP_Clock_InitFastest(); UART0_Init();\n"
                         "  AT(0x4000C024) = 1; AT(0x4000C028) = 0; AT(0x4000C02C) = 0x70;\n"
                         "  for (int i = 0; i < 1 << 20; i++) UART0_OutChar('.');\n"
                         "  UART0_OutString(\"late\");\n}\n");
    cJSON *report = REPORT(1, "run", "p.c", "--duration", "10s", "--set",
                           "expect={\"uart\": [{\"lacks\": \"late\"}, {\"contains\": \".late\"}]}");
    assert_int_equal(json_number(report, "uart_bytes"), (1 << 20) + 4);
    assert_int_equal(strlen(json_string(report, "uart")), 1 << 20);
    assert_false(json_bool(report, "expectations.0.passed"));
    assert_true(json_bool(report, "expectations.1.passed"));
    cJSON_Delete(report);
}

TEST(integers_of_64_bits_are_compared_to_the_last_digit)
{
    write_program("volatile unsigned long long Big = -2ULL, Next = -1ULL;\n"
                  "volatile long long Low = -9007199254740993;\n"
                  "int main(void) { return Big + Next + Low == 0; }\n");
    cJSON_Delete(run(0,
                     "expect={\"variables.Big\": 18446744073709551614,"
                     " \"variables.Low\": {\"min\": -9007199254740993, \"max\": -9007199254740993},"
                     " \"variables.Next\": {\"same_as\": \"variables.Big\", \"within\": 1}}"));
    cJSON *report = run(1, "expect={\"variables.Big\": 18446744073709551615,"
                           " \"variables.Low\": {\"min\": -9007199254740992},"
                           " \"variables.Next\": {\"same_as\": \"variables.Big\"}}");
    for (const cJSON *each = json_at(report, "expectations")->child; each; each = each->next) {
        assert_false(json_bool(each, "passed"));
    }
    assert_string_equal(json_string(report, "expectations.0.expected"), "18446744073709551615");
    cJSON_Delete(report);
}

TEST(statics_of_one_name_must_be_named_with_their_files)
{
    scratch_write("left/part.c", "static volatile int Level;\nvoid Left(void) { Level = 3; }\n");
    scratch_write("right.c", "static volatile int Level;\nvoid Left(void);\n"
                             "int main(void) { Left(); Level = 4; }\n");
    scratch_write("s.json", "{\"sources\": [\"left/part.c\", \"right.c\"], \"duration\": \"1ms\"}");
    REFUSED("\"part.c:Level\"", "run", "s.json", "--set", "expect={\"variables.Level\": 3}");
    REFUSED("\"right.c:Level\"", "run", "s.json", "--set", "watch=[\"Level\"]");
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON_Delete(
            REPORT(0, "run", "s.json", "--engine", engines[i], "--set", "watch=[\"right.c:Level\"]",
                   "--set",
                   "expect={\"variables.left/part.c:Level\": 3, \"variables.right.c:Level\": 4}"));
    }
}

TEST(what_a_project_lacks_fails_its_expectation_with_a_report)
{
    scratch_write("lab/main.c", "volatile int Answr;\nint main(void) { Answr = 42; }\n");
    scratch_write("s.json",
                  "{\"project\": \"lab\", \"duration\": \"1ms\", \"watch\": [\"Answer\"]}");
    cJSON *report = run(1, "expect={\"variables.Answer\": 42, \"threads.Worker.runs\": 0}");
    assert_true(cJSON_IsNull(json_at(report, "expectations.0.actual")));
    assert_contains(json_string(report, "expectations.0.note"), "did you mean \"Answr\"");
    assert_false(json_bool(report, "expectations.1.passed"));
    assert_contains(json_string(report, "unchecked.0"), "\"Answer\" is not watched");
    cJSON_Delete(report);
    REFUSED("Answer", "run", "lab/main.c", "--set", "expect={\"variables.Answer\": 42}");
}

TEST(a_limit_that_is_reached_is_listed_as_unchecked)
{
    write_program(
        "#include \"os.h\"\nint32_t Many[1100];\n"
        "int main(void) { for (int i = 0; i < N; i++) OS_InitSemaphore(&Many[i], 1); }\n");
    cJSON *report = REPORT(0, "run", "s.json", "--duration", "20ms", "--set", "define.N=1100");
    assert_contains(json_string(report, "unchecked.0"), "beyond the first 1023");
    cJSON_Delete(report);
    cJSON_Delete(REPORT(0, "run", "s.json", "--set", "define.N=10", "--set",
                        "expect={\"unchecked.count\": 0}"));
}

TEST(a_priority_that_looks_like_a_stack_size_gets_a_warning)
{
    write_program(
        "#include \"os.h\"\nvoid Task(void) { for (;;) OS_Suspend(); }\nint main(void) {\n"
        "  OS_Init(); OS_AddThread(Task, 255); OS_AddThread(Task, 512, 1000);\n"
        "  OS_AddThread(Task, 512);\n  OS_Launch(8000);\n}\n");
    cJSON *report = run(0, "expect={\"findings.count\": 1, \"findings.0.count\": 1}");
    assert_contains(json_string(report, "findings.0.message"), "512 as the priority");
    assert_string_equal(json_string(report, "findings.0.where"), "p.c:5");
    cJSON_Delete(report);
}

TEST(a_pointer_and_the_upper_half_of_a_long_integer_have_lanes)
{
    write_program("int Target, *volatile Pointer;\nvolatile unsigned long long Wide;\n"
                  "int main(void) { Pointer = &Target; Wide = 1ULL << 34; }\n");
    cJSON_Delete(
        REPORT(0, "run", "s.json", "--set", "watch=[\"Pointer\", \"Wide\"]", "--vcd", "t.vcd"));
    char *vcd = scratch_read("t.vcd");
    assert_contains(vcd, " Pointer[29] "); /* RAM starts at 0x20000000 */
    assert_contains(vcd, " Wide_high[2] ");
    free(vcd);
}

TEST(lanes_of_one_name_stay_apart_in_exported_files)
{
    scratch_write(
        "s.json",
        "{\"duration\": \"1ms\", \"semaphores\": {\"x\": 0}, \"fifos\": {\"x\": {\"size\": 4}},"
        " \"threads\": [{\"name\": \"t\", \"once\": [{\"count\": \"x\"}, {\"signal\": \"x\"}, "
        "{\"put\": \"x\"}]}]}");
    cJSON_Delete(REPORT(0, "run", "s.json", "--vcd", "t.vcd", "--perfetto", "t.json"));
    char *vcd = scratch_read("t.vcd");
    char *perfetto = scratch_read("t.json");
    assert_contains(vcd, " x[0] ");
    assert_contains(vcd, " x_semaphore[0] ");
    assert_contains(vcd, " x_FIFO[0] ");
    assert_contains(perfetto, "\"x_semaphore\"");
    assert_contains(perfetto, "\"x_FIFO\"");
    free(perfetto);
    free(vcd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_expectation_searches_uart_text_that_the_report_leaves_out),
        SCRATCH_TEST(integers_of_64_bits_are_compared_to_the_last_digit),
        SCRATCH_TEST(statics_of_one_name_must_be_named_with_their_files),
        SCRATCH_TEST(what_a_project_lacks_fails_its_expectation_with_a_report),
        SCRATCH_TEST(a_limit_that_is_reached_is_listed_as_unchecked),
        SCRATCH_TEST(a_priority_that_looks_like_a_stack_size_gets_a_warning),
        SCRATCH_TEST(a_pointer_and_the_upper_half_of_a_long_integer_have_lanes),
        SCRATCH_TEST(lanes_of_one_name_stay_apart_in_exported_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

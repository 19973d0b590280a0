/* What the image does between reset and main, and the names of its interrupts. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

TEST(every_section_with_contents_is_initialised_and_lies_below_the_heap)
{
    scratch_write(
        "own.c",
        "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
        "#define IN(name) __attribute__((section(name), used))\n"
        "IN(\".tag\") volatile char Tag = 'x';\n"
        "IN(\".tuning\") __attribute__((aligned(256))) volatile int Gain = 1234;\n"
        "IN(\".limits\") const int Limit[2] = {7, 8};\n"
        "IN(\"commands\") volatile short First = 5;\n"
        "IN(\".noinit\") volatile int Kept;\n"
        "IN(\".fast\") int Twice(int n) { return 2 * n; }\n"
        "extern volatile short __start_commands[], __stop_commands[];\n"
        "int main(void) {\n"
        "    memset(malloc(600), 0xEE, 600);\n"
        "    Kept = 1;\n"
        "    printf(\"%c %d %d %d %d\", Tag, Gain, Twice(Limit[Kept]), __start_commands[0],\n"
        "           (int)(__stop_commands - __start_commands));\n"
        "}\n");
    cJSON *report = REPORT(0, "run", "own.c", "--engine", "firmware", "--duration", "5ms");
    assert_string_equal(json_string(report, "uart"), "x 1234 16 5 1");
    cJSON_Delete(report);
}

/* Builds the clock driver with `status` stuck at 0. BSP_Halt lights the red LED. */
static void check_halts_without(const char *status, const char *message)
{
    char *source =
        string_format("#include \"chip.h\"\n"
                      "volatile uint32_t Stuck;\n#undef %s\n#define %s Stuck\n"
                      "#include \"clock.c\"\n"
                      "int main(void) { BSP_Clock_InitFastest(); BSP_Halt(\"past\"); }\n",
                      status, status);
    scratch_write("dead.c", source);
    cJSON *report = REPORT(1, "run", "dead.c", "--duration", "1s");
    assert_contains(json_string(json_finding(report, "panic"), "message"), message);
    cJSON_Delete(report);
    free(source);
}

TEST(a_dead_crystal_or_pll_halts)
{
    check_halts_without("SYSCTL_RIS", "the crystal did not start");
    check_halts_without("SYSCTL_PLLSTAT", "the PLL did not lock");
}

TEST(an_interrupt_has_its_name_and_expect_also_takes_its_number)
{
    scratch_write("pend.c", "#include \"registers.h\"\n"
                            "void ADC1Seq2_Handler(void) {}\n"
                            "int main(void) { NVIC_ENABLE(50) = 1 << 18; "
                            "REGISTER(0xE000EF00) = 50; }\n");
    scratch_write("pend.json", "{\"sources\": [\"pend.c\"], \"duration\": \"1ms\", \"expect\": {"
                               "\"interrupts.IRQ50.count\": 1, \"interrupts.IRQ61.count\": 0}}");
    cJSON *report = REPORT(0, "run", "pend.json");
    assert_int_equal(json_number(report, "interrupts.ADC1Seq2.count"), 1);
    assert_int_equal(json_number(report, "interrupts.UART5.count"), 0);
    cJSON_Delete(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_section_with_contents_is_initialised_and_lies_below_the_heap),
        SCRATCH_TEST(a_dead_crystal_or_pll_halts),
        SCRATCH_TEST(an_interrupt_has_its_name_and_expect_also_takes_its_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

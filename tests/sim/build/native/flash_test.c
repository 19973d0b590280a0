/* board.flash, on both engines. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"native", "firmware"};

/* Each lap has branches, calls, literals, a table in flash, a string and soft float. */
static const char laps[] = "#include <stdint.h>\n#include \"BSP.h\"\n"
                           "#define REGISTER(address) (*(volatile uint32_t *)(address))\n"
                           "static const uint16_t Table[8] = {3, 1, 4, 1, 5, 9, 2, 6};\n"
                           "const char *Text = \"a string that lies in flash\";\n"
                           "volatile float Real = 1; volatile uint32_t Sum; uint32_t Slow, Fast;\n"
                           "uint32_t lap(void) {\n"
                           "    uint32_t start = REGISTER(0xE0001004);\n"
                           "    Real = 1;\n"
                           "    for (int i = 0; i < 40; i++) {\n"
                           "        Sum += Table[i % 8];\n"
                           "        for (const char *at = Text; *at; at++) Sum ^= *at;\n"
                           "        if (i & 1) Real = Real * 1.25f + i;\n"
                           "    }\n"
                           "    return REGISTER(0xE0001004) - start;\n"
                           "}\n"
                           "int main(void) {\n"
                           "    REGISTER(0xE000EDFC) = 1 << 24; REGISTER(0xE0001000) = 1;\n"
                           "    Slow = lap();\n"
                           "    BSP_Clock_InitFastest();\n"
                           "    Fast = lap();\n"
                           "}\n";

static cJSON *run(const char *engine, const char *flash, const char *watch)
{
    char *setting = string_format("board.flash=%s", flash);
    cJSON *report = REPORT(0, "run", "program.c", "--engine", engine, "--duration", "20ms", "--set",
                           setting, "--set", watch);
    assert_string_equal(json_string(report, "flash"), flash);
    free(setting);
    return report;
}

TEST(flash_waits_only_above_40_mhz_and_alike_on_both_engines)
{
    scratch_write("program.c", laps);
    double waits[2];
    for (size_t i = 0; i < 2; i++) {
        cJSON *ideal = run(engines[i], "ideal", "watch=[\"Slow\", \"Fast\"]");
        cJSON *real = run(engines[i], "launchpad", "watch=[\"Slow\", \"Fast\"]");
        double cycles = json_number(ideal, "variables.Slow");
        assert_between(json_number(ideal, "variables.Fast"), cycles, cycles);
        assert_between(json_number(real, "variables.Slow"), cycles, cycles);
        waits[i] = json_number(real, "variables.Fast") - cycles;
        cJSON_Delete(ideal);
        cJSON_Delete(real);
    }
    assert_true(waits[1] > 40 * 27 * 2); /* each character is a read and a branch */
    assert_between(waits[0], waits[1], waits[1]);
}

/* Port E is on the APB, and port F is moved to the AHB. */
static const char stores[] =
    "#include <stdint.h>\n"
    "#define REGISTER(address) (*(volatile uint32_t *)(address))\n"
    "uint32_t Apb, Ahb;\n"
    "uint32_t lap(volatile uint32_t *pin, uint32_t level) {\n"
    "    uint32_t start = REGISTER(0xE0001004);\n"
    "    *pin = level; *pin = level; *pin = level; *pin = level; *pin = level;\n"
    "    return REGISTER(0xE0001004) - start;\n"
    "}\n"
    "int main(void) {\n"
    "    REGISTER(0xE000EDFC) = 1 << 24; REGISTER(0xE0001000) = 1;\n"
    "    REGISTER(0x400FE06C) |= 0x20; REGISTER(0x400FE608) = 0x30;\n"
    "    while ((REGISTER(0x400FEA08) & 0x30) != 0x30) {}\n"
    "    Apb = lap(&REGISTER(0x40024004), 0);\n"
    "    Ahb = lap(&REGISTER(0x4005D008), 0);\n"
    "}\n";

TEST(a_store_through_the_apb_holds_up_the_next_for_two_cycles)
{
    scratch_write("program.c", stores);
    for (size_t i = 0; i < 2; i++) {
        cJSON *ideal = run(engines[i], "ideal", "watch=[\"Apb\", \"Ahb\"]");
        cJSON *real = run(engines[i], "launchpad", "watch=[\"Apb\", \"Ahb\"]");
        double cycles = json_number(ideal, "variables.Apb");
        assert_between(json_number(real, "variables.Ahb"), cycles, cycles);
        assert_between(json_number(real, "variables.Apb"), cycles + 4 * 2, cycles + 4 * 2);
        cJSON_Delete(ideal);
        cJSON_Delete(real);
    }
}

TEST(the_heading_says_which_flash)
{
    scratch_write("program.c", "int main(void) { return 0; }\n");
    const char *const cases[][2] = {
        {"board.flash=ideal", "; ideal flash"},
        {"board.flash=launchpad", "; LaunchPad flash"},
        {"board.flash_penalty=2", "; ideal flash with a penalty of 2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct process process =
            TICKLAB("run", "program.c", "--engine", "firmware", "--set", cases[i][0]);
        assert_contains(text_string(&process.out), cases[i][1]);
        process_free(&process);
    }
    REFUSED("launchpad", "run", "program.c", "--set", "board.flash=lanchpad");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(flash_waits_only_above_40_mhz_and_alike_on_both_engines),
        SCRATCH_TEST(a_store_through_the_apb_holds_up_the_next_for_two_cycles),
        SCRATCH_TEST(the_heading_says_which_flash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

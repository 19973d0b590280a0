/* Programs that lean on the board's behaviour where the host's differs. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* `warning` is the one kind of finding that the program must get, or null. */
static void check(const char *name, const char *warning)
{
    static const char *const ways[][2] = {
        {"native", "-Og"}, {"native", "-O0"}, {"firmware", "-Og"}};
    char *source = string_format(FOLDER "%s.c", name);
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        cJSON *report = REPORT(0, "run", source, "--duration", "20ms", "--set", "watch=[\"Done\"]",
                               "--engine", ways[i][0], ways[i][1]);
        assert_int_equal(json_number(report, "variables.Done"), 1);
        assert_int_equal(json_count(report, "findings") > 0, warning != NULL);
        assert_true(!warning || json_finding(report, warning));
        cJSON_Delete(report);
    }
    free(source);
}

TEST(empty_loops_take_time_and_are_interrupted)
{
    check("empty_loops", NULL);
}

TEST(an_interrupt_falls_between_a_load_and_its_store)
{
    check("lost_update", "data_race");
}

TEST(structures_that_calls_take_and_return_reach_registers_and_can_race)
{
    check("by_value", "data_race");
}

TEST(an_interrupt_falls_inside_a_copy)
{
    check("copies", NULL);
}

TEST(aliases_bit_fields_and_bytes_reach_registers)
{
    check("bit_band", NULL);
}

TEST(inline_assembly_masks_and_waits)
{
    check("special_registers", NULL);
}

TEST(an_interrupt_clears_the_exclusive_monitor)
{
    check("exclusive", NULL);
}

TEST(sleep_on_exit_keeps_main_from_running)
{
    check("sleep_on_exit", NULL);
}

TEST(division_gives_the_boards_results)
{
    check("arithmetic", "divide_by_zero");
}

TEST(address_zero_reads_as_flash)
{
    check("null_read", "null_access");
    check("null_string", "null_access");
}

TEST(sram_and_flash_are_reached_by_address)
{
    check("absolute_addresses", NULL);
}

TEST(longjmp_gives_stack_back)
{
    check("long_jumps", NULL);
}

TEST(a_switch_survives_an_interrupt_in_any_of_its_cycles)
{
    check("own_kernel", NULL);
}

TEST(other_inline_assembly_is_sent_to_the_firmware_engine)
{
    scratch_write("main.c", "int A = 1, B;\n"
                            "int main(void) { __asm__(\"mov %0, %1\" : \"=r\"(B) : \"r\"(A)); }\n");
    REFUSED("main.c:2: the native engine cannot run the inline assembly \"mov\"; use --engine "
            "firmware",
            "run", "main.c", "--engine", "native");
    cJSON *report = REPORT(0, "run", "main.c", "--set", "expect={\"variables.B\": 1}");
    assert_string_equal(json_string(report, "engine"), "firmware");
    cJSON_Delete(report);
}

/* A variable that is traced has every store seen, so no pass is skipped then. */
TEST(skipping_idle_passes_changes_no_result)
{
    static const char source[] = FOLDER "idle_counters.c";
    static const char watch[] = "watch=[\"Up\", \"Down\", \"Doubling\"]";
    static const char *const levels[] = {"-Og", "-O0"};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        cJSON *skipped = REPORT(0, "run", source, "--duration", "3ms", "--set", watch, levels[i]);
        cJSON *stepped = REPORT(0, "run", source, "--duration", "3ms", "--set", watch, levels[i],
                                "--vcd", "trace.vcd");
        assert_true(json_number(skipped, "variables.Up") > 1000);
        assert_true(cJSON_Compare(skipped, stepped, true));
        cJSON_Delete(skipped);
        cJSON_Delete(stepped);
    }
}

TEST(a_local_that_was_never_set_is_zero)
{
    scratch_write("main.c",
                  "#include \"CortexM.h\"\n"
                  "unsigned Junk = 1;\n"
                  "static unsigned Sum(void)\n"
                  "{\n"
                  "    volatile unsigned words[99];\n"
                  "    unsigned sum;\n"
                  "    for (int i; i < 99; i++) { sum |= words[i]; }\n"
                  "    return sum;\n"
                  "}\n"
                  "int main(void) { STRELOAD = 7; Junk = __GNUC__ >= 12 ? Sum() : 0; }\n");
    cJSON *report = REPORT(0, "run", "main.c", "-O0", "--set", "expect={\"variables.Junk\": 0}");
    cJSON_Delete(report);
}

TEST(estimated_costs_still_give_figure_3_2)
{
    struct process process =
        program_run((struct process){.argv = WORDS("run", "figure-3-2"),
                                     .environment = WORDS("TICKLAB_ARM_CC=no-such-compiler")});
    assert_status(&process, 0);
    assert_contains(process.out.bytes, "with estimated cycles");
    process_free(&process);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_loops_take_time_and_are_interrupted),
        cmocka_unit_test(an_interrupt_falls_between_a_load_and_its_store),
        cmocka_unit_test(structures_that_calls_take_and_return_reach_registers_and_can_race),
        cmocka_unit_test(an_interrupt_falls_inside_a_copy),
        cmocka_unit_test(aliases_bit_fields_and_bytes_reach_registers),
        cmocka_unit_test(inline_assembly_masks_and_waits),
        cmocka_unit_test(an_interrupt_clears_the_exclusive_monitor),
        cmocka_unit_test(sleep_on_exit_keeps_main_from_running),
        cmocka_unit_test(division_gives_the_boards_results),
        cmocka_unit_test(address_zero_reads_as_flash),
        cmocka_unit_test(sram_and_flash_are_reached_by_address),
        cmocka_unit_test(longjmp_gives_stack_back),
        cmocka_unit_test(a_switch_survives_an_interrupt_in_any_of_its_cycles),
        SCRATCH_TEST(skipping_idle_passes_changes_no_result),
        SCRATCH_TEST(a_local_that_was_never_set_is_zero),
        SCRATCH_TEST(other_inline_assembly_is_sent_to_the_firmware_engine),
        cmocka_unit_test(estimated_costs_still_give_figure_3_2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

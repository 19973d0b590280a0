/* Programs that the two compilers translate differently. The native engine must count the firmware
 * engine's cycles, or say that it could not. */
#include "sim/support/memory.h"
#include "sim/support/text.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* `source` defines workload(), which measure.c times. */
static void write_program(const char *source)
{
    scratch_write("work.c", source);
    scratch_write("work.json", "{\"sources\": [\"" FOLDER "/measure.c\", \"work.c\"],"
                               " \"duration\": \"100ms\", \"watch\": [\"Cycles\"]}");
}

static double cycles_on(const char *engine, const char *timing)
{
    cJSON *report = REPORT(0, "run", "work.json", "--engine", engine);
    assert_string_equal(json_string(report, "timing"), timing);
    double cycles = json_number(report, "variables.Cycles");
    cJSON_Delete(report);
    return cycles;
}

static void assert_same_cycles(void)
{
    double cycles = cycles_on("firmware", "instruction");
    assert_true(cycles > 0);
    assert_between(cycles_on("native", "arm"), cycles, cycles);
}

/* The linker leaves the line rows of `unused` at address 0, and they reach past `workload`. */
static void write_program_with_unused_function(void)
{
    struct text source = {0};
    text_append(&source, "volatile unsigned Sum, Zero;\n"
                         "unsigned workload(void) {\n"
                         "    for (unsigned i = 0; i < 50; i++)\n"
                         "        if (i % 3) Sum += i; else Sum ^= i << 4;\n"
                         "    Sum /= Zero;\n"
                         "    return Sum;\n"
                         "}\n"
                         "void unused(void) {\n");
    for (unsigned i = 0; i < 200; i++) {
        text_printf(&source, "    Sum += %u;\n", i);
    }
    text_append(&source, "}\n");
    write_program(text_string(&source));
    text_free(&source);
}

TEST(a_function_that_the_linker_drops_changes_no_cycle)
{
    write_program_with_unused_function();
    assert_same_cycles();
}

TEST(a_function_that_the_linker_drops_lends_its_lines_to_no_other)
{
    write_program_with_unused_function();
    struct process process = TICKLAB("firmware", "work.json", "-o", "image");
    assert_status(&process, 0);
    process_free(&process);
    cJSON *report = REPORT(0, "run", "image/firmware.elf", "--duration", "1ms");
    assert_string_equal(json_string(json_finding(report, "divide_by_zero"), "where"), "work.c:5");
    cJSON_Delete(report);
}

/* The ARM compiler sees that the first test always holds, and the host's does not. */
TEST(a_branch_that_only_one_compiler_decides_costs_what_the_board_runs)
{
    write_program("#include <stdint.h>\n"
                  "int16_t Level = 900; volatile int32_t Sum; volatile double Real = 3;\n"
                  "unsigned workload(void) {\n"
                  "    if ((int32_t)((uint64_t)Level >> 2) < 1900000000) {\n"
                  "        for (int i = 0; i < 9; i++) Sum += i;\n"
                  "        Sum = (int64_t)Sum * 77777 / (Level | 1);\n"
                  "    } else\n"
                  "        Sum = -1;\n"
                  "    for (int i = 0; i < 5; i++) Real = Real * 1.5 + i;\n"
                  "    return Sum;\n"
                  "}\n");
    assert_same_cycles();
}

TEST(each_operand_of_a_logical_operator_has_its_own_branch)
{
    write_program("volatile int Hits;\n"
                  "unsigned workload(void) {\n"
                  "    for (int i = 0; i < 60; i++) {\n"
                  "        int a = i % 7, b = i % 5;\n"
                  "        if (a == 1 || b == 3 || (a > 4 && b < 2)) Hits++;\n"
                  "    }\n"
                  "    return Hits;\n"
                  "}\n");
    assert_same_cycles();
}

TEST(arguments_cost_the_same_in_either_order)
{
    write_program("volatile double A = 3.7, B = 1e10; volatile int Flag;\n"
                  "static int square(int x) { return x * x; }\n"
                  "int sum(int a, int b, int c) { return a + b + c; }\n"
                  "unsigned workload(void) {\n"
                  "    return sum(B / A, Flag ? square(2) : square(3), A * A);\n"
                  "}\n");
    assert_same_cycles();
}

/* The board's addition takes longer if it must first exchange its operands. */
TEST(floats_are_added_and_multiplied_in_the_boards_order)
{
    write_program("#include <math.h>\n"
                  "double Total, Side = 7; float Gain = 1, Step = 300;\n"
                  "float scaled(int i) { return Step / i; }\n"
                  "unsigned workload(void) {\n"
                  "    for (int i = 1; i < 6; i++) {\n"
                  "        Total += cbrt(Side);\n"
                  "        Gain += scaled(i);\n"
                  "        Total = Total * Side + Total;\n"
                  "    }\n"
                  "    return Total + Gain;\n"
                  "}\n");
    assert_same_cycles();
}

TEST(a_packed_local_is_filled_in_aligned_words)
{
    write_program("struct __attribute__((packed)) record {\n"
                  "    char tag; unsigned count; short level; long long total; int low, high;\n"
                  "};\n"
                  "struct record *volatile Last;\n"
                  "unsigned workload(void) {\n"
                  "    struct record record = {1, 2, 3, 0x123456789A, 5, 6};\n"
                  "    Last = &record;\n"
                  "    return record.tag;\n"
                  "}\n");
    assert_same_cycles();
}

/* Nothing reads the table, so the host's compiler drops all of its 150 stores. */
TEST(stores_that_only_the_board_makes_are_counted)
{
    struct text source = {0};
    text_append(&source, "struct field { int a : 25; int b : 7; };\n"
                         "volatile int Count;\n"
                         "unsigned workload(void) {\n"
                         "    for (Count = 0; Count < 3; Count++) {\n");
    for (unsigned i = 0; i < 50; i++) {
        text_printf(&source, "        struct field f%u[2] = {{%u, 1}, {Count, 2}};\n", i, i);
    }
    text_append(&source, "    }\n    return Count;\n}\n");
    write_program(text_string(&source));
    text_free(&source);
    assert_same_cycles();
}

/* All the cases have one source position, so only the jump table tells them apart. */
TEST(the_cases_of_a_long_switch_in_a_macro_keep_their_own_costs)
{
    struct text source = {0};
    text_append(&source, "volatile unsigned Sum;\n#define CASES");
    for (unsigned i = 0; i < 300; i++) {
        text_printf(&source, " case %u: Sum = Sum * %u + %u; break;", i, i * i + 3, i << i % 20);
    }
    text_append(&source, "\nunsigned workload(void) {\n"
                         "    for (unsigned i = 0; i < 320; i += 1 + i % 3)\n"
                         "        switch (i) { CASES }\n"
                         "    return Sum;\n"
                         "}\n");
    write_program(text_string(&source));
    text_free(&source);
    assert_same_cycles();
}

/* The host multiplies complex numbers with a routine of its own, on other operands. */
static void write_program_with_unknown_cost(const char *rounds)
{
    char *source =
        string_format("volatile double _Complex Z = 1.5, W; volatile int Rounds = %s;\n"
                      "void rotate(void) { for (int i = 0; i < Rounds; i++) W = Z / W; }\n"
                      "unsigned workload(void) { rotate(); return 0; }\n",
                      rounds);
    write_program(source);
    free(source);
}

TEST(the_report_names_a_function_whose_cycles_were_estimated)
{
    write_program_with_unknown_cost("3");
    cJSON *report = REPORT(0, "run", "work.json");
    assert_string_equal(json_string(report, "timing"), "mixed");
    assert_int_equal(json_count(report, "estimated_functions"), 1);
    assert_string_equal(json_string(report, "estimated_functions.0"), "rotate");
    assert_contains(json_string(report, "unchecked.0"), "The cycles of rotate were");
    cJSON_Delete(report);
}

TEST(code_that_never_runs_is_not_reported_as_estimated)
{
    write_program_with_unknown_cost("0");
    assert_same_cycles();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_function_that_the_linker_drops_changes_no_cycle),
        SCRATCH_TEST(a_function_that_the_linker_drops_lends_its_lines_to_no_other),
        SCRATCH_TEST(a_branch_that_only_one_compiler_decides_costs_what_the_board_runs),
        SCRATCH_TEST(each_operand_of_a_logical_operator_has_its_own_branch),
        SCRATCH_TEST(arguments_cost_the_same_in_either_order),
        SCRATCH_TEST(floats_are_added_and_multiplied_in_the_boards_order),
        SCRATCH_TEST(a_packed_local_is_filled_in_aligned_words),
        SCRATCH_TEST(stores_that_only_the_board_makes_are_counted),
        SCRATCH_TEST(the_cases_of_a_long_switch_in_a_macro_keep_their_own_costs),
        SCRATCH_TEST(the_report_names_a_function_whose_cycles_were_estimated),
        SCRATCH_TEST(code_that_never_runs_is_not_reported_as_estimated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

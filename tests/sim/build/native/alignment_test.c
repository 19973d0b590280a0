/* Programs that the two compilers translate differently. The native engine must count the firmware
 * engine's cycles, or say that it could not. */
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_function_that_the_linker_drops_changes_no_cycle),
        SCRATCH_TEST(a_function_that_the_linker_drops_lends_its_lines_to_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

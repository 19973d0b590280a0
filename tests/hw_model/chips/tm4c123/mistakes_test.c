/* Mistakes that only a board would show. Each program holds many, each with its correct twin. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define PROGRAMS SOURCE_FOLDER "/tests/hw_model/chips/tm4c123/programs/"

enum { STORES_TO_FLASH = 'U', RESETS = 'Y', USES_THE_MPU = 'Z' }; /* in mistakes.c */

/* `engine` may be null. */
static cJSON *run(const char *name, char choice, const char *engine, int status)
{
    char *program = string_format(PROGRAMS "%s", name);
    char *inputs = string_format("inputs=[{\"uart\": \"%c\"}]", choice);
    cJSON *report = engine ? REPORT(status, "run", program, "--duration", "25ms", "--set", inputs,
                                    "--engine", engine)
                           : REPORT(status, "run", program, "--duration", "25ms", "--set", inputs);
    free(inputs);
    free(program);
    return report;
}

/* False if the program has no such case. */
static bool check(const char *name, char choice, const char *engine)
{
    char *path = string_format(PROGRAMS "%s", name);
    char *source = scratch_read(path);
    const char *mark = strstr(source, (char[]){'/', '*', ' ', choice, ':', '\0'});
    if (mark) {
        unsigned line = 1;
        for (const char *at = mark; at > source; at--) {
            line += *at == '\n';
        }
        char *place = string_format("%s:%u", name, line);
        char *message = string_copy_n(mark + 6, (size_t)(strstr(mark, " */") - mark - 6));
        bool is_error = choice == STORES_TO_FLASH && strcmp(name, "mistakes.c") == 0;
        cJSON *wrong = run(name, choice, engine, is_error);
        if (json_count(wrong, "findings") == 0) {
            fail_msg("%s has no finding on the %s engine", place, engine);
        }
        assert_contains(json_string(wrong, "findings.0.message"), message);
        /* A handler begins at its brace, unless it has no prologue. */
        char *brace = string_format("%s:%u", name, line - 1);
        const char *where = json_string(wrong, "findings.0.where");
        bool is_handler = strstr(json_string(wrong, "findings.0.message"), "waits for it");
        assert_string_equal(where, is_handler && strcmp(where, brace) == 0 ? brace : place);
        free(brace);
        assert_true(!is_error || strstr(json_string(wrong, "uart"), "ok"));
        cJSON *right = run(name, (char)(choice - 'A' + 'a'), engine, 0);
        if (json_count(right, "findings") > 0) {
            fail_msg("the twin of %s: %s", place, json_string(right, "findings.0.message"));
        }
        assert_contains(json_string(right, "uart"), "ok");
        cJSON_Delete(right);
        cJSON_Delete(wrong);
        free(message);
        free(place);
    }
    free(source);
    free(path);
    return mark != NULL;
}

/* The engines take turns, except at the cases in `on_both`, where each reads the code its own way.
 */
static void check_all(const char *name, char last, const char *on_both)
{
    for (char choice = 'A'; choice <= last; choice++) {
        for (int engine = 0; engine < 2; engine++) {
            if (choice % 2 == engine || strchr(on_both, choice)) {
                assert_true(check(name, choice, engine ? "firmware" : "native"));
            }
        }
    }
    assert_false(check(name, (char)(last + 1), "native"));
}

TEST(each_kind_of_mistake_is_found_at_its_line_and_its_twin_is_clean)
{
    check_all("mistakes.c", 'X', "UVX");
}

TEST(so_is_each_mistake_with_pins)
{
    check_all("pins.c", 'Y', "ABCJT");
}

TEST(so_is_each_mistake_with_stores_interrupts_and_memory)
{
    check_all("stores.c", 'R', "BCEGNOQ");
}

TEST(a_watchdog_reset_starts_the_program_again_with_its_ram_and_flash)
{
    cJSON *report = run("mistakes.c", RESETS, NULL, 0);
    assert_string_equal(json_string(report, "engine"), "firmware");
    assert_contains(json_string(report, "uart"), "again: cause a, kept 77, flash 1234");
    assert_int_equal(json_number(report, "resets.count"), 1);
    assert_string_equal(json_string(report, "resets.first.0.cause"), "watchdog");
    assert_contains(json_string(report, "findings.0.message"), "timed out twice");
    cJSON_Delete(report);
}

TEST(the_mpu_faults_a_store_to_a_guarded_word)
{
    cJSON *report = run("mistakes.c", USES_THE_MPU, NULL, 1);
    assert_contains(json_string(report, "findings.0.message"), "which the MPU forbids");
    assert_contains(json_string(report, "uart"), "CFSR 0x82");
    cJSON_Delete(report);
}

TEST(the_native_engine_on_demand_says_what_it_could_not_follow)
{
    cJSON *report = run("mistakes.c", RESETS, "native", 1);
    assert_contains(json_string(report, "uart"), "flash 1234");
    assert_contains(json_string(report, "findings.1.message"), "use --engine firmware");
    cJSON_Delete(report);
    report = run("mistakes.c", USES_THE_MPU, "native", 0);
    assert_contains(json_string(report, "unchecked.0"), "the MPU");
    cJSON_Delete(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_kind_of_mistake_is_found_at_its_line_and_its_twin_is_clean),
        SCRATCH_TEST(so_is_each_mistake_with_pins),
        SCRATCH_TEST(so_is_each_mistake_with_stores_interrupts_and_memory),
        SCRATCH_TEST(a_watchdog_reset_starts_the_program_again_with_its_ram_and_flash),
        SCRATCH_TEST(the_mpu_faults_a_store_to_a_guarded_word),
        SCRATCH_TEST(the_native_engine_on_demand_says_what_it_could_not_follow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Mistakes that only a board would show. One program holds them all, each with its correct twin,
 * and the first byte on UART0 chooses which runs. The line of a mistake is marked with its name. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char program[] = SOURCE_FOLDER "/tests/hw_model/chips/tm4c123/programs/mistakes.c";

static cJSON *run(char choice, const char *engine, int status)
{
    char *inputs = string_format("inputs=[{\"uart\": \"%c\"}]", choice);
    cJSON *report =
        REPORT(status, "run", program, "--engine", engine, "--duration", "25ms", "--set", inputs);
    free(inputs);
    return report;
}

static char *place_of(char choice)
{
    char *source = scratch_read(program);
    char *mark = string_format("/* %c */", choice);
    unsigned line = 1;
    for (const char *at = strstr(source, mark); at > source; at--) {
        line += *at == '\n';
    }
    free(mark);
    free(source);
    return string_format("mistakes.c:%u", line);
}

/* A capital letter makes the mistake, and a small one does it right. */
static void check(char choice, const char *engine, const char *message)
{
    cJSON *wrong = run(choice, engine, choice == 'U');
    char *place = place_of(choice);
    assert_contains(json_string(wrong, "findings.0.message"), message);
    assert_string_equal(json_string(wrong, "findings.0.where"), place);
    cJSON *right = run((char)(choice - 'A' + 'a'), engine, 0);
    if (json_count(right, "findings") > 0) {
        fail_msg("the twin of %c: %s", choice, json_string(right, "findings.0.message"));
    }
    assert_contains(json_string(right, "uart"), "ok");
    assert_true(choice != 'U' || strstr(json_string(wrong, "uart"), "ok"));
    cJSON_Delete(right);
    cJSON_Delete(wrong);
    free(place);
}

TEST(each_mistake_is_found_at_its_line_and_its_twin_is_clean)
{
    static const char *const messages[] = {
        "its line TX has no pin; for PB1, set its field of PCTL to 1",
        "rubbish at 115200",
        "only when LCRH is written after them",
        "UART3's priority 3 became 0",
        "a 0 in EN0 turns nothing off",
        "|= turned off 2 interrupts",
        "PD7 is a locked pin",
        "PF0 floats",
        "PE2 does not move",
        "a write to PE2 is lost",
        "but R10 on the board joins them",
        "PC1 is taken from the debugger",
        "the NVIC never enables it; write 1 << 23 to EN0",
        "IMR never let it interrupt",
        "PE1 is not an analog pin",
        "erratum ADC#08",
        "its line SDA has no pin",
        "never got SLPOUT",
        "its line PWM6 has no pin; for PF2",
        "lies beyond the 128 bytes",
        "in flash; the store is dropped",
    };
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        check((char)('A' + i), i % 2 ? "native" : "firmware", messages[i]);
    }
    check('U', "native", "the store is dropped");
    check('V', "firmware", "clears its flag with its last store");
    check('W', "firmware", "after its clock was turned on");
    check('X', "firmware", "nothing has written");
}

TEST(a_watchdog_reset_starts_the_program_again_with_its_ram_and_flash)
{
    cJSON *report = run('1', "firmware", 0);
    assert_contains(json_string(report, "uart"), "again: cause a, kept 77, flash 1234");
    assert_int_equal(json_number(report, "resets.count"), 1);
    assert_string_equal(json_string(report, "resets.first.0.cause"), "watchdog");
    assert_contains(json_string(report, "findings.0.message"), "timed out twice");
    cJSON_Delete(report);
    report = run('1', "native", 0);
    assert_contains(json_string(report, "uart"), "flash 1234");
    assert_contains(json_string(report, "findings.1.message"), "use --engine firmware");
    cJSON_Delete(report);
}

TEST(the_mpu_faults_a_store_to_a_guarded_word)
{
    cJSON *report = run('2', "firmware", 1);
    assert_contains(json_string(report, "findings.0.message"), "which the MPU forbids");
    assert_contains(json_string(report, "uart"), "CFSR 0x82");
    cJSON_Delete(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_mistake_is_found_at_its_line_and_its_twin_is_clean),
        SCRATCH_TEST(a_watchdog_reset_starts_the_program_again_with_its_ram_and_flash),
        SCRATCH_TEST(the_mpu_faults_a_store_to_a_guarded_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* `dialog` and `bytes`, against a small shell. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char shell[] = FOLDER "shell.c";

#define WITH(setting) "run", shell, "--duration", "40ms", "--set", setting

TEST(a_dialog_answers_each_prompt_on_either_engine)
{
    static const char dialog[] =
        "dialog=[{\"await\": \"> \"}, {\"send\": \"get\\r\"},"
        "{\"await\": \"^T=[0-9]+$\", \"within\": \"5ms\"}, {\"await\": \"> \"},"
        "{\"bytes\": [103, 101, 116, 13], \"after\": \"10ms\"}, {\"await\": \"T=22\"}]";
    for (const char *const *engine = WORDS("native", "firmware"); *engine; engine++) {
        cJSON *report = REPORT(0, WITH(dialog), "--engine", *engine);
        assert_string_equal(json_string(report, "uart"), "> T=21\n> T=22\n> ");
        assert_string_equal(json_string(report, "expectations.0.path"), "dialog");
        cJSON_Delete(report);
    }
}

TEST(a_failed_step_shows_what_came_instead)
{
    static const char dialog[] = "dialog=[{\"await\": \"> \"}, {\"send\": \"got\\r\"},"
                                 "{\"await\": \"T=[0-9]+\"}, {\"send\": \"get\\r\"}]";
    cJSON *report = REPORT(1, WITH(dialog));
    assert_string_equal(json_string(report, "expectations.0.path"), "dialog.2");
    assert_string_equal(json_string(report, "expectations.0.actual"), "what?\n> ");
    assert_string_equal(json_string(report, "uart"), "> what?\n> "); /* and it went no further */
    cJSON_Delete(report);
    struct process process = TICKLAB(WITH(dialog));
    assert_contains(process.out.bytes, "what?\\n> ");
    process_free(&process);
    cJSON_Delete(REPORT(1, "explore", shell, "--set", "duration=10ms", "--set", dialog));
}

/* Four bytes take 347 us to arrive at 115200 baud, and the answer's fourth starts 260 us later. */
TEST(an_answer_that_is_late_fails)
{
    static const char form[] = "dialog=[{\"await\": \"> \"}, {\"send\": \"get\\r\"},"
                               "{\"await\": \"T=21\", \"within\": \"%dus\"}]";
    char *tight = string_format(form, 550);
    char *ample = string_format(form, 750);
    cJSON *report = REPORT(1, WITH(tight));
    assert_contains(json_string(report, "expectations.0.note"), "came after");
    cJSON_Delete(report);
    cJSON_Delete(REPORT(0, WITH(ample)));
    free(tight);
    free(ample);
}

TEST(a_dialog_that_outlasts_the_run_fails)
{
    cJSON *report = REPORT(1, WITH("dialog=[{\"send\": \"get\\r\", \"after\": \"41ms\"}]"));
    assert_string_equal(json_string(report, "expectations.0.path"), "dialog.0");
    cJSON_Delete(report);
}

TEST(any_byte_can_be_sent)
{
    cJSON *report =
        REPORT(0, WITH("inputs=[{\"bytes\": [0, 255, 128]}, {\"bytes\": \"01 fE 0d\"}]"), "--set",
               "watch=[\"Sum\", \"Count\"]");
    assert_int_equal(json_number(report, "variables.Count"), 6);
    assert_int_equal(json_number(report, "variables.Sum"), 255 + 128 + 1 + 254 + 13);
    cJSON_Delete(report);
}

TEST(mistakes_are_refused_at_their_place)
{
    static const char *const cases[][2] = {
        {"dialog=[{\"await\": \"(\"}]", "dialog[0].await: this is no regular expression"},
        {"dialog=[{\"await\": \"\\\\d+\"}]", "write [0-9]"},
        {"dialog=[{\"await\": \"x*\"}]", "matches before anything has come"},
        {"dialog=[{\"await\": \"((a{99}){99}){99}\"}]", "repeats too much"},
        {"dialog=[{\"await\": \"(a*)*\\\\1b\"}]", "back-reference"},
        {"dialog=[{\"send\": \"a\", \"within\": \"1ms\"}]", "\"within\""},
        {"dialog=[{\"send\": \"a\", \"await\": \"b\"}]", "dialog[0]"},
        {"inputs=[{\"bytes\": [256]}]", "inputs[0].bytes[0]"},
        {"inputs=[{\"bytes\": \"0x1\"}]", "pairs of hexadecimal digits"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        REFUSED(cases[i][1], WITH(cases[i][0]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dialog_answers_each_prompt_on_either_engine),
        cmocka_unit_test(a_failed_step_shows_what_came_instead),
        cmocka_unit_test(an_answer_that_is_late_fails),
        cmocka_unit_test(a_dialog_that_outlasts_the_run_fails),
        cmocka_unit_test(any_byte_can_be_sent),
        cmocka_unit_test(mistakes_are_refused_at_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

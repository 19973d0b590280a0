/* A scenario means the same however it was saved, and broken text is refused at its place. */
#include <iconv.h>

#include "sim/support/text.h"
#include "tests/sim/input/scenario/loading.h"

#define TICKS_PER_US 400U

static const char accented[] =
    "{\r\n\"title\": \"Caf\u00E9 \u20AC\", \"duration\": \"50 \u00B5s\",\r\n"
    "\"threads\": [{\"name\": \"t\", \"loop\": []}]}\r\n";

static void check_encoding(const char *encoding, const char *mark, size_t mark_size)
{
    char bytes[1024];
    memcpy(bytes, mark, mark_size);
    char *in = (char *)accented;
    char *out = bytes + mark_size;
    size_t left = strlen(accented);
    size_t room = sizeof bytes - mark_size;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);

    struct error error;
    struct scenario *scenario = scenario_parse("s.json", bytes, sizeof bytes - room, NULL, &error);
    assert_non_null(scenario);
    assert_string_equal(scenario->title, "Caf\u00E9 \u20AC");
    assert_int_equal(scenario->duration, 50 * TICKS_PER_US);
    scenario_free(scenario);
}

TEST(every_encoding_gives_the_same_scenario)
{
    check_encoding("UTF-8", "", 0);
    check_encoding("UTF-8", "\xEF\xBB\xBF", 3);
    check_encoding("UTF-16LE", "\xFF\xFE", 2);
    check_encoding("UTF-16BE", "\xFE\xFF", 2);
    check_encoding("UTF-16LE", "", 0);
    check_encoding("UTF-16BE", "", 0);
    check_encoding("UTF-32LE", "\xFF\xFE\0\0", 4);
    check_encoding("WINDOWS-1252", "", 0);
}

TEST(bytes_that_are_no_text_are_refused_at_their_place)
{
    struct error error;
    assert_null(scenario_parse("s.json", "{\n  \0}", 6, NULL, &error));
    assert_contains(error.message, "s.json:2:3: a zero byte");
    assert_null(scenario_parse("s.json", "\xFF\xFE{\0}", 5, NULL, &error));
    assert_contains(error.message, "s.json:1:2: this is not valid text");
}

TEST(a_stray_byte_does_not_turn_utf8_into_windows_1252)
{
    assert_refused(WITH("'title': '\u00E9\u00E9 \xEB'"), "1:15: this is not valid text");
    struct scenario *scenario = load(WITH("'title': '\x84Gru\xDF\x93 \xE9\xA0!'"), NULL);
    assert_string_equal(scenario->title, "\u201EGru\u00DF\u201C \u00E9\u00A0!");
    scenario_free(scenario);
}

TEST(another_code_page_is_refused_except_in_comments)
{
    assert_refused(WITH("'title': '\xCF\xEE\xF2\xEE\xEA'"), "1:12: this text is not in UTF-8");
    scenario_free(load(WITH("/* \xCF\xEE\xF2\xEE\xEA */ 'title': 'thread'"), NULL));
}

TEST(comments_and_trailing_commas_are_allowed_but_not_touched_in_strings)
{
    struct scenario *scenario = load("// top\r{ /* a, \n b */ 'title': 'a // b /* c */ ,]',\u00A0\n"
                                     "'threads': [{'name': 't', 'loop': ['suspend', /**/ ],},],\n"
                                     "} // end",
                                     NULL);
    assert_string_equal(scenario->title, "a // b /* c */ ,]");
    scenario_free(scenario);
}

TEST(a_syntax_error_says_what_was_expected_and_where)
{
    assert_refused("", "s.json:1:1: the scenario is empty");
    assert_refused("{'title': 'a'\n 'version': 1}", "s.json:2:2: expected a comma or }");
    assert_refused("{'title' 'a'}", "1:10: expected a colon");
    assert_refused("{title: 'a'}", "1:2: expected a key in double quotes");
    assert_refused("{\u201Ctitle\u201D: 1}", "only straight double quotes");
    assert_refused("```json\n{}\n```", "belong to Markdown");
    assert_refused("{'watch': [,]}", "1:12: expected a value");
    assert_refused("{'watch': ['a',,]}", "1:16: expected a value");
    assert_refused("{'watch': ['a'}", "1:15: expected a comma or ]");
    assert_refused("{\n'watch': ['a'", "2:10: this [ is never closed");
    assert_refused("{'title': 'a\n}", "1:11: this string has no closing quote");
    assert_refused("{} /* a", "1:4: this comment is never closed");
    assert_refused("{'duration': 1ms}", "1:14: 1ms is not a decimal number");
    assert_refused("{'version': True}", "did you mean true?");
    assert_refused("{'sources': ['src\\main.c']}", "1:18: unknown escape");
}

TEST(what_cjson_would_let_through_is_refused)
{
    assert_refused(WITH("'version': 1") " x", "more text after the end");
    assert_refused(WITH("'title': 'a',\n'title': 'b'"),
                   "2:1: duplicate key 'title'; the first is on line 1");
    assert_refused(WITH("'Title': 'a'"), "1:2: unknown key 'Title'; did you mean 'title'?");
    assert_refused(WITH("'title': 'a\\u0000b'"), "1:13: a string cannot hold \\u0000");
    assert_refused(WITH("'title': '\\ud800'"), "half of a surrogate pair");
    assert_refused(WITH("'version': 01"), "01 is not a decimal number");
    assert_refused(WITH("'semaphores': {'s': 4294967297}"), "4294967297 is out of range");
    assert_refused(WITH("'semaphores': {'s': 1e999}"), "out of range");
    assert_refused(WITH("'semaphores': {'s': 1.5}"), "expected a whole number");
}

TEST(columns_count_characters_and_any_line_ending_counts_once)
{
    assert_refused("{'title': '\u00E9\u00E9', 'x': 1}", "s.json:1:17: unknown key");
    assert_refused("{\r\n\r\n'x': 1}", "s.json:3:1: unknown key");
    assert_refused("{\r\r'x': 1}", "s.json:3:1: unknown key");
}

TEST(nesting_stops_at_its_limit)
{
    struct text text = {0};
    for (int i = 0; i < 65; i++) {
        text_append(&text, "[");
    }
    assert_refused(text_string(&text), "1:65: nested deeper than the limit of 64");
    text_free(&text);
}

TEST(a_time_may_be_spelled_in_many_ways)
{
    static const char *const spellings[] = {
        "1ms",          "1 ms",        "1MS",       "0.001s",       ".001 S",     "1e-3s",
        "1000 \u00B5s", "1000\u03BCs", "1000000ns", "80000 cycles", " 1\u00A0ms "};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        struct error error;
        uint64_t ticks = 0;
        assert_true(scenario_parse_time(spellings[i], &ticks, &error));
        assert_int_equal(ticks, 1000 * TICKS_PER_US);
    }
}

TEST(a_wrong_time_is_refused_with_its_cause)
{
    assert_refused(WITH("'duration': 5"), "1:14: duration: a time needs a unit");
    assert_refused(WITH("'duration': '5'"), "'5' has no unit");
    assert_refused(WITH("'duration': '5 mss'"), "unknown unit; did you mean 'ms'?");
    assert_refused(WITH("'duration': '1,5 ms'"), "has a comma");
    assert_refused(WITH("'duration': '-1ms'"), "is negative");
    assert_refused(WITH("'duration': 'inf s'"), "is not a time");
    assert_refused(WITH("'duration': '0x10s'"), "unknown unit");
    assert_refused(WITH("'duration': '0s'"), "out of range");
    assert_refused(WITH("'duration': '86401s'"), "86400 s");
    assert_refused(WITH("'duration': '1e999s'"), "out of range");
}

TEST(a_message_does_not_pass_on_control_characters)
{
    assert_refused("{'\\u001b[2J': 1}", "unknown key '\\u001b[2J'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_scenario),
        cmocka_unit_test(bytes_that_are_no_text_are_refused_at_their_place),
        cmocka_unit_test(a_stray_byte_does_not_turn_utf8_into_windows_1252),
        cmocka_unit_test(another_code_page_is_refused_except_in_comments),
        cmocka_unit_test(comments_and_trailing_commas_are_allowed_but_not_touched_in_strings),
        cmocka_unit_test(a_syntax_error_says_what_was_expected_and_where),
        cmocka_unit_test(what_cjson_would_let_through_is_refused),
        cmocka_unit_test(columns_count_characters_and_any_line_ending_counts_once),
        cmocka_unit_test(nesting_stops_at_its_limit),
        cmocka_unit_test(a_time_may_be_spelled_in_many_ways),
        cmocka_unit_test(a_wrong_time_is_refused_with_its_cause),
        cmocka_unit_test(a_message_does_not_pass_on_control_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

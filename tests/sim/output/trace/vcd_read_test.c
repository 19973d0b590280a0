/* The forms that other tools give a VCD, and damage to one. */
#include "sim/output/trace/files.h"
#include "sim/output/trace/query.h"
#include "tests/support/test.h"

#define HEADER "$timescale 1 ns $end\n$var wire 1 ! clk $end\n$enddefinitions $end\n"

static struct trace *try_reading(const char *text, size_t size, struct error *error)
{
    FILE *stream = fmemopen((char *)text, size, "r");
    struct trace *trace = trace_read_vcd(stream, "x.vcd", 0, error);
    (void)fclose(stream);
    return trace;
}

static struct trace *read_text(const char *text)
{
    struct error error;
    struct trace *trace = try_reading(text, strlen(text), &error);
    assert_string_equal(trace ? "" : error.message, "");
    assert_non_null(trace);
    return trace;
}

static double number_at(const struct trace *trace, enum trace_kind kind, const char *name,
                        uint64_t time)
{
    const struct trace_lane *lane = trace_find_lane(trace, kind, name);
    assert_non_null(lane);
    return trace_number(lane, lane->values[trace_index_at(lane, time)]);
}

TEST(every_timescale_gives_the_same_time)
{
    static const char *const forms[][2] = {{"1ns", "2000000000"},     {"10 us", "200000"},
                                           {"\n\t100ms\n", "20"},     {"1 s", "2"},
                                           {"1 PS", "2000000000000"}, {"250 ns", "8000000"}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        char *text = string_format("$timescale %s $end $var wire 1 ! a $end $enddefinitions $end "
                                   "#0 0! #%s 1!",
                                   forms[i][0], forms[i][1]);
        struct trace *trace = read_text(text);
        assert_int_equal(trace->lanes.items[0]->times[1], 2 * trace->ticks_per_second);
        trace_destroy(trace);
        free(text);
    }
}

TEST(a_file_saved_on_windows_is_read)
{
    struct trace *trace = read_text("\xEF\xBB\xBF$timescale 1 ns $end\r\n$var wire 1 ! clk $end\r\n"
                                    "$enddefinitions $end\r\n#0\r\n0!\r\n#5\r\n1!\r\n");
    assert_true(number_at(trace, TRACE_PIN, "clk", 5) == 1);
    trace_destroy(trace);
}

TEST(weak_levels_count_and_the_rest_are_unknown)
{
    struct trace *trace = read_text(HEADER "#0 U! #1 H! #2 z! #3 L! #4 x! #5");
    const double expected[] = {TRACE_UNKNOWN, 1, TRACE_UNKNOWN, 0, TRACE_UNKNOWN};
    for (size_t time = 0; time < COUNT_OF(expected); time++) {
        assert_true(number_at(trace, TRACE_PIN, "clk", time) == expected[time]);
    }
    trace_destroy(trace);
}

TEST(codes_may_look_like_keywords_times_and_vectors)
{
    struct trace *trace = read_text("$var wire 1 $ a $end $var wire 1 # b $end "
                                    "$var wire 4 b c $end $enddefinitions $end "
                                    "#0 0$ 0# b0 b #7 1$ 1# b101 b");
    assert_true(number_at(trace, TRACE_PIN, "a", 7) == 1);
    assert_true(number_at(trace, TRACE_PIN, "b", 7) == 1);
    assert_true(number_at(trace, TRACE_UNSIGNED, "c", 7) == 5);
    trace_destroy(trace);
}

TEST(a_wide_vector_loses_no_bit)
{
    struct trace *trace = read_text("$var wire 40 ! bus [39:0] $end $enddefinitions $end "
                                    "#0 b1100000000000000000000000000000101 !");
    assert_true(number_at(trace, TRACE_UNSIGNED, "bus[39:32]", 0) == 3);
    assert_true(number_at(trace, TRACE_UNSIGNED, "bus[31:0]", 0) == 5);
    trace_destroy(trace);
}

TEST(the_first_values_of_a_late_capture_are_no_edges)
{
    struct trace *trace = read_text(HEADER "#500 1! #600 0! #700");
    assert_int_equal(trace->lanes.items[0]->count, 2);
    assert_int_equal(trace->lanes.items[0]->times[1], 600);
    trace_destroy(trace);
}

TEST(damage_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"\n\nhello", "x.vcd:3: expected a VCD keyword"},
        {"$date today $end\n", "x.vcd:1: the file ends before $enddefinitions"},
        {"\n$comment\nnever\nends", "x.vcd:2: the section that starts here has no $end"},
        {"\n$timescale 1 fortnight $end", "x.vcd:2: \"1 fortnight\" is not a timescale"},
        {"\n$var wire one ! a $end", "x.vcd:2: expected \"$var TYPE WIDTH CODE NAME $end\""},
        {"\n$var wire 1 ! a\n$var wire 1 % b $end", "x.vcd:2: this $var has no $end"},
        {"\n$var wire 5000 ! a $end", "x.vcd:2: \"a\" is more than 4096 bits wide"},
        {"\n$upscope $end", "x.vcd:2: $upscope without a $scope"},
        {"\n$comment ticklab {\"lane\": $end", "x.vcd:2: this note of ticklab's is damaged"},
        {HEADER "#0\n1?", "x.vcd:5: no $var declares the code \"?\""},
        {HEADER "#10\n1!\n#9", "x.vcd:6: time goes backwards, from #10 to #9"},
        {HEADER "#1e3", "x.vcd:4: \"#1e3\" is not a time"},
        {HEADER "#9999999999999999999", "x.vcd:4: the time #9999999999999999999 is too large"},
        {HEADER "#0\nb12 !", "x.vcd:5: \"b12\" is not a value"},
        {HEADER "#0\nb1", "x.vcd:5: the file ends in the middle of a change"},
        {HEADER "#0\n\n\n2!", "x.vcd:7: expected a time such as #100"},
        {HEADER "$var wire 1 % b $end", "x.vcd:4: \"$var\" has no place after $enddefinitions"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_null(try_reading(cases[i][0], strlen(cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(a_binary_file_is_refused)
{
    struct error error;
    assert_null(try_reading("PK\3\4\0\0", 6, &error));
    assert_string_equal(error.message, "x.vcd:1: a zero byte; a VCD is plain text");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_timescale_gives_the_same_time),
        cmocka_unit_test(a_file_saved_on_windows_is_read),
        cmocka_unit_test(weak_levels_count_and_the_rest_are_unknown),
        cmocka_unit_test(codes_may_look_like_keywords_times_and_vectors),
        cmocka_unit_test(a_wide_vector_loses_no_bit),
        cmocka_unit_test(the_first_values_of_a_late_capture_are_no_edges),
        cmocka_unit_test(damage_is_refused_with_its_line),
        cmocka_unit_test(a_binary_file_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Recording, the limit, and the summaries against plain counting. */
#include "sim/output/trace/query.h"
#include "tests/support/test.h"

enum { MICROSECONDS = 1000000, MANY = 5000, QUESTIONS = 2000 };

static uint32_t random_below(uint32_t limit)
{
    static unsigned short seed[3] = {1, 2, 3};
    return (uint32_t)nrand48(seed) % limit;
}

static struct trace_lane *new_lane(enum trace_kind kind)
{
    return trace_add_lane(trace_create(TRACE_IN_MEMORY, MICROSECONDS), kind, "lane", NULL);
}

static struct trace_lane *random_lane(enum trace_kind kind, uint32_t values)
{
    struct trace_lane *lane = new_lane(kind);
    uint64_t time = 0;
    for (unsigned i = 0; i < MANY; i++) {
        time += random_below(20);
        trace_record(lane, time, random_below(values) - (kind == TRACE_SIGNED ? values / 2 : 0));
    }
    trace_finish(lane->trace, 0, time + 10);
    return lane;
}

TEST(a_repeated_level_is_no_event)
{
    struct trace_lane *pin = new_lane(TRACE_PIN);
    trace_record(pin, 5, 0);
    trace_record(pin, 10, 1);
    trace_record(pin, 20, 1);
    trace_finish(pin->trace, 0, 30);
    assert_int_equal(pin->count, 2);
    assert_int_equal(pin->times[1], 10);
    trace_destroy(pin->trace);
}

TEST(only_a_pin_keeps_a_level_that_lasted_no_time)
{
    struct trace_lane *pin = new_lane(TRACE_PIN);
    struct trace_lane *mask = trace_add_lane(pin->trace, TRACE_MASK, "masked", NULL);
    trace_record(pin, 10, 1);
    trace_record(pin, 10, 0);
    trace_record(mask, 10, 1);
    trace_record(mask, 10, 0);
    assert_int_equal(pin->count, 3);
    assert_int_equal(mask->count, 1);
    trace_destroy(pin->trace);
}

TEST(lanes_are_sorted_for_show)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, MICROSECONDS);
    trace_add_lane(trace, TRACE_UNSIGNED, "zebra", NULL);
    trace_add_lane(trace, TRACE_SIGNED, "ant", NULL);
    trace_add_lane(trace, TRACE_THREAD, "worker", NULL);
    trace_add_lane(trace, TRACE_HANDLER, "Timer0A", NULL);
    trace_add_lane(trace, TRACE_HANDLER, "SysTick", NULL);
    trace_add_lane(trace, TRACE_HANDLER, "sensor", "Timer0A");
    trace_add_lane(trace, TRACE_PIN, "D10", NULL);
    trace_add_lane(trace, TRACE_PIN, "D9", NULL);
    trace_add_lane(trace, TRACE_PIN, "profile1", NULL);
    trace_finish(trace, 0, 1);
    const char *expected[] = {"profile1", "D9",      "D10",   "worker", "Timer0A",
                              "sensor",   "SysTick", "zebra", "ant"};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_string_equal(trace->lanes.items[i]->name, expected[i]);
    }
    trace_destroy(trace);
}

TEST(names_become_one_line_of_utf8)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, MICROSECONDS);
    trace_set_title(trace, "a\nb\x1b[2J 5\xB5s 5µs", NULL);
    assert_string_equal(trace->title, "a b [2J 5µs 5µs");
    trace_destroy(trace);
}

TEST(cycles_follow_the_clock_as_it_changes)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, 400000000);
    trace_clock(trace, 0, 25);
    trace_clock(trace, 1000, 5);
    assert_true(trace_cycles_at(trace, 500) == 20);
    assert_true(trace_cycles_at(trace, 1500) == 40 + 100);
    trace_destroy(trace);
}

TEST(searches_and_totals_agree_with_counting)
{
    struct trace_lane *lane = random_lane(TRACE_THREAD, TRACE_STATE_COUNT);
    struct trace_totals counted = {0};
    size_t before = 0;
    for (uint64_t time = 0; time < lane->trace->end; time++) {
        assert_int_equal(trace_count_before(lane, time), before);
        struct trace_totals totals = trace_totals_until(lane, time);
        assert_memory_equal(&totals, &counted, sizeof totals);
        while (before < lane->count && lane->times[before] == time) {
            before++;
        }
        counted.ticks[lane->values[before - 1]]++;
    }
    trace_destroy(lane->trace);
}

TEST(a_cluster_ends_at_the_first_wider_gap)
{
    struct trace_lane *lane = new_lane(TRACE_MARK);
    for (uint64_t i = 0, time = 0; i < MANY; i++) {
        time += random_below(200) ? random_below(3) : random_below(80);
        trace_record(lane, time, 0);
    }
    trace_finish(lane->trace, 0, lane->latest);
    for (unsigned question = 0; question < QUESTIONS; question++) {
        size_t first = random_below(MANY);
        size_t stop = first + 1 + random_below((uint32_t)(MANY - first));
        uint64_t gap = random_below(80);
        size_t last = first;
        while (last + 1 < stop && lane->times[last + 1] - lane->times[last] <= gap) {
            last++;
        }
        assert_int_equal(trace_end_of_cluster(lane, first, stop, gap), last);
    }
    trace_destroy(lane->trace);
}

TEST(extremes_agree_with_a_scan)
{
    struct trace_lane *lane = random_lane(TRACE_SIGNED, 1000000);
    for (unsigned question = 0; question < QUESTIONS; question++) {
        size_t first = random_below((uint32_t)lane->count);
        size_t last = first + random_below((uint32_t)(lane->count - first));
        int32_t min = INT32_MAX;
        int32_t max = INT32_MIN;
        for (size_t i = first; i <= last; i++) {
            int32_t value = (int32_t)lane->values[i];
            min = value < min ? value : min;
            max = value > max ? value : max;
        }
        struct trace_extremes extremes = trace_extremes(lane, first, last);
        assert_true(extremes.min == min && extremes.max == max);
    }
    trace_destroy(lane->trace);
}

TEST(the_lcd_is_as_it_was_at_any_time)
{
    enum { PIXELS = TRACE_LCD_SIDE * TRACE_LCD_SIDE, SCREENS = 9 };
    struct trace_lane *lcd = new_lane(TRACE_LCD);
    for (uint32_t time = 0; time < SCREENS * PIXELS; time++) {
        trace_record(lcd, time, trace_lcd_value(time % PIXELS, time / PIXELS + 1));
    }
    trace_finish(lcd->trace, 0, SCREENS * PIXELS);
    for (unsigned screen = 0; screen < SCREENS; screen++) {
        uint16_t pixels[PIXELS];
        trace_lcd_at(lcd, screen * PIXELS + 100, pixels);
        assert_int_equal(pixels[100], screen + 1);
        assert_int_equal(pixels[101], screen);
    }
    trace_destroy(lcd->trace);
}

TEST(no_kind_of_event_takes_more_than_16_bytes)
{
    enum { EVENTS = 100000 };
    for (enum trace_kind kind = TRACE_PIN; kind <= TRACE_LCD; kind++) {
        struct trace_lane *lane = new_lane(kind);
        for (uint32_t i = 1; i <= EVENTS; i++) {
            trace_record(lane, i, i % 2);
        }
        trace_finish(lane->trace, 0, EVENTS);
        assert_between(trace_bytes(lane->trace), 12 * EVENTS, 16 * EVENTS);
        trace_destroy(lane->trace);
    }
}

/* An edge each microsecond for 10 ms, in a trace with room for a tenth of them. */
static struct trace_lane *overflow(uint64_t focus)
{
    struct trace_lane *pin = new_lane(TRACE_PIN);
    assert_int_equal(pin->trace->limit, 50000000);
    pin->trace->limit = 1000;
    trace_focus(pin->trace, focus);
    for (uint32_t time = 1; time <= 10000; time++) {
        trace_record(pin, time, time % 2);
    }
    trace_finish(pin->trace, 0, 10000);
    assert_int_equal(pin->count, 1000);
    return pin;
}

TEST(past_the_limit_a_trace_ends_early_and_says_so)
{
    struct trace *trace = overflow(0)->trace;
    assert_int_equal(trace->end, 1000);
    assert_string_equal(trace_notice(trace), "a trace holds 1000 events, so only 0s to 0.001s of "
                                             "0.01s was kept; --from chooses another part");
    trace_destroy(trace);
}

TEST(past_the_limit_a_trace_keeps_the_part_in_focus)
{
    struct trace_lane *pin = overflow(7000);
    assert_int_equal(pin->trace->start, 7000);
    assert_int_equal(pin->values[trace_index_at(pin, 7000)], 0);
    assert_int_equal(pin->values[trace_index_at(pin, 7501)], 1);
    assert_contains(trace_notice(pin->trace), "only 0.007s to 0.007999s of 0.01s");
    trace_destroy(pin->trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_repeated_level_is_no_event),
        cmocka_unit_test(only_a_pin_keeps_a_level_that_lasted_no_time),
        cmocka_unit_test(lanes_are_sorted_for_show),
        cmocka_unit_test(names_become_one_line_of_utf8),
        cmocka_unit_test(cycles_follow_the_clock_as_it_changes),
        cmocka_unit_test(searches_and_totals_agree_with_counting),
        cmocka_unit_test(a_cluster_ends_at_the_first_wider_gap),
        cmocka_unit_test(extremes_agree_with_a_scan),
        cmocka_unit_test(the_lcd_is_as_it_was_at_any_time),
        cmocka_unit_test(no_kind_of_event_takes_more_than_16_bytes),
        cmocka_unit_test(past_the_limit_a_trace_ends_early_and_says_so),
        cmocka_unit_test(past_the_limit_a_trace_keeps_the_part_in_focus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Whatever is done to it, in a window of any size, the view stays on its traces and can be drawn.
 */
#include <math.h>

#include "tests/support/test.h"
#include "viewer/control.h"
#include "viewer/fonts.h"
#include "viewer/layout.h"
#include "viewer/raster.h"

enum { ROUNDS = 40, ACTIONS = 100 };

static unsigned short seed[3] = {1, 1, 2};

static uint32_t below(uint32_t limit)
{
    return (uint32_t)nrand48(seed) % limit;
}

static uint32_t random_value(enum trace_kind kind)
{
    return kind == TRACE_PIN ? below(3) : kind == TRACE_MASK ? below(2) : (uint32_t)jrand48(seed);
}

/* Of any length, with lanes of any kind, and sometimes cut by the limit. */
static struct trace *random_trace(uint64_t rate)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, rate);
    uint64_t end = (uint64_t)pow(10, below(15)) - 1;
    trace->limit = below(4) ? trace->limit : 500;
    trace_focus(trace, end / (1 + below(4)));
    if (below(2)) {
        trace_clock(trace, 0, 1 + below(25));
    }
    for (unsigned lanes = below(25); lanes > 0; lanes--) {
        struct trace_lane *lane = trace_add_lane(trace, below(TRACE_LCD + 1), "lane", "detail");
        uint32_t events = below(1U << below(12));
        for (uint32_t i = 0; i < events; i++) {
            trace_record(lane, (uint64_t)((double)end * (i + erand48(seed)) / events),
                         random_value(lane->kind));
        }
    }
    trace_finish(trace, below(2) * end / 3, end);
    return trace;
}

static void act(struct view *view)
{
    switch (below(6)) {
    case 0:
        control_move(view, view->width * (1.2 * erand48(seed) - 0.1), view->height * erand48(seed));
        break;
    case 1:
        control_wheel(view, below(3) - 1.0, below(60) - 20.0);
        break;
    case 2:
        view->drag ? control_release(view, below(CURSOR_COUNT)) : control_press(view);
        break;
    default:
        control_command(view, below(COMMAND_DISMISS + 1));
        break;
    }
}

static void check_view(const struct view *view)
{
    double slack = view->end * 1e-14;
    assert_between(view->axis.from, view->start, view->end);
    assert_between(view->axis.to, view->axis.from + view->shortest - slack, view->end + slack);
    assert_true(view->scroll + view->rows_shown <= view->rows.count);
    assert_true(view->selected < view->rows.count || view->rows.count == 0);
}

TEST(the_view_survives_random_use)
{
    struct error error;
    struct raster raster = raster_create(fonts_open(1, &error), 1);
    for (int round = 0; round < ROUNDS; round++) {
        uint64_t rate = (uint64_t)pow(10, below(16));
        struct trace *traces[] = {random_trace(rate), random_trace(rate)};
        struct viewer_request request = {
            .traces = traces, .count = 1 + below(2), .from_s = VIEWER_UNSET, .to_s = VIEWER_UNSET};
        struct view view;
        assert_true(view_open(&view, &request, &error));
        view.interactive = true;
        raster.image = image_create(1 + (int)below(900), 1 + (int)below(500));
        for (int action = 0; action < ACTIONS; action++) {
            layout_arrange(&view, &raster.canvas, raster.image.width, raster.image.height);
            layout_draw(&view, &raster.canvas);
            check_view(&view);
            act(&view);
        }
        free(raster.image.pixels);
        view_close(&view);
        trace_destroy(traces[0]);
        trace_destroy(traces[1]);
    }
    fonts_close(raster.canvas.fonts);
}

/* Three pins over a second, launched at 100 ms. */
static void open_pins(struct view *view, struct viewer_request *request, struct trace **trace)
{
    *trace = trace_create(TRACE_IN_MEMORY, 1000);
    for (char name[] = "a"; *name <= 'c'; ++*name) {
        trace_record(trace_add_lane(*trace, TRACE_PIN, name, NULL), 500, 1);
    }
    trace_finish(*trace, 100, 1000);
    request->traces = trace;
    request->count = 1;
    struct error error;
    assert_true(view_open(view, request, &error));
}

static void assert_lanes(const struct view *view, const char *names)
{
    assert_int_equal(view->rows.count, strlen(names));
    for (size_t i = 0; names[i]; i++) {
        assert_int_equal(*view->rows.items[i].lane->name, names[i]);
    }
}

TEST(lanes_stay_moved_and_hidden_until_they_are_reset)
{
    struct view view;
    struct trace *trace;
    struct viewer_request request = {.from_s = VIEWER_UNSET, .to_s = VIEWER_UNSET};
    open_pins(&view, &request, &trace);
    control_command(&view, COMMAND_MOVE_LANE_DOWN);
    control_command(&view, COMMAND_MOVE_LANE_DOWN);
    control_command(&view, COMMAND_MOVE_LANE_DOWN);
    assert_lanes(&view, "bca");
    control_command(&view, COMMAND_LANE_UP);
    control_command(&view, COMMAND_HIDE_LANE);
    view_reload(&view);
    assert_lanes(&view, "ba");
    control_command(&view, COMMAND_HIDE_LANE);
    control_command(&view, COMMAND_HIDE_LANE);
    assert_lanes(&view, "b");
    control_command(&view, COMMAND_RESET_LANES);
    assert_lanes(&view, "abc");
    view_close(&view);
    trace_destroy(trace);
}

static void go_to(struct view *view, const char *keys)
{
    control_command(view, COMMAND_ASK_FOR_TIME);
    for (; *keys; keys++) {
        control_type(view, (char[]){*keys, '\0'});
    }
}

TEST(the_range_and_a_typed_time_count_from_the_chosen_origin)
{
    struct view view;
    struct trace *trace;
    struct viewer_request request = {.counts_from_launch = true, .from_s = 0, .to_s = 0.05};
    open_pins(&view, &request, &trace);
    assert_float_equal(view.axis.from, 0.1, 1e-6);
    assert_float_equal(view.axis.to, 0.15, 1e-6);
    go_to(&view, "g6009\bms\n");
    assert_float_equal(view.cursors[CURSOR_A], 0.7, 1e-6);
    assert_float_equal(view.axis.from, 0.675, 1e-6);
    go_to(&view, "12\n");
    assert_contains(view.news.text, "give a unit");
    go_to(&view, "1s\n");
    assert_contains(view.news.text, "ends at 900 ms");
    view_close(&view);
    trace_destroy(trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_view_survives_random_use),
        cmocka_unit_test(lanes_stay_moved_and_hidden_until_they_are_reset),
        cmocka_unit_test(the_range_and_a_typed_time_count_from_the_chosen_origin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

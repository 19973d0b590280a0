/* Nothing is too short to be drawn, wherever it falls and whatever the zoom. */
#include <math.h>

#include "tests/support/test.h"
#include "viewer/fonts.h"
#include "viewer/parts.h"
#include "viewer/raster.h"

#define RATE    400000000
#define WIDTH   200
#define HEIGHT  20
#define TRIALS  1500
#define CLUSTER 200000

static struct raster rasters[2];
static unsigned short seed[3] = {7, 8, 9};

static int open_rasters(__attribute__((unused)) void **state)
{
    for (int i = 0; i < 2; i++) {
        struct error error;
        rasters[i] = raster_create(fonts_open(i + 1, &error), i + 1);
        rasters[i].image = image_create(WIDTH * (i + 1), HEIGHT * (i + 1));
        assert_non_null(rasters[i].canvas.fonts);
    }
    return 0;
}

static int close_rasters(__attribute__((unused)) void **state)
{
    for (int i = 0; i < 2; i++) {
        fonts_close(rasters[i].canvas.fonts);
        free(rasters[i].image.pixels);
    }
    return 0;
}

static void draw(struct raster *raster, const struct view_axis *axis, const struct trace_lane *lane)
{
    struct box box = {0, 0, WIDTH, HEIGHT};
    canvas_fill(&raster->canvas, box, COLOUR_PAPER);
    if (lane->kind == TRACE_PIN) {
        waves_draw_pin(&raster->canvas, axis, lane, box);
    } else if (trace_has_states(lane)) {
        states_draw(&raster->canvas, axis, lane, box);
    } else if (trace_has_numbers(lane)) {
        waves_draw_numbers(&raster->canvas, axis, lane, (struct trace_extremes){0, 9}, box);
    } else {
        instants_draw(&raster->canvas, axis, lane, box);
    }
}

/* Is there that colour at that height, within `reach` points of `x`? */
static bool shows(const struct raster *raster, colour ink, double x, int y, double reach)
{
    double scale = raster->canvas.scale;
    const uint32_t *row = raster->image.pixels + (int)(y * scale) * raster->image.width;
    for (int i = 0; i < raster->image.width; i++) {
        if (row[i] == ink && fabs(i / scale - x) <= reach) {
            return true;
        }
    }
    return false;
}

/* A stretch of 1 us to 0.4 s with `time` in it, often as the first tick of a pixel. */
static struct view_axis axis_around(uint64_t time)
{
    double span = pow(10, -6 + 5.6 * erand48(seed));
    double x = 1 + (WIDTH - 2) * erand48(seed);
    double from = ((double)time - 0.5) / RATE - (nrand48(seed) % 2 ? x : floor(x)) / WIDTH * span;
    return (struct view_axis){from, from + span, 0, WIDTH};
}

/* The lane holds `usual`, but `first` and then `brief` for a tick each in mid-run. The colour must
 * show near the top of the lane, where only what is tall reaches. */
static void check_lone_event(enum trace_kind kind, uint32_t usual, uint32_t first, uint32_t brief,
                             colour ink)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, RATE);
    struct trace_lane *lane = trace_add_lane(trace, kind, "lane", NULL);
    trace_record(lane, 0, usual);
    trace_record(lane, RATE / 2 - 1, first);
    trace_record(lane, RATE / 2, brief);
    trace_record(lane, RATE / 2 + 1, usual);
    trace_finish(trace, 0, RATE);
    for (int trial = 0; trial < TRIALS; trial++) {
        struct view_axis axis = axis_around(RATE / 2 + (uint64_t)(trial / 2 % 2));
        draw(&rasters[trial % 2], &axis, lane);
        assert_true(shows(&rasters[trial % 2], ink, axis_x(&axis, 0.5), 4, 2));
    }
    trace_destroy(trace);
}

TEST(a_pulse_of_one_tick_is_drawn)
{
    check_lone_event(TRACE_PIN, 0, 0, 1, COLOUR_WAVE);
    check_lone_event(TRACE_PIN, 1, 1, 0, COLOUR_WAVE);
    check_lone_event(TRACE_SIGNED, 0, 0, 9, COLOUR_WAVE);
    check_lone_event(TRACE_MASK, 0, 0, 1, COLOUR_PURPLE);
}

TEST(a_state_of_one_tick_is_drawn)
{
    check_lone_event(TRACE_HANDLER, TRACE_INACTIVE, TRACE_PENDING, TRACE_ACTIVE, COLOUR_GREEN);
    check_lone_event(TRACE_THREAD, TRACE_WAITING, TRACE_READY, TRACE_RUNNING, COLOUR_BLUE);
    check_lone_event(TRACE_THREAD, TRACE_RUNNING, TRACE_RUNNING, TRACE_INTERRUPTED,
                     theme_look(TRACE_THREAD, TRACE_INTERRUPTED)->fill);
}

/* Alternates between two values every ten ticks, but for one tick of `odd` in the middle. */
static struct trace_lane *cluster(enum trace_kind kind, uint32_t one, uint32_t other, uint32_t odd)
{
    struct trace_lane *lane = trace_add_lane(trace_create(TRACE_IN_MEMORY, RATE), kind, "", NULL);
    for (uint64_t i = 0; i < CLUSTER; i++) {
        trace_record(lane, 10 * i, i % 2 ? other : one);
        if (i == CLUSTER / 2) {
            trace_record(lane, 10 * i + 9, odd);
        }
    }
    trace_finish(lane->trace, 0, 10 * CLUSTER);
    draw(rasters, &(struct view_axis){0, 10.0 * CLUSTER / RATE, 0, WIDTH}, lane);
    return lane;
}

TEST(a_cluster_shows_its_shares_and_its_one_odd_state)
{
    struct trace_lane *lane = cluster(TRACE_THREAD, TRACE_RUNNING, TRACE_READY, TRACE_SPINNING);
    assert_true(shows(rasters, COLOUR_VERMILION, WIDTH / 2.0, HEIGHT - 1, 4));
    assert_false(shows(rasters, COLOUR_VERMILION, WIDTH / 4.0, HEIGHT - 1, 40));
    assert_true(shows(rasters, COLOUR_BLUE, WIDTH / 4.0, HEIGHT / 2 + 1, 0));
    assert_false(shows(rasters, COLOUR_BLUE, WIDTH / 4.0, HEIGHT / 2 - 2, 40));
    trace_destroy(lane->trace);
}

TEST(a_cluster_of_numbers_shows_its_one_spike)
{
    struct trace_lane *lane = cluster(TRACE_UNSIGNED, 1, 2, 9);
    assert_true(shows(rasters, COLOUR_WAVE, WIDTH / 2.0, 0, 1));
    assert_false(shows(rasters, COLOUR_WAVE, WIDTH / 4.0, 0, 40));
    trace_destroy(lane->trace);
}

TEST(a_pause_in_a_cluster_of_edges_is_a_gap_in_its_band)
{
    struct trace_lane *pin =
        trace_add_lane(trace_create(TRACE_IN_MEMORY, CLUSTER), TRACE_PIN, "", NULL);
    for (uint32_t time = 1; time < CLUSTER; time++) {
        bool pauses = time >= CLUSTER / 2 && time < CLUSTER / 2 + 5 * CLUSTER / WIDTH;
        trace_record(pin, time, pauses ? 0 : time % 2);
    }
    trace_finish(pin->trace, 0, CLUSTER);
    draw(rasters, &(struct view_axis){0, 1, 0, WIDTH}, pin);
    assert_true(shows(rasters, COLOUR_PAPER, WIDTH / 2.0 + 2, HEIGHT / 2, 0));
    assert_false(shows(rasters, COLOUR_PAPER, WIDTH / 4.0, HEIGHT / 2, WIDTH / 4.0 - 1));
    trace_destroy(pin->trace);
}

TEST(a_state_that_ends_within_the_first_column_is_drawn)
{
    struct trace_lane *lane =
        trace_add_lane(trace_create(TRACE_IN_MEMORY, RATE), TRACE_THREAD, "", NULL);
    trace_record(lane, 0, TRACE_RUNNING);
    trace_record(lane, RATE + 1, TRACE_ABSENT);
    trace_finish(lane->trace, 0, 2 * (uint64_t)RATE);
    draw(rasters, &(struct view_axis){1, 2, 0, WIDTH}, lane);
    assert_true(shows(rasters, COLOUR_BLUE, 0, HEIGHT / 2, 1));
    trace_destroy(lane->trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pulse_of_one_tick_is_drawn),
        cmocka_unit_test(a_state_of_one_tick_is_drawn),
        cmocka_unit_test(a_cluster_shows_its_shares_and_its_one_odd_state),
        cmocka_unit_test(a_cluster_of_numbers_shows_its_one_spike),
        cmocka_unit_test(a_pause_in_a_cluster_of_edges_is_a_gap_in_its_band),
        cmocka_unit_test(a_state_that_ends_within_the_first_column_is_drawn),
    };
    return cmocka_run_group_tests(tests, open_rasters, close_rasters);
}

#include "viewer/live.h"

#include <math.h>

#include "sim/support/clock.h"
#include "viewer/files.h"

enum { SLOWEST = 5, REST_MS = 10, PAUSED_REST_MS = 250 };

static const double first_span_s = 2;
static const double measuring_s = 0.5;

static double wanted_speed(const struct live *live)
{
    return pow(10, -(double)live->slowness);
}

static void restart_clocks(struct live *live)
{
    live->board->set_speed(live->board->context, wanted_speed(live));
    live->speed = wanted_speed(live);
    live->measured_at_s = (double)clock_now_us() / 1e6;
    live->measured_end = live->view->end;
}

void live_open(struct live *live, struct view *view)
{
    *live = (struct live){view, view->request->board, .is_typing = true, .span = first_span_s};
    for (size_t i = 0; i < VIEWER_SENSOR_COUNT; i++) {
        live->levels[i] = NAN;
    }
    view->live = live;
    restart_clocks(live);
}

int live_advance(struct live *live)
{
    if (live->is_paused || live->has_ended) {
        return PAUSED_REST_MS;
    }
    enum viewer_progress progress = live->board->advance(live->board->context);
    if (progress == VIEWER_ENDED) {
        live_refresh(live);
        live->has_ended = true;
        live->is_typing = false;
        live->view->news = phrase("the run has ended; E goes to any finding");
    }
    return progress == VIEWER_CAUGHT_UP ? REST_MS : 0;
}

static bool read_output(struct live *live)
{
    uint8_t bytes[256];
    size_t total = 0;
    for (size_t count; (count = live->board->read(live->board->context, bytes, sizeof bytes));) {
        for (size_t i = 0; i < count; i++) {
            console_put(&live->console, bytes[i]);
        }
        total += count;
    }
    return total > 0;
}

static void measure_speed(struct live *live)
{
    double now_s = (double)clock_now_us() / 1e6;
    if (now_s - live->measured_at_s >= measuring_s) {
        live->speed = (live->view->end - live->measured_end) / (now_s - live->measured_at_s);
        live->measured_at_s = now_s;
        live->measured_end = live->view->end;
    }
}

void live_refresh(struct live *live)
{
    struct view *view = live->view;
    if (!live->is_paused && !live->has_ended) {
        live->board->publish(live->board->context);
        view_reload(view);
        view_show(view, view->end - live->span, view->end);
        measure_speed(live);
    }
}

bool live_has_news(struct live *live, colour *last_led)
{
    live_refresh(live);
    colour led = panel_led_colour(live);
    bool has_news = read_output(live) || led != *last_led;
    *last_led = led;
    return has_news;
}

static void change_speed(struct live *live, bool is_slower)
{
    if (is_slower ? live->slowness < SLOWEST : live->slowness > 0) {
        live->slowness = is_slower ? live->slowness + 1 : live->slowness - 1;
        live->span *= is_slower ? 0.1 : 10;
        restart_clocks(live);
    }
}

static void save(struct live *live)
{
    struct label name = files_free_name("json");
    const char *path = live->board->record_path ? live->board->record_path : name.text;
    struct error error;
    live->view->news = live->board->save(live->board->context, path, &error)
                           ? phrase("saved %s; repeat the run with --play", path)
                           : phrase("%s", error.message);
}

void live_act(struct live *live, enum live_action action)
{
    if (action == LIVE_SAVE) {
        save(live);
    } else if (action != LIVE_PAUSE) {
        change_speed(live, action == LIVE_SLOWER);
    } else if (live->is_paused) {
        live->is_paused = false;
        live->view->cursors[CURSOR_A] = live->view->cursors[CURSOR_B] = VIEWER_UNSET;
        restart_clocks(live);
    } else {
        live_refresh(live);
        live->is_paused = !live->has_ended;
    }
}

void live_switch(struct live *live, enum viewer_switch which, bool is_down)
{
    if (live->is_down[which] != is_down && !live->has_ended) {
        live->board->press(live->board->context, which, is_down);
    }
    live->is_down[which] = is_down;
}

void live_type(struct live *live, const char *bytes, size_t length)
{
    if (!live->has_ended) {
        live->board->type(live->board->context, bytes, length);
    }
}

/* `part` goes from 0 to 1 along a slider or across the joystick. */
static void set_level(struct live *live, enum viewer_sensor which, double part)
{
    part = round(fmin(fmax(part, 0), 1) * 100) / 100;
    if (live->levels[which] != part && !live->has_ended) {
        live->levels[which] = part;
        live->board->sense(live->board->context, which, viewer_sensor_value(which, part));
    }
}

void live_move(struct live *live)
{
    double x = live->view->pointer_x;
    if (live->grip == GRIP_JOYSTICK) {
        struct box box = live->joystick;
        set_level(live, VIEWER_JOYSTICK_X, (x - box.left) / (box.right - box.left));
        set_level(live, VIEWER_JOYSTICK_Y,
                  (box.bottom - live->view->pointer_y) / (box.bottom - box.top));
    } else if (live->grip == GRIP_SENSOR) {
        struct box box = live->sliders[live->gripped];
        set_level(live, live->gripped, (x - box.left) / (box.right - box.left));
    }
}

/* The index of the box under the pointer, or `count`. */
static unsigned find_box(const struct view *view, const struct box *boxes, unsigned count)
{
    unsigned index = 0;
    while (index < count && !box_contains(boxes[index], view->pointer_x, view->pointer_y)) {
        index++;
    }
    return index;
}

bool live_press(struct live *live)
{
    const struct view *view = live->view;
    unsigned action = find_box(view, live->actions, LIVE_ACTION_COUNT);
    unsigned which = find_box(view, live->switches, VIEWER_SWITCH_COUNT);
    unsigned sensor = find_box(view, live->sliders, VIEWER_SENSOR_COUNT);
    if (action < LIVE_ACTION_COUNT) {
        live_act(live, action);
    } else if (which < VIEWER_SWITCH_COUNT) {
        live->grip = GRIP_SWITCH;
        live->gripped = which;
        live_switch(live, which, true);
    } else if (sensor < VIEWER_SENSOR_COUNT || find_box(view, &live->joystick, 1) == 0) {
        live->grip = sensor < VIEWER_SENSOR_COUNT ? GRIP_SENSOR : GRIP_JOYSTICK;
        live->gripped = sensor;
        live_move(live);
    } else if (find_box(view, &live->panel, 1) != 0) {
        live->is_typing = find_box(view, &live->terminal, 1) == 0;
        return live->is_typing;
    }
    return true;
}

bool live_release(struct live *live)
{
    enum live_grip grip = live->grip;
    live->grip = GRIP_NONE;
    if (grip == GRIP_SWITCH) {
        live_switch(live, live->gripped, false);
    } else if (grip == GRIP_JOYSTICK) { /* it springs back */
        set_level(live, VIEWER_JOYSTICK_X, 0.5);
        set_level(live, VIEWER_JOYSTICK_Y, 0.5);
    }
    return grip != GRIP_NONE;
}

void live_notice_view(struct live *live, struct view_axis before)
{
    const struct view *view = live->view;
    double ratio = axis_span(&view->axis) / axis_span(&before);
    if (fabs(ratio - 1) > 1e-3) {
        live->span = axis_span(&view->axis);
    } else if (view->axis.from != before.from || view->drag == DRAG_PAN ||
               view->cursors[CURSOR_A] >= 0 || view->cursors[CURSOR_B] >= 0) {
        live->is_paused = !live->has_ended;
    }
}

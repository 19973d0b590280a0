#include "viewer/control.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "viewer/arrangement.h"

/* In points. */
static const double snap_reach = 8;
static const double grab_reach = 4;
static const double drag_threshold = 4;
static const double scroll_step = 22;

static const double wheel_zoom = 1.4142135623730951; /* two notches halve the stretch */

static bool points_at_time(const struct view *view)
{
    struct box box = view->plot;
    box.top = view->ruler.top;
    return view->pointing && box_contains(box, view->pointer_x, view->pointer_y);
}

static bool is_visible(const struct view *view, double time)
{
    return time >= view->axis.from && time <= view->axis.to;
}

static void centre_on(struct view *view, double time)
{
    double half = axis_span(&view->axis) / 2;
    view_show(view, time - half, time + half);
}

static void pan(struct view *view, double part)
{
    centre_on(view, view->axis.from + axis_span(&view->axis) * (0.5 + part));
}

/* What zooming holds still: the pointer, else the cursor, else the middle. */
static double focus_of(const struct view *view)
{
    if (points_at_time(view)) {
        return axis_time(&view->axis, view->pointer_x);
    }
    double cursor = view->cursors[view->active_cursor];
    return is_visible(view, cursor) ? cursor : (view->axis.from + view->axis.to) / 2;
}

static void zoom(struct view *view, double factor)
{
    double focus = focus_of(view);
    double span = fmax(axis_span(&view->axis) / factor, view->shortest);
    double from = focus - (focus - view->axis.from) / axis_span(&view->axis) * span;
    view_show(view, from, from + span);
}

static void scroll_by(struct view *view, double rows)
{
    view->scroll = (size_t)fmax((double)view->scroll + rows, 0); /* the layout sets the other end */
}

static void scroll_to_selected(struct view *view)
{
    if (view->selected <= view->scroll) {
        view->scroll = view->selected - (view->selected > 0);
    } else if (view->selected + 1 >= view->scroll + view->rows_shown) {
        view->scroll = view->selected + 2 - view->rows_shown;
    }
}

static void select_next(struct view *view, bool down)
{
    size_t step = down ? 1 : SIZE_MAX;
    for (size_t i = view->selected + step; i < view->rows.count; i += step) {
        if (view->rows.items[i].lane) {
            view->selected = i;
            break;
        }
    }
    scroll_to_selected(view);
}

/* The nearest edge within reach: of the lane under the pointer, or off the lanes of any. */
static double snap(const struct view *view, double time)
{
    const struct view_axis *axis = &view->axis;
    const struct view_row *pointed = view->pointing ? view_row_at(view, view->pointer_y) : NULL;
    const struct trace *trace = pointed ? pointed->trace : view->request->traces[0];
    double distance = axis_span(axis) * snap_reach / (axis->right - axis->left);
    double best =
        time < seconds_of(trace, trace->end) ? seconds_of(trace, ticks_of(trace, time)) : time;
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (row->lane && row->lane->count > 0 && (!pointed || row == pointed)) {
            size_t index = trace_nearest(row->lane, ticks_of(row->trace, time));
            double edge = seconds_of(row->trace, row->lane->times[index]);
            if (fabs(edge - time) <= distance) {
                distance = fabs(edge - time);
                best = edge;
            }
        }
    }
    return best;
}

static void place(struct view *view, unsigned cursor, double time)
{
    view->active_cursor = cursor;
    view->cursors[cursor] = time;
    if (!is_visible(view, time)) {
        centre_on(view, time);
    }
}

/* From the active cursor if it can be seen, and else from the edge of the view. */
static void step_to_edge(struct view *view, bool forwards)
{
    const struct trace_lane *lane = view->rows.count ? view->rows.items[view->selected].lane : NULL;
    if (!lane) {
        return;
    }
    double from = view->cursors[view->active_cursor];
    from = is_visible(view, from) ? from : forwards ? view->axis.from : view->axis.to;
    uint64_t time = ticks_of(lane->trace, from);
    size_t index =
        forwards ? trace_count_before(lane, time + 1) : trace_count_before(lane, time) - 1;
    if (index < lane->count && (index > 0 || trace_has_instants(lane))) {
        place(view, view->active_cursor, seconds_of(lane->trace, lane->times[index]));
    } else {
        view->news = phrase("%s has no %s edge", lane->name, forwards ? "later" : "earlier");
    }
}

/* After the last finding comes the first again. */
static void step_to_finding(struct view *view)
{
    double next = INFINITY;
    const char *message = "there are no findings";
    for (size_t run = 0; run < view->request->count; run++) {
        const struct trace *trace = view->request->traces[run];
        const struct trace_lane *lane = trace_find_lane(trace, TRACE_FINDING, NULL);
        for (size_t i = 0; lane && i < lane->count; i++) {
            double time = seconds_of(trace, lane->times[i]);
            double cursor = view->cursors[view->active_cursor];
            if (isinf(next) || ((time > cursor) == (next > cursor) ? time < next : time > cursor)) {
                next = time;
                message = trace_string(trace, TRACE_SUBJECT(lane->values[i]));
            }
        }
    }
    view->news = phrase("%s", message);
    if (!isinf(next)) {
        place(view, view->active_cursor, next);
    }
}

static void show_cursors(struct view *view)
{
    double from = fmin(view->cursors[CURSOR_A], view->cursors[CURSOR_B]);
    double to = fmax(view->cursors[CURSOR_A], view->cursors[CURSOR_B]);
    if (from < 0 || to == from) {
        view->news = phrase("place cursors A and B first");
    } else {
        view_show(view, from - (to - from) / 20, to + (to - from) / 20);
    }
}

/* A cursor that is new starts where the other one is, so that stepping on measures from there. */
static void take_other_cursor(struct view *view)
{
    unsigned other = !view->active_cursor;
    if (view->cursors[other] < 0) {
        view->cursors[other] = view->cursors[view->active_cursor];
    }
    view->active_cursor = other;
}

static void dismiss(struct view *view)
{
    if (view->asks_for_time) {
        view->asks_for_time = false;
    } else if (view->help) {
        view->help = false;
    } else if (view->failure) {
        free(view->failure);
        view->failure = NULL;
    } else {
        view->cursors[CURSOR_A] = view->cursors[CURSOR_B] = VIEWER_UNSET;
        view->active_cursor = CURSOR_A;
    }
}

void control_command(struct view *view, enum control_command command)
{
    view->news.text[0] = '\0';
    switch (command) {
    case COMMAND_ZOOM_IN:
    case COMMAND_ZOOM_OUT:
        zoom(view, command == COMMAND_ZOOM_IN ? 2 : 0.5);
        break;
    case COMMAND_PAN_LEFT:
    case COMMAND_PAN_RIGHT:
        pan(view, command == COMMAND_PAN_RIGHT ? 0.25 : -0.25);
        break;
    case COMMAND_GO_TO_START:
    case COMMAND_GO_TO_END:
        centre_on(view, command == COMMAND_GO_TO_END ? view->end : view->start);
        break;
    case COMMAND_ASK_FOR_TIME:
        view->asks_for_time = true;
        view->typed_time.text[0] = '\0';
        break;
    case COMMAND_SHOW_ALL:
        view_show(view, view->start, view->end);
        break;
    case COMMAND_SHOW_OPENING:
        view_show_opening(view);
        break;
    case COMMAND_SHOW_CURSORS:
        show_cursors(view);
        break;
    case COMMAND_LANE_UP:
    case COMMAND_LANE_DOWN:
        select_next(view, command == COMMAND_LANE_DOWN);
        break;
    case COMMAND_MOVE_LANE_UP:
    case COMMAND_MOVE_LANE_DOWN:
        arrangement_move(view, command == COMMAND_MOVE_LANE_DOWN);
        scroll_to_selected(view);
        break;
    case COMMAND_HIDE_LANE:
        arrangement_hide(view);
        break;
    case COMMAND_RESET_LANES:
        arrangement_reset(view);
        break;
    case COMMAND_PAGE_UP:
    case COMMAND_PAGE_DOWN:
        scroll_by(view,
                  (command == COMMAND_PAGE_DOWN ? 1 : -1) * ceil((double)view->rows_shown * 0.8));
        break;
    case COMMAND_PLACE_A:
    case COMMAND_PLACE_B:
        place(view, command == COMMAND_PLACE_B ? CURSOR_B : CURSOR_A, snap(view, focus_of(view)));
        break;
    case COMMAND_OTHER_CURSOR:
        take_other_cursor(view);
        break;
    case COMMAND_NEXT_EDGE:
    case COMMAND_PREVIOUS_EDGE:
        step_to_edge(view, command == COMMAND_NEXT_EDGE);
        break;
    case COMMAND_NEXT_FINDING:
        step_to_finding(view);
        break;
    case COMMAND_HELP:
        view->help = !view->help;
        break;
    case COMMAND_DISMISS:
        dismiss(view);
        break;
    }
}

static void go_to_typed_time(struct view *view)
{
    double time = units_parse_time(view->typed_time.text) + view->origin;
    view->asks_for_time = false;
    if (isnan(time)) {
        view->news = phrase("\"%s\" is no time; give a unit, as in 12.5ms", view->typed_time.text);
    } else if (time < view->start || time > view->end) {
        view->news = phrase("the trace ends at %s", units_duration(view->end - view->origin).text);
    } else {
        view->cursors[view->active_cursor] = time;
        centre_on(view, time);
    }
}

/* A time starts with a digit, so the letter of the key that asked for it is not taken. */
void control_type(struct view *view, const char *text)
{
    enum { LONGEST_TIME = 24 };
    char *typed = view->typed_time.text;
    size_t length = strlen(typed);
    if (*text == '\n') {
        go_to_typed_time(view);
    } else if (*text == '\b') {
        typed[length - (length > 0)] = '\0';
    } else if (length < LONGEST_TIME &&
               (length > 0 || isdigit((unsigned char)*text) || *text == '.')) {
        view->typed_time = phrase("%s%s", typed, strcmp(text, "µ") == 0 ? "u" : text);
    }
}

static void drag_plot(struct view *view)
{
    double shift = view->drag_time - axis_time(&view->axis, view->pointer_x);
    view_show(view, view->axis.from + shift, view->axis.to + shift);
    double rows = trunc((view->drag_y - view->pointer_y) / scroll_step);
    scroll_by(view, rows);
    view->drag_y -= rows * scroll_step;
}

void control_move(struct view *view, double x, double y)
{
    view->pointing = true;
    view->pointer_x = x;
    view->pointer_y = y;
    if (view->drag == DRAG_UNDECIDED &&
        hypot(x - view->drag_x, y - view->drag_y) > drag_threshold) {
        view->drag = DRAG_PAN;
    }
    if (view->drag == DRAG_PAN) {
        drag_plot(view);
    } else if (view->drag == DRAG_CURSOR) {
        double time = axis_time(&view->axis, fmin(fmax(x, view->plot.left), view->plot.right));
        view->cursors[view->active_cursor] = snap(view, time);
    } else if (view->drag == DRAG_OVERVIEW) {
        struct view_axis overview = view_overview_axis(view);
        centre_on(view, axis_time(&overview, x));
    }
}

static bool grab_cursor(struct view *view)
{
    double reach = view->pointer_y < view->plot.top ? 2 * grab_reach : grab_reach;
    for (unsigned cursor = 0; cursor < CURSOR_COUNT; cursor++) {
        if (view->cursors[cursor] >= 0 &&
            fabs(axis_x(&view->axis, view->cursors[cursor]) - view->pointer_x) <= reach) {
            view->active_cursor = cursor;
            return true;
        }
    }
    return false;
}

void control_press(struct view *view)
{
    view->drag_x = view->pointer_x;
    view->drag_y = view->pointer_y;
    view->drag_time = axis_time(&view->axis, view->pointer_x);
    view->news.text[0] = '\0';
    if (view->help || view->failure) {
        dismiss(view);
    } else if (box_contains(view->overview, view->pointer_x, view->pointer_y)) {
        view->drag = DRAG_OVERVIEW;
        control_move(view, view->pointer_x, view->pointer_y);
    } else {
        view->drag = points_at_time(view) && grab_cursor(view) ? DRAG_CURSOR : DRAG_UNDECIDED;
    }
}

void control_release(struct view *view, unsigned cursor)
{
    if (view->drag == DRAG_UNDECIDED) {
        const struct view_row *row = view_row_at(view, view->pointer_y);
        view->selected = row ? (size_t)(row - view->rows.items) : view->selected;
        if (points_at_time(view)) {
            place(view, cursor, snap(view, view->drag_time));
        }
    }
    view->drag = DRAG_NONE;
}

void control_wheel(struct view *view, double right, double up)
{
    if (view->pointing && view->pointer_x < view->plot.left &&
        view->rows_shown < view->rows.count) {
        scroll_by(view, up > 0 ? -ceil(2 * up) : ceil(-2 * up));
    } else {
        zoom(view, pow(wheel_zoom, up));
        pan(view, right / 10);
    }
}

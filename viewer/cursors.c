/* The two cursors, and the status line that reads them out. */
#include <math.h>

#include "viewer/parts.h"

static const char *const names[CURSOR_COUNT] = {"A", "B"};

static void draw_cursor(const struct view *view, struct canvas *canvas, unsigned cursor)
{
    double x = axis_x(&view->axis, view->cursors[cursor]);
    if (view->cursors[cursor] < 0 || x < view->plot.left - 0.01 || x > view->plot.right + 0.01) {
        return;
    }
    x = floor(x);
    bool active = cursor == view->active_cursor;
    struct box handle = {x - 8, view->ruler.top, x + 9, view->ruler.top + 18};
    canvas_down(canvas, x, handle.bottom, view->plot.top, 1, COLOUR_CURSOR);
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (row->lane) {
            canvas_down(canvas, x, row->box.top, row->box.bottom, 1, COLOUR_CURSOR);
        }
    }
    canvas_fill(canvas, handle, active ? COLOUR_CURSOR : COLOUR_PAPER);
    canvas_outline(canvas, handle, COLOUR_CURSOR);
    canvas_text(canvas, x + 0.5, box_middle(handle),
                (struct pen){FONT_BOLD, active ? COLOUR_PAPER : COLOUR_CURSOR, ALIGN_CENTRE},
                names[cursor]);
}

static void draw_span(const struct view *view, struct canvas *canvas, double from, double to)
{
    double left = fmax(axis_x(&view->axis, from), view->plot.left);
    double right = fmin(axis_x(&view->axis, to), view->plot.right);
    if (left >= right) {
        return;
    }
    struct box band = {left, view->ruler.top, right, view->ruler.top + 18};
    canvas_fill(canvas, band, COLOUR_SELECTED);
    struct label label = units_duration(to - from);
    if (canvas_text_width(canvas, FONT_BOLD, label.text) < right - left - 22) {
        canvas_text(canvas, (left + right) / 2, box_middle(band),
                    (struct pen){FONT_BOLD, COLOUR_CURSOR, ALIGN_CENTRE}, label.text);
    }
}

static double draw_reading(struct canvas *canvas, double x, double y, const char *name,
                           const char *reading)
{
    x += canvas_text(canvas, x, y, (struct pen){FONT_BOLD, COLOUR_CURSOR, ALIGN_LEFT}, name) + 7;
    return x +
           canvas_text(canvas, x, y, (struct pen){FONT_PLAIN, COLOUR_INK, ALIGN_LEFT}, reading) +
           22;
}

/* Cycles are counted by the clock of the selected lane's run. Returns where the readings end. */
static double draw_readings(const struct view *view, struct canvas *canvas, double y)
{
    const struct trace *trace =
        view->rows.count ? view->rows.items[view->selected].trace : view->request->traces[0];
    double x = LAYOUT_MARGIN;
    for (unsigned cursor = 0; cursor < CURSOR_COUNT; cursor++) {
        double time = view->cursors[cursor];
        if (time >= 0) {
            x = draw_reading(canvas, x, y, names[cursor],
                             units_instant(time - view->origin, fabs(time - view->origin),
                                           seconds_of(trace, 1) / 10)
                                 .text);
        }
    }
    double from = fmin(view->cursors[CURSOR_A], view->cursors[CURSOR_B]);
    double to = fmax(view->cursors[CURSOR_A], view->cursors[CURSOR_B]);
    if (from >= 0 && to > from) {
        bool within = to <= seconds_of(trace, trace->end);
        struct label stretch =
            within ? units_stretch(trace, ticks_of(trace, from), ticks_of(trace, to))
                   : units_duration(to - from);
        x = draw_reading(canvas, x, y, "Δ",
                         phrase("%s, %s", stretch.text, units_frequency(to - from).text).text);
    }
    return x;
}

static void draw_status(const struct view *view, struct canvas *canvas)
{
    struct box box = view->status;
    double y = box_middle(box);
    canvas_fill(canvas, box, COLOUR_PANEL);
    canvas_across(canvas, box.left, box.right, box.top, 1, COLOUR_RULE);
    if (view->asks_for_time) {
        draw_reading(canvas, LAYOUT_MARGIN, y, "Go to", phrase("%s_", view->typed_time.text).text);
        return;
    }
    double x = draw_readings(view, canvas, y);
    bool has_news = *view->news.text;
    const char *hint = x > LAYOUT_MARGIN ? "? for help"
                                         : "wheel to zoom  ·  drag to pan  ·  click for cursor A, "
                                           "right-click for B  ·  ? for help";
    double right = box.right - LAYOUT_MARGIN;
    canvas_text_within(canvas, right, y, right - x,
                       (struct pen){FONT_PLAIN, has_news ? COLOUR_INK : COLOUR_QUIET, ALIGN_RIGHT},
                       has_news ? view->news.text : hint);
}

void cursors_draw(const struct view *view, struct canvas *canvas)
{
    double from = fmin(view->cursors[CURSOR_A], view->cursors[CURSOR_B]);
    if (from >= 0) {
        draw_span(view, canvas, from, fmax(view->cursors[CURSOR_A], view->cursors[CURSOR_B]));
    }
    draw_cursor(view, canvas, !view->active_cursor);
    draw_cursor(view, canvas, view->active_cursor);
    draw_status(view, canvas);
}

/* The rows of each run: its heading, then each lane between its name and its figure for the
 * stretch on show. */
#include <math.h>
#include <string.h>

#include "viewer/columns.h"
#include "viewer/parts.h"

static const double detail_gap = 6;

double rows_label_width(const struct view *view, const struct canvas *canvas)
{
    enum { ROWS_MEASURED = 200 };
    double widest = 0;
    for (size_t i = 0; i < view->rows.count && i < ROWS_MEASURED; i++) {
        const struct trace_lane *lane = view->rows.items[i].lane;
        if (lane) {
            widest = fmax(widest, canvas_text_width(canvas, FONT_PLAIN, lane->name) + detail_gap +
                                      canvas_text_width(canvas, FONT_SMALL, lane->detail));
        }
    }
    return widest;
}

/* The share of the time that a lane's own code runs, as the report counts it. For the CPU's lane,
 * that it is not idle. */
static struct label share_figure(const struct view *view, const struct trace_lane *lane)
{
    struct trace_totals totals = view_totals(view, lane);
    double whole = 0;
    double part = 0;
    unsigned first = lane->kind == TRACE_CPU ? TRACE_CPU_WORK : 0;
    for (unsigned state = first; state < TRACE_STATE_COUNT; state++) {
        whole += (double)totals.ticks[state];
        part += trace_is_busy(lane->kind, state) ? (double)totals.ticks[state] : 0;
    }
    if (whole == 0 && totals.ticks[TRACE_CPU_STARTUP] > 0) {
        return phrase("starting up");
    }
    return phrase("%s%s", units_percent(part, whole).text, lane->kind == TRACE_CPU ? " busy" : "");
}

/* The fullest form that fits: "9,500 edges", "109 k edges" or "109 k". */
static struct label count_figure(const struct canvas *canvas, double width, double count,
                                 const char *noun)
{
    struct label brief = units_brief(count);
    struct label forms[] = {units_count(count, noun), phrase("%s %ss", brief.text, noun)};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        if (canvas_text_width(canvas, FONT_SMALL, forms[i].text) <= width) {
            return forms[i];
        }
    }
    return brief;
}

static struct label figure_of(const struct view *view, const struct canvas *canvas,
                              const struct trace_lane *lane, double width)
{
    static const char *const nouns[] = {[TRACE_PIN] = "edge",
                                        [TRACE_MARK] = "mark",
                                        [TRACE_TEXT] = "byte",
                                        [TRACE_FINDING] = "finding"};
    struct columns columns = columns_start(canvas, &view->axis, lane);
    if (columns.done) {
        return phrase("%s", "");
    }
    if (trace_has_states(lane)) {
        return share_figure(view, lane);
    }
    size_t count = columns.stop > columns.first ? columns.stop - columns.first : 0;
    if (!trace_has_numbers(lane) && strcmp(lane->detail, TRACE_HEX_DETAIL) == 0) {
        return count_figure(canvas, width, (double)count, "character");
    }
    if (!trace_has_numbers(lane)) {
        return count_figure(canvas, width, (double)count, nouns[lane->kind]);
    }
    struct trace_extremes range = columns_extremes(&columns);
    if (range.min >= range.max) {
        return units_value(lane, trace_number(lane, lane->values[columns.first - 1]));
    }
    return phrase("%s to %s", units_value(lane, range.min).text, units_value(lane, range.max).text);
}

/* Stacked runs draw a variable to one scale, so that their heights can be compared. */
static struct trace_extremes scale_of(const struct view *view, const struct canvas *canvas,
                                      const struct trace_lane *lane)
{
    struct trace_extremes scale = {INFINITY, -INFINITY};
    for (size_t i = 0; i < view->request->count; i++) {
        const struct trace *trace = view->request->traces[i];
        const struct trace_lane *counterpart =
            trace == lane->trace ? lane : trace_find_lane(trace, lane->kind, lane->name);
        struct columns columns =
            columns_start(canvas, &view->axis, counterpart ? counterpart : lane);
        if (!columns.done) {
            struct trace_extremes range = columns_extremes(&columns);
            scale = (struct trace_extremes){fmin(scale.min, range.min), fmax(scale.max, range.max)};
        }
    }
    return scale;
}

static void draw_events(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    const struct view_axis *axis = &view->axis;
    const struct trace_lane *lane = row->lane;
    double inset = round((row->box.bottom - row->box.top) * (lane->kind == TRACE_PIN ? 0.2 : 0.14));
    struct box box = {row->box.left, row->box.top + inset, row->box.right, row->box.bottom - inset};
    if (lane->kind == TRACE_PIN) {
        waves_draw_pin(canvas, axis, lane, box);
    } else if (trace_has_states(lane)) {
        states_draw(canvas, axis, lane, box);
    } else if (trace_has_numbers(lane)) {
        waves_draw_numbers(canvas, axis, lane, scale_of(view, canvas, lane), box);
    } else {
        instants_draw(canvas, axis, lane, box);
    }
}

static void draw_lane(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    const struct trace_lane *lane = row->lane;
    double y = box_middle(row->box);
    double end = row->box.left - 8;
    if (view->interactive && row == &view->rows.items[view->selected]) {
        canvas_fill(canvas, box_between(row->box, LAYOUT_MARGIN - 6, end + 4), COLOUR_SELECTED);
    }
    double x = LAYOUT_MARGIN + detail_gap;
    x += canvas_text_within(canvas, LAYOUT_MARGIN, y, end - LAYOUT_MARGIN,
                            (struct pen){FONT_PLAIN, COLOUR_INK, ALIGN_LEFT}, lane->name);
    canvas_text_within(canvas, x, y + 0.36, end - x,
                       (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_LEFT}, lane->detail);
    draw_events(view, canvas, row);
    double width = view->figures.right - row->box.right - 10;
    canvas_text_within(canvas, view->figures.right - 6, y, width,
                       (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_RIGHT},
                       figure_of(view, canvas, lane, width).text);
}

static bool starts_a_group(const struct view_row *row)
{
    const struct trace_lane *above = row[-1].lane;
    const struct trace_lane *lane = row->lane;
    return above && above->kind != lane->kind &&
           !(trace_has_numbers(above) && trace_has_numbers(lane)) &&
           !(above->kind == TRACE_HANDLER && lane->kind == TRACE_MASK);
}

static void draw_scrollbar(const struct view *view, struct canvas *canvas)
{
    struct box track = box_between(view->plot, 2, 6);
    double each = (track.bottom - track.top) / (double)view->rows.count;
    canvas_fill(canvas, track, COLOUR_GRID);
    track.top += each * (double)view->scroll;
    track.bottom = track.top + fmax(each * (double)view->rows_shown, 4);
    canvas_fill(canvas, track, COLOUR_QUIET);
}

void rows_draw(const struct view *view, struct canvas *canvas)
{
    if (view->pinned.trace) {
        heading_draw(view, canvas, &view->pinned);
    }
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (!row->lane) {
            heading_draw(view, canvas, row);
            continue;
        }
        if (i > view->scroll && starts_a_group(row)) {
            canvas_across(canvas, LAYOUT_MARGIN - 6, view->figures.right, row->box.top, 0.5,
                          COLOUR_GRID);
        }
        draw_lane(view, canvas, row);
    }
    if (view->rows_shown < view->rows.count) {
        draw_scrollbar(view, canvas);
    }
}

#include "viewer/chart.h"

#include <math.h>
#include <string.h>

#include "viewer/layout.h"
#include "viewer/theme.h"

static const double title_height = 44;
static const double panel_height = 320;
static const double axis_label_height = 30;
static const double scale_width = 64;
static const double legend_width = 210;
static const double marker = 3.5; /* half its side */

static const colour series_colours[CHART_MAX_SERIES] = {
    COLOUR_BLUE,   COLOUR_VERMILION, COLOUR_GREEN, COLOUR_ORANGE,
    COLOUR_PURPLE, COLOUR_SKY,       COLOUR_INK,   COLOUR_WAVE_BUSY};

/* A panel as it lies on the page. */
struct chart_frame {
    const struct chart *chart;
    struct canvas *canvas;
    struct box plot;
    bool has_bars, is_logarithmic;
    double first, last; /* positions */
    double bottom, top; /* values */
};

double chart_height(const struct chart *chart)
{
    return title_height + (double)chart->panels.count * panel_height + axis_label_height;
}

/* Values that multiply, as 1, 2, 4 ... 64 do, would crowd at the left of a linear axis. */
static void fit_positions(struct chart_frame *frame)
{
    frame->first = INFINITY;
    frame->last = -INFINITY;
    double sum = 0;
    size_t count = frame->chart->categories.count;
    for (size_t i = 0; i < count; i++) {
        double position = frame->chart->categories.items[i].position;
        frame->first = fmin(frame->first, position);
        frame->last = fmax(frame->last, position);
        sum += position;
    }
    frame->has_bars = isnan(sum) || frame->first == frame->last;
    frame->is_logarithmic = frame->first > 0 && frame->last >= 16 * frame->first &&
                            sum / (double)count < 0.4 * frame->last;
}

static double x_of(const struct chart_frame *frame, size_t category)
{
    const double inset = 24;
    double width = frame->plot.right - frame->plot.left;
    if (frame->has_bars) {
        return frame->plot.left +
               width * ((double)category + 0.5) / (double)frame->chart->categories.count;
    }
    double position = frame->chart->categories.items[category].position;
    double part = frame->is_logarithmic
                      ? log(position / frame->first) / log(frame->last / frame->first)
                      : (position - frame->first) / (frame->last - frame->first);
    return frame->plot.left + inset + part * (width - 2 * inset);
}

static double y_of(const struct chart_frame *frame, double value)
{
    return frame->plot.bottom - (value - frame->bottom) / (frame->top - frame->bottom) *
                                    (frame->plot.bottom - frame->plot.top);
}

/* The scale always takes in 0, so that a difference looks as large as it is. */
static void draw_scale(struct chart_frame *frame, const struct chart_panel *panel)
{
    double least = 0;
    double most = 0;
    for (size_t i = 0; i < panel->series.count; i++) {
        for (size_t j = 0; j < frame->chart->categories.count; j++) {
            least = fmin(least, panel->series.items[i].values[j]);
            most = fmax(most, panel->series.items[i].values[j]);
        }
    }
    most = most > least ? most : 1;
    double step = units_round_step((most - least) / 6);
    frame->bottom = floor(least / step) * step;
    frame->top = ceil(most / step) * step;
    for (long i = lround(frame->bottom / step); i <= lround(frame->top / step); i++) {
        double value = (double)i * step;
        double y = y_of(frame, value);
        struct label label = strcmp(panel->unit, "us") == 0
                                 ? units_graduation(value / 1e6, frame->top / 1e6, step / 1e6)
                                 : phrase("%.10g%s", value, *panel->unit == '%' ? " %" : "");
        canvas_across(frame->canvas, frame->plot.left, frame->plot.right, y, 1,
                      i == 0 ? COLOUR_QUIET : COLOUR_GRID);
        canvas_text(frame->canvas, frame->plot.left - 8, y,
                    (struct pen){FONT_PLAIN, COLOUR_QUIET, ALIGN_RIGHT}, label.text);
    }
}

/* A label that would touch the one before is left out. */
static void draw_categories(const struct chart_frame *frame)
{
    const struct pen pen = {FONT_PLAIN, COLOUR_INK, ALIGN_CENTRE};
    size_t count = frame->chart->categories.count;
    double room = fmax((frame->plot.right - frame->plot.left) / (double)count - 6, 60);
    double last_x = -INFINITY;
    double last_width = 0;
    for (size_t i = 0; i < count; i++) {
        const char *label = frame->chart->categories.items[i].label;
        double x = x_of(frame, i);
        double width = fmin(canvas_text_width(frame->canvas, pen.font, label), room);
        canvas_down(frame->canvas, x, frame->plot.bottom, frame->plot.bottom + 4, 1, COLOUR_QUIET);
        if (fabs(x - last_x) >= (width + last_width) / 2 + 6) {
            canvas_text_within(frame->canvas, x, frame->plot.bottom + 16, room, pen, label);
            last_x = x;
            last_width = width;
        }
    }
}

static void draw_bars(const struct chart_frame *frame, const struct chart_panel *panel,
                      size_t index)
{
    size_t count = frame->chart->categories.count;
    double room = 0.8 * (frame->plot.right - frame->plot.left) / (double)count;
    double width = fmin(room / (double)panel->series.count, 70);
    for (size_t i = 0; i < count; i++) {
        double value = panel->series.items[index].values[i];
        double left = x_of(frame, i) + ((double)index - (double)panel->series.count / 2) * width;
        if (!isnan(value)) {
            canvas_fill(frame->canvas,
                        (struct box){left + 0.06 * width, y_of(frame, fmax(value, 0)),
                                     left + 0.94 * width, y_of(frame, fmin(value, 0)) + 1},
                        series_colours[index]);
        }
    }
}

/* Each point is joined to its neighbour on the right, in whatever order the values were given. */
static void draw_line(const struct chart_frame *frame, const double *values, colour ink)
{
    size_t count = frame->chart->categories.count;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i])) {
            continue;
        }
        struct point at = {x_of(frame, i), y_of(frame, values[i])};
        size_t next = count;
        for (size_t j = 0; j < count; j++) {
            if (x_of(frame, j) > at.x && (next == count || x_of(frame, j) < x_of(frame, next))) {
                next = j;
            }
        }
        if (next < count && !isnan(values[next])) {
            canvas_line(frame->canvas, at,
                        (struct point){x_of(frame, next), y_of(frame, values[next])}, 2, ink);
        }
        canvas_fill(frame->canvas,
                    (struct box){at.x - marker, at.y - marker, at.x + marker, at.y + marker}, ink);
    }
}

static void draw_panel(struct chart_frame *frame, const struct chart_panel *panel)
{
    struct canvas *canvas = frame->canvas;
    canvas_text_within(canvas, frame->plot.left, frame->plot.top - 18,
                       frame->plot.right - frame->plot.left,
                       (struct pen){FONT_BOLD, COLOUR_INK, ALIGN_LEFT}, panel->title);
    draw_scale(frame, panel);
    draw_categories(frame);
    for (size_t i = 0; i < panel->series.count && i < CHART_MAX_SERIES; i++) {
        const struct chart_series *series = &panel->series.items[i];
        if (frame->has_bars) {
            draw_bars(frame, panel, i);
        } else {
            draw_line(frame, series->values, series_colours[i]);
        }
        double x = frame->plot.right + LAYOUT_MARGIN;
        double y = frame->plot.top + 6 + 20 * (double)i;
        canvas_fill(canvas, (struct box){x, y - 5, x + 10, y + 5}, series_colours[i]);
        canvas_text_within(canvas, x + 16, y, legend_width - 2 * LAYOUT_MARGIN - 16,
                           (struct pen){FONT_PLAIN, COLOUR_INK, ALIGN_LEFT}, series->name);
    }
}

void chart_draw(const struct chart *chart, struct canvas *canvas, double width)
{
    double height = chart_height(chart);
    canvas_fill(canvas, (struct box){0, 0, width, height}, COLOUR_PAPER);
    canvas_text_within(canvas, LAYOUT_MARGIN, title_height / 2, width - 2 * LAYOUT_MARGIN,
                       (struct pen){FONT_TITLE, COLOUR_INK, ALIGN_LEFT}, chart->title);
    struct chart_frame frame = {.chart = chart, .canvas = canvas};
    fit_positions(&frame);
    for (size_t i = 0; i < chart->panels.count; i++) {
        double top = title_height + (double)i * panel_height;
        frame.plot = (struct box){LAYOUT_MARGIN + scale_width, top + 32, width - legend_width,
                                  top + panel_height - 32};
        draw_panel(&frame, &chart->panels.items[i]);
    }
    canvas_text(canvas, (frame.plot.left + frame.plot.right) / 2, height - axis_label_height + 10,
                (struct pen){FONT_BOLD, COLOUR_INK, ALIGN_CENTRE}, chart->axis_label);
}

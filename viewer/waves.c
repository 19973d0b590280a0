/* Pins and numbers, as a line with the area under it shaded. */
#include <math.h>

#include "viewer/columns.h"
#include "viewer/parts.h"

static const double line_width = 1.4;

static void draw_level(struct canvas *canvas, struct box box, uint32_t level)
{
    double line = canvas_whole(canvas, line_width);
    if (level == TRACE_UNKNOWN) {
        canvas_fill(canvas, box, COLOUR_UNKNOWN);
        if (box.right - box.left > canvas_text_width(canvas, FONT_SMALL, "unknown") + 6) {
            canvas_text(canvas, (box.left + box.right) / 2, box_middle(box),
                        (struct pen){FONT_SMALL, COLOUR_INK, ALIGN_CENTRE}, "unknown");
        }
        return;
    }
    if (level) {
        canvas_fill(canvas, box, COLOUR_WAVE_FILL);
    }
    canvas_across(canvas, box.left, box.right, level ? box.top : box.bottom - line, line,
                  COLOUR_WAVE);
}

/* Neighbouring columns with edges in them: a line if they are few, and else a band. */
static void draw_edges(struct canvas *canvas, struct box box)
{
    double line = canvas_whole(canvas, line_width);
    if (box.right - box.left > 4) {
        canvas_fill(canvas, box, COLOUR_WAVE_BUSY);
        canvas_outline(canvas, box, COLOUR_WAVE);
    } else if (box.right > box.left) {
        canvas_fill(canvas, box_between(box, fmin(box.left, box.right - line), box.right),
                    COLOUR_WAVE);
    }
}

void waves_draw_pin(struct canvas *canvas, const struct view_axis *axis,
                    const struct trace_lane *lane, struct box box)
{
    struct box edges = box_between(box, 0, 0);
    for (struct columns columns = columns_start(canvas, axis, lane); columns_next(&columns);) {
        if (columns.x - columns.left > columns.column / 2) {
            draw_edges(canvas, edges);
            draw_level(canvas, box_between(box, columns.left, columns.x),
                       lane->values[columns.first - 1]);
            edges.left = edges.right = 0;
        }
        if (columns.end > columns.first) {
            edges.left = edges.right > 0 ? edges.left : columns.x;
            columns = columns_end_of_cluster(columns, 0);
            edges.right = columns.x + columns.column;
        }
    }
    draw_edges(canvas, edges);
}

struct gauge {
    struct trace_extremes range;
    double low_y, high_y;
};

static double gauge_y(const struct gauge *gauge, double number)
{
    double span = gauge->range.max - gauge->range.min;
    double part = span > 0 ? (number - gauge->range.min) / span : number > 0;
    return gauge->low_y + fmin(fmax(part, 0), 1) * (gauge->high_y - gauge->low_y);
}

static void draw_step(struct canvas *canvas, const struct columns *columns,
                      const struct gauge *gauge, struct box box)
{
    double number = trace_number(columns->lane, columns->lane->values[columns->first - 1]);
    double y = gauge_y(gauge, number);
    canvas_fill(canvas, (struct box){columns->left, y, columns->x, box.bottom}, COLOUR_WAVE_FILL);
    canvas_across(canvas, columns->left, columns->x, y, line_width, COLOUR_WAVE);
    double room = columns->x - columns->left - 4;
    if (room > 7) {
        struct label label = units_value(columns->lane, number);
        if (canvas_text_width(canvas, FONT_SMALL, label.text) <= room) {
            canvas_text(canvas, (columns->left + columns->x) / 2,
                        y < box_middle(box) - 1 ? y + 8 : y - 7,
                        (struct pen){FONT_SMALL, COLOUR_WAVE, ALIGN_CENTRE}, label.text);
        }
    }
}

void waves_draw_numbers(struct canvas *canvas, const struct view_axis *axis,
                        const struct trace_lane *lane, struct trace_extremes scale, struct box box)
{
    double line = canvas_whole(canvas, line_width);
    struct gauge gauge = {scale, box.bottom - line, box.top};
    for (struct columns columns = columns_start(canvas, axis, lane); columns_next(&columns);) {
        if (columns.x > columns.left) {
            draw_step(canvas, &columns, &gauge, box);
        }
        if (columns.end > columns.first) {
            struct trace_extremes reach = trace_extremes(lane, columns.first - 1, columns.end - 1);
            double low = gauge_y(&gauge, reach.min) + line;
            double right = columns.x + columns.column;
            canvas_fill(canvas, (struct box){columns.x, low, right, box.bottom}, COLOUR_WAVE_FILL);
            canvas_fill(canvas, (struct box){columns.x, gauge_y(&gauge, reach.max), right, low},
                        COLOUR_WAVE);
        }
    }
}

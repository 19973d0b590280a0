/* The whole run in a strip, with a frame around what the plot shows.
 *
 * A run shows where its CPU went, and a capture how thickly its edges fall. */
#include <math.h>

#include "viewer/parts.h"

static void draw_activity(struct canvas *canvas, const struct view_axis *axis,
                          const struct trace *trace, struct box box)
{
    enum { BARS = 256, LANES_COUNTED = 32 };
    double counts[BARS] = {0};
    double most = 1;
    for (size_t i = 0; i < trace->lanes.count && i < LANES_COUNTED; i++) {
        size_t before = trace_count_before(trace->lanes.items[i], trace->start + 1);
        for (int bar = 0; bar < BARS; bar++) {
            uint64_t end = ticks_of(trace, axis->from + axis_span(axis) * (bar + 1) / (double)BARS);
            size_t after = trace_count_before(trace->lanes.items[i], end + 1);
            counts[bar] += (double)(after - before);
            most = fmax(most, counts[bar]);
            before = after;
        }
    }
    double width = (box.right - box.left) / (double)BARS;
    for (int bar = 0; bar < BARS; bar++) {
        double height = counts[bar] > 0 ? 2 + (box.bottom - box.top - 4) * counts[bar] / most : 0;
        double left = box.left + bar * width;
        canvas_fill(canvas, (struct box){left, box.bottom - height, left + width, box.bottom},
                    COLOUR_WAVE_BUSY);
    }
}

static void draw_run(struct canvas *canvas, const struct view_axis *axis, const struct trace *trace,
                     struct box box)
{
    const struct trace_lane *cpu = trace_find_lane(trace, TRACE_CPU, NULL);
    if (cpu) {
        states_draw_shares(canvas, axis, cpu, box);
    } else {
        draw_activity(canvas, axis, trace, box);
    }
}

static void draw_findings(struct canvas *canvas, const struct view_axis *axis,
                          const struct trace *trace, struct box box)
{
    const struct trace_lane *lane = trace_find_lane(trace, TRACE_FINDING, NULL);
    for (size_t i = 0; lane && i < lane->count; i++) {
        double x = fmin(axis_x(axis, seconds_of(trace, lane->times[i])), box.right);
        canvas_down(canvas, x - 2, box.top - 5, box.top, 4,
                    lane->values[i] & 1 ? COLOUR_VERMILION : COLOUR_ORANGE);
    }
}

void overview_draw(const struct view *view, struct canvas *canvas)
{
    const colour dimming = 0x60000000 | COLOUR_PAPER;
    struct view_axis axis = view_overview_axis(view);
    struct box box = view->overview;
    canvas_fill(canvas, box, COLOUR_PANEL);
    double each = (box.bottom - box.top) / (double)view->request->count;
    for (size_t i = 0; i < view->request->count; i++) {
        const struct trace *trace = view->request->traces[i];
        double top = box.top + each * (double)i;
        draw_run(canvas, &axis, trace, (struct box){box.left, top, box.right, top + each - 1});
        draw_findings(canvas, &axis, trace, box);
    }
    double left = fmin(axis_x(&axis, view->axis.from), box.right - 5);
    double right = fmax(axis_x(&axis, view->axis.to), left + 5);
    canvas_fill(canvas, box_between(box, box.left, left), dimming);
    canvas_fill(canvas, box_between(box, right, box.right), dimming);
    canvas_outline(canvas, (struct box){left, box.top - 2, right, box.bottom + 1}, COLOUR_INK);
    canvas_outline(canvas, (struct box){left - 1, box.top - 3, right + 1, box.bottom + 2},
                   COLOUR_INK);

    canvas_text(canvas, LAYOUT_MARGIN, box_middle(box),
                (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_LEFT}, "whole run");
    canvas_text(canvas, view->figures.right - 6, box_middle(box),
                (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_RIGHT},
                units_duration(view->end).text);
}

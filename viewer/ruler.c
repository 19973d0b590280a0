/* The time axis and its grid.
 *
 * Far into a run, absolute times would differ only in their last digits. The ruler then names a
 * round moment once, at its left, and counts from there. */
#include <math.h>

#include "viewer/parts.h"

static const double label_spacing = 72;
static const double least_cycle_width = 12;

static double grid_bottom(const struct view *view)
{
    size_t end = view->scroll + view->rows_shown;
    return view->rows_shown ? view->rows.items[end - 1].box.bottom : view->plot.top;
}

/* Close up, every other CPU cycle is shaded. */
static void draw_cycles(const struct view *view, struct canvas *canvas)
{
    const struct view_axis *axis = &view->axis;
    const struct trace *trace = view->request->traces[0];
    for (size_t i = 0; i < trace->clock.count; i++) {
        double origin = seconds_of(trace, trace->clock.items[i].time);
        double cycle = seconds_of(trace, trace->clock.items[i].ticks_per_cycle);
        double end = i + 1 < trace->clock.count ? seconds_of(trace, trace->clock.items[i + 1].time)
                                                : axis->to;
        if (axis_x(axis, axis->from + cycle) - axis->left < least_cycle_width) {
            continue;
        }
        end = fmin(end, axis->to);
        double first = 2 * fmax(floor((axis->from - origin) / cycle / 2), 0);
        for (int n = 0; origin + (first + n) * cycle < end; n += 2) {
            double from = origin + (first + n) * cycle;
            struct box shade = {axis_x(axis, fmax(from, axis->from)), view->plot.top,
                                axis_x(axis, fmin(from + cycle, end)), grid_bottom(view)};
            canvas_fill(canvas, shade, 0xF8F9FB);
        }
    }
}

static void draw_mark(const struct view *view, struct canvas *canvas, double x, const char *label)
{
    struct box box = view->ruler;
    canvas_down(canvas, x, box.bottom, grid_bottom(view), 0.5, COLOUR_GRID);
    canvas_down(canvas, x, box.bottom - 7, box.bottom, 1, COLOUR_QUIET);
    canvas_text(canvas, x, box.top + 9, (struct pen){FONT_SMALL, COLOUR_INK, ALIGN_CENTRE}, label);
}

void ruler_draw(const struct view *view, struct canvas *canvas)
{
    struct view_axis counted = view->axis;
    counted.from -= view->origin;
    counted.to -= view->origin;
    const struct view_axis *axis = &counted;
    struct box box = view->ruler;
    double step = units_round_step(axis_span(axis) * label_spacing / (box.right - box.left));
    double base = 0;
    if (axis->to / step > 20000) {
        double coarse = pow(10, ceil(log10(axis_span(axis))));
        base = floor(axis->from / coarse) * coarse;
        canvas_text(canvas, LAYOUT_MARGIN, box.top + 9,
                    (struct pen){FONT_SMALL, COLOUR_INK, ALIGN_LEFT},
                    units_instant(base, base, coarse).text);
    } else if (view->origin > 0) {
        canvas_text(canvas, LAYOUT_MARGIN, box.top + 9,
                    (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_LEFT}, "from launch");
    }
    draw_cycles(view, canvas);
    canvas_across(canvas, box.left, box.right, box.bottom - 1, 1, COLOUR_QUIET);

    int parts = fabs(step / pow(10, floor(log10(step * 1.01))) - 2) < 0.1 ? 4 : 5;
    double first = floor((axis->from - base) / step) * parts;
    for (int i = 0; base + (first + i) * step / parts <= axis->to + step * 1e-6; i++) {
        double offset = (first + i) * step / parts;
        double x = axis_x(axis, base + offset);
        if (x > box.left - 0.01 && i % parts != 0) {
            canvas_down(canvas, x, box.bottom - 4, box.bottom, 0.5, COLOUR_QUIET);
        } else if (x > box.left - 0.01) {
            struct label time = units_graduation(offset, axis->to - base, step);
            bool crowds_base = base > 0 && x < box.left + 30;
            draw_mark(view, canvas, x,
                      crowds_base ? "" : phrase("%s%s", base > 0 ? "+" : "", time.text).text);
        }
    }
}

/* The outline around what the pointer is on, and the card that explains it. */
#include <math.h>

#include "viewer/explain.h"
#include "viewer/parts.h"

static const double reach = 3; /* points */
static const double line_height = 18;
static const double padding = 8;

static enum font font_of(size_t line)
{
    return line == 0 ? FONT_BOLD : FONT_PLAIN;
}

/* Below the row, so that it hides nothing that it speaks of; or above, if there is no room. */
static void draw_card(const struct view *view, struct canvas *canvas,
                      const struct explanation *explanation, struct box row)
{
    double width = 0;
    for (size_t i = 0; i < explanation->count; i++) {
        width = fmax(width, canvas_text_width(canvas, font_of(i), explanation->lines[i].text));
    }
    width += 2 * padding + 4;
    double height = (double)explanation->count * line_height + 2 * padding - 4;
    double left = round(fmax(fmin(view->pointer_x + 12, view->figures.right - width), 0));
    double top = row.bottom + 4 + height < view->height ? row.bottom + 4 : row.top - 4 - height;
    canvas_fill(canvas, (struct box){left, top, left + width, top + height}, COLOUR_INK);
    for (size_t i = 0; i < explanation->count; i++) {
        canvas_text(canvas, left + padding + 2, top + padding - 2 + ((double)i + 0.5) * line_height,
                    (struct pen){font_of(i), COLOUR_PAPER, ALIGN_LEFT}, explanation->lines[i].text);
    }
}

void hover_draw(const struct view *view, struct canvas *canvas)
{
    const struct view_axis *axis = &view->axis;
    const struct view_row *row = view_row_at(view, view->pointer_y);
    if (!view->pointing || view->drag > DRAG_UNDECIDED || view->help || view->failure || !row ||
        !box_contains(row->box, view->pointer_x, view->pointer_y)) {
        return;
    }
    const struct trace *trace = row->trace;
    double time = axis_time(axis, view->pointer_x);
    if (time < seconds_of(trace, trace->start) || time > seconds_of(trace, trace->end)) {
        return;
    }
    double rate = (double)trace->ticks_per_second;
    double near = axis_span(axis) * reach / (axis->right - axis->left);
    struct explanation explanation = explain(row->lane, (uint64_t)(time * rate),
                                             (uint64_t)fmin(near * rate, (double)trace->end));
    if (explanation.count > 0) {
        double left = fmax(axis_x(axis, seconds_of(trace, explanation.from)), axis->left);
        double right = fmin(axis_x(axis, seconds_of(trace, explanation.to)), axis->right);
        canvas_outline(canvas, box_between(row->box, floor(left) - 2, floor(right) + 3),
                       COLOUR_INK);
        draw_card(view, canvas, &explanation, row->box);
    }
}

/* The band above a run's lanes: its name, and the CPU's shares of the stretch on show. */
#include "viewer/parts.h"

static const double share_width = 130; /* about what one takes, with its swatch */
static const double least_name_width = 100;

static void draw_bar(struct canvas *canvas, const struct trace_totals *totals, double whole,
                     struct box box)
{
    double x = box.left;
    for (unsigned use = TRACE_CPU_WORK; use <= TRACE_CPU_IDLE; use++) {
        double width = (box.right - box.left) * (double)totals->ticks[use] / whole;
        canvas_fill(canvas, box_between(box, x, x + width), theme_look(TRACE_CPU, use)->fill);
        x += width;
    }
}

/* A narrow page does without the smallest shares. */
static bool has_room(const struct trace_totals *totals, unsigned use, double room)
{
    for (unsigned other = TRACE_CPU_WORK; other <= TRACE_CPU_IDLE; other++) {
        room -= totals->ticks[other] >= totals->ticks[use] ? share_width : 0;
    }
    return room >= 0;
}

/* Ends at `x`. Returns where the one before it may end. */
static double draw_share(struct canvas *canvas, double x, double y, const struct look *look,
                         const char *share)
{
    struct pen pen = {FONT_BOLD, COLOUR_INK, ALIGN_RIGHT};
    x -= canvas_text(canvas, x, y, pen, share) + 5;
    pen.font = FONT_PLAIN;
    x -= canvas_text(canvas, x, y, pen, look->legend) + 5;
    canvas_fill(canvas, (struct box){x - 10, y - 5, x, y + 5}, look->fill);
    return x - 26;
}

/* Drawn from the right, so that stacked runs line their bars up. Returns where it begins. */
static double draw_shares(const struct view *view, struct canvas *canvas,
                          const struct trace_lane *cpu, double y)
{
    struct trace_totals totals = view_totals(view, cpu);
    double whole = 0;
    for (unsigned use = TRACE_CPU_WORK; use <= TRACE_CPU_IDLE; use++) {
        whole += (double)totals.ticks[use];
    }
    if (whole == 0) {
        return view->figures.right;
    }
    double x = view->plot.right;
    draw_bar(canvas, &totals, whole, (struct box){x + 10, y - 6, view->figures.right - 6, y + 6});
    double room = x - LAYOUT_MARGIN - least_name_width;
    for (unsigned use = TRACE_CPU_IDLE; use >= TRACE_CPU_WORK; use--) {
        if (totals.ticks[use] > 0 && has_room(&totals, use, room)) {
            x = draw_share(canvas, x, y, theme_look(TRACE_CPU, use),
                           units_percent((double)totals.ticks[use], whole).text);
        }
    }
    return x;
}

void heading_draw(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    struct box band = box_between(row->box, LAYOUT_MARGIN - 6, view->figures.right);
    canvas_fill(canvas, band, COLOUR_PAPER);
    band.top += (band.bottom - band.top) * 0.18;
    band.bottom -= 3;
    canvas_fill(canvas, band, COLOUR_PANEL);
    const struct trace_lane *cpu = trace_find_lane(row->trace, TRACE_CPU, NULL);
    double end = cpu ? draw_shares(view, canvas, cpu, box_middle(band)) : band.right;
    const char *name = *row->trace->variant       ? row->trace->variant
                       : view->request->count > 1 ? row->trace->title
                                                  : "CPU shares";
    canvas_text_within(canvas, LAYOUT_MARGIN, box_middle(band), end - LAYOUT_MARGIN,
                       (struct pen){FONT_BOLD, COLOUR_INK, ALIGN_LEFT}, name);
}

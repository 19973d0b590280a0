/* From the top: title, overview, ruler, the rows of each run, legend and status line. Names are to
 * the left of the rows, figures for the visible stretch to the right, and LCDs beyond those. */
#include "viewer/layout.h"

#include <math.h>

#include "viewer/live.h"
#include "viewer/parts.h"

static const double header_height = 44;
static const double overview_height = 32;
static const double ruler_height = 26;
static const double status_height = 28;
static const double figures_width = 92;
static const double lcd_caption_height = 32;

static double row_height(const struct view_row *row)
{
    static const double heights[] = {
        [TRACE_PIN] = 32,  [TRACE_THREAD] = 26, [TRACE_HANDLER] = 22,  [TRACE_MASK] = 20,
        [TRACE_CPU] = 24,  [TRACE_SIGNED] = 34, [TRACE_UNSIGNED] = 34, [TRACE_REAL] = 34,
        [TRACE_MARK] = 20, [TRACE_TEXT] = 28,   [TRACE_FINDING] = 28,
    };
    return row->lane ? heights[row->lane->kind] : 34;
}

static double rows_height(const struct view *view)
{
    double height = 0;
    for (size_t i = 0; i < view->rows.count; i++) {
        height += row_height(&view->rows.items[i]);
    }
    return height;
}

/* One run's LCD is shown at twice its size, if the page can spare that. */
static double lcd_side(const struct view *view, double width)
{
    size_t count = screens_count(view);
    return count == 0 || width < 640 ? 0 : TRACE_LCD_SIDE * (count == 1 && width >= 1100 ? 2 : 1);
}

static double top_height(const struct view *view)
{
    return header_height + (view->interactive ? overview_height : 0) + ruler_height;
}

static double bottom_height(const struct view *view, const struct canvas *canvas, double width)
{
    return legend_height(view, canvas, width) + (view->interactive ? status_height : 0);
}

double layout_natural_height(const struct view *view, const struct canvas *canvas, double width)
{
    double lcds = (double)screens_count(view) * (lcd_side(view, width) + lcd_caption_height);
    return ceil(top_height(view) + fmax(fmax(rows_height(view), lcds), 40) +
                bottom_height(view, canvas, width));
}

/* With row `first` at the top: the room for its run's heading, if that has scrolled away. */
static double pinned_height(const struct view *view, size_t first)
{
    const struct view_row *rows = view->rows.items;
    return first < view->rows.count && rows[first].lane && !rows[0].lane ? row_height(rows) : 0;
}

static size_t last_scroll(const struct view *view, double room)
{
    size_t first = view->rows.count;
    for (; first > 0; first--) {
        room -= row_height(&view->rows.items[first - 1]);
        if (room < pinned_height(view, first - 1) - 0.01) {
            break;
        }
    }
    return first;
}

/* Rows stretch or shrink a little to fill the plot, and scroll if that is not enough. */
static void arrange_rows(struct view *view)
{
    double room = view->plot.bottom - view->plot.top;
    double stretch = fmin(fmax(room / fmax(rows_height(view), 1), 0.75), 1.6);
    size_t last = last_scroll(view, room / stretch);
    view->scroll = view->scroll < last ? view->scroll : last;
    view->rows_shown = 0;
    double y = view->plot.top + pinned_height(view, view->scroll) * stretch;
    view->pinned =
        (struct view_row){y > view->plot.top ? view->rows.items[view->scroll].trace : NULL,
                          NULL,
                          {view->plot.left, view->plot.top, view->plot.right, round(y)}};
    for (size_t i = 0; i < view->rows.count; i++) {
        struct view_row *row = &view->rows.items[i];
        row->box = (struct box){0};
        if (i >= view->scroll) {
            double top = y;
            y += row_height(row) * stretch;
            if (y <= view->plot.bottom + 0.02) {
                row->box = (struct box){view->plot.left, round(top), view->plot.right, round(y)};
                view->rows_shown++;
            }
        }
    }
}

void layout_arrange(struct view *view, const struct canvas *canvas, double width, double height)
{
    view->width = width;
    view->height = height;
    if (view->live) {
        panel_arrange(view->live, width, height);
        width = view->live->panel.left;
        height = view->live->terminal.top;
    }
    double side = lcd_side(view, width);
    double edge = width - LAYOUT_MARGIN;
    double left =
        round(LAYOUT_MARGIN + fmin(fmax(rows_label_width(view, canvas), 80), width / 4) + 14);
    double right =
        fmax(round(edge - (side > 0 ? side + LAYOUT_MARGIN : 0) - figures_width), left + 20);
    double top = top_height(view);
    double bottom = fmax(height - bottom_height(view, canvas, width), top);
    double status_top = height - (view->interactive ? status_height : 0);

    view->header = (struct box){LAYOUT_MARGIN, 4, edge, header_height};
    view->overview = (struct box){left, header_height, right, top - ruler_height - 6};
    view->ruler = (struct box){left, top - ruler_height, right, top};
    view->plot = (struct box){left, top, right, bottom};
    view->figures = (struct box){right, top, right + figures_width, bottom};
    view->lcd = (struct box){view->figures.right + LAYOUT_MARGIN, top, edge, bottom};
    view->legend = (struct box){LAYOUT_MARGIN, bottom, edge, status_top};
    view->status = (struct box){0, status_top, width, height};
    view->axis.left = left;
    view->axis.right = right;
    arrange_rows(view);
}

static void draw_header(const struct view *view, struct canvas *canvas)
{
    const struct view_axis *axis = &view->axis;
    struct box box = view->header;
    double from = axis->from - view->origin;
    struct label range = phrase("%s from %s", units_duration(axis_span(axis)).text,
                                units_instant(from, fabs(from), axis_span(axis) / 1000).text);
    double taken = canvas_text(canvas, box.right, box_middle(box),
                               (struct pen){FONT_PLAIN, COLOUR_QUIET, ALIGN_RIGHT}, range.text);
    canvas_text_within(canvas, box.left, box_middle(box), box.right - box.left - taken - 24,
                       (struct pen){FONT_TITLE, COLOUR_INK, ALIGN_LEFT},
                       view->request->traces[0]->title);
}

void layout_draw(const struct view *view, struct canvas *canvas)
{
    canvas_fill(canvas, (struct box){0, 0, view->width, view->height}, COLOUR_PAPER);
    draw_header(view, canvas);
    ruler_draw(view, canvas);
    rows_draw(view, canvas);
    notes_draw(view, canvas);
    screens_draw(view, canvas);
    legend_draw(view, canvas);
    if (view->interactive) {
        overview_draw(view, canvas);
        cursors_draw(view, canvas);
        if (view->live) {
            panel_draw(view->live, canvas);
        }
        hover_draw(view, canvas);
        dialogs_draw(view, canvas);
    }
}

static void draw_view(const struct drawing *drawing, struct canvas *canvas)
{
    layout_draw(drawing->subject, canvas);
}

struct drawing layout_drawing(const struct view *view)
{
    return (struct drawing){view->request->traces[0]->title, view->width, view->height, draw_view,
                            view};
}

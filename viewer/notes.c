/* What is written onto the lanes: an arrow up at each release and down at each deadline, as in the
 * textbooks; an arrow from a signal to the thread that it woke; and labels, for who holds a lock
 * and for an inherited priority. Where they would crowd, they are left out until one zooms in. */
#include <math.h>

#include "viewer/parts.h"

static const double least_spacing = 14; /* points for each mark on show */
static const double head = 4;

/* The notes of one kind that lie in the stretch on show. */
struct note_range {
    const struct trace_lane *notes;
    size_t first, end;
};

static struct note_range range_of(const struct view *view, const struct view_row *row,
                                  enum trace_note note)
{
    const struct trace_lane *notes = row->lane ? row->lane->notes[note] : NULL;
    if (!notes) {
        return (struct note_range){0};
    }
    struct note_range range = {notes,
                               trace_count_before(notes, ticks_of(row->trace, view->axis.from)),
                               trace_count_before(notes, ticks_of(row->trace, view->axis.to) + 1)};
    if ((double)(range.end - range.first) * least_spacing > view->axis.right - view->axis.left) {
        range.end = range.first;
    }
    return range;
}

static double x_at(const struct view *view, const struct trace_lane *lane, size_t index)
{
    return axis_x(&view->axis, seconds_of(lane->trace, lane->times[index]));
}

static void draw_arrow(struct canvas *canvas, struct point from, struct point to, double thickness,
                       colour ink)
{
    double angle = atan2(to.y - from.y, to.x - from.x);
    canvas_line(canvas, from, to, thickness, ink);
    for (int side = -1; side <= 1; side += 2) {
        double barb = angle + side * 0.55;
        canvas_line(canvas,
                    (struct point){to.x - 1.4 * head * cos(barb), to.y - 1.4 * head * sin(barb)},
                    to, thickness, ink);
    }
}

static void draw_jobs(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    struct note_range releases = range_of(view, row, TRACE_NOTE_RELEASE);
    struct note_range deadlines = range_of(view, row, TRACE_NOTE_DEADLINE);
    double top = row->box.top + 1;
    double bottom = row->box.bottom - 1;
    for (size_t i = releases.first; i < releases.end; i++) {
        double x = x_at(view, releases.notes, i);
        draw_arrow(canvas, (struct point){x, bottom}, (struct point){x, top}, 1.2, COLOUR_INK);
    }
    for (size_t i = deadlines.first; i < deadlines.end; i++) {
        double x = x_at(view, deadlines.notes, i);
        bool is_missed = deadlines.notes->values[i];
        draw_arrow(canvas, (struct point){x, top}, (struct point){x, bottom}, is_missed ? 2.4 : 1.2,
                   is_missed ? COLOUR_VERMILION : COLOUR_INK);
    }
}

static const struct view_row *shown_row(const struct view *view, const struct trace *trace,
                                        uint32_t number)
{
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (row->trace == trace && row->lane && trace_lane_number(row->lane) == number) {
            return row;
        }
    }
    return NULL;
}

/* It ends where the woken thread next runs, or at the edge of the view. */
static void draw_wakeups(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    struct note_range wakeups = range_of(view, row, TRACE_NOTE_WAKER);
    const struct trace_lane *lane = row->lane;
    for (size_t i = wakeups.first; i < wakeups.end; i++) {
        const struct view_row *waker = shown_row(view, row->trace, wakeups.notes->values[i]);
        size_t runs = trace_index_at(lane, wakeups.notes->times[i]);
        while (runs + 1 < lane->count && !theme_on_cpu(lane->kind, lane->values[runs])) {
            runs++;
        }
        if (waker) {
            double x = x_at(view, wakeups.notes, i);
            double reach = (row->box.bottom - row->box.top) * (waker < row ? -0.36 : 0.36);
            draw_arrow(canvas, (struct point){x, box_middle(waker->box)},
                       (struct point){fmin(fmax(x_at(view, lane, runs), x), view->axis.right),
                                      box_middle(row->box) + reach},
                       1, COLOUR_CURSOR);
        }
    }
}

static void draw_labels(const struct view *view, struct canvas *canvas, const struct view_row *row)
{
    struct note_range labels = range_of(view, row, TRACE_NOTE_LABEL);
    const struct trace_lane *notes = labels.notes;
    for (size_t i = labels.first - (labels.first > 0); i < labels.end; i++) {
        const char *text = trace_string(row->trace, notes->values[i]);
        double end = i + 1 < notes->count
                         ? x_at(view, notes, i + 1)
                         : axis_x(&view->axis, seconds_of(row->trace, row->trace->end));
        struct box band = {fmax(x_at(view, notes, i), view->axis.left), row->box.top,
                           fmin(end, view->axis.right), row->box.bottom - 2};
        double width = canvas_text_width(canvas, FONT_SMALL, text) + 8;
        if (!*text || band.right <= band.left) {
            continue;
        }
        canvas_across(canvas, band.left, band.right, band.top, 2, COLOUR_CURSOR);
        if (width <= band.right - band.left) {
            canvas_fill(canvas, box_between(band, band.right - width, band.right), COLOUR_CURSOR);
            canvas_text(canvas, band.right - 4, box_middle(band),
                        (struct pen){FONT_SMALL, COLOUR_PAPER, ALIGN_RIGHT}, text);
        }
    }
}

void notes_draw(const struct view *view, struct canvas *canvas)
{
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        draw_labels(view, canvas, row);
        draw_jobs(view, canvas, row);
        draw_wakeups(view, canvas, row);
    }
}

/* What is being looked at: the traces, the stretch of time, the cursors, and where it all sits.
 *
 * Times here are seconds since reset, so that traces with different ticks share one axis. */
#ifndef VIEWER_VIEW_H
#define VIEWER_VIEW_H

#include "sim/output/trace/query.h"
#include "sim/support/string_list.h"
#include "viewer/canvas.h"
#include "viewer/units.h"
#include "viewer/viewer.h"

/* A stretch of time, laid across the page. */
struct view_axis {
    double from, to;
    double left, right;
};

struct view_row {
    const struct trace *trace;
    const struct trace_lane *lane; /* null for the heading of a run */
    struct box box;                /* its part of the plot; empty if it is scrolled away */
};

enum { CURSOR_A, CURSOR_B, CURSOR_COUNT };
enum view_drag { DRAG_NONE, DRAG_UNDECIDED, DRAG_PAN, DRAG_CURSOR, DRAG_OVERVIEW };

struct live;

struct view {
    const struct viewer_request *request;
    ARRAY(struct view_row) rows;
    double start, end; /* of all the traces together */
    double origin;     /* what the ruler counts from */
    double shortest;   /* the limit of zooming in */
    struct view_axis axis;

    /* Set by layout_arrange(). */
    double width, height;
    struct box header, overview, ruler, plot, figures, lcd, legend, status;
    struct view_row
        pinned; /* the heading of lanes that have scrolled away from it; else no trace */
    size_t rows_shown;

    /* A picture has none of the rest, nor the overview and the status line. */
    bool interactive;
    struct live *live;            /* the board beside the lanes, or null */
    size_t scroll, selected;      /* rows */
    double cursors[CURSOR_COUNT]; /* VIEWER_UNSET until placed */
    unsigned active_cursor;
    bool pointing; /* the pointer is in the window */
    double pointer_x, pointer_y;
    enum view_drag drag;
    double drag_x, drag_y, drag_time;
    struct string_list hidden_lanes, lane_order; /* see arrangement.h */
    bool help;
    bool asks_for_time;
    struct label typed_time;
    struct label news; /* in the status line */
    char *failure;     /* of the last rerun, until it is dismissed */
};

/* Fails if the request's times or lanes match nothing. Close the view either way. */
bool view_open(struct view *view, const struct viewer_request *request, struct error *error);
void view_close(struct view *view);

/* After the request's traces were replaced. Keeps the stretch and the cursors. */
void view_reload(struct view *view);

/* Shows this stretch, or the nearest that the traces and the limits of zooming allow. */
void view_show(struct view *view, double from, double to);
void view_show_opening(struct view *view);

/* A picture cannot be panned, so it does without the lanes that are blank in its stretch, and
 * without those of a run's pins that are still and are not profile pins. */
void view_drop_blank_rows(struct view *view);

/* The ticks that a lane spends in each state, within the stretch on show. */
struct trace_totals view_totals(const struct view *view, const struct trace_lane *lane);

/* Null outside the lanes. */
const struct view_row *view_row_at(const struct view *view, double y);

/* When the LCD is shown as of: the active cursor, else the pointer, else the right edge. */
double view_lcd_time(const struct view *view);

static inline double axis_span(const struct view_axis *axis)
{
    return axis->to - axis->from;
}

static inline double axis_x(const struct view_axis *axis, double time)
{
    return axis->left + (time - axis->from) / axis_span(axis) * (axis->right - axis->left);
}

static inline double axis_time(const struct view_axis *axis, double x)
{
    return axis->from + (x - axis->left) / (axis->right - axis->left) * axis_span(axis);
}

static inline struct view_axis view_overview_axis(const struct view *view)
{
    return (struct view_axis){view->start, view->end, view->overview.left, view->overview.right};
}

static inline double seconds_of(const struct trace *trace, uint64_t time)
{
    return (double)time / (double)trace->ticks_per_second;
}

/* The nearest tick that the trace covers. */
uint64_t ticks_of(const struct trace *trace, double seconds);

#endif

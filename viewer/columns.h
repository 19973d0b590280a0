/* Walking across a lane, one column of pixels with events in it at a time.
 *
 * Empty columns are skipped and crowded ones are measured by search, so a lane costs at most a
 * step a column, however many events it holds. Every event falls in exactly one step. */
#ifndef VIEWER_COLUMNS_H
#define VIEWER_COLUMNS_H

#include "viewer/view.h"

struct columns {
    /* From `left` to `x` nothing happens, and a level lane holds event `first - 1`. The column at
     * `x` has the events from `first` up to `end`. The last step has none, and no column. */
    double left, x;
    size_t first, end;
    double column; /* its width */

    const struct trace_lane *lane;
    double origin_x, origin_ticks, ticks_a_column, columns, right;
    size_t stop;
    bool done;
};

/* For use as `for (struct columns columns = columns_start(...); columns_next(&columns);)`. */
struct columns columns_start(const struct canvas *canvas, const struct view_axis *axis,
                             const struct trace_lane *lane);
bool columns_next(struct columns *columns);

/* Is the column after this step's free of events? */
bool columns_leaves_a_gap(const struct columns *columns);

/* A step with events, stretched over all that follow by no more than `gap` points each. Its `x` is
 * then the last of their columns. */
struct columns columns_end_of_cluster(struct columns columns, double gap);

/* Of all the numbers that a new sweep will pass. It must not be `done`. */
struct trace_extremes columns_extremes(const struct columns *columns);

#endif

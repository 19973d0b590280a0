#include "viewer/columns.h"

#include <math.h>

struct columns columns_start(const struct canvas *canvas, const struct view_axis *axis,
                             const struct trace_lane *lane)
{
    const struct trace *trace = lane->trace;
    double rate = (double)trace->ticks_per_second;
    double column = canvas_whole(canvas, 1);
    double columns = (axis->right - axis->left) / column;
    double from = fmax(ceil(axis->from * rate - 1e-3), (double)trace->start);
    /* An event on the right edge belongs to the next page, unless there is none. */
    double beyond = ceil(axis->to * rate - 1e-3);
    uint64_t stop_time = beyond < (double)trace->end ? (uint64_t)beyond : trace->end + 1;
    bool covered = axis->from * rate < (double)trace->end && axis->to * rate > (double)trace->start;
    double left = fmax(axis_x(axis, seconds_of(trace, trace->start)), axis->left);

    /* A level lane's first event is its starting value, and no edge. */
    uint64_t first_time = from < 1 && !trace_has_instants(lane) ? 1 : (uint64_t)from;
    size_t first = covered ? trace_count_before(lane, first_time) : 0;
    return (struct columns){
        .x = left - column,
        .first = first,
        .end = first,
        .column = column,
        .lane = lane,
        .origin_x = axis->left,
        .origin_ticks = axis->from * rate,
        .ticks_a_column = axis_span(axis) * rate / columns,
        .columns = floor(columns),
        .right = fmin(axis_x(axis, seconds_of(trace, trace->end)), axis->right),
        .stop = covered ? trace_count_before(lane, stop_time) : 0,
        .done = !covered,
    };
}

static double column_of(const struct columns *columns, size_t event)
{
    double ticks = (double)columns->lane->times[event] - columns->origin_ticks;
    return fmax(fmin(floor(ticks / columns->ticks_a_column), columns->columns - 1), 0);
}

bool columns_next(struct columns *columns)
{
    if (columns->done) {
        return false;
    }
    columns->left = columns->x + columns->column;
    columns->first = columns->end;
    if (columns->first >= columns->stop) {
        columns->x = fmax(columns->right, columns->left);
        columns->done = true;
        return true;
    }
    const uint64_t *times = columns->lane->times;
    double column = column_of(columns, columns->first);
    columns->x = columns->origin_x + column * columns->column;
    uint64_t limit = (uint64_t)ceil(columns->origin_ticks + (column + 1) * columns->ticks_a_column);
    columns->end = columns->first + 1;
    if (columns->end < columns->stop && column == columns->columns - 1) {
        columns->end = columns->stop;
    } else if (columns->end < columns->stop && times[columns->end] < limit) {
        size_t end = trace_count_before(columns->lane, limit);
        columns->end = end < columns->stop ? end : columns->stop;
    }
    return true;
}

bool columns_leaves_a_gap(const struct columns *columns)
{
    double next =
        columns->end < columns->stop ? column_of(columns, columns->end) : columns->columns;
    return next > column_of(columns, columns->first) + 1;
}

struct columns columns_end_of_cluster(struct columns columns, double gap)
{
    double ticks = fmax(gap / columns.column, 1) * columns.ticks_a_column;
    size_t last =
        trace_end_of_cluster(columns.lane, columns.end - 1, columns.stop, (uint64_t)ticks);
    columns.x = columns.origin_x + column_of(&columns, last) * columns.column;
    columns.end = last + 1;
    return columns;
}

struct trace_extremes columns_extremes(const struct columns *columns)
{
    size_t end = columns->stop > columns->first ? columns->stop : columns->first;
    return trace_extremes(columns->lane, columns->first - 1, end - 1);
}

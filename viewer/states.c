/* Threads, handlers, the mask and the CPU, as coloured blocks.
 *
 * A state too short to fill a pixel gets one all the same. Where a lane changes faster than the
 * eye could follow, it shows the shares of its states on the CPU instead, stacked, and again none
 * is left out. */
#include <math.h>

#include "viewer/columns.h"
#include "viewer/parts.h"

static const double events_a_point_when_dense = 1.2;
static const double widest_gap_in_a_cluster = 4;
static const double narrowest_cluster = 14;
static const double share_width = 4;
static const double least_share_height = 1.5;

struct label states_label(const struct trace_lane *lane, uint32_t value)
{
    const char *state = trace_state_name(lane->kind, value);
    unsigned number = TRACE_STATE(value);
    if (lane->kind == TRACE_HANDLER && number == TRACE_ACTIVE && TRACE_SUBJECT(value) > 1) {
        return phrase("nested %u deep", TRACE_SUBJECT(value));
    }
    if (lane->kind == TRACE_THREAD && (number == TRACE_WAITING || number == TRACE_SPINNING) &&
        TRACE_SUBJECT(value) && TRACE_REASON(value) != TRACE_PREEMPTED) {
        return phrase("%s %s %s", state, number == TRACE_WAITING ? "for" : "on",
                      trace_string(lane->trace, TRACE_SUBJECT(value)));
    }
    return phrase("%s", state ? state : "");
}

static void draw_block(struct canvas *canvas, const struct look *look, struct box box)
{
    if (look->legend) {
        double inset = (box.bottom - box.top) * (1 - look->height) / 2;
        canvas_fill(canvas, (struct box){box.left, box.top + inset, box.right, box.bottom - inset},
                    look->fill);
    }
}

/* A bar is too thin to hold its label, so the label interrupts it. */
static void draw_label(struct canvas *canvas, const struct trace_lane *lane, uint32_t value,
                       struct box box)
{
    const struct look *look = theme_look(lane->kind, value);
    double room = box.right - box.left - (look->height < 1 ? 40 : 6);
    if (room < 24 || look->height < 0.2 || box.bottom - box.top < 11) {
        return;
    }
    struct label label = states_label(lane, value);
    if (canvas_text_width(canvas, FONT_SMALL, label.text) > room) {
        label = states_label(lane, TRACE_STATE(value));
    }
    double width = canvas_text_width(canvas, FONT_SMALL, label.text);
    double x = (box.left + box.right) / 2;
    if (width <= room) {
        if (look->height < 1) {
            canvas_fill(canvas, box_between(box, x - width / 2 - 5, x + width / 2 + 5),
                        COLOUR_PAPER);
        }
        canvas_text(canvas, x, box_middle(box), (struct pen){FONT_SMALL, look->ink, ALIGN_CENTRE},
                    label.text);
    }
}

/* A column goes to what would not be seen otherwise: the state of highest rank that begins in it
 * and is not drawn on either side. */
static const struct look *column_look(const struct columns *columns)
{
    const struct trace_lane *lane = columns->lane;
    size_t last = columns->end - 1;
    unsigned before =
        columns->x > columns->left ? TRACE_STATE(lane->values[columns->first - 1]) : 0;
    unsigned after = TRACE_STATE(lane->values[last]);
    const struct look *best = theme_look(lane->kind, after);
    uint64_t from = lane->times[columns->first];
    if (columns->x == columns->origin_x) { /* what began off the page shows only here */
        from = (uint64_t)fmin(fmax(ceil(columns->origin_ticks), (double)lane->trace->start),
                              (double)from);
    }
    if (from == lane->times[last]) {
        return best;
    }
    struct trace_totals within = trace_totals_between(lane, from, lane->times[last]);
    unsigned rank = columns_leaves_a_gap(columns) ? 0 : best->rank;
    for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
        const struct look *look = theme_look(lane->kind, state);
        if (within.ticks[state] > 0 && state != before && state != after && look->rank > rank) {
            best = look;
            rank = look->rank;
        }
    }
    return best;
}

/* Behind the stack is whatever the lane mostly does when it is off the CPU, in its usual shape. */
static void draw_stack(struct canvas *canvas, enum trace_kind kind,
                       const struct trace_totals *totals, struct box box)
{
    const uint64_t *ticks = totals->ticks;
    double whole = 0;
    double stacked = 0;
    unsigned behind = 0;
    for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
        whole += (double)ticks[state];
        stacked += theme_on_cpu(kind, state) && ticks[state] > 0;
        behind = !theme_on_cpu(kind, state) && ticks[state] > ticks[behind] ? state : behind;
    }
    draw_block(canvas, theme_look(kind, behind), box);
    double least = canvas_whole(canvas, least_share_height);
    double spare = fmax(box.bottom - box.top - stacked * least, 0);
    double y = box.bottom;
    for (unsigned rank = TRACE_STATE_COUNT; rank-- > 1;) {
        for (unsigned state = 1; state < TRACE_STATE_COUNT; state++) {
            const struct look *look = theme_look(kind, state);
            if (ticks[state] > 0 && look->rank == rank && theme_on_cpu(kind, state)) {
                double height = least + spare * (double)ticks[state] / whole;
                canvas_fill(canvas, (struct box){box.left, y - height, box.right, y}, look->fill);
                y -= height;
            }
        }
    }
}

/* The stacks are fixed in time rather than on the page, so they do not flicker in a pan. */
void states_draw_shares(struct canvas *canvas, const struct view_axis *axis,
                        const struct trace_lane *lane, struct box box)
{
    const struct trace *trace = lane->trace;
    double from = fmax(axis_time(axis, box.left), seconds_of(trace, trace->start));
    double to = fmin(axis_time(axis, box.right), seconds_of(trace, trace->end));
    double step = axis_span(axis) * share_width / (axis->right - axis->left);
    double first = floor(from / step);
    struct trace_totals before = trace_totals_until(lane, ticks_of(trace, from));
    for (int i = 0; (first + i) * step < to; i++) {
        double end = fmin((first + i + 1) * step, to);
        struct trace_totals after = trace_totals_until(lane, ticks_of(trace, end));
        struct trace_totals ticks;
        for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
            ticks.ticks[state] = after.ticks[state] - before.ticks[state];
        }
        double left = axis_x(axis, fmax((first + i) * step, from));
        draw_stack(canvas, lane->kind, &ticks, box_between(box, left, axis_x(axis, end)));
        before = after;
    }
}

static bool is_dense(const struct columns *first, const struct columns *last)
{
    double width = last->x + last->column - first->x;
    return width >= narrowest_cluster &&
           (double)(last->end - first->first) > events_a_point_when_dense * width;
}

void states_draw(struct canvas *canvas, const struct view_axis *axis, const struct trace_lane *lane,
                 struct box box)
{
    struct columns last = {0};
    for (struct columns columns = columns_start(canvas, axis, lane); columns_next(&columns);) {
        uint32_t value = lane->values[columns.first - 1];
        struct box steady = box_between(box, columns.left, columns.x);
        draw_block(canvas, theme_look(lane->kind, value), steady);
        draw_label(canvas, lane, value, steady);
        if (columns.end == columns.first) {
            continue;
        }
        bool starts_a_cluster = columns.first >= last.end;
        last = starts_a_cluster ? columns_end_of_cluster(columns, widest_gap_in_a_cluster) : last;
        if (starts_a_cluster && is_dense(&columns, &last)) {
            struct box cluster = box_between(box, columns.x, last.x + last.column);
            canvas_fill(canvas, cluster, COLOUR_PANEL);
            states_draw_shares(canvas, axis, lane, cluster);
            columns = last;
        } else {
            draw_block(canvas, column_look(&columns),
                       box_between(box, columns.x, columns.x + columns.column));
        }
    }
}

#include "viewer/view.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/nearest.h"
#include "viewer/arrangement.h"
#include "viewer/opening.h"

uint64_t ticks_of(const struct trace *trace, double seconds)
{
    double ticks = seconds * (double)trace->ticks_per_second + 0.5;
    if (ticks >= (double)trace->end) {
        return trace->end;
    }
    return ticks > (double)trace->start ? (uint64_t)ticks : trace->start;
}

static bool matches(const struct trace_lane *lane, const char *pattern)
{
    return strcmp(pattern, lane->name) == 0 || fnmatch(pattern, lane->name, FNM_CASEFOLD) == 0 ||
           (lane->kind == TRACE_PIN && strcmp(pattern, lane->detail) == 0);
}

static bool matches_any(const struct trace_lane *lane, const char *patterns)
{
    char *copy = string_copy(patterns);
    bool found = false;
    for (char *rest = copy; rest && !found;) {
        found = matches(lane, strsep(&rest, ","));
    }
    free(copy);
    return found;
}

/* A pin or a variable is there because somebody asked for it, even if it never moves. */
static bool is_shown(const struct trace_lane *lane, const char *patterns)
{
    if (!trace_is_row(lane)) {
        return false;
    }
    if (patterns) {
        return matches_any(lane, patterns);
    }
    return trace_has_states(lane) ? lane->seen > 1 : lane->count > 0;
}

static void add_rows(struct view *view, const struct trace *trace)
{
    if (view->request->count > 1 || *trace->variant || trace_find_lane(trace, TRACE_CPU, NULL)) {
        ARRAY_PUSH(&view->rows)->trace = trace;
    }
    for (size_t i = 0; i < trace->lanes.count; i++) {
        if (is_shown(trace->lanes.items[i], view->request->lanes)) {
            *ARRAY_PUSH(&view->rows) =
                (struct view_row){.trace = trace, .lane = trace->lanes.items[i]};
        }
    }
}

/* One cycle of the fastest clock, or a few samples of a capture. */
static double finest_span(const struct trace *trace)
{
    uint32_t ticks = trace->clock.count ? UINT32_MAX : 4;
    for (size_t i = 0; i < trace->clock.count; i++) {
        uint32_t cycle = trace->clock.items[i].ticks_per_cycle;
        ticks = cycle < ticks ? cycle : ticks;
    }
    return seconds_of(trace, ticks);
}

static void measure_traces(struct view *view)
{
    view->start = view->shortest = INFINITY;
    view->end = 0;
    view->origin = viewer_time(view->request, 0);
    for (size_t i = 0; i < view->request->count; i++) {
        const struct trace *trace = view->request->traces[i];
        view->start = fmin(view->start, seconds_of(trace, trace->start));
        view->end = fmax(view->end, seconds_of(trace, trace->end));
        view->shortest = fmin(view->shortest, finest_span(trace));
    }
    view->shortest = fmax(view->shortest, view->end * 1e-12); /* what a double can still resolve */
    view->end = fmax(view->end, view->start + view->shortest);
}

void view_reload(struct view *view)
{
    view->rows.count = 0;
    for (size_t i = 0; i < view->request->count; i++) {
        add_rows(view, view->request->traces[i]);
        if (view->request->traces[i]->notice) {
            view->news = phrase("%s", view->request->traces[i]->notice);
        }
    }
    arrangement_apply(view);
    view->selected = view->selected < view->rows.count ? view->selected : 0;
    while (view->selected + 1 < view->rows.count && !view->rows.items[view->selected].lane) {
        view->selected++;
    }
    measure_traces(view);
    view_show(view, view->axis.from, view->axis.to);
}

void view_show(struct view *view, double from, double to)
{
    double span = fmin(fmax(to - from, view->shortest), view->end - view->start);
    view->axis.from = fmax(fmin(from, view->end - span), view->start);
    view->axis.to = view->axis.from + span;
}

void view_show_opening(struct view *view)
{
    const struct viewer_request *request = view->request;
    double from = viewer_time(request, request->from_s);
    double to = viewer_time(request, request->to_s);
    if (to >= 0) {
        double launch = seconds_of(request->traces[0], request->traces[0]->launch);
        from = from >= 0 ? from : launch < to ? launch : 0;
        view_show(view, fmax(from, view->start), fmin(to, view->end));
    } else {
        struct stretch opening = opening_choose(request->traces[0], from);
        view_show(view, opening.from, fmin(opening.to, view->end));
    }
}

static bool check_pattern(const struct view *view, const char *pattern, struct error *error)
{
    struct nearest nearest = {.typed = pattern};
    for (size_t run = 0; run < view->request->count; run++) {
        const struct trace *trace = view->request->traces[run];
        for (size_t i = 0; i < trace->lanes.count; i++) {
            if (matches(trace->lanes.items[i], pattern)) {
                return true;
            }
            nearest_offer(&nearest, trace->lanes.items[i]->name);
        }
    }
    return nearest.best ? error_set(error, "--lanes: no lane \"%s\"; did you mean \"%s\"?", pattern,
                                    nearest.best)
                        : error_set(error, "--lanes: no lane \"%s\"", pattern);
}

static bool check_request(const struct view *view, struct error *error)
{
    const struct viewer_request *request = view->request;
    if (request->from_s >= view->end - view->origin) {
        return error_set(error, "--from %s is not before the end of the trace, at %s",
                         units_duration(request->from_s).text,
                         units_duration(view->end - view->origin).text);
    }
    if (request->to_s >= 0 && request->to_s <= fmax(request->from_s, view->start - view->origin)) {
        return error_set(error, "--to %s is not after the start, at %s",
                         units_duration(request->to_s).text,
                         units_duration(fmax(request->from_s, view->start)).text);
    }
    char *patterns = request->lanes ? string_copy(request->lanes) : NULL;
    bool good = true;
    for (char *rest = patterns; rest && good;) {
        good = check_pattern(view, strsep(&rest, ","), error);
    }
    free(patterns);
    return good;
}

bool view_open(struct view *view, const struct viewer_request *request, struct error *error)
{
    *view = (struct view){.request = request, .cursors = {VIEWER_UNSET, VIEWER_UNSET}};
    view_reload(view);
    view_show_opening(view);
    return request->board || check_request(view, error); /* a live run has no lanes yet */
}

void view_close(struct view *view)
{
    free(view->rows.items);
    free(view->failure);
    string_list_free(&view->hidden_lanes);
    string_list_free(&view->lane_order);
}

struct trace_totals view_totals(const struct view *view, const struct trace_lane *lane)
{
    return trace_totals_between(lane, ticks_of(lane->trace, view->axis.from),
                                ticks_of(lane->trace, view->axis.to));
}

static bool is_blank(const struct view *view, const struct trace_lane *lane)
{
    uint64_t from = ticks_of(lane->trace, view->axis.from);
    uint64_t to = ticks_of(lane->trace, view->axis.to);
    bool is_other_gpio = lane->kind == TRACE_PIN && !*lane->detail && lane->trace->clock.count > 0;
    if (trace_has_instants(lane) || is_other_gpio) {
        return trace_count_before(lane, from) == trace_count_before(lane, to + 1);
    }
    return trace_has_states(lane) && view_totals(view, lane).ticks[0] == to - from;
}

void view_drop_blank_rows(struct view *view)
{
    size_t kept = 0;
    for (size_t i = 0; i < view->rows.count; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (!row->lane || view->request->lanes || !is_blank(view, row->lane)) {
            view->rows.items[kept++] = *row;
        }
    }
    view->rows.count = kept;
}

const struct view_row *view_row_at(const struct view *view, double y)
{
    for (size_t i = view->scroll; i < view->scroll + view->rows_shown; i++) {
        const struct view_row *row = &view->rows.items[i];
        if (row->lane && y >= row->box.top && y < row->box.bottom) {
            return row;
        }
    }
    return NULL;
}

double view_lcd_time(const struct view *view)
{
    if (view->cursors[view->active_cursor] >= 0) {
        return view->cursors[view->active_cursor];
    }
    if (view->pointing && box_contains(view->plot, view->pointer_x, view->pointer_y)) {
        return axis_time(&view->axis, view->pointer_x);
    }
    return view->axis.to;
}

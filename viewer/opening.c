/* The view opens on four whole turns of every thread, so that its shares are those of the run.
 * Where threads do not take turns, it opens on a few dozen edges of the busiest lane. It takes in
 * up to four times as much if more lanes then have something to show. If the run found an error,
 * the stretch has that in its middle.
 *
 * Both measures only grow with the length of a stretch, so the length is found by bisection. */
#include "viewer/opening.h"

#include <math.h>

#include "viewer/theme.h"
#include "viewer/view.h"

enum { FEWEST_SLICES = 12, MOST_SLICES = 80, TURNS = 4, EDGES = 40, MOST_MULTIPLE = 4 };

/* Counting stops here, so that a trace of any size opens at once. */
enum { EVENTS_LOOKED_AT = 4096 };

typedef bool crowded_test(const struct trace *trace, uint64_t from, uint64_t to, size_t multiple);

static size_t count_slices(const struct trace_lane *lane, uint64_t from, uint64_t to)
{
    size_t first = trace_count_before(lane, from + 1);
    size_t end = trace_count_before(lane, to + 1);
    size_t slices = 0;
    for (size_t i = first; i < end && i < first + EVENTS_LOOKED_AT; i++) {
        slices += theme_on_cpu(lane->kind, lane->values[i]) &&
                  !theme_on_cpu(lane->kind, lane->values[i - 1]);
    }
    return slices;
}

/* `main` is none of them if it has ended by the launch. */
static bool takes_turns(const struct trace_lane *lane)
{
    return lane->kind == TRACE_THREAD && (lane->times[lane->count - 1] > lane->trace->launch ||
                                          TRACE_STATE(lane->values[lane->count - 1]));
}

static bool has_many_slices(const struct trace *trace, uint64_t from, uint64_t to, size_t multiple)
{
    size_t threads = 0;
    size_t slices = 0;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        if (takes_turns(trace->lanes.items[i])) {
            threads++;
            slices += count_slices(trace->lanes.items[i], from, to);
        }
    }
    size_t turns = TURNS;
    while (turns > 1 && turns * threads > MOST_SLICES) {
        turns--;
    }
    return slices >= multiple * FEWEST_SLICES && slices >= multiple * turns * threads;
}

/* Masking and kernel calls come in quick bursts, and text is read by the line. */
static bool sets_the_pace(const struct trace_lane *lane)
{
    return lane->kind == TRACE_PIN || lane->kind == TRACE_HANDLER || lane->kind == TRACE_MARK ||
           trace_has_numbers(lane);
}

static bool has_many_edges(const struct trace *trace, uint64_t from, uint64_t to, size_t multiple)
{
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        if (sets_the_pace(lane) && trace_count_before(lane, to + 1) >
                                       trace_count_before(lane, from + 1) + multiple * EDGES) {
            return true;
        }
    }
    return false;
}

/* The shortest crowded stretch that starts at `anchor`, or that ends there; else all there is. */
static uint64_t crowded_length(const struct trace *trace, uint64_t anchor, bool backwards,
                               size_t multiple)
{
    uint64_t high = backwards ? anchor - trace->start : trace->end - anchor;
    uint64_t first = backwards ? trace->start : anchor;
    crowded_test *crowded =
        has_many_slices(trace, first, first + high, 1) ? has_many_slices : has_many_edges;
    for (uint64_t low = 0; low < high;) {
        uint64_t length = low + (high - low) / 2;
        first = backwards ? anchor - length : anchor;
        if (crowded(trace, first, first + length, multiple)) {
            high = length;
        } else {
            low = length + 1;
        }
    }
    return high;
}

static size_t count_active_lanes(const struct trace *trace, uint64_t from, uint64_t to)
{
    size_t count = 0;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        count += trace_count_before(lane, to) > trace_count_before(lane, from + 1);
    }
    return count;
}

static uint64_t liveliest_length(const struct trace *trace, uint64_t from)
{
    uint64_t best = crowded_length(trace, from, false, 1);
    for (size_t multiple = 2; multiple <= MOST_MULTIPLE; multiple++) {
        uint64_t length = crowded_length(trace, from, false, multiple);
        if (count_active_lanes(trace, from, from + length) >
            count_active_lanes(trace, from, from + best)) {
            best = length;
        }
    }
    return best;
}

/* A program may be over long before its run is, while the kernel's timers tick on. */
static uint64_t active_end(const struct trace *trace, uint64_t from)
{
    uint64_t last = from;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        bool is_kernels = trace_has_states(lane) && lane->kind != TRACE_THREAD;
        if (!is_kernels && lane->count > 0 && lane->times[lane->count - 1] > last) {
            last = lane->times[lane->count - 1];
        }
    }
    return last > from ? last + (last - from) / 4 : trace->end;
}

/* A capture may be all but silent before its first burst. Go to where the first cluster is
 * complete, and from there back over the cluster. */
static struct stretch first_cluster(const struct trace *trace)
{
    uint64_t end = trace->start + 1 + crowded_length(trace, trace->start + 1, false, 1);
    double to = seconds_of(trace, end);
    double length = seconds_of(trace, crowded_length(trace, end, true, 1));
    return (struct stretch){fmax(to - length * 1.04, 0), to};
}

static bool find_error(const struct trace *trace, uint64_t *time)
{
    const struct trace_lane *lane = trace_find_lane(trace, TRACE_FINDING, NULL);
    for (size_t i = 0; lane && i < lane->count; i++) {
        if (lane->values[i] & 1 && lane->times[i] > trace->start && lane->times[i] <= trace->end) {
            *time = lane->times[i];
            return true;
        }
    }
    return false;
}

/* The start-up says little about an error after it, so it is cut short. */
static struct stretch around_error(const struct trace *trace, uint64_t time)
{
    double length = seconds_of(trace, crowded_length(trace, time, true, 1));
    if (time >= trace->launch) {
        length = fmin(length, seconds_of(trace, time - trace->launch) + length / 200);
    }
    return (struct stretch){seconds_of(trace, time) - length, seconds_of(trace, time) + length};
}

struct stretch opening_choose(const struct trace *trace, double from_s)
{
    uint64_t error_time = 0;
    if (from_s < 0 && find_error(trace, &error_time)) {
        return around_error(trace, error_time);
    }
    if (from_s >= 0 || trace->launch > 0) {
        double from = from_s >= 0 ? from_s : seconds_of(trace, trace->launch);
        uint64_t first = ticks_of(trace, from);
        uint64_t end = first + liveliest_length(trace, first);
        uint64_t latest = active_end(trace, first);
        return (struct stretch){from, seconds_of(trace, end < latest ? end : latest)};
    }
    return trace->end > trace->start ? first_cluster(trace) : (struct stretch){0, 0};
}

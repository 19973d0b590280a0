/* Reading a finished trace.
 *
 * The structures are open to readers and must not be changed by them. A level lane's first event
 * is at time 0, so each later one is an edge. Summaries over blocks of events let every question
 * here be answered exactly, in a time that hardly depends on how many events it covers. */
#ifndef SIM_OUTPUT_TRACE_QUERY_H
#define SIM_OUTPUT_TRACE_QUERY_H

#include "sim/output/trace/trace.h"
#include "sim/support/memory.h"

struct trace_lane {
    struct trace *trace;
    enum trace_kind kind;
    char *name, *detail; /* printable UTF-8, like all text in a trace; never null */

    /* Of a trace on disk, these are only the last few events; a trace_reader gives them all. */
    uint64_t *times;
    uint32_t *values;
    size_t count, capacity;

    uint32_t number;
    struct trace_lane *notes[TRACE_NOTE_COUNT]; /* each null until its first */

    uint32_t seen;   /* a bit for each state that occurs, or else the OR of all values */
    uint64_t latest; /* the greatest time given so far */
    unsigned width, height, bank; /* of an LCD */
    struct trace_summary *summary;
    ARRAY(uint64_t) spooled; /* where its earlier blocks are in the trace's spool */
};

struct trace_clock_change {
    uint64_t time;
    uint32_t ticks_per_cycle;
};

struct trace {
    char *title, *variant; /* never null */
    uint64_t ticks_per_second;
    uint64_t start, launch, end; /* `start` is 0 unless the limit cut the beginning off */
    ARRAY(struct trace_lane *) lanes;
    ARRAY(struct trace_clock_change) clock; /* empty for a capture */
    ARRAY(char *) strings;

    enum trace_storage storage;
    size_t events, limit;
    uint64_t focus;
    bool full, was_published;
    char *notice;
    int spool, spool_errno;
    uint64_t spool_bytes;
};

static inline bool trace_has_states(const struct trace_lane *lane)
{
    return lane->kind >= TRACE_THREAD && lane->kind <= TRACE_CPU;
}

static inline bool trace_has_numbers(const struct trace_lane *lane)
{
    return lane->kind >= TRACE_SIGNED && lane->kind <= TRACE_REAL;
}

static inline bool trace_has_instants(const struct trace_lane *lane)
{
    return lane->kind >= TRACE_FIRST_INSTANT;
}

static inline bool trace_is_row(const struct trace_lane *lane)
{
    return lane->kind < TRACE_CALLS;
}

/* The first lane of this kind and, unless it is null, this name. Null if there is none. */
const struct trace_lane *trace_find_lane(const struct trace *trace, enum trace_kind kind,
                                         const char *name);

/* A name that tells the lane from all others in a file format that knows lanes by name alone. A
 * semaphore "data" beside a variable "data" is "data_semaphore". The caller frees it. */
char *trace_distinct_name(const struct trace_lane *lane);

/* What trace_intern() was given; "" for 0. */
const char *trace_string(const struct trace *trace, uint32_t id);

/* One word, or null for a state that this kind of lane lacks or that means "nothing". */
const char *trace_state_name(enum trace_kind kind, unsigned state);

/* Is the lane's own code running? Of the CPU: is any? Of the mask: is it set? */
bool trace_is_busy(enum trace_kind kind, unsigned state);

/* Says in a phrase, such as "preempted by consumer", why a thread value's slice ended. */
void trace_describe_reason(const struct trace *trace, uint32_t value, char *phrase, size_t size);

/* What a value of a pin or of a lane of numbers stands for. */
double trace_number(const struct trace_lane *lane, uint32_t value);

/* CPU cycles from reset to `time`. 0 if the trace has no clock. */
double trace_cycles_at(const struct trace *trace, uint64_t time);

/* The rest needs a trace in memory. */

/* How many events come before `time`. */
size_t trace_count_before(const struct trace_lane *lane, uint64_t time);

/* The event that is closest to `time`; 0 if the lane has none. */
size_t trace_nearest(const struct trace_lane *lane, uint64_t time);

/* The last event before `stop` that `first` leads to by steps of at most `gap` ticks. */
size_t trace_end_of_cluster(const struct trace_lane *lane, size_t first, size_t stop, uint64_t gap);

/* The event that is in force on a level lane at `time`. */
static inline size_t trace_index_at(const struct trace_lane *lane, uint64_t time)
{
    return trace_count_before(lane, time + 1) - 1;
}

/* The ticks that a lane of states has spent in each, from reset to `time`. */
struct trace_totals {
    uint64_t ticks[TRACE_STATE_COUNT];
};
struct trace_totals trace_totals_until(const struct trace_lane *lane, uint64_t time);
struct trace_totals trace_totals_between(const struct trace_lane *lane, uint64_t from, uint64_t to);

/* The extremes among events `first` to `last`, both included, of a pin or a lane of numbers. */
struct trace_extremes {
    double min, max;
};
struct trace_extremes trace_extremes(const struct trace_lane *lane, size_t first, size_t last);

/* The LCD's width * height pixels at `time`, as RGB565. */
void trace_lcd_at(const struct trace_lane *lane, uint64_t time, uint16_t *pixels);

/* What the events and their summaries occupy. */
size_t trace_bytes(const struct trace *trace);

#endif

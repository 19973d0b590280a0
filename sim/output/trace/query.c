/* What the values in a trace mean. */
#include "sim/output/trace/query.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

const struct trace_lane *trace_find_lane(const struct trace *trace, enum trace_kind kind,
                                         const char *name)
{
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        if (lane->kind == kind && (!name || strcmp(lane->name, name) == 0)) {
            return lane;
        }
    }
    return NULL;
}

/* VCD writes every sign as '_', so "a.b" and "a_b" are one name there. */
static bool look_alike(const char *a, const char *b)
{
    while (*a && *b && (*a == *b || (!isalnum((unsigned char)*a) && !isalnum((unsigned char)*b)))) {
        a++;
        b++;
    }
    return !*a && !*b;
}

/* Lanes of different shapes do not clash: "data.ready" is a thread's wire, "data[0]" a number's. */
static bool clashes(const struct trace_lane *a, const struct trace_lane *b)
{
    bool same_shape = a->kind == b->kind || (trace_has_numbers(a) && trace_has_numbers(b));
    return same_shape && look_alike(a->name, b->name);
}

char *trace_distinct_name(const struct trace_lane *lane)
{
    bool clash = false;
    unsigned number = 1; /* among those that the detail does not tell apart either */
    bool is_earlier = true;
    for (size_t i = 0; i < lane->trace->lanes.count; i++) {
        const struct trace_lane *other = lane->trace->lanes.items[i];
        is_earlier &= other != lane;
        if (other != lane && clashes(lane, other)) {
            clash = true;
            number += is_earlier && look_alike(lane->detail, other->detail);
        }
    }
    const char *detail = clash ? lane->detail : "";
    return number > 1 ? string_format("%s%s%s_%u", lane->name, *detail ? "_" : "", detail, number)
                      : string_format("%s%s%s", lane->name, *detail ? "_" : "", detail);
}

const char *trace_string(const struct trace *trace, uint32_t id)
{
    return id > 0 && id <= trace->strings.count ? trace->strings.items[id - 1] : "";
}

const char *trace_state_name(enum trace_kind kind, unsigned state)
{
    static const char *const names[][TRACE_STATE_COUNT] = {
        [TRACE_THREAD] = {NULL, "ready", "running", "spinning", "switching", "waiting", "sleeping",
                          "interrupted"},
        [TRACE_HANDLER] = {NULL, "pending", "active", "preempted"},
        [TRACE_MASK] = {NULL, "masked"},
        [TRACE_CPU] = {NULL, "work", "spin", "kernel", "interrupt", "idle"},
    };
    return kind < COUNT_OF(names) ? names[kind][TRACE_STATE(state)] : NULL;
}

bool trace_is_busy(enum trace_kind kind, unsigned state)
{
    state = TRACE_STATE(state);
    switch (kind) {
    case TRACE_THREAD:
        return state == TRACE_RUNNING || state == TRACE_SPINNING;
    case TRACE_HANDLER:
        return state == TRACE_ACTIVE;
    case TRACE_CPU:
        return state != TRACE_CPU_STARTUP && state != TRACE_CPU_IDLE;
    default:
        return state != 0;
    }
}

void trace_describe_reason(const struct trace *trace, uint32_t value, char *phrase, size_t size)
{
    static const struct {
        const char *alone, *with_subject;
    } wordings[] = {
        [TRACE_NO_REASON] = {"", NULL},
        [TRACE_SLICE_OVER] = {"its time slice ran out", NULL},
        [TRACE_PREEMPTED] = {"it was preempted", "it was preempted by "},
        [TRACE_YIELDED] = {"it yielded", "it yielded while waiting for "},
        [TRACE_BLOCKED] = {"it blocked", "it blocked on "},
        [TRACE_SLEPT] = {"it went to sleep", NULL},
        [TRACE_ENDED] = {"it ended", NULL},
    };
    size_t reason = TRACE_REASON(value) < COUNT_OF(wordings) ? TRACE_REASON(value) : 0;
    const char *subject = trace_string(trace, TRACE_SUBJECT(value));
    if (*subject && wordings[reason].with_subject) {
        (void)snprintf(phrase, size, "%s%s", wordings[reason].with_subject, subject);
    } else {
        (void)snprintf(phrase, size, "%s", wordings[reason].alone);
    }
}

double trace_number(const struct trace_lane *lane, uint32_t value)
{
    if (lane->kind == TRACE_REAL) {
        float real;
        memcpy(&real, &value, sizeof real);
        return real;
    }
    return lane->kind == TRACE_SIGNED ? (double)(int32_t)value : (double)value;
}

double trace_cycles_at(const struct trace *trace, uint64_t time)
{
    double cycles = 0;
    for (size_t i = trace->clock.count; i-- > 0;) {
        const struct trace_clock_change *change = &trace->clock.items[i];
        if (change->time < time) {
            cycles += (double)(time - change->time) / change->ticks_per_cycle;
            time = change->time;
        }
    }
    return cycles;
}

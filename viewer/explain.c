/* For a thread, the question is why: why its slice ended, and who ran while it did not. */
#include "viewer/explain.h"

#include <string.h>

#include "viewer/parts.h"

/* No search goes further than this, so that hovering never stalls. */
enum { NEARBY_EVENTS = 64, SLICE_EVENTS = 100000 };

static void say(struct explanation *explanation, struct label line)
{
    if (explanation->count < COUNT_OF(explanation->lines)) {
        explanation->lines[explanation->count++] = line;
    }
}

static uint64_t end_of(const struct trace_lane *lane, size_t index)
{
    return index + 1 < lane->count ? lane->times[index + 1] : lane->trace->end;
}

static unsigned rank_of(const struct trace_lane *lane, size_t index)
{
    return trace_has_states(lane) ? theme_look(lane->kind, lane->values[index])->rank : 0;
}

/* What is drawn wider than it is can be pointed at from beside it. */
static size_t pointed_level(const struct trace_lane *lane, uint64_t time, uint64_t reach)
{
    size_t best = trace_index_at(lane, time);
    bool narrow = end_of(lane, best) - lane->times[best] <= reach;
    size_t first = trace_count_before(lane, time > reach ? time - reach : 1);
    for (size_t i = first; i < first + NEARBY_EVENTS && i + 1 < lane->count; i++) {
        if (lane->times[i + 1] <= time + reach && lane->times[i + 1] - lane->times[i] <= reach &&
            (!narrow || rank_of(lane, i) > rank_of(lane, best))) {
            best = i;
            narrow = true;
        }
    }
    return best;
}

static void explain_pin(struct explanation *explanation, const struct trace_lane *lane,
                        size_t index)
{
    size_t first = index + 2 < lane->count ? index : index - 1;
    if (index > 0 && first > 0 && first + 2 < lane->count &&
        lane->times[first + 2] > lane->times[first]) {
        uint64_t period = lane->times[first + 2] - lane->times[first];
        size_t high = lane->values[first] == 1 ? first : first + 1;
        double seconds = seconds_of(lane->trace, period);
        double high_ticks = (double)(lane->times[high + 1] - lane->times[high]);
        say(explanation,
            phrase("period %s, %s, high for %s", units_duration(seconds).text,
                   units_frequency(seconds).text, units_percent(high_ticks, (double)period).text));
    }
}

static void say_reason(struct explanation *explanation, const struct trace *trace,
                       const char *opening, uint32_t value)
{
    char reason[200];
    trace_describe_reason(trace, value, reason, sizeof reason);
    if (*reason) {
        say(explanation, phrase("%s because %s", opening, reason));
    }
}

static bool on_cpu(const struct trace_lane *lane, size_t index)
{
    return theme_on_cpu(lane->kind, lane->values[index]);
}

static void explain_slice(struct explanation *explanation, const struct trace_lane *lane,
                          size_t index)
{
    size_t first = index;
    size_t last = index;
    while (first > 0 && on_cpu(lane, first - 1) && index - first < SLICE_EVENTS) {
        first--;
    }
    while (last + 1 < lane->count && on_cpu(lane, last + 1) && last - index < SLICE_EVENTS) {
        last++;
    }
    if (index - first == SLICE_EVENTS || last - index == SLICE_EVENTS) {
        return;
    }
    say(explanation,
        phrase("in a slice of %s",
               units_stretch(lane->trace, lane->times[first], end_of(lane, last)).text));
    if (last + 1 == lane->count) {
        say(explanation, phrase("which lasts to the end of the trace"));
    } else {
        uint32_t after = lane->values[last + 1];
        say_reason(explanation, lane->trace, "which ended",
                   TRACE_REASON(after) ? after : lane->values[last]);
    }
}

static void explain_absence(struct explanation *explanation, const struct trace_lane *lane,
                            size_t index)
{
    while (index > 0 && !TRACE_REASON(lane->values[index]) && !on_cpu(lane, index)) {
        index--;
    }
    say_reason(explanation, lane->trace, "it left the CPU", lane->values[index]);
}

/* An active handler has the CPU rather than the thread under it, and its lane comes later. */
static void say_who_runs(struct explanation *explanation, const struct trace *trace, uint64_t time)
{
    const char *owner = NULL;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        if (lane->kind == TRACE_THREAD || lane->kind == TRACE_HANDLER) {
            size_t index = trace_index_at(lane, time);
            bool owns = lane->kind == TRACE_THREAD
                            ? on_cpu(lane, index)
                            : TRACE_STATE(lane->values[index]) == TRACE_ACTIVE;
            owner = owns ? lane->name : owner;
        }
    }
    if (owner) {
        say(explanation, phrase("here %s has the CPU", owner));
    }
    const struct trace_lane *mask = trace_find_lane(trace, TRACE_MASK, NULL);
    if (mask && mask->values[trace_index_at(mask, time)]) {
        say(explanation, phrase("interrupts are masked"));
    }
}

struct competitor {
    const char *name;
    uint64_t ticks;
};

/* A periodic task counts for nothing: its detail names its handler, whose time includes its own. */
static struct competitor competitor_of(const struct trace_lane *lane, uint64_t from, uint64_t to)
{
    struct competitor competitor = {lane->name, 0};
    if (lane->kind == TRACE_CPU) {
        return (struct competitor){"idle",
                                   trace_totals_between(lane, from, to).ticks[TRACE_CPU_IDLE]};
    }
    if (lane->kind == TRACE_THREAD || (lane->kind == TRACE_HANDLER && !*lane->detail)) {
        struct trace_totals totals = trace_totals_between(lane, from, to);
        for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
            competitor.ticks += trace_is_busy(lane->kind, state) ? totals.ticks[state] : 0;
        }
    }
    return competitor;
}

/* Those that had the CPU longest in the stretch, the longest first. */
static void say_who_ran(struct explanation *explanation, const struct trace *trace)
{
    enum { NAMED = 3 };
    struct competitor best[NAMED + 1] = {0};
    for (size_t i = 0; i < trace->lanes.count; i++) {
        struct competitor competitor =
            competitor_of(trace->lanes.items[i], explanation->from, explanation->to);
        size_t place = NAMED;
        for (; place > 0 && best[place - 1].ticks < competitor.ticks; place--) {
            best[place] = best[place - 1];
        }
        best[place] = competitor;
    }
    struct label line = phrase("meanwhile the CPU went to");
    double whole = (double)(explanation->to - explanation->from);
    for (size_t i = 0; i < NAMED && best[i].ticks > 0; i++) {
        line = phrase("%s%s %s (%s)", line.text, i ? "," : "", best[i].name,
                      units_percent((double)best[i].ticks, whole).text);
    }
    if (best[0].ticks > 0) {
        say(explanation, line);
    }
}

/* A thread on the CPU is told by where that slice ends. */
static void say_place(struct explanation *explanation, const struct trace_lane *lane, size_t index)
{
    const struct trace_lane *places = lane->notes[TRACE_NOTE_PLACE];
    size_t off = index;
    while (off < lane->count && on_cpu(lane, off)) {
        off++;
    }
    size_t known =
        places && off < lane->count ? trace_count_before(places, lane->times[off] + 1) : 0;
    if (known > 0 && places->values[known - 1]) {
        say(explanation, phrase("%s %s", off == index ? "in" : "leaves the CPU in",
                                trace_string(lane->trace, places->values[known - 1])));
    }
}

static void explain_state(struct explanation *explanation, const struct trace_lane *lane,
                          size_t index, uint64_t time)
{
    unsigned state = TRACE_STATE(lane->values[index]);
    bool stands_by = lane->kind != TRACE_HANDLER || state != TRACE_ACTIVE;
    if (lane->kind == TRACE_THREAD) {
        (on_cpu(lane, index) ? explain_slice : explain_absence)(explanation, lane, index);
        say_place(explanation, lane, index);
        stands_by = !on_cpu(lane, index) || state == TRACE_INTERRUPTED;
    }
    if ((lane->kind == TRACE_THREAD && !on_cpu(lane, index)) ||
        (lane->kind == TRACE_HANDLER && stands_by)) {
        say_who_ran(explanation, lane->trace);
    }
    if (stands_by) {
        bool within = time >= explanation->from && time < explanation->to;
        say_who_runs(explanation, lane->trace, within ? time : explanation->from);
    }
}

static struct label level_name(const struct trace_lane *lane, uint32_t value)
{
    if (lane->kind == TRACE_PIN) {
        return phrase("%s", value == TRACE_UNKNOWN ? "unknown" : value ? "high" : "low");
    }
    if (trace_has_states(lane)) {
        return states_label(lane, value);
    }
    struct label number = units_value(lane, trace_number(lane, value));
    return lane->kind == TRACE_REAL || value < 10 ? number
                                                  : phrase("%s (0x%X)", number.text, value);
}

static void explain_level(struct explanation *explanation, const struct trace_lane *lane,
                          uint64_t time, uint64_t reach)
{
    size_t index = pointed_level(lane, time, reach);
    struct label name = level_name(lane, lane->values[index]);
    if (!*name.text) {
        return;
    }
    const struct trace *trace = lane->trace;
    explanation->from = lane->times[index] > trace->start ? lane->times[index] : trace->start;
    explanation->to =
        end_of(lane, index) > explanation->from ? end_of(lane, index) : explanation->from;
    say(explanation, phrase("%s: %s", lane->name, name.text));
    say(explanation, phrase("%s %s, from %s", index + 1 < lane->count ? "for" : "for at least",
                            units_stretch(trace, explanation->from, explanation->to).text,
                            units_moment(trace, explanation->from).text));
    if (lane->kind == TRACE_PIN) {
        explain_pin(explanation, lane, index);
    } else if (trace_has_states(lane)) {
        explain_state(explanation, lane, index, time);
    }
}

static void say_wrapped(struct explanation *explanation, const char *text)
{
    enum { COLUMNS = 80 };
    while (*text && explanation->count < COUNT_OF(explanation->lines)) {
        size_t length = strnlen(text, COLUMNS);
        const char *space = length == COLUMNS ? memrchr(text, ' ', length) : NULL;
        length = space ? (size_t)(space - text) : strcspn(text, length == COLUMNS ? " " : "");
        say(explanation, phrase("%.*s", (int)length, text));
        text += length + (text[length] == ' ');
    }
}

static void explain_instant(struct explanation *explanation, const struct trace_lane *lane,
                            size_t index)
{
    const struct trace *trace = lane->trace;
    uint32_t value = lane->values[index];
    explanation->from = explanation->to = lane->times[index];
    struct label moment = units_moment(trace, lane->times[index]);
    if (lane->kind == TRACE_FINDING) {
        say(explanation, phrase("%s at %s", value & 1 ? "error" : "warning", moment.text));
        say_wrapped(explanation, trace_string(trace, TRACE_SUBJECT(value)));
    } else if (lane->kind == TRACE_TEXT) {
        size_t first = index;
        while (first > 0 && lane->values[first - 1] != '\n' && index - first < NEARBY_EVENTS) {
            first--;
        }
        say(explanation, phrase("%s: 0x%02X at %s", lane->name, value & 0xFF, moment.text));
        say(explanation, instants_text(lane, first, lane->count));
    } else {
        say(explanation, phrase("%s at %s", lane->name, moment.text));
        if (index > 0) {
            say(explanation,
                phrase("%s after the one before",
                       units_stretch(trace, lane->times[index - 1], explanation->to).text));
        }
    }
}

struct explanation explain(const struct trace_lane *lane, uint64_t time, uint64_t reach)
{
    enum { WORDS_REACH = 30 }; /* flags and text stand beside their moment */
    struct explanation explanation = {0};
    if (!trace_has_instants(lane)) {
        explain_level(&explanation, lane, time, reach);
        return explanation;
    }
    reach *= lane->kind == TRACE_MARK ? 2 : WORDS_REACH;
    size_t index = trace_nearest(lane, time);
    if (index < lane->count && lane->times[index] + reach >= time &&
        lane->times[index] <= time + reach) {
        explain_instant(&explanation, lane, index);
    }
    return explanation;
}

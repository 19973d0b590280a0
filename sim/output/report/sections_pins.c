/* The parts of the report that a logic analyzer would give: pins, their waveform, and marks. */
#include <stdlib.h>

#include "sim/output/report/internal.h"

#define WAVEFORM_COLUMNS 64U
#define WAVEFORM_EDGES   9U /* of the fastest pin, at the least */
#define RED_LED_PIN      HW_PIN_OF('F', 1)

static void describe_pin(const struct observation *observation, const struct observed_pin *pin,
                         cJSON *entry)
{
    add_count(entry, "edges", pin->edges.count);
    add_count(entry, "level", pin->level);
    add_tally(entry, "interval_us", &pin->edges.interval);
    add_tally(entry, "period_us", &pin->rises.interval);
    add_tally(entry, "high_us", &pin->high);

    const struct run_state *run = &observation->run;
    uint64_t first_edge = pin->edges.count > 0 ? pin->bursts[0].start : run->end;
    uint64_t high = pin->high.sum + (pin->first_level ? first_edge - run->launch : 0);
    if (pin->level && pin->edges.count > 0) {
        high += run->end - pin->edges.last;
    }
    add_percent(entry, "duty_pct", high, run->end - run->launch);
}

static bool is_profile_pin(unsigned pin)
{
    for (unsigned i = 0; i < PROFILE_PIN_COUNT; i++) {
        if (profile_pins[i] == pin) {
            return true;
        }
    }
    return false;
}

cJSON *section_pins(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    cJSON *pins = cJSON_CreateObject();
    char name[4];
    for (unsigned i = 0; i < PROFILE_PIN_COUNT; i++) {
        cJSON *entry = add_named(pins, string_format("profile%u", i));
        pin_name(profile_pins[i], name);
        cJSON_AddStringToObject(entry, "pin", name);
        describe_pin(observation, &observation->pins[profile_pins[i]], entry);
    }
    for (unsigned i = 0; i < HW_PIN_COUNT; i++) {
        /* The red LED is a profile pin too, but whoever blinks it knows it as PF1. */
        bool has_own_name = !is_profile_pin(i) || i == RED_LED_PIN;
        pin_name(i, name);
        if ((has_own_name && observation->pins[i].edges.count > 0) ||
            expectations_mention(observation->subject.scenario, "pins", name)) {
            describe_pin(observation, &observation->pins[i], add_named(pins, string_copy(name)));
        }
    }
    return pins;
}

static uint64_t time_of_edge(const struct observed_pin *pin, uint64_t number)
{
    uint64_t edges = 0;
    for (unsigned i = 0; i < pin->burst_count; i++) {
        edges += pin->bursts[i].edges;
        if (edges >= number) {
            return pin->bursts[i].end;
        }
    }
    return HW_NEVER;
}

static int by_time(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

struct time_window {
    uint64_t from, to;
};

/* Long enough for most pins to have moved, and for the fastest to show its pattern. The profile
 * pins decide, if any is in use. */
static struct time_window choose_window(const struct observation *observation, bool profile_only)
{
    uint64_t firsts[HW_PIN_COUNT];
    size_t count = 0;
    uint64_t pattern = observation->run.end;
    for (unsigned i = 0; i < HW_PIN_COUNT; i++) {
        const struct observed_pin *pin = &observation->pins[i];
        if (pin->edges.count > 0 && (!profile_only || is_profile_pin(i))) {
            firsts[count++] = pin->bursts[0].start;
            uint64_t time = time_of_edge(pin, WAVEFORM_EDGES);
            pattern = time < pattern ? time : pattern;
        }
    }
    if (count == 0) {
        return profile_only ? choose_window(observation, false) : (struct time_window){0};
    }
    qsort(firsts, count, sizeof *firsts, by_time);
    uint64_t to = firsts[0] + 6 * (firsts[count / 2] - firsts[0]);
    to = to > pattern ? to : pattern;
    to = to < observation->run.end ? to : observation->run.end;
    uint64_t margin = (to - firsts[0]) / (WAVEFORM_COLUMNS / 2);
    bool has_room = firsts[0] - observation->run.launch > margin;
    return (struct time_window){has_room ? firsts[0] - margin : observation->run.launch, to};
}

/* '_' is low, '-' is high, and '#' is more than one edge in a column. */
static cJSON *draw(const struct observed_pin *pin, struct time_window window)
{
    char columns[WAVEFORM_COLUMNS + 1] = "";
    uint64_t length = window.to - window.from;
    bool level = pin->first_level;
    unsigned next = 0;
    uint64_t busy_until = 0;
    for (unsigned i = 0; i < WAVEFORM_COLUMNS; i++) {
        uint64_t start = window.from + length * i / WAVEFORM_COLUMNS;
        uint64_t end = window.from + length * (i + 1) / WAVEFORM_COLUMNS;
        uint64_t edges = busy_until > start ? 2 : 0;
        for (; next < pin->burst_count && pin->bursts[next].start < end; next++) {
            const struct observed_burst *burst = &pin->bursts[next];
            edges += burst->end >= start ? burst->edges : 0;
            level ^= burst->edges & 1;
            busy_until = burst->end;
        }
        if (next == KEPT_BURSTS && pin->edges.last >= start) {
            edges = 2;
        }
        columns[i] = "_-#"[edges > 1 ? 2 : level];
    }
    return cJSON_CreateString(columns);
}

cJSON *section_waveform(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    struct time_window window = choose_window(observation, true);
    cJSON *waveform = cJSON_CreateObject();
    add_time(waveform, "from_us", window.from);
    add_time(waveform, "to_us", window.to);
    cJSON *pins = cJSON_AddObjectToObject(waveform, "pins");
    for (unsigned i = 0; i < HW_PIN_COUNT; i++) {
        if (observation->pins[i].edges.count > 0) {
            char name[4];
            pin_name(i, name);
            cJSON_AddItemToObject(pins, name, draw(&observation->pins[i], window));
        }
    }
    return waveform;
}

cJSON *section_marks(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    cJSON *marks = cJSON_CreateObject();
    for (unsigned i = 0; i < MARK_COUNT; i++) {
        const struct recurrence *mark = &observation->run.marks[i];
        char *name = string_format("task%u", i);
        if (mark->count == 0 &&
            !expectations_mention(observation->subject.scenario, "marks", name)) {
            free(name);
            continue;
        }
        cJSON *entry = add_named(marks, name);
        add_count(entry, "count", mark->count);
        add_tally(entry, "interval_us", &mark->interval);
        add_jitter(entry, "jitter_us", &mark->interval);
    }
    return marks;
}

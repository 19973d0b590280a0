/* Recording. An event is a time and a value, twelve bytes, in two arrays that belong to its lane.
 */
#include "sim/output/trace/trace.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/output/trace/printable.h"
#include "sim/output/trace/spool.h"
#include "sim/output/trace/summary.h"

/* The newest event may still be replaced, and is then compared with the one before it. */
enum { KEPT_FROM_SPOOL = 2 };

static void replace_string(char **place, const char *string)
{
    char *copy = printable_copy(string);
    free(*place);
    *place = copy;
}

struct trace *trace_create(enum trace_storage storage, uint64_t ticks_per_second)
{
    struct trace *trace = memory_zeroed(1, sizeof *trace);
    trace->storage = storage;
    trace->ticks_per_second = ticks_per_second;
    trace->limit = storage == TRACE_IN_MEMORY ? TRACE_EVENT_LIMIT : SIZE_MAX;
    trace->spool = -1;
    trace_set_title(trace, NULL, NULL);
    return trace;
}

static void destroy_lane(struct trace_lane *lane)
{
    summary_destroy(lane->summary);
    free(lane->spooled.items);
    free(lane->times);
    free(lane->values);
    free(lane->name);
    free(lane->detail);
    free(lane);
}

void trace_destroy(struct trace *trace)
{
    if (!trace) {
        return;
    }
    for (size_t i = 0; i < trace->lanes.count; i++) {
        destroy_lane(trace->lanes.items[i]);
    }
    for (size_t i = 0; i < trace->strings.count; i++) {
        free(trace->strings.items[i]);
    }
    if (trace->spool >= 0) {
        close(trace->spool);
    }
    free(trace->lanes.items);
    free(trace->strings.items);
    free(trace->clock.items);
    free(trace->title);
    free(trace->variant);
    free(trace->notice);
    free(trace);
}

void trace_set_title(struct trace *trace, const char *title, const char *variant)
{
    replace_string(&trace->title, title);
    replace_string(&trace->variant, variant);
}

void trace_focus(struct trace *trace, uint64_t time)
{
    trace->focus = time;
}

static void resize(struct trace_lane *lane, size_t capacity)
{
    lane->capacity = capacity;
    lane->times = memory_resize(lane->times, capacity, sizeof *lane->times);
    lane->values = memory_resize(lane->values, capacity, sizeof *lane->values);
}

static void append(struct trace_lane *lane, uint64_t time, uint32_t value)
{
    if (lane->count == lane->capacity) {
        if (lane->trace->storage == TRACE_ON_DISK && lane->count >= SPOOL_BLOCK + KEPT_FROM_SPOOL) {
            spool_store(lane);
        } else {
            resize(lane, lane->capacity + lane->capacity / 2 + 4);
        }
    }
    lane->times[lane->count] = time;
    lane->values[lane->count++] = value;
    lane->trace->events++;
}

struct trace_lane *trace_add_lane(struct trace *trace, enum trace_kind kind, const char *name,
                                  const char *detail)
{
    struct trace_lane *lane = memory_zeroed(1, sizeof *lane);
    *lane = (struct trace_lane){.trace = trace,
                                .kind = kind,
                                .number = (uint32_t)trace->lanes.count,
                                .name = printable_copy(name),
                                .detail = printable_copy(detail)};
    if (!trace_has_instants(lane)) {
        append(lane, 0, 0);
    }
    *ARRAY_PUSH(&trace->lanes) = lane;
    lane->width = lane->height = TRACE_LCD_SIDE;
    return lane;
}

void trace_rename_lane(struct trace_lane *lane, const char *name)
{
    replace_string(&lane->name, name);
}

bool trace_takes_notes(const struct trace *trace)
{
    return trace->storage == TRACE_IN_MEMORY;
}

void trace_note(struct trace_lane *lane, enum trace_note note, uint64_t time, uint32_t value)
{
    if (!lane) {
        return;
    }
    struct trace_lane *notes = lane->notes[note];
    uint32_t last = notes && notes->count > 0 ? notes->values[notes->count - 1] : 0;
    if (note < TRACE_NOTE_PLACE || value != last) {
        lane->notes[note] = notes ? notes : trace_add_lane(lane->trace, TRACE_NOTES, "", NULL);
        trace_record(lane->notes[note], time, value);
    }
}

uint32_t trace_lane_number(const struct trace_lane *lane)
{
    return lane->number;
}

uint32_t trace_intern(struct trace *trace, const char *string)
{
    char *copy = printable_copy(string);
    for (size_t i = 0; i < trace->strings.count; i++) {
        if (strcmp(trace->strings.items[i], copy) == 0) {
            free(copy);
            return (uint32_t)i + 1;
        }
    }
    *ARRAY_PUSH(&trace->strings) = copy;
    return (uint32_t)trace->strings.count;
}

/* A level lane keeps the value that is in force at `time`, as if it had held since reset. */
static void forget_before(struct trace_lane *lane, uint64_t time)
{
    size_t gone = 0;
    while (gone < lane->count && lane->times[gone] < time) {
        gone++;
    }
    if (gone > 0 && !trace_has_instants(lane)) {
        lane->times[--gone] = 0;
    }
    if (gone > 0) {
        lane->count -= gone;
        lane->trace->events -= gone;
        memmove(lane->times, lane->times + gone, lane->count * sizeof *lane->times);
        memmove(lane->values, lane->values + gone, lane->count * sizeof *lane->values);
    }
}

static bool make_room(struct trace *trace, uint64_t now)
{
    uint64_t cut = trace->focus < now ? trace->focus : now;
    if (!trace->full && cut > trace->start) {
        trace->start = cut;
        for (size_t i = 0; i < trace->lanes.count; i++) {
            if (trace->lanes.items[i]->kind != TRACE_LCD) { /* old pixels are still on show */
                forget_before(trace->lanes.items[i], cut);
            }
        }
    }
    if (!trace->full && trace->events >= trace->limit) {
        trace->full = true;
        trace->end = now;
    }
    return !trace->full;
}

/* A level that lasted no time never happened. Only a pin's glitch is worth keeping. */
static bool replace_last(struct trace_lane *lane, uint64_t time, uint32_t value)
{
    size_t last = lane->count - 1;
    if (lane->times[last] != time || (lane->kind == TRACE_PIN && time > 0)) {
        return false;
    }
    lane->values[last] = value;
    if (last > 0 && lane->values[last - 1] == value) {
        lane->count--;
        lane->trace->events--;
    }
    return true;
}

void trace_record(struct trace_lane *lane, uint64_t time, uint32_t value)
{
    struct trace *trace = lane->trace;
    time = lane->latest = time > lane->latest ? time : lane->latest;
    if (trace->full || (trace->events >= trace->limit && !make_room(trace, time))) {
        return;
    }
    lane->seen |= trace_has_states(lane) ? 1U << TRACE_STATE(value) : value;
    if (trace_has_instants(lane) ||
        (lane->values[lane->count - 1] != value && !replace_last(lane, time, value))) {
        append(lane, time, value);
    }
}

void trace_record_pixel(struct trace_lane *lane, uint64_t time, unsigned width, unsigned height,
                        uint32_t pixel, uint32_t rgb565)
{
    if (lane->count == 0) {
        lane->width = width;
        lane->height = height;
    }
    if (width != lane->width || height != lane->height) {
        return;
    }
    if (pixel / TRACE_LCD_BANK != lane->bank) {
        lane->bank = pixel / TRACE_LCD_BANK;
        trace_record(lane, time, trace_lcd_value(TRACE_LCD_BANK, lane->bank));
    }
    trace_record(lane, time, trace_lcd_value(pixel % TRACE_LCD_BANK, rgb565));
}

void trace_clock(struct trace *trace, uint64_t time, uint32_t ticks_per_cycle)
{
    *ARRAY_PUSH(&trace->clock) = (struct trace_clock_change){time, ticks_per_cycle};
}

static bool shown_after(const struct trace_lane *a, const struct trace_lane *b)
{
    if (trace_has_numbers(a) && trace_has_numbers(b)) {
        return false;
    }
    if (a->kind != b->kind || (a->kind != TRACE_PIN && a->kind != TRACE_MARK)) {
        return a->kind > b->kind;
    }
    bool a_is_profile = strncmp(a->name, "profile", strlen("profile")) == 0;
    bool b_is_profile = strncmp(b->name, "profile", strlen("profile")) == 0;
    return a_is_profile == b_is_profile ? strverscmp(a->name, b->name) > 0 : b_is_profile;
}

/* By insertion, which keeps equal lanes in the order that they came. */
static void sort_lanes(struct trace *trace)
{
    struct trace_lane **lanes = trace->lanes.items;
    for (size_t i = 1; i < trace->lanes.count; i++) {
        struct trace_lane *lane = lanes[i];
        size_t place = i;
        for (; place > 0 && shown_after(lanes[place - 1], lane); place--) {
            lanes[place] = lanes[place - 1];
        }
        lanes[place] = lane;
    }
}

/* A periodic task's detail names its handler, and its lane goes below that one. */
static void gather_tasks(struct trace *trace)
{
    struct trace_lane **lanes = trace->lanes.items;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        size_t place = i + 1;
        for (size_t j = place; lanes[i]->kind == TRACE_HANDLER && j < trace->lanes.count; j++) {
            struct trace_lane *task = lanes[j];
            if (task->kind == TRACE_HANDLER && strcmp(task->detail, lanes[i]->name) == 0) {
                memmove(lanes + place + 1, lanes + place,
                        (j - place) * sizeof(struct trace_lane *));
                lanes[place++] = task;
            }
        }
    }
}

/* The screen as it is at `time` takes the place of the events before that. */
static void forget_lcd_before(struct trace_lane *lane, uint64_t time)
{
    size_t older = trace_count_before(lane, time);
    uint32_t pixel_count = lane->width * lane->height;
    size_t needed = pixel_count + (pixel_count - 1) / TRACE_LCD_BANK + 1;
    if (older <= needed) {
        return;
    }
    uint32_t last_bank = trace_lcd_value(TRACE_LCD_BANK, 0);
    for (size_t i = 0; i < older; i++) {
        last_bank = lane->values[i] >> 16 == TRACE_LCD_BANK ? lane->values[i] : last_bank;
    }
    uint16_t pixels[TRACE_LCD_MAX_PIXELS];
    trace_lcd_at(lane, time - 1, pixels);
    uint32_t *value = &lane->values[older - needed];
    for (uint32_t pixel = 0; pixel < pixel_count; pixel++) {
        if (pixel > 0 && pixel % TRACE_LCD_BANK == 0) {
            *value++ = trace_lcd_value(TRACE_LCD_BANK, pixel / TRACE_LCD_BANK);
        }
        *value++ = trace_lcd_value(pixel % TRACE_LCD_BANK, pixels[pixel]);
    }
    *value = last_bank;
    for (size_t i = older - needed; i < older; i++) {
        lane->times[i] = time;
    }
    forget_before(lane, time);
}

/* The time that half of the events come before. */
static uint64_t median_time(const struct trace *trace)
{
    uint64_t low = trace->start;
    for (uint64_t high = trace->end; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        size_t older = 0;
        for (size_t i = 0; i < trace->lanes.count; i++) {
            older += trace_count_before(trace->lanes.items[i], middle);
        }
        low = older < trace->events / 2 ? middle + 1 : low;
        high = older < trace->events / 2 ? high : middle;
    }
    return low;
}

static void forget_older_half(struct trace *trace)
{
    trace->start = median_time(trace);
    for (size_t i = 0; i < trace->lanes.count; i++) {
        struct trace_lane *lane = trace->lanes.items[i];
        (lane->kind == TRACE_LCD ? forget_lcd_before : forget_before)(lane, trace->start);
        resize(lane, lane->count);
        summary_destroy(lane->summary);
        lane->summary = NULL;
        summary_update(lane);
    }
}

void trace_publish(struct trace *trace, uint64_t now)
{
    trace->was_published = true;
    trace->end = now;
    sort_lanes(trace);
    gather_tasks(trace);
    for (size_t i = 0; i < trace->lanes.count; i++) {
        summary_update(trace->lanes.items[i]);
    }
    if (trace->events > TRACE_LIVE_EVENT_LIMIT) {
        forget_older_half(trace);
    }
}

void trace_finish(struct trace *trace, uint64_t launch, uint64_t end)
{
    trace->launch = launch;
    trace->end = trace->full ? trace->end : end;
    sort_lanes(trace);
    gather_tasks(trace);
    for (size_t i = 0; i < trace->lanes.count && trace->storage == TRACE_IN_MEMORY; i++) {
        struct trace_lane *lane = trace->lanes.items[i];
        resize(lane, lane->count);
        summary_update(lane);
    }
    double second = (double)trace->ticks_per_second;
    if (trace->was_published && trace->start > 0) {
        trace->notice = string_format("the trace of the live run reaches back to %.6gs",
                                      (double)trace->start / second);
    } else if (trace->full || trace->start > 0) {
        trace->notice = string_format("a trace holds %zu events, so only %.6gs to %.6gs of %.6gs "
                                      "was kept; --from chooses another part",
                                      trace->limit, (double)trace->start / second,
                                      (double)trace->end / second, (double)end / second);
    }
}

const char *trace_notice(const struct trace *trace)
{
    return trace->notice;
}

/* Levels of detail.
 *
 * Events are grouped in blocks. Each block's first time is kept in an index that is small enough
 * to stay in the cache. A lane of states keeps running totals at each block, and a lane of numbers
 * a tree of extremes, so a question reads the summary and at most the two blocks at its ends.
 * Nothing is sampled, which is why no pulse is too narrow to show. */
#include "sim/output/trace/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 32, LCD_FRAME_EVENTS = 65536 };

struct trace_summary {
    size_t events, blocks, bytes;
    uint64_t *starts;
    struct trace_totals *totals; /* up to each block's start */
    struct trace_extremes *tree; /* node n covers 2n and 2n + 1; the leaves start at `blocks` */
    uint16_t *frames; /* the screen, and then its bank, after each LCD_FRAME_EVENTS events */
};

static const struct trace_extremes no_extremes = {INFINITY, -INFINITY};

static void *resize(struct trace_summary *summary, void *items, size_t count, size_t size)
{
    summary->bytes += count * size;
    return memory_resize(items, count, size);
}

static struct trace_extremes merge(struct trace_extremes a, struct trace_extremes b)
{
    return (struct trace_extremes){b.min < a.min ? b.min : a.min, b.max > a.max ? b.max : a.max};
}

static struct trace_extremes scan_extremes(const struct trace_lane *lane, size_t first, size_t end)
{
    struct trace_extremes extremes = no_extremes;
    for (size_t i = first; i < end; i++) {
        double number = trace_number(lane, lane->values[i]);
        if (isfinite(number)) {
            extremes = merge(extremes, (struct trace_extremes){number, number});
        }
    }
    return extremes;
}

static size_t pixel_count(const struct trace_lane *lane)
{
    return (size_t)lane->width * lane->height;
}

static uint16_t paint_lcd(const struct trace_lane *lane, size_t first, size_t end, uint16_t *pixels,
                          uint16_t bank)
{
    for (size_t i = first; i < end; i++) {
        uint32_t place = lane->values[i] >> 16;
        if (place == TRACE_LCD_BANK) {
            bank = (uint16_t)lane->values[i];
        } else {
            pixels[(bank * TRACE_LCD_BANK + place) % pixel_count(lane)] = (uint16_t)lane->values[i];
        }
    }
    return bank;
}

/* These keep what they have for the first `kept` blocks, whose events are as they were. */

static void build_totals(struct trace_summary *summary, const struct trace_lane *lane, size_t kept)
{
    summary->totals = resize(summary, summary->totals, summary->blocks, sizeof *summary->totals);
    size_t first = kept ? kept - 1 : 0;
    struct trace_totals totals = kept ? summary->totals[first] : (struct trace_totals){0};
    summary->totals[first] = totals;
    for (size_t i = first * BLOCK + 1; i < lane->count; i++) {
        totals.ticks[TRACE_STATE(lane->values[i - 1])] += lane->times[i] - lane->times[i - 1];
        if (i % BLOCK == 0) {
            summary->totals[i / BLOCK] = totals;
        }
    }
}

static void build_tree(struct trace_summary *summary, const struct trace_lane *lane, size_t kept,
                       size_t earlier_blocks)
{
    size_t blocks = summary->blocks;
    size_t room = 2 * (blocks > earlier_blocks ? blocks : earlier_blocks);
    summary->tree = resize(summary, summary->tree, room, sizeof *summary->tree);
    memmove(summary->tree + blocks, summary->tree + earlier_blocks, kept * sizeof *summary->tree);
    for (size_t block = kept; block < blocks; block++) {
        size_t end = block + 1 < blocks ? (block + 1) * BLOCK : lane->count;
        summary->tree[blocks + block] = scan_extremes(lane, block * BLOCK, end);
    }
    for (size_t node = blocks; node-- > 1;) {
        summary->tree[node] = merge(summary->tree[2 * node], summary->tree[2 * node + 1]);
    }
}

static void build_frames(struct trace_summary *summary, const struct trace_lane *lane, size_t kept)
{
    size_t count = lane->count / LCD_FRAME_EVENTS + 1;
    size_t size = pixel_count(lane);
    summary->frames = resize(summary, summary->frames, count * (size + 1), sizeof(uint16_t));
    memset(summary->frames, 0, (size + 1) * sizeof(uint16_t));
    for (size_t i = kept * BLOCK / LCD_FRAME_EVENTS + 1; i < count; i++) {
        uint16_t *frame = summary->frames + i * (size + 1);
        memcpy(frame, frame - (size + 1), size * sizeof *frame);
        frame[size] =
            paint_lcd(lane, (i - 1) * LCD_FRAME_EVENTS, i * LCD_FRAME_EVENTS, frame, frame[-1]);
    }
}

/* Recording may have replaced or removed what was the last event, but no earlier one. */
void summary_update(struct trace_lane *lane)
{
    lane->summary = lane->summary ? lane->summary : memory_zeroed(1, sizeof *lane->summary);
    struct trace_summary *summary = lane->summary;
    size_t kept = summary->events ? (summary->events - 1) / BLOCK : 0;
    size_t earlier_blocks = summary->blocks;
    summary->events = lane->count;
    summary->blocks = (lane->count + BLOCK - 1) / BLOCK;
    summary->bytes = 0;
    summary->starts = resize(summary, summary->starts, summary->blocks, sizeof *summary->starts);
    for (size_t block = kept; block < summary->blocks; block++) {
        summary->starts[block] = lane->times[block * BLOCK];
    }
    if (trace_has_states(lane)) {
        build_totals(summary, lane, kept);
    } else if (!trace_has_instants(lane)) {
        build_tree(summary, lane, kept, earlier_blocks);
    } else if (lane->kind == TRACE_LCD) {
        build_frames(summary, lane, kept);
    }
}

void summary_destroy(struct trace_summary *summary)
{
    if (summary) {
        free(summary->starts);
        free(summary->totals);
        free(summary->tree);
        free(summary->frames);
        free(summary);
    }
}

/* How many blocks start before `time`. */
static size_t blocks_before(const struct trace_summary *summary, uint64_t time)
{
    size_t low = 0;
    size_t high = summary->blocks;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (summary->starts[middle] < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t trace_count_before(const struct trace_lane *lane, uint64_t time)
{
    size_t blocks = blocks_before(lane->summary, time);
    size_t count = blocks ? (blocks - 1) * BLOCK : 0;
    while (count < lane->count && lane->times[count] < time) {
        count++;
    }
    return count;
}

size_t trace_nearest(const struct trace_lane *lane, uint64_t time)
{
    size_t next = trace_count_before(lane, time);
    if (next == 0 ||
        (next < lane->count && lane->times[next] - time < time - lane->times[next - 1])) {
        return next;
    }
    return next - 1;
}

/* A block that is no longer than the gap is passed over by the index alone. */
size_t trace_end_of_cluster(const struct trace_lane *lane, size_t first, size_t stop, uint64_t gap)
{
    const uint64_t *starts = lane->summary->starts;
    size_t last = first;
    for (;;) {
        size_t block = last / BLOCK;
        while (last % BLOCK == 0 && last + BLOCK < stop &&
               starts[block + 1] - starts[block] <= gap) {
            last += BLOCK;
            block++;
        }
        if (last + 1 >= stop || lane->times[last + 1] - lane->times[last] > gap) {
            return last;
        }
        last++;
    }
}

struct trace_totals trace_totals_until(const struct trace_lane *lane, uint64_t time)
{
    size_t blocks = blocks_before(lane->summary, time);
    size_t block = blocks ? blocks - 1 : 0;
    struct trace_totals totals = lane->summary->totals[block];
    size_t i = block * BLOCK;
    for (; i + 1 < lane->count && lane->times[i + 1] < time; i++) {
        totals.ticks[TRACE_STATE(lane->values[i])] += lane->times[i + 1] - lane->times[i];
    }
    totals.ticks[TRACE_STATE(lane->values[i])] += time - lane->times[i];
    return totals;
}

struct trace_totals trace_totals_between(const struct trace_lane *lane, uint64_t from, uint64_t to)
{
    struct trace_totals before = trace_totals_until(lane, from);
    struct trace_totals totals = trace_totals_until(lane, to);
    for (unsigned state = 0; state < TRACE_STATE_COUNT; state++) {
        totals.ticks[state] -= before.ticks[state];
    }
    return totals;
}

struct trace_extremes trace_extremes(const struct trace_lane *lane, size_t first, size_t last)
{
    size_t low = (first + BLOCK - 1) / BLOCK;
    size_t high = (last + 1) / BLOCK;
    if (low >= high) {
        return scan_extremes(lane, first, last + 1);
    }
    struct trace_extremes extremes =
        merge(scan_extremes(lane, first, low * BLOCK), scan_extremes(lane, high * BLOCK, last + 1));
    const struct trace_summary *summary = lane->summary;
    for (low += summary->blocks, high += summary->blocks; low < high; low /= 2, high /= 2) {
        if (low % 2) {
            extremes = merge(extremes, summary->tree[low++]);
        }
        if (high % 2) {
            extremes = merge(extremes, summary->tree[--high]);
        }
    }
    return extremes;
}

void trace_lcd_at(const struct trace_lane *lane, uint64_t time, uint16_t *pixels)
{
    size_t count = trace_count_before(lane, time + 1);
    size_t frame = count / LCD_FRAME_EVENTS;
    const uint16_t *saved = lane->summary->frames + frame * (pixel_count(lane) + 1);
    memcpy(pixels, saved, pixel_count(lane) * sizeof *pixels);
    paint_lcd(lane, frame * LCD_FRAME_EVENTS, count, pixels, saved[pixel_count(lane)]);
}

size_t trace_bytes(const struct trace *trace)
{
    size_t bytes = 0;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        bytes += lane->capacity * (sizeof *lane->times + sizeof *lane->values);
        bytes += lane->summary->bytes;
    }
    return bytes;
}

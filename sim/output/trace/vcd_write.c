/* Writing a VCD: the header, then a merge of all lanes by time. vcd.h has the layout. */
#include <cJSON.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/trace/files.h"
#include "sim/output/trace/spool.h"
#include "sim/output/trace/vcd.h"

enum { TEXT_STROBE = 8, WIRES_IN_A_LANE = 32 };

struct vcd_source {
    struct trace_reader reader;
    uint32_t wires, levels; /* a bit for each */
    char codes[WIRES_IN_A_LANE][4];
};

struct vcd_writer {
    FILE *stream;
    const struct trace *trace;
    uint64_t units_per_second;
    unsigned wire_count;
    uint64_t time; /* of the last timestamp */
};

static uint32_t wires_of(const struct trace_lane *lane)
{
    if (trace_has_states(lane)) {
        return lane->seen & ~1U;
    }
    if (trace_has_numbers(lane)) {
        return UINT32_MAX >> __builtin_clz(lane->seen | 1);
    }
    if (!trace_is_row(lane) || lane->count == 0) {
        return 0;
    }
    return lane->kind == TRACE_TEXT ? (2U << TEXT_STROBE) - 1 : 1;
}

/* The levels of a lane's wires after the event that was read last. */
static uint32_t next_levels(const struct vcd_source *source)
{
    const struct trace_lane *lane = source->reader.lane;
    uint32_t value = source->reader.value;
    if (trace_has_states(lane)) {
        return 1U << TRACE_STATE(value);
    }
    if (lane->kind == TRACE_TEXT) {
        return (value & 0xFF) | (~source->levels & 1U << TEXT_STROBE);
    }
    return trace_has_instants(lane) ? source->levels ^ 1 : value;
}

/* A dollar is escaped, so that no text can end the comment. */
static void write_note(FILE *stream, cJSON *note)
{
    char *json = cJSON_PrintUnformatted(note);
    (void)fputs("$comment " VCD_NOTE_MARK " ", stream);
    for (const char *at = json; at && *at; at++) {
        (void)(*at == '$' ? fputs("\\u0024", stream) : fputc(*at, stream));
    }
    (void)fputs(" $end\n", stream);
    cJSON_free(json);
    cJSON_Delete(note);
}

static void write_run_note(FILE *stream, const struct trace *trace)
{
    cJSON *note = cJSON_CreateObject();
    cJSON_AddStringToObject(note, "title", trace->title);
    cJSON_AddStringToObject(note, "variant", trace->variant);
    cJSON_AddNumberToObject(note, "ticks_per_second", (double)trace->ticks_per_second);
    cJSON_AddNumberToObject(note, "launch", (double)trace->launch);
    cJSON *clock = cJSON_AddArrayToObject(note, "clock");
    for (size_t i = 0; i < trace->clock.count; i++) {
        cJSON *change = cJSON_CreateObject();
        cJSON_AddNumberToObject(change, "time", (double)trace->clock.items[i].time);
        cJSON_AddNumberToObject(change, "ticks_per_cycle", trace->clock.items[i].ticks_per_cycle);
        cJSON_AddItemToArray(clock, change);
    }
    write_note(stream, note);
}

static void write_lane_notes(FILE *stream, const struct trace_lane *lane)
{
    cJSON *note = cJSON_CreateObject();
    cJSON_AddStringToObject(note, "lane", vcd_kind_names[lane->kind]);
    cJSON_AddStringToObject(note, "name", lane->name);
    cJSON_AddStringToObject(note, "detail", lane->detail);
    write_note(stream, note);
    struct trace_reader reader = {.lane = lane};
    while (lane->kind == TRACE_FINDING && trace_read(&reader)) {
        note = cJSON_CreateObject();
        cJSON_AddStringToObject(note, "finding",
                                trace_string(lane->trace, TRACE_SUBJECT(reader.value)));
        cJSON_AddBoolToObject(note, "error", (cJSON_bool)(reader.value & 1));
        cJSON_AddNumberToObject(note, "time", (double)reader.time);
        write_note(stream, note);
    }
}

/* Letters only: simple readers mistake a code with '$' or '#' for a keyword or a time. */
static void make_code(unsigned number, char code[4])
{
    static const char letters[] = "ACDEFGHIJKLMNOPQTUVWYacdefghijklmnopqtuvwy";
    const unsigned base = sizeof letters - 1;
    for (size_t i = 0; i < 3 && (i == 0 || number > 0); i++, number /= base) {
        code[i] = letters[number % base];
    }
}

static void write_wire_name(FILE *stream, const struct trace_lane *lane, unsigned wire)
{
    char *name = trace_distinct_name(lane);
    for (const char *at = *name ? name : "_"; *at; at++) {
        (void)fputc(isalnum((unsigned char)*at) ? *at : '_', stream);
    }
    free(name);
    if (trace_has_states(lane)) {
        const char *state = trace_state_name(lane->kind, wire);
        (void)fprintf(stream, ".%s", state ? state : "other");
    } else if (lane->kind == TRACE_TEXT && wire == TEXT_STROBE) {
        (void)fputs(".strobe", stream);
    } else if (lane->kind == TRACE_TEXT || trace_has_numbers(lane)) {
        (void)fprintf(stream, "[%u]", wire);
    }
}

static void declare_lane(struct vcd_writer *writer, struct vcd_source *source)
{
    write_lane_notes(writer->stream, source->reader.lane);
    for (unsigned wire = 0; wire < WIRES_IN_A_LANE; wire++) {
        if (source->wires >> wire & 1) {
            make_code(writer->wire_count++, source->codes[wire]);
            (void)fprintf(writer->stream, "$var wire 1 %s ", source->codes[wire]);
            write_wire_name(writer->stream, source->reader.lane, wire);
            (void)fputs(" $end\n", writer->stream);
        }
    }
}

/* The coarsest timescale that tells all ticks apart: readers such as sigrok make a sample of every
 * unit, so a finer one costs them dearly. */
static void write_timescale(struct vcd_writer *writer)
{
    static const char *const factors[] = {"1", "100", "10"};
    unsigned digits = 0;
    for (writer->units_per_second = 1; writer->units_per_second < writer->trace->ticks_per_second;
         writer->units_per_second *= 10) {
        digits++;
    }
    (void)fprintf(writer->stream, "$timescale %s %s $end\n", factors[digits % 3],
                  vcd_units[(digits + 2) / 3]);
}

static void write_time(struct vcd_writer *writer, uint64_t time)
{
    if (time <= writer->time) {
        return;
    }
    writer->time = time;
    uint64_t units = (uint64_t)((unsigned __int128)time * writer->units_per_second /
                                writer->trace->ticks_per_second);
    char line[24];
    char *first = line + sizeof line;
    *--first = '\n';
    for (; units > 0; units /= 10) {
        *--first = (char)('0' + units % 10);
    }
    *--first = '#';
    (void)fwrite_unlocked(first, 1, (size_t)(line + sizeof line - first), writer->stream);
}

static void write_wires(FILE *stream, const struct vcd_source *source, uint32_t wires)
{
    bool unknown = source->reader.lane->kind == TRACE_PIN && source->levels == TRACE_UNKNOWN;
    for (; wires; wires &= wires - 1) {
        int wire = __builtin_ctz(wires);
        (void)putc_unlocked(unknown ? 'x' : source->levels >> wire & 1 ? '1' : '0', stream);
        for (const char *at = source->codes[wire]; *at; at++) {
            (void)putc_unlocked(*at, stream);
        }
        (void)putc_unlocked('\n', stream);
    }
}

static void write_event(struct vcd_writer *writer, struct vcd_source *source)
{
    uint32_t levels = next_levels(source);
    bool is_pin = source->reader.lane->kind == TRACE_PIN;
    uint32_t changed = is_pin ? 1 : (levels ^ source->levels) & source->wires;
    source->levels = levels;
    if (changed) {
        write_time(writer, source->reader.time);
        write_wires(writer->stream, source, changed);
    }
}

static bool comes_first(const struct vcd_source *a, const struct vcd_source *b)
{
    return a->reader.time != b->reader.time ? a->reader.time < b->reader.time : a < b;
}

static void sift_down(struct vcd_source **heap, size_t count, size_t node)
{
    for (size_t child = 2 * node + 1; child < count; node = child, child = 2 * node + 1) {
        child += child + 1 < count && comes_first(heap[child + 1], heap[child]);
        if (!comes_first(heap[child], heap[node])) {
            return;
        }
        struct vcd_source *parent = heap[node];
        heap[node] = heap[child];
        heap[child] = parent;
    }
}

static void write_changes(struct vcd_writer *writer, struct vcd_source *sources,
                          size_t source_count)
{
    struct vcd_source **heap = memory_zeroed(source_count, sizeof(struct vcd_source *));
    size_t count = 0;
    for (size_t i = 0; i < source_count; i++) {
        if (trace_read(&sources[i].reader)) {
            heap[count++] = &sources[i];
        }
    }
    for (size_t node = count / 2; node-- > 0;) {
        sift_down(heap, count, node);
    }
    while (count > 0) {
        write_event(writer, heap[0]);
        if (!trace_read(&heap[0]->reader)) {
            heap[0] = heap[--count];
        }
        sift_down(heap, count, 0);
    }
    write_time(writer, writer->trace->end);
    free(heap);
}

static void write_vcd(FILE *stream, const struct trace *trace)
{
    struct vcd_writer writer = {.stream = stream, .trace = trace};
    (void)fputs("$version ticklab $end\n", stream);
    write_timescale(&writer);
    write_run_note(stream, trace);
    (void)fputs("$scope module ticklab $end\n", stream);
    struct vcd_source *sources = memory_zeroed(trace->lanes.count, sizeof *sources);
    size_t count = 0;
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        if (wires_of(lane)) {
            sources[count] = (struct vcd_source){.reader.lane = lane, .wires = wires_of(lane)};
            declare_lane(&writer, &sources[count++]);
        }
    }
    (void)fputs("$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n", stream);
    for (struct vcd_source *source = sources; source < sources + count; source++) {
        if (!trace_has_instants(source->reader.lane) && trace_read(&source->reader)) {
            source->levels = next_levels(source);
        }
        write_wires(stream, source, source->wires);
    }
    (void)fputs("$end\n", stream);
    write_changes(&writer, sources, count);
    free(sources);
}

bool trace_save_vcd(const struct trace *trace, const char *path, struct error *error)
{
    return spool_save(trace, write_vcd, path, error);
}

/* Writing Chrome's trace event JSON, one event a line, without building it in memory.
 *
 * A lane of states or calls becomes a track of slices, a pin or a number becomes a counter, and
 * marks, lines of text and findings become instants. */
#include <cJSON.h>
#include <math.h>
#include <stdlib.h>

#include "sim/output/trace/files.h"
#include "sim/output/trace/printable.h"
#include "sim/output/trace/spool.h"
#include "sim/support/text.h"

struct perfetto_track {
    FILE *stream;
    const struct trace_lane *lane;
    size_t id;
};

static void write_string(FILE *stream, const char *string)
{
    cJSON item = {.type = cJSON_String, .valuestring = (char *)string};
    char *json = cJSON_PrintUnformatted(&item);
    (void)fputs(json ? json : "\"\"", stream);
    cJSON_free(json);
}

/* Perfetto counts whole nanoseconds. Cutting both ends of a slice to them keeps neighbours from
 * overlapping. */
static double microseconds(const struct perfetto_track *track, uint64_t time)
{
    uint64_t ticks_per_second = track->lane->trace->ticks_per_second;
    uint64_t nanoseconds = (uint64_t)((unsigned __int128)time * 1000000000 / ticks_per_second);
    return (double)nanoseconds / 1000;
}

static void begin_event(const struct perfetto_track *track, char phase, const char *name,
                        uint64_t time)
{
    (void)fprintf(track->stream,
                  ",\n{\"ph\":\"%c\",\"pid\":1,\"tid\":%zu,\"ts\":%.3f,\"name\":", phase, track->id,
                  microseconds(track, time));
    write_string(track->stream, name);
}

static void end_event(const struct perfetto_track *track, const char *key, const char *text)
{
    if (*text) {
        (void)fprintf(track->stream, ",\"args\":{\"%s\":", key);
        write_string(track->stream, text);
        (void)fputc('}', track->stream);
    }
    (void)fputc('}', track->stream);
}

static void name_track(const struct perfetto_track *track)
{
    begin_event(track, 'M', "thread_name", 0);
    end_event(track, "name", track->lane->name);
    begin_event(track, 'M', "thread_sort_index", 0);
    (void)fprintf(track->stream, ",\"args\":{\"sort_index\":%zu}}", track->id);
}

static void write_slice(const struct perfetto_track *track, uint32_t value, uint64_t from,
                        uint64_t to, uint32_t next)
{
    const struct trace_lane *lane = track->lane;
    const char *state = trace_state_name(lane->kind, value);
    if (!state || to <= from) {
        return;
    }
    char reason[128] = "";
    if (lane->kind == TRACE_THREAD) {
        trace_describe_reason(lane->trace, next, reason, sizeof reason);
    }
    begin_event(track, 'X', state, from);
    (void)fprintf(track->stream, ",\"cat\":\"%s\",\"dur\":%.3f",
                  lane->kind == TRACE_THREAD ? "thread" : "cpu",
                  microseconds(track, to) - microseconds(track, from));
    end_event(track, "ended because", reason);
}

static void write_states(const struct perfetto_track *track)
{
    struct trace_reader reader = {.lane = track->lane};
    uint64_t since = 0;
    uint32_t value = 0;
    while (trace_read(&reader)) {
        write_slice(track, value, since, reader.time, reader.value);
        since = reader.time;
        value = reader.value;
    }
    write_slice(track, value, since, track->lane->trace->end, 0);
}

static void write_counter(const struct perfetto_track *track)
{
    const struct trace_lane *lane = track->lane;
    char *name = trace_distinct_name(lane);
    for (struct trace_reader reader = {.lane = lane}; trace_read(&reader);) {
        double number = trace_number(lane, reader.value);
        if (isfinite(number) && !(lane->kind == TRACE_PIN && reader.value == TRACE_UNKNOWN)) {
            begin_event(track, 'C', name, reader.time);
            (void)fprintf(track->stream, ",\"args\":{\"value\":%.10g}}", number);
        }
    }
    free(name);
}

static void write_instant(const struct perfetto_track *track, const char *name, uint64_t time,
                          const char *severity)
{
    begin_event(track, 'i', name, time);
    (void)fputs(",\"s\":\"t\"", track->stream);
    end_event(track, "severity", severity);
}

static void write_line(const struct perfetto_track *track, struct text *line, uint64_t time)
{
    if (line->length > 0) {
        char *printable = printable_copy(text_string(line));
        write_instant(track, printable, time, "");
        free(printable);
    }
    text_free(line);
}

static void write_text(const struct perfetto_track *track)
{
    enum { LONGEST_LINE = 200 };
    struct text line = {0};
    uint64_t since = 0;
    for (struct trace_reader reader = {.lane = track->lane}; trace_read(&reader);) {
        char byte = (char)reader.value;
        since = line.length ? since : reader.time;
        if (byte != '\n' && byte != '\r' && byte != '\0') {
            text_append_n(&line, &byte, 1);
        }
        if (byte == '\n' || line.length == LONGEST_LINE) {
            write_line(track, &line, since);
        }
    }
    write_line(track, &line, since);
}

static void write_flags(const struct perfetto_track *track)
{
    const struct trace_lane *lane = track->lane;
    for (struct trace_reader reader = {.lane = lane}; trace_read(&reader);) {
        if (lane->kind == TRACE_FINDING) {
            write_instant(track, trace_string(lane->trace, TRACE_SUBJECT(reader.value)),
                          reader.time, reader.value & 1 ? "error" : "warning");
        } else {
            write_instant(track, lane->name, reader.time, "");
        }
    }
}

static void write_calls(const struct perfetto_track *track)
{
    for (struct trace_reader reader = {.lane = track->lane}; trace_read(&reader);) {
        begin_event(track, reader.value ? 'B' : 'E',
                    reader.value ? trace_string(track->lane->trace, reader.value) : "",
                    reader.time);
        (void)fputs(",\"cat\":\"call\"}", track->stream);
    }
}

static void write_track(const struct perfetto_track *track)
{
    const struct trace_lane *lane = track->lane;
    if (lane->kind == TRACE_PIN || trace_has_numbers(lane)) {
        write_counter(track);
    } else if (trace_has_states(lane)) {
        name_track(track);
        write_states(track);
    } else if (lane->kind == TRACE_CALLS) {
        name_track(track);
        write_calls(track);
    } else if (trace_is_row(lane) && lane->count > 0) {
        name_track(track);
        (lane->kind == TRACE_TEXT ? write_text : write_flags)(track);
    }
}

static void write_perfetto(FILE *stream, const struct trace *trace)
{
    (void)fputs("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
                "{\"ph\":\"M\",\"pid\":1,\"tid\":0,\"ts\":0,\"name\":\"process_name\","
                "\"args\":{\"name\":",
                stream);
    write_string(stream, *trace->title ? trace->title : "ticklab");
    (void)fputs("}}", stream);
    for (size_t i = 0; i < trace->lanes.count; i++) {
        /* A track whose id equals the process's would be taken for its main thread. */
        write_track(&(struct perfetto_track){stream, trace->lanes.items[i], i + 2});
    }
    (void)fputs("\n]}\n", stream);
}

bool trace_save_perfetto(const struct trace *trace, const char *path, struct error *error)
{
    return spool_save(trace, write_perfetto, path, error);
}

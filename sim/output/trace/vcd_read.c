/* Reading a VCD's value changes into the lanes that its header declared. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/trace/files.h"
#include "sim/output/trace/vcd_parser.h"
#include "sim/support/path.h"

#define LATEST_TICK (UINT64_C(1) << 62)

/* A scalar may be any of VHDL's nine values; the weak levels count as high and low. */
static const char digits[] = "01xXzZuUwWlLhH-";

struct changes {
    struct vcd_parser *parser;
    uint64_t units, time;
    bool timed, advanced; /* there has been a timestamp; and a later one */
    char value[VCD_LONGEST_WORD + 1];
};

static int compare_signals(const void *left, const void *right)
{
    const struct vcd_signal *a = left;
    const struct vcd_signal *b = right;
    int order = strcmp(a->code, b->code);
    return order ? order : (a->order > b->order) - (a->order < b->order);
}

/* The index of the first signal with this code, or of where it would be. */
static size_t find_signal(const struct vcd_parser *parser, const char *code)
{
    size_t low = 0;
    size_t high = parser->signals.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(parser->signals.items[middle].code, code) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool is_high(char digit)
{
    return digit == '1' || digit == 'h' || digit == 'H';
}

/* Bits `low` to `low + 31` of a value, with unknown ones as 0. */
static uint32_t bits_of(const char *value, size_t length, size_t low)
{
    uint32_t bits = 0;
    for (size_t bit = 0; bit < 32 && low + bit < length; bit++) {
        bits |= (uint32_t)is_high(value[length - 1 - low - bit]) << bit;
    }
    return bits;
}

static uint32_t whole_value(const struct vcd_signal *signal, const char *value, size_t length)
{
    if (signal->lane->kind == TRACE_PIN) {
        char digit = value[length - 1];
        return is_high(digit) ? 1 : strchr("0lL", digit) ? 0 : TRACE_UNKNOWN;
    }
    if (signal->lane->kind == TRACE_REAL) {
        float real = strtof(value, NULL);
        uint32_t bits;
        memcpy(&bits, &real, sizeof bits);
        return bits;
    }
    return bits_of(value, length, signal->bit);
}

static void apply(struct changes *changes, struct vcd_signal *signal, const char *value,
                  size_t length)
{
    if (signal->role == VCD_IGNORED) {
        return;
    }
    uint32_t *held = &changes->parser->values.items[signal->slot];
    bool level = is_high(value[length - 1]);
    bool record = !trace_has_instants(signal->lane);
    if (signal->role == VCD_WHOLE) {
        *held = whole_value(signal, value, length);
    } else if (signal->role == VCD_BIT) {
        *held = (*held & ~(1U << signal->bit)) | (uint32_t)level << signal->bit;
    } else if (signal->role == VCD_STATE) {
        *held = level ? signal->bit : *held == signal->bit ? 0 : *held;
    } else {
        record = signal->role == VCD_EVENT ? changes->advanced : level != signal->level;
    }
    signal->level = level;
    if (record) {
        /* A capture may start late. Its first values are where it found the pins, not edges. */
        trace_record(signal->lane, changes->advanced ? changes->time : 0, *held);
    }
}

/* A simulator gives one code to all the names of a net. */
static bool change(struct changes *changes, const char *code, const char *value, size_t length)
{
    struct vcd_parser *parser = changes->parser;
    size_t first = find_signal(parser, code);
    size_t i = first;
    for (; i < parser->signals.count && strcmp(parser->signals.items[i].code, code) == 0; i++) {
        if (length > 0) {
            apply(changes, &parser->signals.items[i], value, length);
        }
    }
    return i > first || vcd_fail(parser, "no $var declares the code \"%.40s\"", code);
}

static bool read_time(struct changes *changes)
{
    struct vcd_parser *parser = changes->parser;
    uint64_t units = 0;
    if (!vcd_parse_number(parser->word + 1, &units)) {
        return vcd_fail(parser, "\"%.40s\" is not a time", parser->word);
    }
    if (units < changes->units) {
        return vcd_fail(parser, "time goes backwards, from #%llu to %.40s",
                        (unsigned long long)changes->units, parser->word);
    }
    /* Rounding up undoes the writer's rounding down, and gives our own ticks back exactly. */
    unsigned __int128 scaled = (unsigned __int128)units * parser->multiplier;
    unsigned __int128 ticks =
        (scaled * parser->trace->ticks_per_second + parser->units_per_second - 1) /
        parser->units_per_second;
    if (scaled > LATEST_TICK || ticks > LATEST_TICK) {
        return vcd_fail(parser, "the time %.40s is too large", parser->word);
    }
    changes->advanced = changes->advanced || (changes->timed && units > changes->units);
    changes->timed = true;
    changes->units = units;
    changes->time = (uint64_t)ticks;
    return true;
}

/* "b1010 code", "r2.5 code" or "stext code", of which the last is not shown. */
static bool read_vector(struct changes *changes)
{
    struct vcd_parser *parser = changes->parser;
    char form = (char)(parser->word[0] | 0x20);
    size_t length = strlen(parser->word + 1);
    memcpy(changes->value, parser->word + 1, length + 1);
    char *end = changes->value + strspn(changes->value, digits);
    if (form == 'r') {
        (void)strtod(changes->value, &end);
    }
    if (form != 's' && (length == 0 || *end)) {
        return vcd_fail(parser, "\"%.40s\" is not a value", parser->word);
    }
    if (!vcd_next_word(parser)) {
        return vcd_fail(parser, "the file ends in the middle of a change");
    }
    return change(changes, parser->word, changes->value, form == 's' ? 0 : length);
}

static bool read_keyword(struct vcd_parser *parser)
{
    if (strcmp(parser->word, "$comment") == 0) {
        struct text ignored = {0};
        bool good = vcd_read_section(parser, &ignored);
        text_free(&ignored);
        return good;
    }
    return strncmp(parser->word, "$dump", strlen("$dump")) == 0 ||
           strcmp(parser->word, "$end") == 0 ||
           vcd_fail(parser, "\"%.40s\" has no place after $enddefinitions", parser->word);
}

static bool read_change(struct changes *changes)
{
    struct vcd_parser *parser = changes->parser;
    const char *word = parser->word;
    if (*word == '#') {
        return read_time(changes);
    }
    if (strchr(digits, *word) && word[1]) {
        return change(changes, word + 1, word, 1);
    }
    if (strchr("bBrRsS", *word)) {
        return read_vector(changes);
    }
    if (*word == '$') {
        return read_keyword(parser);
    }
    return vcd_skip_sigrok_line(parser) ||
           vcd_fail(parser, "expected a time such as #100 or a change such as 1!, not \"%.40s\"",
                    word);
}

static bool read_changes(struct vcd_parser *parser, double focus_s)
{
    struct trace *trace = parser->trace;
    double focus = focus_s * (double)trace->ticks_per_second;
    trace_focus(trace, focus > 0 && focus < (double)LATEST_TICK ? (uint64_t)focus : 0);
    if (parser->signals.count > 0) {
        qsort(parser->signals.items, parser->signals.count, sizeof(struct vcd_signal),
              compare_signals);
    }
    struct changes *changes = memory_zeroed(1, sizeof *changes);
    changes->parser = parser;
    while (vcd_next_word(parser) && read_change(changes)) {
    }
    trace_finish(trace, trace->launch < changes->time ? trace->launch : 0, changes->time);
    free(changes);
    return !parser->failed;
}

struct trace *trace_read_vcd(FILE *stream, const char *name, double focus_s, struct error *error)
{
    struct trace *trace = trace_create(TRACE_IN_MEMORY, 1);
    trace_set_title(trace, path_name(name), NULL);
    struct vcd_parser *parser = memory_zeroed(1, sizeof *parser);
    parser->stream = stream;
    parser->name = name;
    parser->error = error;
    parser->trace = trace;
    parser->line = parser->next_line = 1;
    parser->multiplier = 1;
    parser->units_per_second = 1000000000; /* if the file does not say */

    if (!vcd_read_header(parser) || !read_changes(parser, focus_s)) {
        trace_destroy(trace);
        trace = NULL;
    }
    for (size_t i = 0; i < parser->signals.count; i++) {
        free(parser->signals.items[i].code);
    }
    free(parser->signals.items);
    free(parser->values.items);
    free(parser);
    return trace;
}

struct trace *trace_load_vcd(const char *path, double focus_s, struct error *error)
{
    FILE *stream = fopen(path, "re");
    if (!stream) {
        error_set(error, "%s: cannot read: %s", path, strerror(errno));
        return NULL;
    }
    struct trace *trace = trace_read_vcd(stream, path, focus_s, error);
    (void)fclose(stream);
    return trace;
}

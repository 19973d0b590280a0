/* Reading a VCD's declarations.
 *
 * Each variable of another tool's file becomes a lane. In our own files, the notes that vcd.h
 * describes gather the wires into the lanes that they came from. */
#include <cJSON.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/output/trace/vcd.h"
#include "sim/output/trace/vcd_parser.h"

enum { WIDEST_VECTOR = 4096, NOTE_LIMIT = 10000 };

struct header {
    struct vcd_parser *parser;
    ARRAY(char *) scopes;
    struct trace_lane *noted; /* the lane that a note has announced */
    uint64_t noted_ticks_per_second;
};

static struct trace_lane *add_lane(struct vcd_parser *parser, enum trace_kind kind,
                                   const char *name, const char *detail)
{
    if (parser->values.count == VCD_LANE_LIMIT) {
        vcd_fail(parser, "more than %d signals; dump fewer", VCD_LANE_LIMIT);
        return NULL;
    }
    (void)ARRAY_PUSH(&parser->values);
    return trace_add_lane(parser->trace, kind, name, detail);
}

/* The signal belongs to the newest lane, if to any. */
static void add_signal(struct vcd_parser *parser, const char *code, struct trace_lane *lane,
                       enum vcd_role role, unsigned bit)
{
    struct vcd_signal signal = {.code = string_copy(code),
                                .order = parser->signals.count,
                                .role = role,
                                .bit = bit,
                                .lane = lane,
                                .slot = parser->values.count - 1};
    *ARRAY_PUSH(&parser->signals) = signal;
}

static bool read_timescale(struct header *header, char *text)
{
    struct vcd_parser *parser = header->parser;
    char *unit = text;
    unsigned long multiplier = *text >= '1' && *text <= '9' ? strtoul(text, &unit, 10) : 0;
    unit += *unit == ' ';
    uint64_t per_second = 1;
    for (size_t i = 0; i < COUNT_OF(vcd_units); i++, per_second *= 1000) {
        if (strcasecmp(unit, vcd_units[i]) == 0 && multiplier > 0 && multiplier <= 1000000) {
            for (; multiplier % 10 == 0 && per_second > 1; multiplier /= 10) {
                per_second /= 10;
            }
            parser->multiplier = multiplier;
            parser->units_per_second = per_second;
            return true;
        }
    }
    return vcd_fail(parser, "\"%.40s\" is not a timescale, such as \"1 ns\"", text);
}

static bool read_scope(struct header *header, char *text)
{
    const char *space = strchr(text, ' ');
    *ARRAY_PUSH(&header->scopes) = string_copy(space ? space + 1 : text);
    return true;
}

static bool read_upscope(struct header *header, char *text)
{
    (void)text;
    if (header->scopes.count == 0) {
        return vcd_fail(header->parser, "$upscope without a $scope");
    }
    free(header->scopes.items[--header->scopes.count]);
    return true;
}

static void add_noted_wire(struct header *header, const char *code, const char *name)
{
    struct trace_lane *lane = header->noted;
    const char *bracket = strrchr(name, '[');
    const char *dot = strrchr(name, '.');
    enum vcd_role role = lane->kind == TRACE_PIN ? VCD_WHOLE : VCD_IGNORED;
    unsigned bit = 0;
    if (trace_has_states(lane)) {
        for (unsigned state = 1; dot && state < TRACE_STATE_COUNT; state++) {
            const char *state_name = trace_state_name(lane->kind, state);
            if (state_name && strcmp(dot + 1, state_name) == 0) {
                role = VCD_STATE;
                bit = state;
            }
        }
    } else if (bracket && (trace_has_numbers(lane) || lane->kind == TRACE_TEXT)) {
        role = VCD_BIT;
        bit = (unsigned)(strtoul(bracket + 1, NULL, 10) % 32);
    } else if (lane->kind == TRACE_TEXT || lane->kind == TRACE_MARK) {
        role = VCD_STROBE;
    }
    add_signal(header->parser, code, lane, role, bit);
}

static enum trace_kind kind_of_variable(const char *type, uint64_t width)
{
    if (strcmp(type, "event") == 0) {
        return TRACE_MARK;
    }
    if (strstr(type, "real")) {
        return TRACE_REAL;
    }
    if (width == 32 && (strcmp(type, "integer") == 0 || strcmp(type, "int") == 0)) {
        return TRACE_SIGNED;
    }
    return width <= 1 ? TRACE_PIN : TRACE_UNSIGNED;
}

/* A vector too wide for one lane is cut into several, so that no bit is lost. */
static bool add_variable(struct header *header, const char *type, uint64_t width, const char *code,
                         const char *name)
{
    struct vcd_parser *parser = header->parser;
    enum trace_kind kind = kind_of_variable(type, width);
    size_t depth = header->scopes.count;
    const char *scope = depth > 1 ? header->scopes.items[depth - 1] : NULL;
    unsigned parts = kind == TRACE_UNSIGNED ? (unsigned)(width + 31) / 32 : 1;
    for (unsigned part = parts; part-- > 0 && !parser->failed;) {
        unsigned low = part * 32;
        unsigned high = part + 1 == parts ? (unsigned)width - 1 : low + 31;
        char *label = parts > 1
                          ? string_format("%.*s[%u:%u]", (int)strcspn(name, " ["), name, high, low)
                          : string_copy(name);
        struct trace_lane *lane = add_lane(parser, kind, label, scope);
        free(label);
        if (lane && kind == TRACE_PIN) {
            trace_record(lane, 0, TRACE_UNKNOWN);
        }
        add_signal(parser, code, lane, kind == TRACE_MARK ? VCD_EVENT : VCD_WHOLE, low);
    }
    return !parser->failed;
}

static bool read_variable(struct header *header, char *text)
{
    struct vcd_parser *parser = header->parser;
    const char *type = strsep(&text, " ");
    const char *size = strsep(&text, " ");
    const char *code = strsep(&text, " ");
    const char *name = text;
    uint64_t width = 0;
    if (!name || !vcd_parse_number(size, &width)) {
        return vcd_fail(parser, "expected \"$var TYPE WIDTH CODE NAME $end\"");
    }
    if (strstr(name, " $var ") || strstr(name, " $upscope") || strstr(name, " $scope ")) {
        return vcd_fail(parser, "this $var has no $end");
    }
    if (width > WIDEST_VECTOR) {
        return vcd_fail(parser, "\"%.40s\" is more than %d bits wide", name, WIDEST_VECTOR);
    }
    if (header->noted) {
        add_noted_wire(header, code, name);
    } else if (strcmp(type, "string") == 0) {
        add_signal(parser, code, NULL, VCD_IGNORED, 0);
    } else {
        return add_variable(header, type, width, code, name);
    }
    return true;
}

static const char *note_string(const cJSON *note, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(note, key));
}

/* 0 for anything that is not a count. */
static uint64_t note_count(const cJSON *note, const char *key)
{
    double number = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(note, key));
    return number >= 0 && number <= 1e15 ? (uint64_t)number : 0;
}

static void apply_run_note(struct header *header, const cJSON *note)
{
    struct trace *trace = header->parser->trace;
    trace_set_title(trace, note_string(note, "title"), note_string(note, "variant"));
    header->noted_ticks_per_second = note_count(note, "ticks_per_second");
    trace->launch = note_count(note, "launch");
    const cJSON *clock = cJSON_GetObjectItemCaseSensitive(note, "clock");
    for (const cJSON *change = clock ? clock->child : NULL; change; change = change->next) {
        uint32_t ticks_per_cycle = (uint32_t)note_count(change, "ticks_per_cycle");
        if (ticks_per_cycle > 0) {
            trace_clock(trace, note_count(change, "time"), ticks_per_cycle);
        }
    }
}

static bool apply_lane_note(struct header *header, const cJSON *note, const char *kind_name)
{
    for (unsigned kind = 0; kind < COUNT_OF(vcd_kind_names); kind++) {
        if (strcmp(kind_name, vcd_kind_names[kind]) == 0) {
            header->noted = add_lane(header->parser, (enum trace_kind)kind,
                                     note_string(note, "name"), note_string(note, "detail"));
            return header->noted != NULL;
        }
    }
    header->noted = NULL; /* a later version's kind of lane: its wires show as plain ones */
    return true;
}

static void apply_finding_note(struct header *header, const cJSON *note, const char *message)
{
    struct trace_lane *lane = header->noted;
    if (lane && lane->kind == TRACE_FINDING && lane->trace->strings.count < NOTE_LIMIT) {
        bool is_error = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(note, "error"));
        trace_record(lane, note_count(note, "time"),
                     trace_finding_value(is_error, trace_intern(lane->trace, message)));
    }
}

static bool read_comment(struct header *header, char *text)
{
    if (strncmp(text, VCD_NOTE_MARK " {", strlen(VCD_NOTE_MARK " {")) != 0) {
        return true;
    }
    cJSON *note = cJSON_Parse(text + strlen(VCD_NOTE_MARK));
    const char *kind_name = note_string(note, "lane");
    const char *message = note_string(note, "finding");
    if (!note) {
        vcd_fail(header->parser, "this note of ticklab's is damaged");
    } else if (kind_name) {
        apply_lane_note(header, note, kind_name);
    } else if (message) {
        apply_finding_note(header, note, message);
    } else if (note_string(note, "title")) {
        apply_run_note(header, note);
    }
    cJSON_Delete(note);
    return !header->parser->failed;
}

typedef bool section_reader(struct header *header, char *text);

/* Null for a section that says nothing of use, such as $date. */
static section_reader *reader_of(const char *keyword)
{
    static const struct {
        const char *keyword;
        section_reader *read;
    } sections[] = {
        {"$var", read_variable},    {"$scope", read_scope},         {"$upscope", read_upscope},
        {"$comment", read_comment}, {"$timescale", read_timescale},
    };
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        if (strcmp(keyword, sections[i].keyword) == 0) {
            return sections[i].read;
        }
    }
    return NULL;
}

/* Editors add a byte order mark. */
static bool first_word(struct vcd_parser *parser)
{
    bool more = vcd_next_word(parser);
    if (more) {
        const char *rest = parser->word + text_mark_length(parser->word);
        memmove(parser->word, rest, strlen(rest) + 1);
    }
    while (more && *parser->word && vcd_skip_sigrok_line(parser)) {
        more = vcd_next_word(parser);
    }
    return more;
}

static bool read_sections(struct header *header)
{
    struct vcd_parser *parser = header->parser;
    for (bool more = first_word(parser); more; more = vcd_next_word(parser)) {
        if (parser->word[0] != '$' || strcmp(parser->word, "$end") == 0) {
            return vcd_fail(parser,
                            "expected a VCD keyword such as $var or $enddefinitions, "
                            "not \"%.40s\"",
                            parser->word);
        }
        bool is_last = strcmp(parser->word, "$enddefinitions") == 0;
        section_reader *read = reader_of(parser->word);
        struct text text = {0};
        text_append(&text, "");
        bool good = vcd_read_section(parser, &text) && (!read || read(header, text.bytes));
        text_free(&text);
        if (!good || is_last) {
            return good;
        }
    }
    return vcd_fail(parser, "the file ends before $enddefinitions");
}

bool vcd_read_header(struct vcd_parser *parser)
{
    struct header header = {.parser = parser};
    bool good = read_sections(&header);
    parser->trace->ticks_per_second =
        header.noted_ticks_per_second ? header.noted_ticks_per_second : parser->units_per_second;
    while (header.scopes.count > 0) {
        read_upscope(&header, NULL);
    }
    free(header.scopes.items);
    return good;
}

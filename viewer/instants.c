/* Marks, serial text and findings. Each event gets a tick at its true time, and words are added
 * where there is room for them. */
#include <math.h>
#include <string.h>

#include "viewer/columns.h"
#include "viewer/parts.h"

enum { LONGEST_LINE = 72 };
static const double least_text_width = 110; /* text that starts sooner than this is passed over */

static void draw_ticks(struct canvas *canvas, const struct view_axis *axis,
                       const struct trace_lane *lane, struct box box)
{
    for (struct columns columns = columns_start(canvas, axis, lane); columns_next(&columns);) {
        if (columns.end > columns.first) {
            canvas_fill(canvas, box_between(box, columns.x, columns.x + columns.column),
                        columns.end - columns.first > 1 ? COLOUR_WAVE_BUSY : COLOUR_WAVE);
        }
    }
}

struct label instants_text(const struct trace_lane *lane, size_t first, size_t end)
{
    struct label line = {""};
    char *at = line.text;
    for (size_t i = first; i < end && i < first + LONGEST_LINE; i++) {
        char byte = (char)lane->values[i];
        if (byte == '\n') {
            stpcpy(at, "↵");
            break;
        }
        if (byte != '\r') {
            at = stpcpy(at, byte >= ' ' && byte <= '~' ? (char[]){byte, '\0'} : "·");
        }
    }
    return line;
}

static double event_x(const struct view_axis *axis, const struct trace_lane *lane, size_t index)
{
    return axis_x(axis, seconds_of(lane->trace, lane->times[index]));
}

/* Bytes are written together until a line ends, or until one lies beyond the text so far. */
static size_t end_of_words(const struct view_axis *axis, const struct trace_lane *lane,
                           size_t first, size_t stop)
{
    double x = event_x(axis, lane, first);
    size_t end = first + 1;
    while (end < stop && end < first + LONGEST_LINE && lane->values[end - 1] != '\n' &&
           event_x(axis, lane, end) < x + (double)(end - first) * CANVAS_CODE_WIDTH) {
        end++;
    }
    return end;
}

/* The first byte beyond `x`, or better the start of the line after it. */
static size_t resume_at(const struct view_axis *axis, const struct trace_lane *lane, double x)
{
    size_t next = trace_count_before(lane, ticks_of(lane->trace, axis_time(axis, x)) + 1);
    for (size_t i = next; i > 0 && i < lane->count && i < next + LONGEST_LINE; i++) {
        if (lane->values[i - 1] == '\n') {
            return i;
        }
    }
    return next;
}

static void draw_text(struct canvas *canvas, const struct view_axis *axis,
                      const struct trace_lane *lane, struct box box)
{
    draw_ticks(canvas, axis, lane, (struct box){box.left, box.bottom - 4, box.right, box.bottom});
    struct columns columns = columns_start(canvas, axis, lane);
    for (size_t first = columns.first, next; first < columns.stop; first = next) {
        double x = event_x(axis, lane, first);
        next = end_of_words(axis, lane, first, columns.stop);
        struct label words = instants_text(lane, first, next);
        double wanted = fmin(canvas_text_width(canvas, FONT_CODE, words.text), least_text_width);
        if (next < columns.stop && next > first + 1 && event_x(axis, lane, next) < x + wanted + 2) {
            size_t later = resume_at(axis, lane, x + wanted + 6);
            next = later > next ? later : next;
        }
        double right = next < columns.stop ? event_x(axis, lane, next) + 2 : box.right;
        canvas_text_within(canvas, x, box_middle(box) - 3, right - x,
                           (struct pen){FONT_CODE, COLOUR_INK, ALIGN_LEFT}, words.text);
    }
}

/* A flag bears the finding's kind. Near the right edge it flies to the left. */
static double draw_flag(struct canvas *canvas, const struct trace *trace, uint32_t value, double x,
                        double free_from, struct box box)
{
    const char *message = trace_string(trace, TRACE_SUBJECT(value));
    struct label kind = phrase("%.*s", (int)strcspn(message, ":"), message);
    bool is_error = value & 1;
    colour fill = is_error ? COLOUR_VERMILION : COLOUR_ORANGE;
    canvas_down(canvas, x - 1, box.top, box.bottom + 3, 2, fill);
    double width = fmin(canvas_text_width(canvas, FONT_SMALL, kind.text), 200) + 12;
    double left = x + width <= box.right ? x : x - width;
    if (left < free_from) {
        return free_from;
    }
    struct box flag = {left, box.top, left + width, box.top + 16};
    canvas_fill(canvas, flag, fill);
    canvas_text_within(canvas, left + 6, box_middle(flag), width - 11,
                       (struct pen){FONT_SMALL, is_error ? COLOUR_PAPER : COLOUR_INK, ALIGN_LEFT},
                       kind.text);
    return flag.right + 2;
}

static void draw_findings(struct canvas *canvas, const struct view_axis *axis,
                          const struct trace_lane *lane, struct box box)
{
    double free_from = box.left;
    for (struct columns columns = columns_start(canvas, axis, lane); columns_next(&columns);) {
        size_t worst = columns.first;
        while (worst + 1 < columns.end && !(lane->values[worst] & 1)) {
            worst++;
        }
        if (worst < columns.end) {
            free_from =
                draw_flag(canvas, lane->trace, lane->values[worst], columns.x, free_from, box);
        }
    }
}

void instants_draw(struct canvas *canvas, const struct view_axis *axis,
                   const struct trace_lane *lane, struct box box)
{
    if (lane->kind == TRACE_TEXT) {
        draw_text(canvas, axis, lane, box);
    } else if (lane->kind == TRACE_FINDING) {
        draw_findings(canvas, axis, lane, box);
    } else {
        draw_ticks(canvas, axis, lane, box);
    }
}

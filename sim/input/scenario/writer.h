/* Writes C a line at a time, keeps it indented, and remembers where each line came from. */
#ifndef SIM_INPUT_SCENARIO_WRITER_H
#define SIM_INPUT_SCENARIO_WRITER_H

#include "sim/input/scenario/model.h"
#include "sim/support/text.h"

struct c_writer {
    const struct model *model;
    struct text text;
    unsigned depth;
    unsigned open_repeats, open_criticals;
    const cJSON *source; /* of the lines being written, or null */
    ARRAY(const cJSON *) sources;
};

/* A line that starts with } or ends with { moves the margin. */
__attribute__((format(printf, 2, 3))) void write_line(struct c_writer *writer, const char *format,
                                                      ...);

/* One or more lines of fixed text, as they stand. */
void write_text(struct c_writer *writer, const char *text);

void write_gap(struct c_writer *writer);

/* The user's text as a string literal with its quotes, and as the inside of a comment. */
const char *c_literal(struct json *json, const char *text);
const char *c_comment(struct json *json, const char *text);

#endif

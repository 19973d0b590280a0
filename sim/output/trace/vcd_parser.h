/* The state that the parts of the VCD reader share: its words, its header and its changes. */
#ifndef SIM_OUTPUT_TRACE_VCD_PARSER_H
#define SIM_OUTPUT_TRACE_VCD_PARSER_H

#include <stdio.h>

#include "sim/output/trace/query.h"
#include "sim/support/error.h"
#include "sim/support/text.h"

enum { VCD_LONGEST_WORD = 65536, VCD_LANE_LIMIT = 10000 };

/* What a change of a signal does to its lane. */
enum vcd_role {
    VCD_WHOLE,  /* it is the value, or from `bit` up a 32-bit part of it */
    VCD_BIT,    /* it is `bit` of the value */
    VCD_STATE,  /* while high, the lane is in state `bit` */
    VCD_STROBE, /* each change is an instant */
    VCD_EVENT,  /* each mention is an instant */
    VCD_IGNORED,
};

struct vcd_signal {
    char *code;
    size_t order; /* of declaration */
    enum vcd_role role;
    unsigned bit;
    struct trace_lane *lane;
    size_t slot; /* of the lane, in `values` */
    bool level;
};

struct vcd_parser {
    FILE *stream;
    const char *name;
    struct error *error;
    bool failed;

    char word[VCD_LONGEST_WORD + 1];
    size_t line, next_line;

    struct trace *trace;
    uint64_t units_per_second, multiplier; /* the timescale is multiplier / units_per_second */
    ARRAY(struct vcd_signal) signals;      /* by code, once the header has been read */
    ARRAY(uint32_t) values;                /* each lane's, as its signals put it together */
};

/* Reports the first failure, with the line of the current word. Always false. */
__attribute__((format(printf, 2, 3))) bool vcd_fail(struct vcd_parser *parser, const char *format,
                                                    ...);

/* False at the end of the file, or on failure. */
bool vcd_next_word(struct vcd_parser *parser);

/* sigrok-cli mixes in lines such as "META samplerate: 1000", "FRAME-BEGIN" and "A0: -1.50 V DC".
 * If the current word starts one, this passes over the rest. */
bool vcd_skip_sigrok_line(struct vcd_parser *parser);

/* Reads up to `$end`, adding the words to `text` with a space between them. */
bool vcd_read_section(struct vcd_parser *parser, struct text *text);

bool vcd_parse_number(const char *digits, uint64_t *number);

/* Creates the lanes and the signals, and stops after `$enddefinitions`. */
bool vcd_read_header(struct vcd_parser *parser);

#endif

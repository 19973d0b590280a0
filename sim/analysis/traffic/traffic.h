/* What went over the buses in a run, what the devices showed, and when the chip was reset. */
#ifndef SIM_ANALYSIS_TRAFFIC_TRAFFIC_H
#define SIM_ANALYSIS_TRAFFIC_TRAFFIC_H

#include "hw_model/core/board.h"
#include "sim/output/trace/trace.h"
#include "sim/support/memory.h"
#include "sim/support/text.h"

#define TRAFFIC_MAX_TEXT     (1U << 20)
#define TRAFFIC_MAX_READINGS 256
#define TRAFFIC_MAX_RESETS   100

struct traffic_bus {
    const char *name;
    uint32_t id;
    double bit_ticks;        /* of its last transfer */
    uint64_t sent, received; /* bytes, or frames */
    uint64_t transactions, refusals;
    bool is_reading;  /* an I2C's direction */
    struct text text; /* that a UART has sent, unless it is the console */
    struct trace_lane *lanes[2], *wires[3];
};

struct traffic_reading {
    const char *device;
    char *name;
    double last, least, most;
    struct trace_lane *lane;
};

struct traffic_reset {
    uint64_t time;
    const char *cause;
};

struct traffic {
    ARRAY(struct traffic_bus) buses;
    ARRAY(struct traffic_reading) readings;
    ARRAY(struct traffic_reset) resets; /* the first ones */
    uint64_t reset_count;
    struct trace *trace;
    bool records_wires;
};

/* After each reset of the board. `traffic` starts as {0}, and `trace` may be null. */
void traffic_start(struct traffic *traffic, struct board *board, struct trace *trace,
                   bool records_wires);
void traffic_free(struct traffic *traffic);

/* wires.c: draws a transfer bit by bit, on lanes that a logic analyzer's decoders can read. */
void wires_record(struct trace *trace, struct traffic_bus *bus, const struct hw_transfer *transfer);

#endif

/* How ticklab lays a trace out in a VCD.
 *
 * Every wire is one bit wide, because sigrok imports nothing from a file with a vector in it. A pin
 * is one wire. A lane of states has a wire for each, "waiter.running". A number has one for each
 * bit in use, "jobs[3]". A lane of instants has a wire that toggles at each, and text has its bits
 * beside that.
 *
 * What VCD cannot say goes in the header, as `$comment ticklab {JSON} $end`: one note on the run,
 * one before the wires of each lane, and one for each finding. Other tools pass over them. */
#ifndef SIM_OUTPUT_TRACE_VCD_H
#define SIM_OUTPUT_TRACE_VCD_H

#include "sim/output/trace/trace.h"

#define VCD_NOTE_MARK "ticklab"

/* The LCD is not written, so it has no name. */
static const char *const vcd_kind_names[TRACE_LCD] = {
    "pin",      "thread", "handler", "mask", "cpu",     "signed",
    "unsigned", "real",   "mark",    "text", "finding",
};

/* Each is a thousandth of the one before. */
static const char *const vcd_units[] = {"s", "ms", "us", "ns", "ps", "fs"};

#endif

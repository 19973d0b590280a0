/* Traces as files. Saving replaces the file in one step, and gives the same bytes every time. */
#ifndef SIM_OUTPUT_TRACE_FILES_H
#define SIM_OUTPUT_TRACE_FILES_H

#include <stdio.h>

#include "sim/output/trace/trace.h"
#include "sim/support/error.h"

bool trace_save_vcd(const struct trace *trace, const char *path, struct error *error);

/* Chrome's trace event JSON, which Perfetto opens. */
bool trace_save_perfetto(const struct trace *trace, const char *path, struct error *error);

/* Both give a finished trace in memory, or null. `name` stands for the stream in messages. Of a
 * file beyond the limit, the part from `focus_s` seconds on is kept. */
struct trace *trace_load_vcd(const char *path, double focus_s, struct error *error);
struct trace *trace_read_vcd(FILE *stream, const char *name, double focus_s, struct error *error);

#endif

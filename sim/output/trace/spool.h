/* The older events of a trace on disk, and reading any lane from beginning to end.
 *
 * A lane that has gathered a block of events appends it to the trace's one nameless temporary
 * file. So a VCD can list its wires first and its changes in time order, though neither is known
 * until the run is over, and memory still does not grow with the run. */
#ifndef SIM_OUTPUT_TRACE_SPOOL_H
#define SIM_OUTPUT_TRACE_SPOOL_H

#include <stdio.h>

#include "sim/output/trace/query.h"
#include "sim/support/error.h"

enum { SPOOL_BLOCK = 2048 };

/* Moves the first SPOOL_BLOCK events out of memory. */
void spool_store(struct trace_lane *lane);

/* Replaces the file with what `format` writes, unless events were lost on their way to the disk
 * or back. */
bool spool_save(const struct trace *trace, void (*format)(FILE *stream, const struct trace *trace),
                const char *path, struct error *error);

/* Start with {.lane = lane}, and read to the end, which frees what it holds. */
struct trace_reader {
    const struct trace_lane *lane;
    uint64_t time; /* the event that was read last */
    uint32_t value;

    size_t next;
    struct spool_block *block;
};

bool trace_read(struct trace_reader *reader);

#endif

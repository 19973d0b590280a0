/* One run from reset to its report, with progress, and with an orderly end on Ctrl-C. */
#ifndef SIM_RUN_RUN_H
#define SIM_RUN_RUN_H

#include <cJSON.h>

#include "sim/build/build.h"
#include "sim/output/trace/trace.h"

struct run_request {
    const struct scenario *scenario;
    const struct program *program;
    const char *label;   /* names the run in its progress line */
    const char *replay;  /* a token from the explorer, or null */
    struct trace *trace; /* to record into, or null */
};

/* The report, which the caller deletes. A program that fails has one too: null means that it could
 * not be run, or that the scenario asks for what it does not have. */
cJSON *run_once(const struct run_request *request, struct error *error);

#endif

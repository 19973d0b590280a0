/* One run from reset to its report, with progress, and with an orderly end on Ctrl-C. */
#ifndef SIM_RUN_RUN_H
#define SIM_RUN_RUN_H

#include <cJSON.h>

#include "sim/build/build.h"
#include "sim/output/trace/trace.h"

struct simulation;
struct subject;

/* Something that takes part in a run, such as the replay of a schedule. Any function may be null.
 */
struct run_driver {
    void *context;

    /* What the report is to judge, in place of the simulation's own subject. */
    const struct subject *(*subject)(void *context, const struct simulation *simulation);
    void (*attach)(void *context, struct simulation *simulation); /* after the reset */
    bool (*verify)(void *context, struct error *error); /* after a whole run; false refuses it */
};

struct run_request {
    const struct scenario *scenario;
    const struct program *program;
    const char *label;   /* names the run in its progress line */
    struct trace *trace; /* to record into, or null */
    struct run_driver driver;

    /* If not null, run_once() gives up where the native engine cannot follow the program. It then
     * returns null, with the reason here for the caller to free. */
    char **native_limit;
};

/* The report, which the caller deletes. A program that fails has one too: null means that it could
 * not be run, or that the scenario asks for what it does not have. */
cJSON *run_once(const struct run_request *request, struct error *error);

/* The same in parts, for a caller that runs the simulation itself. It starts at reset, observed and
 * traced. run_finish() gives the report once the board has stopped. */
struct run *run_open(const struct run_request *request, struct error *error);
struct simulation *run_simulation(const struct run *run);
cJSON *run_finish(struct run *run, bool was_interrupted, struct error *error);
void run_close(struct run *run);

#endif

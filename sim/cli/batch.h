/* The runs that one command makes: a single one, or one for each value of --vary. */
#ifndef SIM_CLI_BATCH_H
#define SIM_CLI_BATCH_H

#include <cJSON.h>

#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/output/trace/trace.h"

struct batch {
    const struct options *options;
    char *key;                 /* that varies, or null */
    struct string_list values; /* that it takes */

    size_t count;
    struct target *targets;
    struct trace **traces; /* each null unless something needs it */
    cJSON *reports;        /* an array, which Ctrl-C may leave shorter than `count` */
};

/* Reads every scenario, so that a mistake in the last shows before the first is run. */
bool batch_load(struct batch *batch, const struct options *options, struct error *error);
bool batch_build(struct batch *batch, struct error *error);

struct recording {
    bool is_wanted;
    enum trace_storage storage;
    double focus_s;
};

bool batch_run(struct batch *batch, struct recording recording, struct error *error);
size_t batch_finished(const struct batch *batch);
enum exit_status batch_status(const struct batch *batch);
void batch_free(struct batch *batch);

#endif

/* The runs that one command makes: a single one, or one for each pairing of values of --vary.
 *
 * In a comparison, a run that cannot be built or made costs only itself: its report has `error` in
 * place of figures. */
#ifndef SIM_CLI_BATCH_H
#define SIM_CLI_BATCH_H

#include <cJSON.h>

#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/cli/variation.h"
#include "sim/output/trace/trace.h"

struct batch_run {
    struct target target; /* with no scenario if this pairing of values is refused */
    cJSON *report;        /* until it joins the batch's */
};

struct batch {
    const struct options *options;
    struct variation variation;
    ARRAY(struct batch_run) runs;
    struct string_list said; /* the builds' notes that have been printed */

    /* The result. Ctrl-C may leave the last runs out. */
    cJSON *reports;                    /* an array */
    ARRAY(struct trace *) traces;      /* of the runs that were made, if they were recorded */
    struct string_list trace_suffixes; /* "spin" or "spin-1ms" for each, if there are several */
};

/* Reads every scenario, so that a mistake in the last shows before the first is run. */
bool batch_load(struct batch *batch, const struct options *options, struct error *error);

/* One of the batch's targets that was read. They differ only in the keys that vary. */
const struct target *batch_target(const struct batch *batch);

/* What `trace_suffixes` will be if all runs are made. */
struct string_list batch_suffixes(const struct batch *batch);

struct recording {
    bool is_wanted;
    enum trace_storage storage;
    double focus_s;
};

/* Builds and runs, side by side unless the runs are recorded. `error` gets the messages of those
 * that could not be made; false if that is all of them. */
bool batch_run(struct batch *batch, struct recording recording, struct error *error);

enum exit_status batch_status(const struct batch *batch);
void batch_free(struct batch *batch);

#endif

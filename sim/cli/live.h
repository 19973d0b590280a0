/* Runs that a person takes part in: --uart, --realtime and --live. */
#ifndef SIM_CLI_LIVE_H
#define SIM_CLI_LIVE_H

#include "sim/cli/options.h"
#include "sim/run/run.h"

bool live_is_asked(const struct options *options);

/* Without --duration, the person decides when it ends, and the scenario's `expect` does not apply.
 */
bool live_is_open_ended(const struct options *options);

/* Refuses options that do not go together. */
bool live_check(const struct options *options, struct error *error);

/* As run_once(). It also writes the file of --record. */
cJSON *live_run(const struct run_request *request, const struct options *options,
                struct error *error);

#endif

/* view --live: a run, as the board that the window works. */
#ifndef SIM_CLI_LIVE_WINDOW_H
#define SIM_CLI_LIVE_WINDOW_H

#include "sim/cli/options.h"
#include "sim/output/trace/trace.h"
#include "sim/run/pacer.h"

/* Returns when the window is closed, and ends the run then. If the run ends before that, `on_end`
 * is called, which must finish the trace. */
bool live_window_show(struct pacer *pacer, struct trace *trace, const struct options *options,
                      void (*on_end)(void *context), void *context, struct error *error);

#endif

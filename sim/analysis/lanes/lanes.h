/* Records a run in a trace, by listening to the kernel's events and to some of the board's. */
#ifndef SIM_ANALYSIS_LANES_LANES_H
#define SIM_ANALYSIS_LANES_LANES_H

#include "sim/analysis/jobs/jobs.h"
#include "sim/analysis/observer/observer.h"
#include "sim/output/trace/trace.h"

/* Call it between observer_reset() and observer_start(). It serves for one run. */
struct lanes *lanes_create(struct observer *observer, struct jobs *jobs, struct trace *trace);
void lanes_destroy(struct lanes *lanes); /* takes null too */

#endif

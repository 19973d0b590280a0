/* Building and freeing the summaries that query.h answers from. */
#ifndef SIM_OUTPUT_TRACE_SUMMARY_H
#define SIM_OUTPUT_TRACE_SUMMARY_H

#include "sim/output/trace/query.h"

/* Makes the lane's summary, or extends it over the events that have been added since. */
void summary_update(struct trace_lane *lane);
void summary_destroy(struct trace_summary *summary); /* takes null too */

#endif

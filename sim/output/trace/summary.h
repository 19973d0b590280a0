/* Building and freeing the summaries that query.h answers from. */
#ifndef SIM_OUTPUT_TRACE_SUMMARY_H
#define SIM_OUTPUT_TRACE_SUMMARY_H

#include "sim/output/trace/query.h"

struct trace_summary *summary_create(const struct trace_lane *lane);
void summary_destroy(struct trace_summary *summary); /* takes null too */

#endif

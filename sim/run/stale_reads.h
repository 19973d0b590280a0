/* Finds out whether a write came from a stale read: a subject's `try_fresh_values`. */
#ifndef SIM_RUN_STALE_READS_H
#define SIM_RUN_STALE_READS_H

#include "sim/run/simulation.h"

void stale_reads_try(const struct subject *subject, struct stale_read *reads, size_t count);

#endif

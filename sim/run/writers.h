/* Who wrote that? For a run that has ended. */
#ifndef SIM_RUN_WRITERS_H
#define SIM_RUN_WRITERS_H

#include "sim/run/simulation.h"

/* Each word had its `value` at the problem that came at `cycle`. Fills in `writer` and
 * `value_before`, where it can. */
void writers_find(void *simulation, uint64_t cycle, struct traced_word *words, size_t count);

#endif

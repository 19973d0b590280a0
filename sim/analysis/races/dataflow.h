/* What the ARM code does with a value that it loads. This tells `Count = Count + 1`, which can lose
 * an update, from `if (Flag) Flag = 0`, whose store does not come from its load.
 *
 * Addresses are the running program's. On the native engine they lead to the ARM instructions with
 * the same source position. Without an ARM build, one source line counts as one computation. */
#ifndef SIM_ANALYSIS_RACES_DATAFLOW_H
#define SIM_ANALYSIS_RACES_DATAFLOW_H

#include "sim/analysis/observer/subject.h"
#include "sim/analysis/races/uses.h"

/* The image is read when the first question comes. */
struct dataflow *dataflow_create(const struct subject *subject);
void dataflow_destroy(struct dataflow *dataflow);

/* Reads it now, as is best before forking. False if there is none. */
bool dataflow_open(struct dataflow *dataflow);

/* Is the value that is stored at `store[0]` computed from the one that was loaded at `load`? The
 * rest of `store` is its call stack. STREX fails after an interrupt, so it counts only on request.
 */
bool dataflow_feeds(struct dataflow *dataflow, uint32_t load, const uint32_t *store, size_t depth,
                    bool counts_strex);

/* Does `store` stand just below `load` in one function, which does more with the loaded value than
 * to test it? */
bool dataflow_takes_before(struct dataflow *dataflow, uint32_t load, uint32_t store);

/* Do two accesses of one kind move parts of one value, as in the assignment of a structure or in
 * memcpy? A loop over an array does not. */
bool dataflow_moves_one_value(struct dataflow *dataflow, uint32_t first, uint32_t second,
                              bool writes);

/* Does `holds` say yes of the load or store at `pc`? Where the native engine has several that it
 * could be, one is enough. Without an ARM build the answer is no. */
bool dataflow_holds_at(struct dataflow *dataflow, uint32_t pc, enum arm_kind kind,
                       bool (*holds)(void *context, struct use_site site), void *context);

#endif

/* A batch: trials that the pool runs in parallel, with an estimate of their cost. */
#ifndef SIM_EXPLORE_BATCH_H
#define SIM_EXPLORE_BATCH_H

#include "sim/explore/trial.h"

/* The trials and their lists of points lie in memory that the worker processes share. */
struct trial_batch {
    struct trial *trials;
    size_t capacity, count;
    uint64_t cost;        /* estimated, of the whole batch */
    uint64_t prefix_cost; /* the part spent on the common prefix, up to the last start */
    struct move *points;  /* room for each trial's listing, or null */
    size_t points_each;
};

void trial_batch_init(struct trial_batch *batch, size_t capacity, size_t points_each);
void trial_batch_free(struct trial_batch *batch);
void trial_batch_clear(struct trial_batch *batch);

/* In a batch with room for points, the trial becomes one that lists them. */
void trial_batch_add(struct trial_batch *batch, const struct trial_runner *runner,
                     const struct trial *trial);

/* True once the batch costs about `cost`. A batch whose trials fork from a long common prefix
 * stays open until they cost as much as that prefix, since each batch runs it again. */
bool trial_batch_is_full(const struct trial_batch *batch, uint64_t cost);

/* The cost up to the first point, if that is long enough for the pool to pay it only once; else 0.
 */
uint64_t cost_of_start_up(const struct trial_runner *runner);

/* True if forking the baseline run at the trial's start is cheaper than running from reset. */
bool trial_starts_late(const struct trial_runner *runner, const struct trial *trial);

#endif

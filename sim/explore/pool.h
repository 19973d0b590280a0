/* Runs batches of trials on several processes.
 *
 * A batch does not depend on how many there are, and neither does its result: each trial up to the
 * first that fails is run, and the rest do not count. */
#ifndef SIM_EXPLORE_POOL_H
#define SIM_EXPLORE_POOL_H

#include "sim/explore/batch.h"

struct pool {
    struct trial_runner *runner;
    unsigned jobs;

    /* Called now and then while a batch runs, with the number of schedules judged so far.
     * Returning false cancels this batch and all later ones. */
    bool (*goes_on)(void *context, size_t judged);

    /* Called after each batch, once its news are among the discoveries. It may use the simulation.
     * Returning false cancels all later batches. */
    bool (*takes_news)(void *context, struct pool *pool);
    void *context;

    uint64_t spent; /* cost, so far */

    /* This process stands in a trial just before the first point, and the workers go on from there.
     * Whoever uses the simulation or changes the runner clears it. */
    bool is_parked;

    bool is_broken; /* `error` says why */
    struct error *error;
    struct pool_shared *shared;
};

void pool_open(struct pool *pool); /* once the fields up to `context`, and `error`, are set */
void pool_close(struct pool *pool);

/* False if the pool has stopped: it was called off, or it has broken. */
bool pool_run(struct pool *pool, struct trial_batch *batch);
bool pool_has_stopped(const struct pool *pool);
void pool_adopt_sharing(struct pool *pool); /* trial_runner_adopt_sharing() */

#endif

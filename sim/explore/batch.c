#include "sim/explore/batch.h"

#include <sys/mman.h>

#include "sim/run/child.h"

static size_t batch_bytes(const struct trial_batch *batch)
{
    return batch->capacity * (sizeof(struct trial) + batch->points_each * sizeof(struct move));
}

void trial_batch_init(struct trial_batch *batch, size_t capacity, size_t points_each)
{
    *batch = (struct trial_batch){.capacity = capacity, .points_each = points_each};
    batch->trials = child_shared_memory(batch_bytes(batch));
    batch->points = points_each > 0 ? (struct move *)(batch->trials + capacity) : NULL;
}

void trial_batch_free(struct trial_batch *batch)
{
    if (batch->trials) {
        munmap(batch->trials, batch_bytes(batch));
    }
}

void trial_batch_clear(struct trial_batch *batch)
{
    batch->count = 0;
    batch->cost = batch->prefix_cost = 0;
}

static uint64_t cost_to_start(const struct trial_runner *runner, const struct trial *trial)
{
    return cost_between(&runner->survey->cost, 0, trial->start, false);
}

uint64_t cost_of_start_up(const struct trial_runner *runner)
{
    uint64_t cost = cost_between(&runner->survey->cost, 0, runner->survey->first_cycle, false);
    return cost > 2 * COST_OF_A_FORK ? cost : 0;
}

bool trial_starts_late(const struct trial_runner *runner, const struct trial *trial)
{
    return cost_to_start(runner, trial) > COST_OF_A_FORK;
}

void trial_batch_add(struct trial_batch *batch, const struct trial_runner *runner,
                     const struct trial *trial)
{
    struct trial *added = &batch->trials[batch->count];
    *added = *trial;
    if (batch->points) {
        added->listing.points = batch->points + batch->count * batch->points_each;
        added->listing.capacity = batch->points_each;
    }
    batch->count++;
    uint64_t lead = cost_to_start(runner, trial);
    batch->cost += trial_cost(runner, added) + COST_OF_A_RESET +
                   (lead > COST_OF_A_FORK ? COST_OF_A_FORK : lead);
    uint64_t prefix = lead > cost_of_start_up(runner) ? lead - cost_of_start_up(runner) : 0;
    if (lead > COST_OF_A_FORK && prefix > batch->prefix_cost) {
        batch->cost += prefix - batch->prefix_cost;
        batch->prefix_cost = prefix;
    }
}

bool trial_batch_is_full(const struct trial_batch *batch, uint64_t cost)
{
    return batch->count == batch->capacity ||
           (batch->count > 0 && batch->cost >= cost && batch->cost >= 2 * batch->prefix_cost);
}

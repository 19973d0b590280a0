/* Takes the needless moves out of a schedule that was found.
 *
 * Dropping a move shifts the cycles of all that follows, so the others may miss their places. When
 * that is no help, a small sweep is made of fewer moves at the same sites. */
#include "sim/explore/search.h"

#define SWEEP_COST (COST_SECOND / 2)
#define BATCH_COST (COST_SECOND / 20)
#define MAX_TRIALS 1024U

static void add(struct search *search, struct trial_batch *batch, const struct schedule *schedule)
{
    trial_batch_add(batch, search->pool->runner,
                    &(struct trial){.schedule = *schedule,
                                    .start = schedule->moves[0].cycle,
                                    .run_reach = search->found_reach});
}

static bool adopt_first(struct search *search, struct trial_batch *batch)
{
    (void)pool_run(search->pool, batch);
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->trials[i].verdict >= search->verdict) {
            search->verdict = batch->trials[i].verdict;
            search->found = batch->trials[i].schedule;
            search->found_race = batch->trials[i].news.raced_address;
            return true;
        }
    }
    return false;
}

static bool drop_one(struct search *search, struct trial_batch *batch)
{
    trial_batch_clear(batch);
    for (unsigned dropped = search->found.count; dropped-- > 0;) {
        struct schedule fewer = {0};
        for (unsigned i = 0; i < search->found.count; i++) {
            if (i != dropped) {
                fewer.moves[fewer.count++] = search->found.moves[i];
            }
        }
        add(search, batch, &fewer);
    }
    return adopt_first(search, batch);
}

static bool sweep_once(struct search *search, struct trial_batch *batch, struct sweep *sweep)
{
    uint64_t end = search->pool->spent + SWEEP_COST;
    while (!sweep->is_finished && search->pool->spent < end && !pool_has_stopped(search->pool)) {
        trial_batch_clear(batch);
        struct schedule schedule;
        while (!trial_batch_is_full(batch, BATCH_COST) && sweep_next(sweep, &schedule)) {
            add(search, batch, &schedule);
        }
        if (adopt_first(search, batch)) {
            return true;
        }
    }
    return false;
}

static void sweep_sites(struct search *search, struct trial_batch *batch)
{
    const struct schedule sites = search->found;
    unsigned fewest = 1;
    while (fewest <= EXPLORE_MAX_DEPTH && search->depths[fewest].coverage == COVERED_ALL &&
           search->options->shards == 1) {
        fewest++;
    }
    struct sweep_roots roots = {0};
    bool goes_on = fewest < sites.count && roots_list(&roots, search->pool, &sites);
    for (unsigned moves = fewest; goes_on && moves < sites.count && moves <= EXPLORE_MAX_DEPTH;
         moves++) {
        struct sweep sweep = {
            search->pool,  &roots, moves, .shards = 1, .search_reach = search->found_reach,
            .only = &sites};
        goes_on = !sweep_once(search, batch, &sweep);
        sweep_free(&sweep);
    }
    roots_free(&roots);
}

void search_reduce(struct search *search)
{
    struct trial_batch batch;
    trial_batch_init(&batch, MAX_TRIALS, 0);
    while (search->found.count > 1 && drop_one(search, &batch)) {
    }
    sweep_sites(search, &batch);
    trial_batch_free(&batch);
}

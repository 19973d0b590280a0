/* Aims single moves at the updates that a run makes with interrupts open.
 *
 * In a whole program, the handler or thread that writes the same word may not be due for another
 * hundred ticks, and no sweep would get that far. So the move is repeated while the interrupted
 * code stands between its read and its write, until the word has changed. An update under a lock
 * passes, since the lock then keeps the others out. */
#include "sim/explore/search.h"

#define AIM_COST   (5 * COST_SECOND / 2)
#define AIM_REACH  (COST_SECOND / 25)
#define BATCH_SIZE 64U

static bool is_contended(const struct survey *survey, const struct open_update *update)
{
    return sharing_conflicts(survey->sharing,
                             (struct shared_access){update->address, update->context, 1, false});
}

static bool run_batch(struct search *search, struct trial_batch *batch)
{
    bool has_run = pool_run(search->pool, batch);
    search_count(search, batch, &search->aimed);
    trial_batch_clear(batch);
    return has_run && search->verdict != TRIAL_FAILED && search->pool->spent < AIM_COST;
}

void search_aim(struct search *search)
{
    const struct explore_options *options = search->options;
    const struct survey *survey = search->pool->runner->survey;
    struct trial_batch batch;
    trial_batch_init(&batch, BATCH_SIZE, 0);
    uint64_t room = options->schedules ? (options->schedules - search->schedules) / 2 : UINT64_MAX;
    bool goes_on = options->depth > 0;
    for (unsigned visit = 0; visit < UPDATE_VISITS; visit++) {
        for (size_t i = options->shard - 1; goes_on && room > 0 && i < survey->updates.count;
             i += options->shards) {
            const struct open_update *update = &survey->updates.items[i];
            if (update->visit == visit && is_contended(survey, update)) {
                struct trial trial = {.schedule = {1, .moves = {update->move}},
                                      .start = update->move.cycle,
                                      .run_reach = search_round(survey),
                                      .aim = update->address,
                                      .aim_reach = AIM_REACH};
                trial.schedule.moves[0].repeats = MOVE_MAX_REPEATS;
                trial_batch_add(&batch, search->pool->runner, &trial);
                room--;
                goes_on = batch.count < BATCH_SIZE || run_batch(search, &batch);
            }
        }
    }
    if (batch.count > 0) {
        (void)run_batch(search, &batch);
    }
    trial_batch_free(&batch);
}

/* Aims single moves at the updates that a run makes with interrupts open.
 *
 * In a whole program, the handler or thread that writes the same word may not be due for another
 * hundred ticks, and no sweep would get that far. So the move is repeated while the interrupted
 * code stands between its read and its write, until the word has changed. An update under a lock
 * passes, since the lock then keeps the others out. */
#include "sim/explore/search.h"

#define AIM_COST      (2 * COST_SECOND)
#define AIM_REACH     (COST_SECOND / 25)
#define LEAD_CYCLES   8U /* a trial starts before the read, so that it can follow the word */
#define SHORT_REPEATS 128U

/* Most updates can be lost within a few repeats, so each has a short try before any has a long one.
 * A word that no other context was seen to use may still be written by a handler that counts its
 * calls. */
static const struct aim_pass {
    unsigned visit;
    bool is_contended;
    uint16_t repeats;
    unsigned batch_size, most;
} passes[] = {
    {0, true, SHORT_REPEATS, 64, 512},          {0, true, MOVE_MAX_REPEATS, 8, UINT32_MAX},
    {0, false, SHORT_REPEATS, 32, 32},          {1, true, MOVE_MAX_REPEATS, 8, UINT32_MAX},
    {2, true, MOVE_MAX_REPEATS, 8, UINT32_MAX},
};

static bool is_contended(const struct survey *survey, const struct open_update *update)
{
    return sharing_conflicts(survey->sharing,
                             (struct shared_access){update->address, update->context, 1, false});
}

/* One finding stands for a statement, whichever word it updates. */
static bool is_known_to_race(const struct discoveries *discoveries,
                             const struct open_update *update)
{
    for (size_t i = 0; i < discoveries->confirmed.count; i++) {
        if (discoveries->confirmed.items[i].pc == update->store) {
            return true;
        }
    }
    return false;
}

static bool run_batch(struct search *search, struct trial_batch *batch)
{
    bool has_run = batch->count == 0 || pool_run(search->pool, batch);
    search_count(search, batch, &search->aimed);
    trial_batch_clear(batch);
    return has_run && search->verdict != TRIAL_FAILED && search->pool->spent < AIM_COST;
}

/* Takes the trials off `*room`. False if the aiming is to end. */
static bool run_pass(struct search *search, const struct aim_pass *pass, uint64_t *room)
{
    const struct trial_runner *runner = search->pool->runner;
    const struct survey *survey = runner->survey;
    struct trial_batch batch;
    trial_batch_init(&batch, pass->batch_size, 0);
    bool goes_on = true;
    for (size_t i = search->options->shard - 1, made = 0;
         goes_on && *room > 0 && made < pass->most && i < survey->updates.count;
         i += search->options->shards) {
        const struct open_update *update = &survey->updates.items[i];
        if (update->visit != pass->visit || is_contended(survey, update) != pass->is_contended ||
            is_known_to_race(runner->discoveries, update)) {
            continue;
        }
        struct trial trial = {.schedule = {1, .moves = {update->move}},
                              .start = update->move.cycle - LEAD_CYCLES,
                              .run_reach = search_round(survey),
                              .aim = update->address,
                              .aim_reach = AIM_REACH};
        trial.schedule.moves[0].repeats = pass->repeats;
        trial_batch_add(&batch, runner, &trial);
        made++;
        --*room;
        goes_on = batch.count < batch.capacity || run_batch(search, &batch);
    }
    goes_on = goes_on && run_batch(search, &batch);
    trial_batch_free(&batch);
    return goes_on;
}

void search_aim(struct search *search)
{
    const struct explore_options *options = search->options;
    uint64_t room = options->schedules ? (options->schedules - search->schedules) / 2 : UINT64_MAX;
    for (size_t i = 0; options->depth > 0 && i < COUNT_OF(passes); i++) {
        if (!run_pass(search, &passes[i], &room)) {
            break;
        }
    }
}

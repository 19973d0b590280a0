#include "sim/explore/sweep.h"

#include <stdlib.h>

#define MAX_ROOTS      131072U
#define MAX_LATE_ROOTS 400U /* a program that polls for what is held back has no end of them */
#define MAX_PARENTS    256U
#define MAX_CHILDREN   8192U
#define LISTING_COST   (COST_SECOND / 20)
#define LIMIT_GROWTH   3

static int by_rank(const void *a, const void *b)
{
    const struct move *first = a;
    const struct move *second = b;
    if (first->rank != second->rank) {
        return first->rank < second->rank ? -1 : 1;
    }
    if (first->cycle != second->cycle) {
        return first->cycle < second->cycle ? -1 : 1;
    }
    return (int)first->exception - (int)second->exception;
}

bool roots_list(struct sweep_roots *roots, struct pool *pool, const struct schedule *only)
{
    const struct survey *survey = pool->runner->survey;
    *roots = (struct sweep_roots){.are_all = true};
    if (survey->first_cycle == HW_NEVER) {
        return true;
    }
    trial_batch_init(&roots->batch, 1, MAX_ROOTS);
    trial_batch_add(&roots->batch, pool->runner,
                    &(struct trial){.start = survey->first_cycle,
                                    .search_reach = TRIAL_TO_THE_END,
                                    .run_reach = TRIAL_TO_THE_END,
                                    .rank_limit = POINT_MAX_RANK,
                                    .listing.only = only});
    if (!pool_run(pool, &roots->batch)) {
        roots->are_all = false;
        return false;
    }
    const struct point_list *listing = &roots->batch.trials->listing;
    qsort(listing->points, listing->count, sizeof *listing->points, by_rank);
    roots->points = listing->points;
    roots->count = listing->count;
    roots->are_all = !listing->overflowed && survey->last_cycle == HW_NEVER;
    return true;
}

void roots_keep(struct sweep_roots *roots, const bool exceptions[HW_EXCEPTION_COUNT],
                uint64_t from_cycle)
{
    size_t kept = 0;
    for (size_t i = 0; i < roots->count; i++) {
        if (exceptions[roots->points[i].exception] && roots->points[i].cycle > from_cycle) {
            roots->batch.points[kept++] = roots->points[i];
        }
    }
    roots->are_all &= kept <= MAX_LATE_ROOTS;
    roots->count = kept < MAX_LATE_ROOTS ? kept : MAX_LATE_ROOTS;
}

void roots_free(struct sweep_roots *roots)
{
    trial_batch_free(&roots->batch);
}

static uint32_t rank_of(const struct schedule *schedule)
{
    return schedule->moves[schedule->count - 1].rank;
}

static void leave_out(struct sweep *sweep, uint64_t rank)
{
    if (rank > 0 && (sweep->least_left_out == 0 || rank < sweep->least_left_out)) {
        sweep->least_left_out = rank;
    }
}

static bool next_root(struct sweep *sweep, struct schedule *schedule)
{
    size_t index = sweep->next_root * sweep->shards + sweep->shard;
    if (index >= sweep->roots->count) {
        return false;
    }
    const struct move *root = &sweep->roots->points[index];
    if (root->rank > sweep->limit) {
        leave_out(sweep, root->rank);
        return false;
    }
    sweep->next_root++;
    schedule->count = 1;
    schedule->moves[0] = *root;
    return true;
}

static bool next_in_pass(struct sweep *sweep, unsigned moves, struct schedule *schedule);

/* Takes some more schedules of one move fewer, and lists the points that follow each. */
static bool refill(struct sweep *sweep, unsigned moves)
{
    struct sweep_level *level = &sweep->levels[moves - 1];
    struct trial_batch *parents = &level->parents;
    if (!parents->trials) {
        trial_batch_init(parents, MAX_PARENTS, MAX_CHILDREN);
    }
    trial_batch_clear(parents);
    level->parent = level->point = 0;
    struct trial trial = {.search_reach = sweep->search_reach,
                          .run_reach = TRIAL_TO_THE_END,
                          .listing.only = sweep->only};
    while (!trial_batch_is_full(parents, LISTING_COST) &&
           next_in_pass(sweep, moves - 1, &trial.schedule)) {
        trial.start = trial.schedule.moves[0].cycle;
        trial.rank_limit = (uint32_t)(sweep->limit / rank_of(&trial.schedule));
        trial_batch_add(parents, sweep->pool->runner, &trial);
    }
    if (!pool_run(sweep->pool, parents)) {
        parents->count = 0;
    }
    for (size_t i = 0; i < parents->count; i++) {
        const struct trial *parent = &parents->trials[i];
        sweep->has_gaps |= parent->listing.overflowed;
        if (!parent->listing.overflowed) {
            leave_out(sweep, (uint64_t)parent->listing.least_left_out * rank_of(&parent->schedule));
        }
    }
    return parents->count > 0;
}

static bool next_in_pass(struct sweep *sweep, unsigned moves, struct schedule *schedule)
{
    if (moves == 1) {
        return next_root(sweep, schedule);
    }
    struct sweep_level *level = &sweep->levels[moves - 1];
    while (level->parent < level->parents.count || refill(sweep, moves)) {
        const struct trial *parent = &level->parents.trials[level->parent];
        if (level->point < parent->listing.count) {
            struct move move = parent->listing.points[level->point++];
            move.rank *= rank_of(&parent->schedule);
            *schedule = parent->schedule;
            schedule->moves[schedule->count++] = move;
            return true;
        }
        level->parent++;
        level->point = 0;
    }
    return false;
}

static void start_pass(struct sweep *sweep)
{
    uint64_t limit = sweep->limit * LIMIT_GROWTH;
    limit = limit > sweep->least_left_out ? limit : sweep->least_left_out;
    sweep->limit_before = sweep->limit;
    sweep->limit = limit < POINT_MAX_RANK ? limit : POINT_MAX_RANK;
    sweep->least_left_out = 0;
    sweep->next_root = 0;
}

bool sweep_next(struct sweep *sweep, struct schedule *schedule)
{
    sweep->limit += sweep->limit == 0;
    while (!sweep->is_finished) {
        while (next_in_pass(sweep, sweep->moves, schedule)) {
            if (rank_of(schedule) > sweep->limit_before) {
                return true;
            }
        }
        if (pool_has_stopped(sweep->pool)) {
            break;
        }
        sweep->is_finished = sweep->least_left_out == 0 || sweep->limit == POINT_MAX_RANK;
        sweep->has_gaps |= sweep->is_finished && sweep->least_left_out > 0;
        start_pass(sweep);
    }
    return false;
}

void sweep_free(struct sweep *sweep)
{
    for (size_t i = 0; i < COUNT_OF(sweep->levels); i++) {
        trial_batch_free(&sweep->levels[i].parents);
    }
}

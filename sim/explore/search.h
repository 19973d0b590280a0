/* Decides which schedules to try next, and when to stop. */
#ifndef SIM_EXPLORE_SEARCH_H
#define SIM_EXPLORE_SEARCH_H

#include "sim/explore/sweep.h"

/* How far the schedules of one number of moves were covered. */
enum search_coverage {
    COVERED_SOME,
    COVERED_BRIEFLY, /* all were tried, but some runs were cut short, or later moves kept near */
    COVERED_ALL,
};

struct search {
    struct pool *pool;
    const struct explore_options *options;
    uint64_t budget; /* of cost, if the options set no limit */

    /* If not null, a first move must raise one of these exceptions. */
    const bool *is_late;

    struct sweep_roots roots;
    uint64_t schedules; /* in all, the baseline one included */
    uint64_t cut_short, random, aimed;
    unsigned restarts;  /* of the sweeps, when trials had found new sharing */
    uint64_t restarted; /* schedules that they had tried by then */
    struct {
        uint64_t schedules;
        enum search_coverage coverage;
    } depths[EXPLORE_MAX_DEPTH + 1];

    /* The first schedule that failed, or else the first that gave a new kind of warning. */
    enum trial_verdict verdict;
    struct schedule found;
    uint64_t found_reach; /* of the trial that found it */
    uint32_t found_race;  /* the address of a race in that trial, or 0 */
};

/* Set the fields up to `is_late`, and leave the rest at zero. */
void search_run(struct search *search);
void search_free(struct search *search);

/* aim.c: the first part of search_run(). */
void search_aim(struct search *search);

/* Adds a batch that has been run to the search's verdict, to its counts and to `tally`. */
void search_count(struct search *search, const struct trial_batch *batch, uint64_t *tally);

/* Looks for a schedule with fewer moves and the same verdict, and replaces `found` with it. */
void search_reduce(struct search *search);

/* The cost that a run needs after a move for each thread to have had its turn. */
static inline uint64_t search_round(const struct survey *survey)
{
    return COST_SECOND / 10000 * (1 + survey->thread_count);
}

#endif

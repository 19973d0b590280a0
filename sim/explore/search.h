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

    struct sweep_roots roots;
    uint64_t schedules; /* in all, the baseline one included */
    uint64_t cut_short, random;
    struct {
        uint64_t schedules;
        enum search_coverage coverage;
    } depths[EXPLORE_MAX_DEPTH + 1];

    /* The first schedule that failed, or else the first that gave a new kind of warning. */
    enum trial_verdict verdict;
    struct schedule found;
    uint64_t found_reach; /* of the trial that found it */
};

/* Set `pool` and `options`, and leave the rest at zero. */
void search_run(struct search *search);
void search_free(struct search *search);

/* Looks for a schedule with fewer moves and the same verdict, and replaces `found` with it. */
void search_reduce(struct search *search);

/* The cost that a run needs after a move for each thread to have had its turn. */
static inline uint64_t search_round(const struct survey *survey)
{
    return COST_SECOND / 10000 * (1 + survey->thread_count);
}

#endif

/* Goes through every schedule of a given number of moves, the better ranks first.
 *
 * A later move's points depend on the moves before it, so each is listed by a run that makes those.
 * The sweep goes in passes, each with a higher limit on the product of the ranks. So wherever it is
 * stopped, it has spread its cost over the whole program. */
#ifndef SIM_EXPLORE_SWEEP_H
#define SIM_EXPLORE_SWEEP_H

#include "sim/explore/explore.h"
#include "sim/explore/pool.h"

/* The points of the baseline run, by rank. */
struct sweep_roots {
    struct trial_batch batch;
    const struct move *points;
    size_t count;
    bool are_all;
};

/* `only` is as for a listing. False if the pool would not run. */
bool roots_list(struct sweep_roots *roots, struct pool *pool, const struct schedule *only);
void roots_keep(struct sweep_roots *roots, const bool exceptions[HW_EXCEPTION_COUNT],
                uint64_t from_cycle);
void roots_free(struct sweep_roots *roots);

struct sweep {
    struct pool *pool;
    const struct sweep_roots *roots;
    unsigned moves;
    unsigned shard, shards; /* it takes the roots whose index leaves this remainder */
    uint64_t search_reach;  /* how far after each move it looks for the next */
    const struct schedule *only;

    uint64_t limit, limit_before; /* on ranks, in this pass and in the last */
    uint64_t least_left_out;      /* 0 if this pass has left out nothing so far */
    bool has_gaps;                /* it has left out points for good */
    bool is_finished;
    size_t next_root;
    struct sweep_level {
        struct trial_batch parents;
        size_t parent, point;
    } levels[EXPLORE_MAX_DEPTH];
};

/* Set the fields up to `only`, and leave the rest at zero. False when the sweep has finished, or
 * when the pool would not run. */
bool sweep_next(struct sweep *sweep, struct schedule *schedule);
void sweep_free(struct sweep *sweep);

#endif

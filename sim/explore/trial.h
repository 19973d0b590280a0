/* A trial is one run of the search. It judges a schedule, or lists the points that follow one,
 * or draws a random schedule as it goes. */
#ifndef SIM_EXPLORE_TRIAL_H
#define SIM_EXPLORE_TRIAL_H

#include <stdatomic.h>

#include "sim/explore/criteria.h"
#include "sim/explore/discoveries.h"
#include "sim/explore/points.h"
#include "sim/explore/shortcut.h"
#include "sim/explore/survey.h"
#include "sim/support/string_list.h"

enum trial_verdict { TRIAL_NOT_RUN, TRIAL_RUNNING, TRIAL_PASSED, TRIAL_WARNED, TRIAL_FAILED };

struct point_list {
    struct move *points; /* null for a trial that is judged */
    size_t capacity, count;
    const struct schedule *only; /* if not null, the sites of its moves are all that count */
    uint32_t least_left_out;     /* the best rank past the limit; 0 if there was none */
    bool overflowed;             /* so the limit was lowered */
};

struct trial {
    struct schedule schedule;
    uint64_t start; /* up to this cycle, it is the baseline run */

    /* Cost after the last move: how far points are looked for, and when the run is cut short. */
    uint64_t search_reach, run_reach;
    bool
        learns; /* what is shared; a listing always does. Beyond the depth, it would be of no use */
    uint32_t rank_limit; /* points of worse rank are passed over */

    struct point_list listing;
    unsigned moves_to_draw;
    uint16_t gaps[SCHEDULE_MAX_MOVES]; /* before move n is drawn, so many points pass */

    /* An aimed trial repeats its move until this word has changed, or for `aim_reach` at most. It
     * then looks only for races, since so many early interrupts may upset any program. */
    uint32_t aim;
    uint64_t aim_reach;

    enum trial_verdict verdict;
    struct trial_news news;
    bool was_cut_short;
    uint64_t extra_cost; /* of making sure of a failure */
};

#define TRIAL_TO_THE_END UINT64_MAX

/* How often a run checks whether the search was cancelled. */
#define TRIAL_HEARTBEAT_TICKS (HW_TICKS_PER_SECOND / 50)

/* The simulation and the checks with which one process runs trial after trial. */
struct trial_runner {
    struct simulation *simulation;
    struct survey *survey;
    struct discoveries *discoveries;
    struct criteria *criteria;
    struct reporter *reporter;         /* of the criteria's subject */
    struct string_list known_warnings; /* the kinds that the baseline run has */
    bool judges_only_races;
    const atomic_bool *is_cancelled;

    bool looks_ahead; /* a trial has needed to; until then, short runs spare the snapshot for it */
    struct shortcut shortcut;
    struct point_finder *finder;
    struct injector injector;
    struct trial *trial;
    unsigned points_to_pass;
    bool has_started, is_searching, is_random;
    uint64_t end; /* the cycle at which to cut the run short */
    uint32_t aimed_value;
    unsigned accesses_to_trace; /* after the last move of a trial that is judged */
};

/* Set the fields up to `judges_only_races` first. */
void trial_runner_open(struct trial_runner *runner);

/* Goes by the sharing that trials have discovered, from now on. */
void trial_runner_adopt_sharing(struct trial_runner *runner);
void trial_runner_close(struct trial_runner *runner);

/* A run is: trial_reset(), trial_begin() before it or by the trial's start, simulation_run(), and
 * trial_end(), which may run the simulation again. */
void trial_reset(struct trial_runner *runner);
void trial_begin(struct trial_runner *runner, struct trial *trial);
void trial_end(struct trial_runner *runner);

/* What the trial is likely to cost from its start on. */
uint64_t trial_cost(const struct trial_runner *runner, const struct trial *trial);

#endif

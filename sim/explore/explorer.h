/* What explore.c, which takes the steps of a search, shares with reports.c. */
#ifndef SIM_EXPLORE_EXPLORER_H
#define SIM_EXPLORE_EXPLORER_H

#include "sim/explore/replay.h"
#include "sim/explore/result.h"
#include "sim/support/progress.h"

struct explorer {
    struct simulation *simulation;
    const struct explore_options *options;
    struct error *error;
    struct progress progress;
    uint64_t deadline_ms; /* 0 for none */

    uint64_t end_cycle;
    struct survey survey;
    struct search search;
    unsigned holds;
    bool is_late_unfinished;
    const struct search *current; /* that one, or one with a late input */
    struct discoveries discoveries;
    ARRAY(uint32_t) keys_of_last_run; /* of its races */
    bool has_forbidden_race;          /* the last suspect that was replayed */
    struct result_details details;
};

/* Gives the report of a run to `end`; one that Ctrl-C cuts short is good for nothing. */
cJSON *explorer_run_whole(struct explorer *explorer, const struct subject *subject,
                          struct replay *replay, uint64_t end);

/* Puts the report, story and token of the search's schedule into the details. */
bool explorer_tell_of_found(struct explorer *explorer, const struct trial_runner *runner,
                            const struct search *search);

/* A pool's `takes_news`. It stops at a race that the scenario forbids, for the next function. */
bool explorer_replay_suspects(void *context, struct pool *pool);
void explorer_fail_for_race(const struct discoveries *discoveries, struct search *search);

bool explorer_needs_firmware(const struct explorer *explorer);

#endif

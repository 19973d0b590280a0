/* The search for a timing of interrupts that makes a run fail. */
#ifndef SIM_EXPLORE_EXPLORE_H
#define SIM_EXPLORE_EXPLORE_H

#include "sim/output/report/report.h"
#include "sim/run/simulation.h"

#define EXPLORE_DEFAULT_DEPTH 2
#define EXPLORE_MAX_DEPTH     8
#define EXPLORE_MAX_JOBS      256

/* With neither limit, the search gets a fixed amount of simulated work, so that its result is the
 * same on every machine. */
struct explore_options {
    unsigned depth;     /* 0 to EXPLORE_MAX_DEPTH */
    uint64_t schedules; /* 0 for no such limit */
    double seconds;     /* 0 for no such limit */
    unsigned jobs;      /* 1 to EXPLORE_MAX_JOBS */
    unsigned shard;     /* 1 to `shards` */
    unsigned shards;    /* 1 for the whole search */
    uint64_t seed;
    bool wants_all_races;

    /* With the first, the search gives up where the native engine would miss something, and its
     * result has only `needs_firmware`, which says why. The second marks the tokens of its sequel.
     */
    bool may_change_engine, has_changed_engine;

    /* The duration is not the scenario's, so even the baseline run need not keep to its timing. */
    bool has_own_duration;
};

/* Gives what `explore --json` prints, which the caller deletes; report_passed() takes it. It shows
 * progress, and ends early on Ctrl-C. Null, with `error`, if the search could not be made. */
cJSON *explore_run(struct simulation *simulation, const struct explore_options *options,
                   struct error *error);

/* `arguments` are the target and the options that shape its run, quoted for a shell. The advice on
 * how to replay a failure repeats them. */
void explore_text(const cJSON *result, const char *arguments, struct report_style style,
                  struct text *out);

#endif

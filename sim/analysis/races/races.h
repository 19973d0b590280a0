/* Data races that a run really has: one context, a thread or a handler, makes two accesses, and
 * another's falls between them in a way that no serial order of the two contexts would give.
 *
 * Nothing is inferred from locks or masks, so any way of keeping the contexts apart is understood:
 * if it works, the accesses never interleave. */
#ifndef SIM_ANALYSIS_RACES_RACES_H
#define SIM_ANALYSIS_RACES_RACES_H

#include "sim/analysis/model/observation.h"

enum race_pattern {
    RACE_LOST_UPDATE, /* read, another's write, and a write that is computed from the stale read */
    RACE_WIPED,       /* the same, but the write clears a count, as in `n = Events; Events = 0;` */
    RACE_TORN,        /* one statement moves a value in parts, and another context meets both */
    RACE_INTERLEAVED, /* any other: read-write-read, read-write-write, write-read-write... */
};

/* Each scope includes the ones before it. */
enum race_scope { RACES_LOST_UPDATES, RACES_HARMFUL, RACES_ALL };

struct race_access {
    uint32_t pc;
    uint32_t task;    /* the function that a periodic handler was running; else 0 */
    uint16_t context; /* an exception, or HW_EXCEPTION_COUNT plus the index of a thread */
    bool writes;
};

enum {
    RACE_FIRST,
    RACE_INTRUDER,
    RACE_SECOND,
    RACE_ACCESSES,
    RACE_MAX_FRAMES = 12,
    RACE_SAMPLES = 4
};

struct race {
    enum race_pattern pattern;
    uint32_t key; /* the same for the same code, whatever the variable and the time */
    uint32_t address, size;
    bool is_register, is_nameless;
    const struct symbol *pointer; /* a global that points to a nameless variable, or null */
    uint32_t pointer_offset;
    struct race_access accesses[RACE_ACCESSES];
    uint64_t time, count; /* of the first, and how often */
    uint64_t last_time;
    bool had_basepri;                /* at both accesses */
    uint32_t stack[RACE_MAX_FRAMES]; /* of the second access */
    size_t depth;

    /* A lost update is only suspected until races_confirm(). */
    bool is_likely;      /* the ARM code computes the write from the read */
    bool may_wipe;       /* it takes a count that another has raised since, if the write is of 0 */
    bool is_told_anyway; /* as RACE_INTERLEAVED */
    unsigned sample_count;
    struct stale_read samples[RACE_SAMPLES]; /* occurrences in which other bits had changed */
    uint32_t changes[RACE_SAMPLES];
};

/* It starts out as a plain run needs it. Following every access would make a run ten times slower,
 * so it traces short samples, and follows the words that those show to be worth it. In a
 * replay it also follows the subject's `raced_address`, for every pattern that the search had. */
struct races *races_create(const struct observation *observation);
void races_destroy(struct races *races);

/* For a search, which knows what is shared: follows only the words that it is told to, and all
 * registers. Both last from run to run. */
void races_direct(struct races *races, enum race_scope scope);
void races_follow(struct races *races, uint32_t address);
void races_follow_once(struct races *races, uint32_t address); /* for the rest of this run */
bool races_are_directed(const struct races *races);

void races_start(struct races *races); /* after each reset */
void races_finish(struct races *races, bool has_crashed);

/* After that: drops the suspected lost updates that turn out to be none. That takes as long as the
 * run did up to the last one that it needs. A search leaves it to the replays. */
void races_confirm(struct races *races);

/* Has the engine trace all accesses while any of these wants it to. */
enum races_tracer { TRACER_SAMPLES = 1, TRACER_TEARS = 2, TRACER_POINTS = 4, TRACER_SHARING = 8 };
void races_trace(struct races *races, enum races_tracer who, bool on);

/* In order of time. They last until the next start. */
const struct race *races_all(const struct races *races, size_t *count);

/* Is the value that is stored now, at `store`, computed from the one that was loaded at `load`? */
bool races_is_update(struct races *races, uint32_t load, uint32_t store);

struct dataflow *races_dataflow(const struct races *races); /* for others who read the code */

#endif

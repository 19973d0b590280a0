/* A run on the firmware engine that can be moved through in both directions.
 *
 * Going forwards, it takes a checkpoint now and then. Going backwards is restoring the checkpoint
 * before the goal, and running up to the goal again, since every run repeats exactly. When there
 * are too many checkpoints, every other one goes, so memory is bounded in a run of any length. */
#ifndef SIM_RUN_GDB_TIMELINE_H
#define SIM_RUN_GDB_TIMELINE_H

#include "sim/run/simulation.h"

enum { TIMELINE_MAX_CHECKPOINTS = 640 };

enum timeline_cause {
    TIMELINE_ARRIVED, /* the step is done, or the pause has come */
    TIMELINE_BREAKPOINT,
    TIMELINE_WATCHPOINT,
    TIMELINE_FAULT,
    TIMELINE_INTERRUPTED,
    TIMELINE_AT_START,
    TIMELINE_AT_END,
};

/* A fault or a watchpoint stops the run just short of the instruction that causes it, in the
 * direction of travel. gdb counts on that on ARM, and makes the last step itself. */
struct timeline_stop {
    enum timeline_cause cause;
    struct cpu_hit hit; /* of a watchpoint */
};

/* A place between two instructions. The PC tells apart those around one that takes no cycle. */
struct timeline_position {
    uint64_t cycle;
    uint32_t pc;
};

struct timeline_checkpoint {
    struct timeline_position position;
    uint64_t time;
    struct simulation_snapshot *snapshot;
};

struct timeline {
    struct simulation *simulation;
    bool (*is_interrupted)(void *context); /* asked now and then on a long way */
    void *context;

    /* The last fault that the run has passed. */
    enum hw_problem fault;
    char fault_text[256];
    bool has_faulted;
    uint64_t told_cycle; /* of the one that has stopped the run, which is to go through it next */

    bool wants_pause; /* see timeline_pause() */
    uint64_t interval_cycles;
    size_t count;
    struct timeline_checkpoint checkpoints[TIMELINE_MAX_CHECKPOINTS];
    struct timeline_checkpoint nearby; /* just before the last goal, for the next step back */
};

/* Call it once the fields up to `context` are set, and all else listens to the simulation. */
void timeline_open(struct timeline *timeline);
void timeline_close(struct timeline *timeline);

/* The past no longer leads to the present, because the debugger has changed a value. */
void timeline_forget(struct timeline *timeline);

struct timeline_stop timeline_step(struct timeline *timeline);
struct timeline_stop timeline_continue(struct timeline *timeline);
struct timeline_stop timeline_step_back(struct timeline *timeline);
struct timeline_stop timeline_continue_back(struct timeline *timeline);

void timeline_pause(struct timeline *timeline); /* for a listener: ends timeline_continue() */

/* These pass every trap. The first stops at the first instruction from `time` on, in ticks. */
struct timeline_stop timeline_go_to_time(struct timeline *timeline, uint64_t time);
struct timeline_stop timeline_go_to_cycle(struct timeline *timeline, uint64_t cycle);

#endif

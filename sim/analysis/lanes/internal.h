/* The lane of each thing observed, by its index in the observation. Most are added on first use. */
#ifndef SIM_ANALYSIS_LANES_INTERNAL_H
#define SIM_ANALYSIS_LANES_INTERNAL_H

#include "sim/analysis/freertos/freertos.h"
#include "sim/analysis/lanes/lanes.h"

/* A number within a watched variable. */
struct watched_part {
    struct symbol_place place;
    struct trace_lane *lane;
};

struct noted_place {
    uint32_t pc, string;
};

struct lanes {
    struct observer *observer;
    const struct observation *observation;
    struct trace *trace;

    struct trace_lane *cpu, *mask, *sent, *received, *lcd;
    struct trace_lane *threads[MAX_THREADS], *syncs[MAX_SYNCS], *channels[MAX_CHANNELS];
    struct trace_lane *exceptions[HW_EXCEPTION_COUNT], *tasks[MAX_TASKS];
    struct trace_lane *pins[HW_PIN_COUNT], *marks[MARK_COUNT];
    ARRAY(struct watched_part) parts;
    struct {
        struct trace_lane *priorities[MAX_THREADS], *timers[FREERTOS_MAX_TIMERS];
        uint32_t first_priorities[MAX_THREADS];
    } freertos;

    /* From trace_intern(), or 0. */
    uint32_t thread_names[MAX_THREADS], sync_names[MAX_SYNCS], unknown_name;

    struct noted_place places[1021]; /* a cache, by address */
};

/* These take `name`, and free it. */
struct trace_lane *lanes_add(struct lanes *lanes, enum trace_kind kind, char *name,
                             const char *detail);
uint32_t lanes_intern(struct lanes *lanes, char *name);

void lanes_follow_cpu(struct lanes *lanes, struct observation *observation);
void lanes_follow_data(struct lanes *lanes, struct observation *observation);
void lanes_follow_notes(struct lanes *lanes, struct observation *observation, struct jobs *jobs);
void lanes_follow_freertos(struct lanes *lanes, struct observation *observation);

#endif

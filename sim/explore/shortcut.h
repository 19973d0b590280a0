/* A short program spends much of each trial in its start-up, waiting for the PLL. The longest
 * stretch of that which no listener hears is run only once, and every trial goes on from a snapshot
 * of its end. The listeners need no snapshot, as they have missed nothing. */
#ifndef SIM_EXPLORE_SHORTCUT_H
#define SIM_EXPLORE_SHORTCUT_H

#include "sim/explore/survey.h"

struct shortcut {
    uint64_t from, to;                    /* cycles */
    struct simulation_snapshot *snapshot; /* at `to`; null if there is no shortcut */
};

/* Each takes a simulation that has just been reset, and has its listeners. The first two leave it
 * good for nothing but another reset. */
void shortcut_find(struct shortcut *shortcut, struct simulation *simulation,
                   const struct survey *survey);
void shortcut_save(struct shortcut *shortcut, struct simulation *simulation);
void shortcut_take(const struct shortcut *shortcut, struct simulation *simulation);

#endif

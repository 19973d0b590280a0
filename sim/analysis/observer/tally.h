/* The smallest, mean and largest of a series of times, in constant memory. All start as {0}. */
#ifndef SIM_ANALYSIS_OBSERVER_TALLY_H
#define SIM_ANALYSIS_OBSERVER_TALLY_H

#include <stdint.h>

struct tally {
    uint64_t count, sum, min, max;
};

static inline void tally_add(struct tally *tally, uint64_t ticks)
{
    if (__builtin_expect(ticks > tally->max || ticks < tally->min, 0)) {
        tally->min = tally->count == 0 || ticks < tally->min ? ticks : tally->min;
        tally->max = ticks > tally->max ? ticks : tally->max;
    }
    tally->count++;
    tally->sum += ticks;
}

/* Something that recurs: how often, and how far apart. */
struct recurrence {
    uint64_t count;
    uint64_t last;
    struct tally interval;
};

static inline void recurrence_add(struct recurrence *recurrence, uint64_t time)
{
    if (recurrence->count++ > 0) {
        tally_add(&recurrence->interval, time - recurrence->last);
    }
    recurrence->last = time;
}

#endif

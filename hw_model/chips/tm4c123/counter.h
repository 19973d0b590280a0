/* The arithmetic of one general-purpose counter with its prescaler.
 *
 * The two together step through `top` + 1 positions, one for each clock. A prescaler that divides
 * is the low digit of the position; one that extends is the high digit. */
#ifndef HW_MODEL_CHIPS_TM4C123_COUNTER_H
#define HW_MODEL_CHIPS_TM4C123_COUNTER_H

#include <stdbool.h>
#include <stdint.h>

struct counter_value {
    uint64_t count;
    uint32_t prescale;
};

struct counter {
    unsigned width; /* of the count, in bits; at 64 there is no prescaler */
    bool up, one_shot, divides;
    struct counter_value load, match;
    uint64_t position;
};

enum counter_event { COUNTER_TIMEOUT = 1, COUNTER_MATCH = 2 };

uint64_t counter_position_of(const struct counter *counter, struct counter_value value);
struct counter_value counter_value(const struct counter *counter);

/* Goes to where a period starts. */
void counter_restart(struct counter *counter);

/* Clocks until the event next happens; UINT64_MAX if it never does, or no sooner. */
uint64_t counter_clocks_to(const struct counter *counter, enum counter_event event);

/* Counts any number of clocks, and returns the events that it passed. */
unsigned counter_run(struct counter *counter, uint64_t clocks);

#endif

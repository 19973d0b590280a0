/* A counter is never stepped: where it is after any number of clocks is a division away. */
#include "hw_model/chips/tm4c123/counter.h"

uint64_t counter_position_of(const struct counter *counter, struct counter_value value)
{
    if (counter->divides) {
        return value.count * (counter->load.prescale + 1ULL) + value.prescale;
    }
    return counter->width < 64 ? (uint64_t)value.prescale << counter->width | value.count
                               : value.count;
}

struct counter_value counter_value(const struct counter *counter)
{
    uint64_t position = counter->position;
    if (counter->divides) {
        uint64_t divisor = counter->load.prescale + 1ULL;
        return (struct counter_value){position / divisor, (uint32_t)(position % divisor)};
    }
    if (counter->width == 64) {
        return (struct counter_value){position, 0};
    }
    return (struct counter_value){position & ((1ULL << counter->width) - 1),
                                  (uint32_t)(position >> counter->width)};
}

static uint64_t top_of(const struct counter *counter)
{
    return counter_position_of(counter, counter->load);
}

void counter_restart(struct counter *counter)
{
    counter->position = counter->up ? 0 : top_of(counter);
}

static uint64_t add_saturating(uint64_t a, uint64_t b)
{
    return a > UINT64_MAX - b ? UINT64_MAX : a + b;
}

/* Counting up from above the top, it has to run out of bits first. */
static uint64_t clocks_to_last(const struct counter *counter)
{
    if (!counter->up) {
        return counter->position;
    }
    uint64_t top = top_of(counter);
    uint64_t all_ones = counter->width >= 64 ? UINT64_MAX : (1ULL << counter->width) - 1;
    return (counter->position <= top ? top : counter->position | all_ones) - counter->position;
}

uint64_t counter_clocks_to(const struct counter *counter, enum counter_event event)
{
    uint64_t to_timeout = add_saturating(clocks_to_last(counter), 1);
    if (event == COUNTER_TIMEOUT) {
        return to_timeout;
    }
    uint64_t match = counter_position_of(counter, counter->match);
    uint64_t top = top_of(counter);
    if (counter->up ? match > counter->position && match <= top : match < counter->position) {
        return counter->up ? match - counter->position : counter->position - match;
    }
    if (counter->one_shot || match > top) {
        return UINT64_MAX;
    }
    return add_saturating(to_timeout, counter->up ? match : top - match);
}

unsigned counter_run(struct counter *counter, uint64_t clocks)
{
    unsigned events = clocks >= counter_clocks_to(counter, COUNTER_MATCH) ? COUNTER_MATCH : 0;
    uint64_t to_last = clocks_to_last(counter);
    if (clocks > to_last) {
        uint64_t top = top_of(counter);
        events |= COUNTER_TIMEOUT;
        counter_restart(counter);
        clocks = counter->one_shot ? 0 : clocks - to_last - 1;
        if (clocks > top) {
            clocks %= top + 1;
        }
    }
    counter->position = counter->up ? counter->position + clocks : counter->position - clocks;
    return events;
}

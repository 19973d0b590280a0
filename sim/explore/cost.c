#include "sim/explore/cost.h"

#include "hw_model/core/event.h"

enum cost_axis { CYCLE, PLAIN, TRACED };

static uint64_t along(const struct cost_sample *sample, enum cost_axis axis)
{
    return axis == CYCLE ? sample->cycle : axis == PLAIN ? sample->plain : sample->traced;
}

/* Follows the line through the samples to where `known` is `value`, and reads off `wanted`. */
static double read_off(const struct cost *cost, enum cost_axis known, uint64_t value,
                       enum cost_axis wanted)
{
    const struct cost_sample *low = cost->samples.items;
    const struct cost_sample *high = low + cost->samples.count - 1;
    bool is_beyond = value > along(high, known);
    while (!is_beyond && high - low > 1) {
        const struct cost_sample *middle = low + (high - low) / 2;
        *(along(middle, known) <= value ? &low : &high) = middle;
    }
    double run = (double)(along(high, known) - along(low, known));
    double rise = (double)(along(high, wanted) - along(low, wanted));
    double gone = (double)(value - along(low, known));
    return (double)along(low, wanted) + (run > 0 ? rise * gone / run : rise);
}

static uint64_t spent_by(const struct cost *cost, uint64_t cycle, bool is_traced)
{
    cycle = cycle < cost->end_cycle ? cycle : cost->end_cycle;
    return (uint64_t)read_off(cost, CYCLE, cycle, is_traced ? TRACED : PLAIN);
}

uint64_t cost_between(const struct cost *cost, uint64_t from, uint64_t to, bool is_traced)
{
    uint64_t before = spent_by(cost, from, is_traced);
    uint64_t after = spent_by(cost, to, is_traced);
    return after > before ? after - before : 0;
}

uint64_t cost_reach(const struct cost *cost, uint64_t from, uint64_t amount)
{
    if (amount >= cost_between(cost, from, HW_NEVER, false)) {
        return HW_NEVER;
    }
    uint64_t cycle = (uint64_t)read_off(cost, PLAIN, spent_by(cost, from, false) + amount, CYCLE);
    return cycle > from ? cycle : from + 1;
}

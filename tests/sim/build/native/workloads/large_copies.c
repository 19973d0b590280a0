/* Structures so large that the ARM compiler copies and clears them by calling the library. */
#include "workload.h"

struct frame {
    uint32_t samples[60];
};

static struct frame Latest, Previous;

static struct frame capture(void)
{
    struct frame frame = {{0}};
    frame.samples[59] = next_random();
    return frame;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 40; i++) {
        Latest = capture();
        Previous = Latest;
        sum += Previous.samples[59];
    }
    return sum;
}

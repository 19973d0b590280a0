/* Small inline functions, each used several times in one caller. */
#include "workload.h"

static uint32_t Histogram[16];

static inline uint32_t clamp(uint32_t x, uint32_t limit)
{
    return x > limit ? limit : x;
}

static inline uint32_t bits_in(uint32_t x)
{
    uint32_t count = 0;
    for (; x; x &= x - 1) {
        count++;
    }
    return count;
}

static inline void record(uint32_t x)
{
    Histogram[clamp(x, 15)]++;
}

uint32_t workload(void)
{
    for (int i = 0; i < 150; i++) {
        uint32_t x = next_random();
        record(bits_in(x));
        record(clamp(bits_in(x & 0xFF), 3) + clamp(x >> 28, 9));
    }
    return Histogram[4] + 100 * Histogram[15];
}

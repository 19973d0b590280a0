/* gcc's built-in functions: some are one instruction, and some are calls of libgcc. */
#include "workload.h"

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 200; i++) {
        uint32_t x = next_random();
        sum += (uint32_t)(__builtin_popcount(x) + __builtin_parity(x) + __builtin_clz(x | 1));
        sum += (uint32_t)__builtin_popcountll((uint64_t)x * x) + __builtin_bswap32(x);
    }
    return sum;
}

/* Bit-fields and the compiler's bit-counting built-ins. */
#include "workload.h"

static struct {
    unsigned ready : 1;
    unsigned mode : 3;
    int offset : 12;
    unsigned count : 16;
} Status[4];

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (unsigned i = 0; i < 300; i++) {
        uint32_t bits = next_random();
        Status[i % 4].mode = bits & 7;
        Status[i % 4].ready = !Status[i % 4].ready;
        if (Status[i % 4].ready && Status[i % 4].mode > 2) {
            Status[i % 4].count++;
        }
        sum += (uint32_t)(__builtin_popcount(bits) + __builtin_clz(bits | 1)) +
               __builtin_bswap32(bits);
    }
    return sum + Status[1].count;
}

/* 64-bit division by constants, which the host does by multiplying and the board by a call. */
#include "workload.h"

#define PRIME 1000000007U

static uint32_t power(uint64_t base, uint32_t exponent)
{
    uint64_t result = 1;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1) {
            result = result * base % PRIME;
        }
        base = base * base % PRIME;
    }
    return (uint32_t)result;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 40; i++) {
        int64_t offset_us = (int32_t)next_random() >> 8;
        uint64_t time_us = next_random();
        sum += (uint32_t)(offset_us / 1000);
        sum += (uint32_t)(time_us / 1000000);
        sum += power(i + 2, i);
    }
    return sum;
}

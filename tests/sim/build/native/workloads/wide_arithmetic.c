/* 64-bit integers, which are register pairs and library calls on the board. */
#include "workload.h"

static uint64_t power_mod(uint64_t base, uint32_t exponent, uint64_t modulus)
{
    uint64_t result = 1;
    for (; exponent; exponent >>= 1) {
        if (exponent & 1) {
            result = result * base % modulus;
        }
        base = base * base % modulus;
    }
    return result;
}

uint32_t workload(void)
{
    int64_t sum = 0;
    for (unsigned i = 1; i < 20; i++) {
        uint64_t value = power_mod(next_random(), 1000 + i, 4000000007U);
        sum += value << i > 0x100000000000ULL ? (int64_t)value / (int64_t)i
                                              : -(int64_t)(value / 1000003);
    }
    return (uint32_t)(sum ^ sum >> 32);
}

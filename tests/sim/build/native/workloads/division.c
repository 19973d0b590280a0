/* Divides of all sizes of operand, whose time depends on the quotient. */
#include "workload.h"

static uint32_t gcd(uint32_t a, uint32_t b)
{
    while (b) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 1; i < 120; i++) {
        uint32_t first = next_random();
        sum += gcd(first, next_random() >> i % 24);
        sum += (uint32_t)((int32_t)next_random() / -i);
        sum += (uint8_t)sum / (uint8_t)i + (uint16_t)sum % (uint16_t)i + sum / 10;
    }
    return sum;
}

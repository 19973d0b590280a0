/* A number of many words, divided by a constant with its quotient and remainder. */
#include "workload.h"

enum { WORDS = 16 };
static uint32_t Number[WORDS];

static uint32_t take_nine_digits(void)
{
    uint64_t rest = 0;
    for (int i = WORDS - 1; i >= 0; i--) {
        rest = rest << 32 | Number[i];
        Number[i] = (uint32_t)(rest / 1000000000);
        rest %= 1000000000;
    }
    return (uint32_t)rest;
}

uint32_t workload(void)
{
    for (int i = 0; i < WORDS; i++) {
        Number[i] = next_random();
    }
    uint32_t sum = 0;
    for (int i = 0; i < WORDS; i++) {
        sum += take_nine_digits();
    }
    return sum;
}

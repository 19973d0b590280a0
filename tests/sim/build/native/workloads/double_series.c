/* Double precision, with conversions to and from everything. */
#include "workload.h"

static double root(double value)
{
    double guess = value / 2.0;
    for (int i = 0; i < 6 && guess * guess != value; i++) {
        guess = (guess + value / guess) / 2.0;
    }
    return guess;
}

uint32_t workload(void)
{
    double sum = 0.0;
    for (uint32_t i = 1; i < 40; i++) {
        sum += (i & 1 ? 4.0 : -4.0) / (2 * i - 1) + (double)(float)root(i);
        sum -= (double)((int64_t)sum % 2);
    }
    return (uint32_t)(sum * 100.0);
}

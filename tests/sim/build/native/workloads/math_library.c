/* Square roots, sines and logarithms. */
#include <math.h>

#include "workload.h"

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 1; i < 30; i++) {
        float x = (float)i * 0.37F;
        sum += (uint32_t)(sqrtf(x) * 10.0F + 10.0F * fabsf(sinf(x)));
        sum += (uint32_t)(log(i + 0.5) * 7.0 + pow(1.1, i) + floor((double)x));
    }
    return sum;
}

/* Conditional expressions and short circuits, several on a line. */
#include "workload.h"

static int32_t Low = -300, High = 500;

uint32_t workload(void)
{
    int32_t sum = 0;
    for (int i = 0; i < 500; i++) {
        int32_t x = (int32_t)(next_random() % 2001) - 1000;
        sum += x < Low ? Low : x > High ? High : x;
        sum += (x > 0 && x % 3 == 0) || (x < -900 && i & 1) ? x * x / 64 : 1;
        sum += (x > 10) + (x != i) - !(x & 4);
    }
    return (uint32_t)sum;
}

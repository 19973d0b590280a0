/* Counting loops of each form, with break and continue. */
#include "workload.h"

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 60; i++) {
        uint32_t j = 0;
        while (j < i) {
            j++;
            if (j % 4 == 0) {
                continue;
            }
            if (j > 40) {
                break;
            }
            sum += i ^ j;
        }
        do {
            sum++;
            j /= 2;
        } while (j);
    }
    return sum;
}

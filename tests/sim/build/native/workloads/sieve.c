/* Byte arrays on the stack and in memory, with a stride. */
#include <stdbool.h>

#include "workload.h"

static bool Composite[2000];

uint32_t workload(void)
{
    uint8_t last_digits[10] = {0};
    for (uint32_t n = 2; n < sizeof Composite; n++) {
        if (Composite[n]) {
            continue;
        }
        last_digits[n % 10]++;
        for (uint32_t multiple = n * n; multiple < sizeof Composite; multiple += n) {
            Composite[multiple] = true;
        }
    }
    return last_digits[1] + 256U * last_digits[7];
}

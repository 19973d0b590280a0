/* Formatted output into a buffer. */
#include <stdio.h>

#include "workload.h"

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 40; i++) {
        char line[48];
        sum += (uint32_t)snprintf(line, sizeof line, "%5d %08x %s %c", i * i - 99,
                                  (unsigned)next_random(), "ok", 'a' + i % 26);
        sum += (uint8_t)line[9];
    }
    return sum;
}

/* A protocol parser written with goto, and a function with variable arguments. */
#include <stdarg.h>

#include "workload.h"

static uint32_t total(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    uint32_t sum = 0;
    while (count--) {
        sum += va_arg(arguments, uint32_t);
    }
    va_end(arguments);
    return sum;
}

uint32_t workload(void)
{
    uint32_t frames = 0;
    uint32_t sum = 0;
    uint32_t length = 0;
hunt:
    if (frames == 60) {
        return sum;
    }
    if (next_random() % 4) {
        goto hunt;
    }
    length = next_random() % 6;
payload:
    if (length-- == 0) {
        frames++;
        goto hunt;
    }
    sum = total(7, sum, length, frames, 1U, 2U, 3U, 4U);
    goto payload;
}

/* Functions with a variable number of arguments, which the two machines pass in different ways. */
#include <stdarg.h>

#include "workload.h"

static uint32_t largest(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    uint32_t most = 0;
    while (count--) {
        uint32_t next = va_arg(arguments, uint32_t);
        most = next > most ? next : most;
    }
    va_end(arguments);
    return most;
}

static double total(int count, ...)
{
    va_list arguments;
    va_start(arguments, count);
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += va_arg(arguments, double);
    }
    va_end(arguments);
    return sum;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 100; i++) {
        uint32_t x = next_random() % 128;
        sum += largest(2, x, i) + largest(8, 1U, 2U, x, 4U, 5U, 6U, i, 8U);
        sum += i % 20 ? 0 : (uint32_t)total(3, 0.5, 1.5, (double)x);
    }
    return sum;
}

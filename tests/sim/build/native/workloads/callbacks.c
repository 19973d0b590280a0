/* Calls through pointers, and the library's sort and search. */
#include <stdlib.h>

#include "workload.h"

static int32_t Values[64];

static int compare(const void *left, const void *right)
{
    int32_t a = *(const int32_t *)left;
    int32_t b = *(const int32_t *)right;
    return (a > b) - (a < b);
}

static int32_t halve(int32_t x)
{
    return x / 2;
}

static int32_t negate(int32_t x)
{
    return -x;
}

uint32_t workload(void)
{
    static int32_t (*const changes[])(int32_t) = {halve, negate};
    for (int i = 0; i < 64; i++) {
        Values[i] = changes[i & 1]((int32_t)(next_random() % 500));
    }
    qsort(Values, 64, sizeof Values[0], compare);
    uint32_t found = 0;
    for (int32_t key = -50; key < 50; key++) {
        found += bsearch(&key, Values, 64, sizeof key, compare) != NULL;
    }
    return found;
}

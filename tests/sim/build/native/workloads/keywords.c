/* Looks up string literals in a table. The library is much faster on those that start at a word. */
#include <string.h>

#include "workload.h"

enum { COUNT = 7 };
static const char *const Keywords[COUNT] = {"wait",    "signal", "sleep",     "suspend",
                                            "acquire", "lock",   "rendezvous"};

static uint32_t find(const char *word)
{
    uint32_t index = 0;
    while (strcmp(Keywords[index], word) != 0) {
        index++;
    }
    return index;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 150; i++) {
        sum += find(Keywords[next_random() % COUNT]);
    }
    return sum;
}

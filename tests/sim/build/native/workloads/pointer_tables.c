/* Library calls on aggregates of pointers, which are twice as large on the host. */
#include <stdlib.h>
#include <string.h>

#include "workload.h"

enum { COUNT = 40 };

struct node {
    struct node *next, *previous;
    uint32_t key;
};
static struct node Pool[COUNT];
static struct node *Index[COUNT];

static int compare(const void *a, const void *b)
{
    uint32_t first = (*(struct node *const *)a)->key;
    uint32_t second = (*(struct node *const *)b)->key;
    return (first > second) - (first < second);
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t round = 0; round < 3; round++) {
        memset(Pool, 0, sizeof Pool);
        for (uint32_t i = 0; i < COUNT; i++) {
            Pool[i].key = next_random();
            Index[i] = &Pool[i];
        }
        qsort(Index, COUNT, sizeof(struct node *), compare);
        sum = sum * COUNT + (uint32_t)(Index[0] - Pool);
    }
    return sum;
}

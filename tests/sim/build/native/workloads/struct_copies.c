/* Aggregates of several sizes, assigned, passed, returned and cleared. */
#include "workload.h"

struct point {
    int32_t x, y;
};
struct record {
    struct point corners[3];
    uint8_t flags;
};
struct page {
    uint32_t words[40];
};
static struct record Records[8];
static struct page Pages[2];

static struct point add(struct point a, struct point b)
{
    return (struct point){a.x + b.x, a.y + b.y};
}

static int32_t span(struct record record)
{
    return record.corners[2].x - record.corners[0].y;
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int32_t i = 0; i < 100; i++) {
        struct record record = {0};
        record.corners[i % 3] = add(Records[i % 8].corners[0], (struct point){i, 2 * i});
        Records[(i + 1) % 8] = record;
        sum += (uint32_t)span(Records[i % 8]);
        if (i % 8 == 0) {
            Pages[0].words[i % 40] = sum;
            Pages[1] = Pages[0];
        }
    }
    return sum + Pages[1].words[8];
}

/* Copies of byte-aligned aggregates, which the ARM compiler turns into loops. */
#include "workload.h"

struct frame {
    uint8_t kind;
    uint8_t payload[50];
};
struct __attribute__((packed)) header {
    uint8_t version;
    uint32_t length;
    uint16_t port;
};
static struct frame Frames[4];
static struct header Headers[4];

static void move(struct frame *to, const struct frame *from)
{
    *to = *from;
}

uint32_t workload(void)
{
    for (uint32_t i = 0; i < 150; i++) {
        Frames[i % 4].payload[i % 50] = (uint8_t)i;
        move(&Frames[(i + 1) % 4], &Frames[i % 4]);
        Headers[i % 4].length += i;
        Headers[(i + 1) % 4] = Headers[i % 4];
    }
    return Frames[2].payload[7] + Headers[1].length;
}

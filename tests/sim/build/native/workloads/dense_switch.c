/* A bytecode interpreter: a switch that becomes a table. */
#include "workload.h"

static int32_t Stack[16];

static int32_t step(int32_t top, uint8_t opcode, unsigned *depth)
{
    switch (opcode) {
    case 0:
        return top + 1;
    case 1:
        return top - 3;
    case 2:
        Stack[(*depth)++ % 16] = top;
        return top;
    case 3:
        return Stack[--*depth % 16];
    case 4:
        top &= 0xFFF; /* fall through */
    case 5:
        return top % 1000 * 3;
    case 6:
        return -top;
    case 7:
    case 8:
        return top >> 1;
    default:
        return top ^ 0x55;
    }
}

uint32_t workload(void)
{
    int32_t top = 1;
    unsigned depth = 0;
    for (int i = 0; i < 800; i++) {
        top = step(top, (uint8_t)(next_random() & 15), &depth);
    }
    return (uint32_t)top;
}

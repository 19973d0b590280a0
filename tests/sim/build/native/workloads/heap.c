/* Blocks from malloc, freed in random order. */
#include <stdlib.h>

#include "workload.h"

static uint8_t *Blocks[4];

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 100; i++) {
        uint32_t slot = next_random() % 4;
        free(Blocks[slot]);
        Blocks[slot] = malloc(64);
        if (Blocks[slot]) {
            Blocks[slot][0] = (uint8_t)i;
            sum += Blocks[slot][0];
        }
    }
    return sum;
}

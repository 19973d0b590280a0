/* Cases that end in an assert, whose failing way never returns, and a loop that opens a function.
 */
#include <assert.h>

#include "workload.h"

static uint8_t Bytes[32];

static uint32_t sum_of(const uint8_t *bytes, uint32_t count)
{
    uint32_t sum = 0;
    while (count--) {
        sum += (uint32_t)(*bytes++ * 3) ^ (sum >> 2);
    }
    return sum;
}

static uint32_t serve(uint32_t request, uint32_t value)
{
    switch (request) {
    case 0:
        Bytes[value % 32] = (uint8_t)value;
        assert(Bytes[value % 32] == (value & 0xFF));
        return 1;
    case 1:
        for (uint32_t i = 0; i < 16; i++) {
            Bytes[i] ^= Bytes[i + 16];
        }
        assert(value != 0);
        return Bytes[3];
    default:
        return sum_of(Bytes, value % 4);
    }
}

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 200; i++) {
        sum += serve(i % 3, next_random());
    }
    return sum;
}

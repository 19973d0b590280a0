/* Control flow inside macros, where all code has one source position. */
#include "workload.h"

#define DEFINE_QUEUE(NAME, SIZE)                                                                   \
    static uint16_t NAME##Items[SIZE];                                                             \
    static uint32_t NAME##In, NAME##Out;                                                           \
    static int NAME##Put(uint16_t item)                                                            \
    {                                                                                              \
        if (NAME##In - NAME##Out == (SIZE)) {                                                      \
            return 0;                                                                              \
        }                                                                                          \
        NAME##Items[NAME##In++ % (SIZE)] = item;                                                   \
        return 1;                                                                                  \
    }                                                                                              \
    static int NAME##Get(uint16_t *item)                                                           \
    {                                                                                              \
        if (NAME##In == NAME##Out) {                                                               \
            return 0;                                                                              \
        }                                                                                          \
        *item = NAME##Items[NAME##Out++ % (SIZE)];                                                 \
        return 1;                                                                                  \
    }
#define MIX(sum, x)                                                                                \
    do {                                                                                           \
        if ((x) & 7) {                                                                             \
            (sum)++;                                                                               \
        } else {                                                                                   \
            for (int k = 0; k < 3; k++) {                                                          \
                (sum) = (sum) * 31 + (x);                                                          \
            }                                                                                      \
        }                                                                                          \
    } while (0)

DEFINE_QUEUE(Samples, 8)

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 600; i++) {
        uint16_t item = (uint16_t)next_random();
        if (item % 3 ? SamplesPut(item) : SamplesGet(&item)) {
            MIX(sum, item);
        }
    }
    return sum;
}

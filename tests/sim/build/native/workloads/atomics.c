/* Atomic operations, which are inline on the board and calls on the host. */
#include <stdbool.h>

#include "workload.h"

static uint32_t Count;
static uint8_t Flag;

uint32_t workload(void)
{
    for (uint32_t i = 0; i < 300; i++) {
        __atomic_fetch_add(&Count, i, __ATOMIC_SEQ_CST);
        uint32_t seen = __atomic_load_n(&Count, __ATOMIC_ACQUIRE);
        __atomic_compare_exchange_n(&Count, &seen, seen + 1, false, __ATOMIC_SEQ_CST,
                                    __ATOMIC_SEQ_CST);
        if (!__atomic_exchange_n(&Flag, 1, __ATOMIC_ACQUIRE)) {
            __atomic_store_n(&Flag, 0, __ATOMIC_RELEASE);
        }
    }
    return Count;
}

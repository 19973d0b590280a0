/* What a kernel function demands of its caller. A broken demand ends in OS_Panic. */
#ifndef REQUIRE_H
#define REQUIRE_H

#include <stdbool.h>
#include <stdint.h>

#include "os.h"
#include "port.h"

/* A handler has no thread control block of its own, so it has nowhere to wait. */
#define REQUIRE_THREAD(call)                                                                       \
    do {                                                                                           \
        if (Port_ActiveException() != 0) {                                                         \
            OS_Panic(call " was called in a handler");                                             \
        }                                                                                          \
    } while (0)

#ifdef OS_DEBUG

#define SYSTEM_PRIORITIES ((volatile uint8_t *)0xE000ED14) /* by exception number, 4 to 15 */
#define IRQ_PRIORITIES    ((volatile uint8_t *)0xE000E400)
#define FIRST_IRQ         16U

/* Nothing can interrupt a caller that has masked interrupts, or that is a handler of priority 0. */
static inline bool IsUninterruptible(void)
{
    uint32_t mask = Port_Lock();
    Port_Unlock(mask);
    uint32_t exception = Port_ActiveException();
    if (mask != 0 || exception == 0) {
        return mask != 0;
    }
    return exception < FIRST_IRQ ? SYSTEM_PRIORITIES[exception] == 0
                                 : IRQ_PRIORITIES[exception - FIRST_IRQ] == 0;
}

/* The ring and the lists are only whole between two of the calls that change them. */
#define REQUIRE_MASK(call)                                                                         \
    do {                                                                                           \
        if (!IsUninterruptible()) {                                                                \
            OS_Panic(call " was called with interrupts open: put Port_Lock before it");            \
        }                                                                                          \
    } while (0)

#else
#define REQUIRE_MASK(call) ((void)0)
#endif

#endif

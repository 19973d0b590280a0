/* Ways to signal that do not spell out the call with its semaphore, or not in the .c file. */
#ifndef HIDDEN_SIGNALS_H
#define HIDDEN_SIGNALS_H

#include "os.h"

extern int32_t ByHeader;

#define GIVE(semaphore) OS_Signal(&(semaphore))

static inline __attribute__((always_inline)) void GiveByHeader(void)
{
    OS_Signal(&ByHeader);
}

#endif

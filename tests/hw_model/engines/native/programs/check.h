/* These programs check themselves with assert, and set `Done` when they reach their end. Each runs
 * on both engines, so what it expects is what the ARM code does too. */
#ifndef CHECK_H
#define CHECK_H

#include <assert.h>
#include <stdint.h>

#include "CortexM.h"

extern int Done;

enum { PEND_SYSTICK = 1 << 26, PEND_PENDSV = 1 << 28 };

static inline void StartSysTick(uint32_t period_cycles)
{
    enum { ENABLE_WITH_INTERRUPT_ON_SYSTEM_CLOCK = 7 };
    STRELOAD = period_cycles - 1;
    STCURRENT = 0;
    STCTRL = ENABLE_WITH_INTERRUPT_ON_SYSTEM_CLOCK;
}

#endif

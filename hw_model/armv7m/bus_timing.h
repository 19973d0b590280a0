/* The cycles of a load or store that depend on its address, which the pipeline cannot know. Both
 * engines ask here before each access to a register. */
#ifndef HW_MODEL_ARMV7M_BUS_TIMING_H
#define HW_MODEL_ARMV7M_BUS_TIMING_H

#include "hw_model/armv7m/instruction.h"

#define ARM_PRIVATE_BUS_BASE 0xE0000000U /* SysTick, the NVIC and the DWT */

struct arm_bus_delay {
    unsigned lead;  /* cycles from the instruction's start to the access */
    unsigned extra; /* cycles that the instruction takes longer */
};

/* A load from the core's own registers overlaps only with another such load. It reads in its last
 * cycle, which matters since CYCCNT and SysTick count cycles. A store reaches a peripheral as it
 * ends, so one that overlaps with a load still comes a cycle before the next. */
static inline struct arm_bus_delay arm_bus_delay(struct arm_access access, uint32_t address,
                                                 bool stores)
{
    bool is_private = address >= ARM_PRIVATE_BUS_BASE;
    if (!access.is_single || stores == is_private) {
        return (struct arm_bus_delay){0};
    }
    if (stores) {
        return (struct arm_bus_delay){access.cycles, 0};
    }
    return (struct arm_bus_delay){access.cycles - 1U + access.overlaps_previous,
                                  (unsigned)access.overlaps_previous + access.overlaps_next};
}

/* On the LaunchPad a store through the APB holds up the next access to a peripheral. Returns how
 * long one that would happen at `cycle` waits. `free_at` is 0 after a reset. */
static inline unsigned arm_peripheral_wait(uint64_t *free_at, uint64_t cycle, bool stores_to_apb)
{
    enum { APB_STORE_CYCLES = 3 };
    unsigned wait = *free_at > cycle ? (unsigned)(*free_at - cycle) : 0;
    if (stores_to_apb) {
        *free_at = cycle + wait + APB_STORE_CYCLES;
    }
    return wait;
}

/* From the start of a load to when it needs the bus. */
static inline unsigned arm_load_lead(struct arm_access load)
{
    return load.is_single ? load.cycles - 1U : 1;
}

/* The TM4C123's flash keeps up with the core as far as 40 MHz. */
static inline unsigned arm_flash_wait(const struct arm_timing *timing, uint64_t clock_hz)
{
    return timing->is_launchpad && clock_hz > 40000000;
}

#endif

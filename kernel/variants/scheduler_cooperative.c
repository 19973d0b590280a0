/* Cooperative: round robin without a slice. SysTick never counts, so its handler runs only when a
 * thread pends it, and a thread keeps the CPU until it suspends, waits or sleeps. */
#include "ring_order.h"

void Scheduler_Start(uint32_t slice_cycles)
{
    (void)slice_cycles;
}

void Scheduler(void)
{
    REQUIRE_MASK("Scheduler");
    RunNextInRing();
}

bool Scheduler_Prefers(const struct os_thread *thread, const struct os_thread *other)
{
    (void)thread;
    (void)other;
    return false;
}

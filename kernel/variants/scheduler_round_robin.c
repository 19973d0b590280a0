/* Round robin: threads take turns in ring order, and SysTick ends a turn after one slice. */
#include "ring_order.h"

void Scheduler_Start(uint32_t slice_cycles)
{
    Kernel_StartSlices(slice_cycles);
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

/* Sleep by wake time. Sleepers leave the ring for a list sorted by it, so a tick looks only at the
 * first of them. The price is a search when a thread falls asleep. */
#include "../kernel.h"

static struct os_thread *Sleepers;

/* Times wrap, so they are never compared with each other, only their distances from now. */
void Kernel_Sleep(uint32_t ms)
{
    REQUIRE_MASK("Kernel_Sleep");
    uint32_t now_ms = OS_MsTime();
    struct os_thread **place = &Sleepers;
    while (*place && (*place)->wake_ms - now_ms <= ms) {
        place = &(*place)->link;
    }
    RunPt->sleep = ms;
    RunPt->wake_ms = now_ms + ms;
    RunPt->link = *place;
    *place = RunPt;
    Kernel_Park(&Sleepers);
}

void Kernel_WakeSleepers(uint32_t now_ms)
{
    REQUIRE_MASK("Kernel_WakeSleepers");
    while (Sleepers && Sleepers->wake_ms == now_ms) {
        struct os_thread *thread = Sleepers;
        Sleepers = thread->link;
        thread->sleep = 0;
        Kernel_Unpark(thread);
    }
}

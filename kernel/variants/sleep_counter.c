/* Sleep by a counter in each control block. It is the simplest way, but every tick visits every
 * thread in the ring, and every switch has to skip the sleepers. */
#include "../kernel.h"

void Kernel_Sleep(uint32_t ms)
{
    REQUIRE_MASK("Kernel_Sleep");
    RunPt->sleep = ms;
    Kernel_Block(&RunPt->sleep);
}

void Kernel_WakeSleepers(uint32_t now_ms)
{
    REQUIRE_MASK("Kernel_WakeSleepers");
    (void)now_ms;
    struct os_thread *thread = Kernel_Ring;
    while (thread) {
        thread = thread->next;
        if (thread->sleep != 0 && --thread->sleep == 0) {
            Kernel_Wake(thread);
        }
        if (thread == Kernel_Ring) {
            break;
        }
    }
}

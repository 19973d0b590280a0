/* Priority: the highest ready thread runs, and equals take turns.
 *
 * The chosen thread moves to the back of the line. Merely searching on from the last one to run
 * would not do: after each visit of a higher thread, the same equal would always come first. */
#include "../kernel.h"

void Scheduler_Start(uint32_t slice_cycles)
{
    Kernel_StartSlices(slice_cycles);
}

/* It goes from the back of the line to the front, so of equals it ends on the first. */
static struct os_thread *HighestReady(struct os_thread *last)
{
    struct os_thread *best = NULL;
    uint32_t highest = UINT32_MAX;
    struct os_thread *thread = last;
    do {
        if (thread->priority <= highest && !thread->blocked) {
            highest = thread->priority;
            best = thread;
        }
        thread = thread->previous;
    } while (thread != last);
    return best;
}

void Scheduler(void)
{
    REQUIRE_MASK("Scheduler");
    struct os_thread *last = Kernel_Ring;
    struct os_thread *best = last ? HighestReady(last) : NULL;
    if (!best) {
        RunPt = &Kernel_Idle;
        return;
    }
    RunPt = best;
    if (best == last->next || best == last) {
        Kernel_Ring = best; /* turning the ring is enough */
    } else {
        Kernel_LeaveRing(best);
        Kernel_JoinRing(best);
    }
}

bool Scheduler_Prefers(const struct os_thread *thread, const struct os_thread *other)
{
    return thread->priority < other->priority;
}

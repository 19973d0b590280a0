/* Earliest deadline first: of the periodic threads that have a job, the one whose deadline is
 * nearest runs. Other threads take turns in the time that is left. Priorities play no part. */
#include "ring_order.h"

void Scheduler_Start(uint32_t slice_cycles)
{
    Kernel_StartSlices(slice_cycles);
}

/* The thread that must run for a job to get on: its own, or the owner of the mutex that it waits
 * for, who so inherits its deadline. In a deadlock the chain is a circle, hence the count. */
static struct os_thread *WorkerFor(const struct os_period *period)
{
    struct os_thread *thread = PERIODIC_THREAD(period);
    for (uint32_t hops = Kernel_ThreadsUsed; thread && thread->awaited && hops > 0; hops--) {
        thread = thread->awaited->owner;
    }
    return thread;
}

static uint64_t Deadline(const struct os_period *period)
{
    return period->release + period->deadline_cycles;
}

void Scheduler(void)
{
    REQUIRE_MASK("Scheduler");
    struct os_thread *best = NULL;
    uint64_t earliest = UINT64_MAX;
    for (const struct os_period *period = Kernel_Periods; period; period = period->next) {
        struct os_thread *thread = WorkerFor(period);
        if (thread && !thread->blocked && Deadline(period) < earliest) {
            earliest = Deadline(period);
            best = thread;
        }
    }
    if (best) {
        RunPt = best;
    } else {
        RunNextInRing();
    }
}

static uint64_t DeadlineOf(const struct os_thread *thread)
{
    uint64_t earliest = UINT64_MAX;
    for (const struct os_period *period = Kernel_Periods; period; period = period->next) {
        bool counts = PERIODIC_THREAD(period) == thread || WorkerFor(period) == thread;
        if (counts && Deadline(period) < earliest) {
            earliest = Deadline(period);
        }
    }
    return earliest;
}

bool Scheduler_Prefers(const struct os_thread *thread, const struct os_thread *other)
{
    return DeadlineOf(thread) < DeadlineOf(other);
}

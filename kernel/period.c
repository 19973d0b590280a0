/* Releases the jobs of periodic threads. The millisecond tick is too coarse for that, so one alarm
 * is kept set to the next release. Time is 64 bits of cycles, which never wrap. */
#include "kernel.h"

struct os_period *Kernel_Periods;

/* Runs in the alarm's handler, at priority 0, or with interrupts masked. */
static void ReleaseJobs(void)
{
    uint64_t next;
    do {
        uint64_t now = BSP_Alarm_Now();
        next = UINT64_MAX;
        for (struct os_period *period = Kernel_Periods; period; period = period->next) {
            if (period->thread->blocked != period) {
                continue; /* it is still busy with a job */
            }
            if (period->release <= now) {
                Kernel_Wake(period->thread);
            } else if (period->release < next) {
                next = period->release;
            }
        }
    } while (!BSP_Alarm_Set(next));
}

void Kernel_StartPeriods(void)
{
    BSP_Alarm_Start(ReleaseJobs);
    ReleaseJobs();
}

void OS_AddPeriodicThread(void (*task)(void), uint32_t stack_bytes, uint32_t priority,
                          struct os_period *period)
{
    if (Kernel_Launched || period->thread || period->period_cycles == 0) {
        OS_Panic("OS_AddPeriodicThread needs an unused period above 0, before OS_Launch");
    }
    OS_AddThread(task, stack_bytes, priority);
    period->task = task;
    period->thread = &OS_Threads[Kernel_ThreadsUsed - 1];
    period->thread->blocked = period;

    struct os_period **end = &Kernel_Periods;
    while (*end) {
        end = &(*end)->next;
    }
    *end = period;
}

void OS_WaitForPeriod(void)
{
    REQUIRE_THREAD("OS_WaitForPeriod");
    struct os_period *period = Kernel_Periods;
    while (period && PERIODIC_THREAD(period) != RunPt) {
        period = period->next;
    }
    if (!period) {
        OS_Panic("OS_WaitForPeriod needs a thread that OS_AddPeriodicThread added");
    }
    uint32_t mask = Port_Lock();
    period->release += period->period_cycles;
    period->thread->blocked = period;
    ReleaseJobs();
    Kernel_Block(period->thread->blocked); /* null if the next job is overdue: it only suspends */
    Port_Unlock(mask);
}

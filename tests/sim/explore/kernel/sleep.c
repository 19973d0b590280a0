/* Two threads sleep, and neither wakes early. Each adds an event thread first. */
#include "harness.h"

static volatile bool HasRun[2];

static void FirstEvent(void)
{
    HasRun[0] = true;
}

static void SecondEvent(void)
{
    HasRun[1] = true;
}

static void SleepFor(uint32_t ms)
{
    uint32_t before = OS_MsTime();
    OS_Sleep(ms);
    assert(OS_MsTime() - before >= ms);
    Finish();
}

static void Long(void)
{
    OS_AddPeriodicEventThread(FirstEvent, 1);
    SleepFor(2);
}

static void Short(void)
{
    OS_AddPeriodicEventThread(SecondEvent, 1);
    SleepFor(1);
}

static void Check(void)
{
    assert(HasRun[0] && HasRun[1]);
}

const struct system System = {{Long, Short}, .check = Check, .slice_cycles = 80000};

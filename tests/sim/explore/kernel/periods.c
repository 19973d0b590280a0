/* Two periodic threads whose releases fall into each other's jobs. None may be lost or early. */
#include "harness.h"
#include "os_board.h"

#define JOBS 2U

static struct os_period Periods[2] = {OS_PERIOD_INIT(4000, 4000, 0),
                                      OS_PERIOD_INIT(5000, 5000, 500)};

static void DoJobs(const struct os_period *period)
{
    for (uint32_t job = 0; job < JOBS; job++) {
        OS_WaitForPeriod();
        long mask = StartCritical();
        assert(BSP_Alarm_Now() >= period->release);
        EndCritical(mask);
    }
    Finish();
}

static void First(void)
{
    DoJobs(&Periods[0]);
}

static void Second(void)
{
    DoJobs(&Periods[1]);
}

static void Prepare(void)
{
    OS_AddPeriodicThread(First, 512, 0, &Periods[0]);
    OS_AddPeriodicThread(Second, 512, 1, &Periods[1]);
}

const struct system System = {.prepare = Prepare, .later_tasks = 2, .slice_cycles = 80000};

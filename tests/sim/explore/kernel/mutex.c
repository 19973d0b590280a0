/* Two threads contend for a mutex, and the handler wakes a higher one that wants it too. */
#include "harness.h"

static struct os_mutex Mutex;
static int32_t Go;

static void Contender(void)
{
    OS_Mutex_Acquire(&Mutex);
    BeAlone();
    int status = OS_Mutex_Release(&Mutex);
    assert(status == 0);
    Finish();
}

static void Latecomer(void)
{
    OS_Wait(&Go);
    Contender();
}

static void Wake(void)
{
    OS_Signal(&Go);
}

static void Check(void)
{
    assert(!Mutex.owner && !Mutex.waiters && Mutex.depth == 0);
}

const struct system System = {{Latecomer, Contender, Contender}, {0, 1, 1}, Wake, .check = Check};

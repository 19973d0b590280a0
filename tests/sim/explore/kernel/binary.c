/* Two threads contend for a binary semaphore, and a thread and the handler both raise another. */
#include "harness.h"

static int32_t Lock = 1, Flag;

static void Raise(void)
{
    OS_bSignal(&Flag);
}

static void Contender(void)
{
    OS_bWait(&Lock);
    BeAlone();
    OS_bSignal(&Lock);
    Raise();
    Finish();
}

static void Check(void)
{
    assert(Lock == 1 && Flag == 1);
}

const struct system System = {{Contender, Contender}, .event = Raise, .check = Check};

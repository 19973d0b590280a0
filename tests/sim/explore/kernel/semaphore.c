/* Two threads contend for a lock. Then each takes a unit, of which one comes from a thread and one
 * from the handler. */
#include "harness.h"

static int32_t Lock = 1, Units;

static void Contend(void)
{
    OS_Wait(&Lock);
    BeAlone();
    OS_Signal(&Lock);
}

static void Give(void)
{
    OS_Signal(&Units);
}

static void Taker(void)
{
    Contend();
    OS_Wait(&Units);
    Finish();
}

static void Giver(void)
{
    Contend();
    Give();
    OS_Wait(&Units);
    Finish();
}

static void Check(void)
{
    assert(Lock == 1 && Units == 0);
}

const struct system System = {{Taker, Giver}, .event = Give, .check = Check};

/* Two producers and two consumers pass an item each through a FIFO whose both sides wait. */
#include "harness.h"

#ifdef MASKED
#define Put OS_MaskedFifo_Put
#define Get OS_MaskedFifo_Get
#else
#define Put OS_ThreeSemaphoreFifo_Put
#define Get OS_ThreeSemaphoreFifo_Get
#endif

static struct os_fifo Fifo = OS_FIFO_INIT(2);
static uint32_t Got[2];

static void First(void)
{
    Put(&Fifo, 1);
    OS_Suspend();
    Got[0] = Get(&Fifo);
    Finish();
}

static void Second(void)
{
    Put(&Fifo, 2);
    OS_Suspend();
    Got[1] = Get(&Fifo);
    Finish();
}

static void Check(void)
{
    assert(Got[0] * Got[1] == 2 && Fifo.puts == 2 && Fifo.gets == 2);
}

const struct system System = {{First, Second}, .check = Check};

/* Two consumers share a two-semaphore FIFO, and one has a one-semaphore FIFO of one slot to itself.
 * The handler puts into both; the small one may still be full. */
#include "harness.h"

static struct os_fifo Shared = OS_FIFO_INIT(2), Small = OS_FIFO_INIT(1);
static uint32_t Got[2];

static void Produce(void)
{
    OS_TwoSemaphoreFifo_Put(&Shared, 1);
    OS_TwoSemaphoreFifo_Put(&Shared, 2);
    OS_OneSemaphoreFifo_Put(&Small, 4);
}

static void First(void)
{
    long mask = StartCritical();
    uint32_t due = Small.puts == 0 ? 3 : 4;
    OS_OneSemaphoreFifo_Put(&Small, 3);
    EndCritical(mask);
    uint32_t item = OS_OneSemaphoreFifo_Get(&Small);
    assert(item == due);
    Got[0] = OS_TwoSemaphoreFifo_Get(&Shared);
    Finish();
}

static void Second(void)
{
    Got[1] = OS_TwoSemaphoreFifo_Get(&Shared);
    Finish();
}

static void Check(void)
{
    assert(Got[0] * Got[1] == 2 && Small.puts + Small.lost == 2);
}

const struct system System = {{First, Second}, .event = Produce, .check = Check};

/* Two threads wait for what a third announces. Meanwhile the handler notifies too, and wakes a
 * fourth by a semaphore, so the ring changes under the scheduler's feet. */
#include "harness.h"

static volatile bool IsReady;
static int32_t Go;

static void Waiter(void)
{
    for (uint32_t code = OS_CheckCode(); !IsReady; code = OS_CheckCode()) {
        OS_WaitForNotify(code);
    }
    Finish();
}

static void Announcer(void)
{
    IsReady = true;
    OS_NotifyAll();
    Finish();
}

static void Bystander(void)
{
    OS_Wait(&Go);
    Finish();
}

static void Disturb(void)
{
    OS_Signal(&Go);
    OS_NotifyAll();
}

const struct system System = {{Bystander, Waiter, Waiter, Announcer}, .event = Disturb};

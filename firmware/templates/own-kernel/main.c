/* A program for your kernel. Once it passes `ticklab check`, look at this one with `ticklab view`.
 */
#include "BSP.h"
#include "Profile.h"
#include "os.h"

uint32_t Sent, Received, Spare[3];

static void Producer(void) /* an event thread */
{
    Profile_Toggle0();
    OS_FIFO_Put(++Sent);
}

static void Consumer(void)
{
    for (;;) {
        Received = OS_FIFO_Get();
        Profile_Toggle1();
    }
}

static void Fast(void)
{
    for (;;) {
        OS_Sleep(20);
        Profile_Toggle2();
    }
}

static void Slow(void)
{
    for (;;) {
        OS_Sleep(50);
        Profile_Toggle3();
    }
}

static void Count(unsigned which)
{
    for (;;) {
        Spare[which]++;
    }
}

static void Count0(void)
{
    Count(0);
}

static void Count1(void)
{
    Count(1);
}

static void Count2(void)
{
    Count(2);
}

int main(void)
{
    OS_Init();
    Profile_Init();
    OS_FIFO_Init();
    OS_AddThreads(Consumer, Fast, Slow, Count0, Count1, Count2);
    OS_AddPeriodicEventThread(Producer, 10);
    OS_Launch(BSP_Clock_GetFreq() / 1000);
    return 0; /* never reached */
}

/* One thread produces an item every 10 ms, and another waits for each. */
#include <stdint.h>

#include "Profile.h"
#include "os.h"

#define STACK_BYTES  512
#define PRIORITY     1
#define SLICE_CYCLES 80000 /* 1 ms at 80 MHz */

int32_t Items; /* a semaphore */
uint32_t Produced, Consumed;

static void Producer(void)
{
    for (;;) {
        OS_Sleep(10);
        Produced++;
        Profile_Toggle0();
        OS_Signal(&Items);
    }
}

static void Consumer(void)
{
    for (;;) {
        OS_Wait(&Items);
        Consumed++;
        Profile_Toggle1();
    }
}

int main(void)
{
    OS_Init();
    Profile_Init();
    OS_InitSemaphore(&Items, 0);
    OS_AddThread(Producer, STACK_BYTES, PRIORITY);
    OS_AddThread(Consumer, STACK_BYTES, PRIORITY);
    OS_Launch(SLICE_CYCLES);
}

/* With SLEEPONEXIT, handlers return to sleep until one of them clears the bit. */
#include "check.h"

#define SYSCTRL (*(volatile uint32_t *)0xE000ED10)
enum { SLEEP_ON_EXIT = 2 };

int Done;
static volatile int Ticks;

void SysTick_Handler(void)
{
    if (++Ticks == 5) {
        SYSCTRL = 0;
    }
}

int main(void)
{
    SYSCTRL = SLEEP_ON_EXIT;
    StartSysTick(1000);
    WaitForInterrupt();
    assert(Ticks == 5);
    Done = 1;
}

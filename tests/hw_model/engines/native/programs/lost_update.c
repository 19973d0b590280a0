/* An interrupt can fall between the load and the store of an increment. */
#include "check.h"

enum { INCREMENTS = 5000 };
int Done;
static volatile uint32_t Shared, Ticks;

void SysTick_Handler(void)
{
    Shared++;
    Ticks++;
}

int main(void)
{
    StartSysTick(101);
    for (int i = 0; i < INCREMENTS; i++) {
        Shared++;
    }
    DisableInterrupts();
    assert(Shared >= INCREMENTS && Shared < INCREMENTS + Ticks);
    STCTRL = 0;
    EnableInterrupts();
    Done = 1;
}

/* Loops with nothing in them take time, and interrupts come. */
#include "check.h"

int Done;
static int Ticks;

void SysTick_Handler(void)
{
    Ticks++;
    Done = Ticks >= 5;
}

int main(void)
{
    StartSysTick(1000);
    while (!Ticks) {
    }
    while (1) {
    }
}

/* Inline assembly that masks, waits and reads the special registers. */
#include "check.h"

int Done;
static volatile uint32_t Ticks, Exception;

void SysTick_Handler(void)
{
    uint32_t number = 0;
    __asm__ volatile("MRS %0, IPSR" : "=r"(number));
    Exception = number;
    Ticks++;
}

static void Pend(void)
{
    INTCTRL = PEND_SYSTICK;
    __asm__ volatile("dsb; isb" ::: "memory");
}

int main(void)
{
    uint32_t value = 0;
    SYSPRI3 = 0x60000000; /* SysTick at priority 3 */
    __asm__ volatile("msr basepri, %0" ::"r"(0x60));
    __asm__ volatile("msr basepri_max, %0" ::"r"(0x80));
    __asm__ volatile("mrs %0, basepri" : "=r"(value));
    Pend();
    assert(value == 0x60 && Ticks == 0);
    __asm__ volatile("msr basepri, %0\n\tisb" ::"r"(0x80) : "memory");
    assert(Ticks == 1 && Exception == 15);

    __asm__ volatile("cpsid i; mrs %0, primask; cpsie i" : "=r"(value));
    Pend();
    assert(value == 1 && Ticks == 2);

    StartSysTick(5000);
    __asm__ volatile("wfi\n\tnop" ::: "memory");
    assert(Ticks == 3);
    Done = 1;
}

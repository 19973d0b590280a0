/* For a project whose system file lies in a pack of Keil's: the chip stays as reset leaves it. */
#include "system_TM4C123.h"

uint32_t SystemCoreClock = 16000000;

void SystemInit(void)
{
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88 |= 0xFU << 20; /* CPACR: the FPU is on */
#endif
}

void SystemCoreClockUpdate(void)
{
}

/* By the time of Look(), S2 holds 1.5, SysTick has wrapped and UART0 has bytes waiting. It then
 * prints what reading them gives, which a debugger's reads must not have changed. */
#include <stdint.h>
#include <stdio.h>

#include "CortexM.h"
#include "UART0.h"

volatile int Extra;

__attribute__((noinline)) void Look(void)
{
    int has_wrapped = STCTRL >> 16 & 1;
    char first = UART0_InChar();
    char second = UART0_InChar();
    printf("%c%c %d %d\n", first, second, has_wrapped, Extra);
}

int main(void)
{
    UART0_Init();
    STRELOAD = 999;
    STCURRENT = 0;
    STCTRL = 5;
    *(volatile uint32_t *)0xE000ED88 |= 0xF << 20; /* CPACR: the FPU on */
    __asm__ volatile(".inst.w 0xEEB71A08");        /* vmov.f32 s2, #1.5 */
    for (volatile int i = 0; i < 2000; i++) {
    }
    Look();
}

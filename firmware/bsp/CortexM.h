/* The Cortex-M4's own registers and instructions, under the course's names. */
#ifndef CORTEXM_H
#define CORTEXM_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define STCTRL     (*((volatile uint32_t *)0xE000E010))
#define STRELOAD   (*((volatile uint32_t *)0xE000E014))
#define STCURRENT  (*((volatile uint32_t *)0xE000E018))
#define INTCTRL    (*((volatile uint32_t *)0xE000ED04))
#define SYSPRI1    (*((volatile uint32_t *)0xE000ED18))
#define SYSPRI2    (*((volatile uint32_t *)0xE000ED1C))
#define SYSPRI3    (*((volatile uint32_t *)0xE000ED20))
#define SYSHNDCTRL (*((volatile uint32_t *)0xE000ED24))
#define FAULTSTAT  (*((volatile uint32_t *)0xE000ED28))
#define HFAULTSTAT (*((volatile uint32_t *)0xE000ED2C))
#define MMADDR     (*((volatile uint32_t *)0xE000ED34))
#define FAULTADDR  (*((volatile uint32_t *)0xE000ED38))

void DisableInterrupts(void);
void EnableInterrupts(void);

/* Masks interrupts, and returns the earlier mask for EndCritical. Such sections nest. */
long StartCritical(void);
void EndCritical(long mask);

/* Sleeps until an interrupt is due, even a masked one. */
void WaitForInterrupt(void);

/* The same as BSP_Delay1ms. */
void Clock_Delay1ms(uint32_t ms);

#ifdef __cplusplus
}
#endif

#endif

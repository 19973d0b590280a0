/* What a CMSIS header for the chip has beside its registers. */
#ifndef CMSIS_CORE_H
#define CMSIS_CORE_H

#include "core_cm4.h"
#include "system_TM4C123.h"

typedef enum {
    SVCall_IRQn = -5,
    PendSV_IRQn = -2,
    SysTick_IRQn,
    GPIOA_IRQn,
    GPIOB_IRQn,
    GPIOC_IRQn,
    GPIOD_IRQn,
    GPIOE_IRQn,
    UART0_IRQn,
    UART1_IRQn,
    ADC0SS0_IRQn = 14,
    ADC0SS1_IRQn,
    ADC0SS2_IRQn,
    ADC0SS3_IRQn,
    TIMER0A_IRQn = 19,
    TIMER0B_IRQn,
    TIMER1A_IRQn,
    TIMER1B_IRQn,
    TIMER2A_IRQn,
    TIMER2B_IRQn,
    GPIOF_IRQn = 30,
    TIMER3A_IRQn = 35,
    TIMER3B_IRQn,
    TIMER4A_IRQn = 70,
    TIMER4B_IRQn,
    TIMER5A_IRQn = 92,
    TIMER5B_IRQn,
    WTIMER0A_IRQn,
    WTIMER0B_IRQn,
    WTIMER1A_IRQn,
    WTIMER1B_IRQn,
    WTIMER2A_IRQn,
    WTIMER2B_IRQn,
    WTIMER3A_IRQn,
    WTIMER3B_IRQn,
    WTIMER4A_IRQn,
    WTIMER4B_IRQn,
    WTIMER5A_IRQn,
    WTIMER5B_IRQn,
} IRQn_Type;

#endif

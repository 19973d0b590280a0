/* Board support for the EK-TM4C123GXL LaunchPad, under the course's names where it has them.
 * Interrupt priorities run from 0, the most urgent, to 6; 7 is left to the thread switch. No call
 * changes the interrupt mask. Set the clock first: the others take their timing from it. */
#ifndef BSP_H
#define BSP_H

#include <stdint.h>

#include "boosterpack/boosterpack.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Clock and time ---- */

/* Runs the system at 80 MHz from the crystal and the PLL. It starts at 16 MHz. */
void BSP_Clock_InitFastest(void);

/* The system clock in Hz, whoever set it. */
uint32_t BSP_Clock_GetFreq(void);

/* Microseconds since BSP_Time_Init, on Wide Timer 5B. They wrap after 71 minutes. */
void BSP_Time_Init(void);
uint32_t BSP_Time_Get(void);

/* Spends this much of the caller's CPU time, so preemption stretches it. */
void BSP_Delay1ms(uint32_t ms);

/* ---- Periodic tasks ----
 * Three tasks, run by the handlers of Wide Timers 5A, 4A and 3A. The period is clock / hz cycles,
 * rounded down. A frequency of 0 or above 10 kHz is ignored, and a priority above 6 becomes 6. */

void BSP_PeriodicTask_Init(void (*task)(void), uint32_t hz, uint8_t priority);
void BSP_PeriodicTask_InitB(void (*task)(void), uint32_t hz, uint8_t priority);
void BSP_PeriodicTask_InitC(void (*task)(void), uint32_t hz, uint8_t priority);
void BSP_PeriodicTask_Stop(void);
void BSP_PeriodicTask_StopB(void);
void BSP_PeriodicTask_StopC(void);

/* Lets the first task go on after BSP_PeriodicTask_Stop. */
void BSP_PeriodicTask_Restart(void);

/* ---- Timers, for any period ----
 * The program supplies the handler, such as TIMER0A_Handler, which acknowledges first of all. */

enum bsp_timer {
    BSP_TIMER0,
    BSP_TIMER1,
    BSP_TIMER2,
    BSP_TIMER3,
    BSP_TIMER4,
    BSP_TIMER5,
    BSP_WIDE_TIMER0, /* triggers the ADC for BSP_ADC_Collect */
    BSP_WIDE_TIMER1, /* ends the fixed scheduler's slots */
    BSP_WIDE_TIMER2, /* the kernel's tick */
    BSP_WIDE_TIMER3, /* the periodic tasks */
    BSP_WIDE_TIMER4,
    BSP_WIDE_TIMER5,
};

void BSP_Timer_Start(enum bsp_timer timer, uint32_t period_cycles, uint8_t priority);
void BSP_Timer_Acknowledge(enum bsp_timer timer);
void BSP_Timer_Stop(enum bsp_timer timer);

/* ---- The LaunchPad's LED and switches ---- */

enum { BSP_LED_RED = 0x02, BSP_LED_BLUE = 0x04, BSP_LED_GREEN = 0x08 }; /* PF1, PF2, PF3 */
enum { BSP_SW1 = 0x10, BSP_SW2 = 0x01 };                                /* PF4, PF0 */

/* Each takes any of the colours, ORed, and leaves the others alone. */
void BSP_LED_Init(void);
void BSP_LED_On(uint32_t colours);
void BSP_LED_Off(uint32_t colours);
void BSP_LED_Toggle(uint32_t colours);

/* Input gives the switches that are pressed, ORed. It does not debounce. */
void BSP_Switch_Init(void);
uint32_t BSP_Switch_Input(void);

/* ---- Edge interrupts ----
 * `port` is 'A' to 'F', but PC0 to PC3 are the debugger's. The program supplies the handler, such
 * as GPIOPortF_Handler. */

enum bsp_edge { BSP_EDGE_FALLING, BSP_EDGE_RISING, BSP_EDGE_BOTH };

/* Makes the pin an input that interrupts. It gets a pull-up if it is one of the LaunchPad's
 * switches or if falling edges count. All pins of a port share one priority. */
void BSP_Edge_Init(char port, uint32_t bit, enum bsp_edge edge, uint8_t priority);

/* Clears the pin's flag, and returns nonzero if it was set. */
uint32_t BSP_Edge_Acknowledge(char port, uint32_t bit);

/* ---- ADC0, sequencer 3: 12 bits of channel 0 to 11 ----
 * It needs the PLL. Channels 0 to 3 are on the same pins as profile pins 2, 1, 0 and 4. It cannot
 * be used with the microphone, which has the same sequencer, nor Collect with BSP_RGB_Init's timer.
 */

/* Converts on request, and polls for the result. One caller at a time. */
void BSP_ADC_Init(uint32_t channel);
uint32_t BSP_ADC_Input(void);

/* Converts `hz` times a second on a timer's trigger, so that sampling has no jitter, and calls
 * `task` with each sample from ADC0Seq3_Handler. */
void BSP_ADC_Collect(uint32_t channel, uint32_t hz, void (*task)(uint32_t sample),
                     uint8_t priority);

/* ---- UART0 by interrupt, at 115200 baud ----
 * The caller waits on a semaphore and not on the hardware, so In and Out are for threads. UART0.h
 * has the polled driver, which printf uses. */

void BSP_Serial_Init(uint8_t priority);
char BSP_Serial_InChar(void);
void BSP_Serial_OutChar(char data);

/* Bytes that were dropped because 64 others were waiting for BSP_Serial_InChar. */
uint32_t BSP_Serial_Lost(void);

#ifdef __cplusplus
}
#endif

#endif

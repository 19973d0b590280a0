/* What the kernel needs from a board. firmware/bsp/ provides it for the LaunchPad. */
#ifndef OS_BOARD_H
#define OS_BOARD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Sleeps until an interrupt is due. */
void WaitForInterrupt(void); /* NOLINT(readability-redundant-declaration): CortexM.h has it too */

/* Raises the system clock as far as it goes. */
void BSP_Clock_InitFastest(void); /* NOLINT(readability-redundant-declaration): so has BSP.h */

/* Masks interrupts, shows `message` to the user, and stops. */
__attribute__((noreturn)) void BSP_Halt(const char *message);

/* Calls `task` every millisecond from a handler of priority 0. */
void BSP_Tick_Start(void (*task)(void));

/* Calls `task` from a handler of priority 0 at the end of each slot; the first starts now. */
void BSP_SlotTimer_Start(void (*task)(void), uint32_t first_us);

/* Sets the length of the slot that will follow the present one without a gap. */
void BSP_SlotTimer_SetNext(uint32_t duration_us);

/* Starts a count of cycles from 0, and has its alarm call `task` from a handler of priority 0. The
 * alarm may also ring early. The two calls below are for that handler, or a masked caller. */
void BSP_Alarm_Start(void (*task)(void));
uint64_t BSP_Alarm_Now(void);

/* Sets the alarm. Returns 0 if that cycle has passed meanwhile, and then it may not ring. */
int BSP_Alarm_Set(uint64_t cycle);

#ifdef __cplusplus
}
#endif

#endif

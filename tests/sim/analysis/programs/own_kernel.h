/* A kernel of the kind that students write, which ticklab knows nothing of. */
#ifndef OWN_KERNEL_H
#define OWN_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

extern bool Spins;              /* semaphores poll, and do not block */
extern bool ForgetsToWake;      /* a signal only counts */
extern uint32_t SwitchPriority; /* of SysTick */

void OS_Init(void);
void OS_Add(void (*task)(void), uint32_t priority);
void OS_Launch(uint32_t slice_cycles);
void OS_Suspend(void);
void OS_Sleep(uint32_t ms);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);

/* Stops the caller for good, by a means that has no name from the course. */
void Retire(void);

#endif

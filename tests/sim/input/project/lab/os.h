/* A kernel of the kind that a student writes for the course's third lab. */
#ifndef OS_H
#define OS_H

#include <stdint.h>

void OS_Init(void);
void OS_AddThreads(void (*first)(void), void (*second)(void), void (*third)(void),
                   void (*fourth)(void));
void OS_AddPeriodicEventThread(void (*thread)(void), uint32_t period_ms);
void OS_Launch(uint32_t slice_cycles);
void OS_Suspend(void);
void OS_Sleep(uint32_t ms);
void OS_InitSemaphore(int32_t *semaphore, int32_t value);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);

#endif

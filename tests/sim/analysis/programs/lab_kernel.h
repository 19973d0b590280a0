#ifndef LAB_KERNEL_H
#define LAB_KERNEL_H

#include <stdint.h>

extern enum fault {
    NO_FAULT,
    COUNTS_IN_SCHEDULER,
    HALF_SPEED,
    SKIPS_FIRST_SLEEPER,
    RELOADS_ONE_TOO_MANY,
    SKIPS_LAST_EVENT,
    UNMASKS,
    EMPTY_LAUNCH,
    NO_TICK_INTERRUPT,
    SKIPS_RUNNING_THREAD,
    KEEPS_THE_CPU,
    SIGNALS_EVERY_SEND,
} Fault;

void OS_Init(void);
int OS_AddThreads(void (*a)(void), uint32_t pa, void (*b)(void), uint32_t pb, void (*c)(void),
                  uint32_t pc);
int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period);
void OS_Launch(uint32_t slice_cycles);
void OS_Suspend(void);
void OS_Sleep(uint32_t ms);
void OS_InitSemaphore(int32_t *semaphore, int32_t value);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);
void OS_MailBox_Send(uint32_t item);
uint32_t OS_MailBox_Recv(void);

#endif

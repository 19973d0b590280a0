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
    SKIPS_A_LINK,
    COPIES_AN_ENTRY,
    EMPTY_SIGNAL,
    SILENT_SEND,
    STARTS_AT_1,
    TRAPS,
    CHOOSES_NO_FIRST,
    KILLS_NOBODY,
    KEEPS_THE_MASK,
    SEND_WAITS,
    PUT_GIVES_1,
    TRIGGERS_LATE,
    STAYS_ARMED,
    SHIFTS_TOO_LITTLE,
} Fault;

void OS_Init(void);
int OS_AddThreads(void (*a)(void), uint32_t pa, void (*b)(void), uint32_t pb, void (*c)(void),
                  uint32_t pc);
int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period);
void OS_Launch(uint32_t slice_cycles);
void OS_Suspend(void);
void OS_Kill(void);
void OS_Sleep(uint32_t ms);
void OS_InitSemaphore(int32_t *semaphore, int32_t value);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);
void OS_MailBox_Send(uint32_t item);
uint32_t OS_MailBox_Recv(void);
int OS_FIFO_Put(uint32_t item);
void OS_PeriodTrigger0_Init(int32_t *semaphore, uint32_t period);
void OS_EdgeTrigger_Init(int32_t *semaphore, uint8_t priority);

#define AT(address) (*(volatile uint32_t *)(address))
#define PORT_D_IRQ  (1U << 3)

#endif

/* The calls of a small kernel, as in Lab 3 of the course. `ticklab check` tests each promise here.
 */
#ifndef OS_H
#define OS_H

#include <stdint.h>

/* Masks interrupts until OS_Launch, and sets the clock to 80 MHz. */
void OS_Init(void);

/* Adds six threads, which never return, and returns 1. */
int OS_AddThreads(void (*thread0)(void), void (*thread1)(void), void (*thread2)(void),
                  void (*thread3)(void), void (*thread4)(void), void (*thread5)(void));

/* Has a handler call `task` every `period_ms`. Returns 1, or 0 if there is no room for it. */
int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period_ms);

/* Starts the threads, which take turns of `slice_cycles`. It does not return. */
void OS_Launch(uint32_t slice_cycles);

/* Ends the caller's turn. */
void OS_Suspend(void);

/* The caller does not run for `ms`, to within one. 0 only suspends. */
void OS_Sleep(uint32_t ms);

/* Counting semaphores. A thread that has to wait takes no CPU time. Handlers may signal. */
void OS_InitSemaphore(int32_t *semaphore, int32_t value);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);

/* One FIFO, from a handler to a thread. Put never waits: it returns 0, or -1 if the FIFO is full.
 * Get waits for an item. Init empties it. */
void OS_FIFO_Init(void);
int OS_FIFO_Put(uint32_t data);
uint32_t OS_FIFO_Get(void);

#endif

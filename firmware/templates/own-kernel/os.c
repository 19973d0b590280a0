/* Your kernel. Write it from the top down, and run `ticklab check` on this folder after each step.
 * CortexM.h has the core's registers, StartCritical and EndCritical, and BSP.h the board's timers.
 */
#include "os.h"

#include "BSP.h"
#include "CortexM.h"

#define THREADS     6
#define STACK_WORDS 128

/* A thread control block. */
struct tcb {
    int32_t *sp;      /* osasm.s needs it to come first */
    struct tcb *next; /* all threads form a ring */
};

struct tcb Tcbs[THREADS];
struct tcb *RunPt; /* the running thread */
_Alignas(8) int32_t Stacks[THREADS][STACK_WORDS];

void StartOS(void); /* in osasm.s */

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
}

/* Step 1. Link the control blocks into a ring, and point RunPt at the first. Make each stack look
 * as if its thread had been switched out. From the top down that is xPSR, with bit 24 set; PC,
 * which is the thread's function; LR, R12 and R3 to R0; and R11 to R4, at which `sp` points. */
int OS_AddThreads(void (*thread0)(void), void (*thread1)(void), void (*thread2)(void),
                  void (*thread3)(void), void (*thread4)(void), void (*thread5)(void))
{
    (void)thread0, (void)thread1, (void)thread2, (void)thread3, (void)thread4, (void)thread5;
    return 1;
}

/* Step 2. Give SysTick the lowest priority, 7, in the top three bits of SYSPRI3. Have it interrupt
 * every `slice_cycles`, with STRELOAD, STCURRENT and STCTRL. Then call StartOS, and write that too.
 */
void OS_Launch(uint32_t slice_cycles)
{
    (void)slice_cycles;
}

/* Step 3. Move RunPt on to the next thread, and write SysTick_Handler, which calls this. Later,
 * pass over the threads that wait or sleep. */
void Scheduler(void)
{
}

/* Step 4. Restart the slice, and make SysTick pending with bit 26 of INTCTRL. */
void OS_Suspend(void)
{
}

/* Step 5. A count below 0 is the number of waiters. A waiter notes the semaphore in its control
 * block and suspends; a signal clears the note of one. Both are critical sections. */
void OS_InitSemaphore(int32_t *semaphore, int32_t value)
{
    (void)semaphore, (void)value;
}

void OS_Wait(int32_t *semaphore)
{
    (void)semaphore;
}

void OS_Signal(int32_t *semaphore)
{
    (void)semaphore;
}

/* Step 6. An array, an index for each end, and a semaphore that counts the items. */
void OS_FIFO_Init(void)
{
}

int OS_FIFO_Put(uint32_t data)
{
    (void)data;
    return 0;
}

uint32_t OS_FIFO_Get(void)
{
    return 0;
}

/* Step 7. Keep a count of milliseconds in each control block. SysTick cannot count them down, since
 * every suspend runs it: have OS_Init start a 1 kHz task with BSP_PeriodicTask_Init. */
void OS_Sleep(uint32_t ms)
{
    (void)ms;
}

/* Step 8. Run these from the same task, each with a count of its own. */
int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period_ms)
{
    (void)task, (void)period_ms;
    return 1;
}

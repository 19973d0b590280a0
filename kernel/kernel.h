/* What the kernel's files share. Programs include os.h; README.md gives a reading order.
 *
 * Threads stand in a ring, which the scheduler searches. A thread that has to wait either stays in
 * it, marked as blocked, or is parked: it leaves the ring for a list of whatever it waits for. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "os.h"
#include "os_board.h"
#include "port.h"
#include "require.h"

#define STCTRL    (*(volatile uint32_t *)0xE000E010)
#define STRELOAD  (*(volatile uint32_t *)0xE000E014)
#define STCURRENT (*(volatile uint32_t *)0xE000E018)
#define INTCTRL   (*(volatile uint32_t *)0xE000ED04)
#define SYSPRI3   (*(volatile uint32_t *)0xE000ED20)

#define INTCTRL_UNPEND_SYSTICK 0x02000000U
#define INTCTRL_PEND_SYSTICK   0x04000000U
#define INTCTRL_PEND_PENDSV    0x10000000U

/* Lets pending interrupts run in the middle of a critical section. */
#define OPEN_MASK_BRIEFLY()                                                                        \
    do {                                                                                           \
        Port_Unlock(0);                                                                            \
        Port_Barrier();                                                                            \
        (void)Port_Lock();                                                                         \
    } while (0)

/* The running thread. Until OS_Launch it is the idle thread, which stands in for main. */
extern struct os_thread *RunPt;

/* The thread whose turn comes last, so its `next` is the first in line. Null if there is none. */
extern struct os_thread *Kernel_Ring;

/* Runs when no other thread can. It is never in the ring. */
extern struct os_thread Kernel_Idle;

extern bool Kernel_Launched;

/* How many of OS_Threads have ever held a thread. */
extern uint32_t Kernel_ThreadsUsed;

/* What OS_SetSchedule was given. */
struct schedule {
    const struct os_slot *first, *last;
    void (*background)(void);
};

extern struct schedule Kernel_Schedule;

/* The periods of all periodic threads, in the order in which they were added. */
extern struct os_period *Kernel_Periods;

/* A period's thread, or null once that has ended and its control block may be another's. */
#define PERIODIC_THREAD(period) ((period)->thread->task == (period)->task ? (period)->thread : NULL)

/* Defined by OS_RESERVE and OS_RESERVE_EVENTS. */
extern struct os_thread OS_Threads[];
extern uint32_t OS_Stacks[];
extern struct os_event_thread OS_Events[];
extern uint32_t OS_IdleStack[];

/* ---- For callers that have masked interrupts, or are handlers of priority 0 ----
 * Those that change the ring or a list check this when the kernel is built with OS_DEBUG. */

/* Adds a thread at the back of the line. */
void Kernel_JoinRing(struct os_thread *thread);
void Kernel_LeaveRing(struct os_thread *thread);

/* Block and Park stop the running thread, and return after Wake or Unpark has let it go on.
 * Blocking for a null reason only ends its turn. */
void Kernel_Block(const void *reason);
void Kernel_Wake(struct os_thread *thread);
void Kernel_Park(const void *reason);
void Kernel_Unpark(struct os_thread *thread);

/* Adds a thread to the end of a list that runs through `link`. */
void Kernel_Append(struct os_thread **list, struct os_thread *thread);

/* Makes the thread look as if it had been switched out just before the start of `task`. */
void Kernel_PrepareStack(struct os_thread *thread, void (*task)(void));

/* Reports a lack of memory: by a panic before OS_Launch, and by returning 0 after it. */
int Kernel_Refuse(const char *message);

void Kernel_StartSlices(uint32_t slice_cycles);
void Kernel_StartTick(void);
void Kernel_StartPeriods(void);

/* ---- For callers that have made sure of a free slot, or of an item ---- */

void Kernel_StoreItem(struct os_fifo *fifo, uint32_t data);
uint32_t Kernel_LoadItem(struct os_fifo *fifo);

/* ---- What each sleep variant provides ---- */

/* Stops the running thread until the `ms`-th tick from now. Interrupts are masked. */
void Kernel_Sleep(uint32_t ms);

/* Called on each tick. */
void Kernel_WakeSleepers(uint32_t now_ms);

/* ---- What each scheduler variant provides ---- */

/* Starts the timer that ends turns, if there is one. */
void Scheduler_Start(uint32_t slice_cycles);

/* Sets RunPt. The port calls it in the middle of each switch, with interrupts masked. */
void Scheduler(void);

/* Whether `thread` should run even though it is the turn of `other`. */
bool Scheduler_Prefers(const struct os_thread *thread, const struct os_thread *other);

#endif

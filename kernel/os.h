/* The kernel, as a program sees it. The build chooses one file from variants/ for the scheduler,
 * one for the semaphores, and so on; the calls below mean the same with all of them.
 *
 * Each call says who may make it: `main` before OS_Launch, a `thread`, or `anyone`, which takes in
 * handlers. One that would block in the wrong place ends in OS_Panic. Every call leaves the
 * interrupt mask as it found it, though one that has to wait opens the mask meanwhile. */
#ifndef OS_H
#define OS_H

#include <stdint.h>

#include "os_fifo.h"
#include "os_labs.h"
#include "os_mailbox.h"
#include "os_mutex.h"
#include "os_period.h"
#include "os_thread.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Starting ---- */

/* Masks interrupts until OS_Launch, and raises the clock to 80 MHz. Main, before all else. */
void OS_Init(void);

/* Starts the threads, and does not return. `slice_cycles` is at most 2^24; the cooperative and
 * fixed schedulers have no slice, and ignore it. Main. */
__attribute__((noreturn)) void OS_Launch(uint32_t slice_cycles);

/* Stops everything, prints `message` and lights the red LED. Anyone. */
__attribute__((noreturn)) void OS_Panic(const char *message);

/* ---- Threads ---- */

/* Adds a thread, and returns 1. Priority 0 is the highest, and only the priority scheduler looks at
 * it. Handlers run on the stack of the thread they interrupt, so leave room for them: the kernel
 * alone can fill OS_MIN_STACK_BYTES. 0 asks for OS_DEFAULT_STACK_BYTES. When OS_RESERVE's memory is
 * used up, this is a panic before OS_Launch and returns 0 after it. Anyone.
 *
 * OS_AddThread(task) and OS_AddThread(task, priority) work too. */
int OS_AddThread(void (*task)(void), uint32_t stack_bytes, uint32_t priority);

#define OS_AddThread(...) OS_FOURTH(__VA_ARGS__, OS_AddThread, OS_ADD_2, OS_ADD_1, )(__VA_ARGS__)

#define OS_FOURTH(a, b, c, fourth, ...) fourth
#define OS_ADD_2(task, priority)        (OS_AddThread)(task, 0, priority)
#define OS_ADD_1(task)                  (OS_AddThread)(task, 0, 0)

/* Ends the calling thread, as returning from its function does. It must hold no mutex. Its stack
 * goes to a later thread that fits in it. Thread. */
__attribute__((noreturn)) void OS_Kill(void);

/* Gives up the CPU. In a handler or with interrupts masked, the switch follows afterwards.
 * Anyone, after OS_Launch. */
void OS_Suspend(void);

/* One row of the fixed scheduler's table: the thread that was added with `task` runs this long. */
struct os_slot {
    void (*task)(void);
    uint32_t duration_us;
};

#define OS_MIN_SLOT_US 10U
#define OS_MAX_SLOT_US 50000000U

/* Gives the fixed scheduler its table, which must last. A thread that suspends, waits or sleeps
 * leaves the rest of its slot to the thread of `background`, which may be null. The other
 * schedulers ignore the table. Main. */
void OS_SetSchedule(const struct os_slot *slots, uint32_t count, void (*background)(void));

/* ---- Semaphores ---- */

/* A semaphore is a plain int32_t, so an initialiser does as well. `value` is 0 or more. Anyone,
 * while nobody waits. */
void OS_InitSemaphore(int32_t *semaphore, int32_t value);

/* Takes one unit, waiting until there is one. Thread. */
void OS_Wait(int32_t *semaphore);

/* Gives one unit. Only a waiter that the scheduler prefers runs at once. Anyone. */
void OS_Signal(int32_t *semaphore);

/* The same, and for the same callers, on a binary semaphore, which never rises above 1. */
void OS_bWait(int32_t *semaphore);
void OS_bSignal(int32_t *semaphore);

/* Returns when a second thread has made this call with the semaphores swapped. Both start at 0.
 * Thread. */
void OS_Rendezvous(int32_t *mine, int32_t *theirs);

/* A counting semaphore made of binary ones. Signalling may have to wait for the guard, so both
 * calls are for threads only. */
struct os_three_binary {
    int32_t value;
    int32_t guard;     /* held while `value` changes */
    int32_t parking;   /* where the one admitted waiter waits */
    int32_t turnstile; /* admits a single waiter at a time */
};

/* clang-format off */
#define OS_THREE_BINARY_INIT(count) {.value = (count), .guard = 1, .turnstile = 1}
/* clang-format on */

void OS_ThreeBinary_Wait(struct os_three_binary *semaphore);
void OS_ThreeBinary_Signal(struct os_three_binary *semaphore);

/* ---- Time ----
 * From OS_Launch on, the kernel ticks once a millisecond, on a timer of its own at interrupt
 * priority 0. A program that has none of the calls below has no tick. */

/* Sleeps until the `ms`-th tick from now. The first may come at once.
 * OS_Sleep(0) only suspends. Thread. */
void OS_Sleep(uint32_t ms);

/* The count of ticks, which wraps after 49 days. Anyone. */
uint32_t OS_MsTime(void);

/* Sets that count, for instance to just before the wrap. Main. */
void OS_SetMsTime(uint32_t ms);

/* Runs `task` in the tick's handler every `period_ms`, so it must be short and never wait. Returns
 * 1, or fails as OS_AddThread does when OS_RESERVE_EVENTS' memory is used up. Anyone. */
int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period_ms);

/* ---- Wait and notify ----
 *
 *     for (uint32_t code = OS_CheckCode(); !condition; code = OS_CheckCode()) {
 *         OS_WaitForNotify(code);
 *     }
 */

/* The count of notifications so far. Read it before testing the condition. Anyone. */
uint32_t OS_CheckCode(void);

/* Waits for the next notification, unless one has come since `check_code` was read. Thread, with
 * interrupts unmasked: it executes SVC, which is a HardFault otherwise. */
void OS_WaitForNotify(uint32_t check_code);

/* Wakes every thread that is in OS_WaitForNotify. It takes no lock, so a thread that is preempted
 * in this call holds up the waiters that it has yet to pass on. Anyone. */
void OS_NotifyAll(void);

#ifdef __cplusplus
}
#endif

#endif

/* What the test programs of `ticklab check` share. They are linked with a student's kernel, and
 * know it only by the course's calls.
 *
 * A test is one of CHECK_PROGRAMS. It calls Check_Init, makes its own set-up calls, and hands its
 * body to Check_Launch. The body runs in one thread. The others do the jobs that it gives them, and
 * between jobs they use up their slices, or pass the CPU on at once while Check_Yielding is set. */
#ifndef CONTRACT_HARNESS_H
#define CONTRACT_HARNESS_H

#include <stdbool.h>
#include <stdint.h>

#include "claim.h"

/* A kernel's stacks have 100 words, which are not for the tests to use up. */
#ifndef __clang__
#pragma GCC optimize("Os")
#endif

/* The calls of all three labs. They are weak, so those that a kernel lacks are null. */
#define KERNEL_CALL __attribute__((weak))
KERNEL_CALL void OS_Init(void);
KERNEL_CALL int OS_AddThreads(void (*first)(void), ...);
KERNEL_CALL int OS_AddThreads3(void (*first)(void), void (*second)(void), void (*third)(void));
KERNEL_CALL int OS_AddPeriodicEventThreads(void (*first)(void), uint32_t first_ms,
                                           void (*second)(void), uint32_t second_ms);
KERNEL_CALL int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period_ms);
KERNEL_CALL void OS_Launch(uint32_t slice_cycles);
KERNEL_CALL void OS_Suspend(void);
KERNEL_CALL void OS_Sleep(uint32_t ms);
KERNEL_CALL void OS_InitSemaphore(int32_t *semaphore, int32_t value);
KERNEL_CALL void OS_Wait(int32_t *semaphore);
KERNEL_CALL void OS_Signal(int32_t *semaphore);
KERNEL_CALL void OS_MailBox_Init(void);
KERNEL_CALL void OS_MailBox_Send(uint32_t data);
KERNEL_CALL uint32_t OS_MailBox_Recv(void);
KERNEL_CALL void OS_FIFO_Init(void);
KERNEL_CALL int OS_FIFO_Put(uint32_t data);
KERNEL_CALL uint32_t OS_FIFO_Get(void);
KERNEL_CALL void OS_PeriodTrigger0_Init(int32_t *semaphore, uint32_t period_ms);
KERNEL_CALL void OS_PeriodTrigger1_Init(int32_t *semaphore, uint32_t period_ms);
KERNEL_CALL void OS_EdgeTrigger_Init(int32_t *semaphore, uint8_t priority);
KERNEL_CALL void OS_EdgeTrigger_Restart(void);

#define REGISTER(address) (*(volatile uint32_t *)(address))

#define CHECK_PROGRAM_PROTOTYPE(name, function) _Noreturn void Check_##function(void);
CHECK_PROGRAMS(CHECK_PROGRAM_PROTOTYPE)

int Check_Main(void);

/* ---- Claims ---- */

extern volatile struct claim Check_Claim;

/* CLAIM("OS_Wait", "OS_Wait did not return for thread %", 3), with up to three numbers. */
#define CLAIM(function, ...) CLAIM_PADDED(function, __VA_ARGS__, 0, 0, 0)
#define CLAIM_PADDED(function, text, a, b, c, ...)                                                 \
    (Check_State(function, text), Check_Numbers((int32_t)(a), (int32_t)(b), (int32_t)(c)))

/* After a claim. EVIDENCE(CLAIM_WORD, &Semaphore, 0) */
#define EVIDENCE(kind, address, value)                                                             \
    Check_Evidence(kind, (uint32_t)(uintptr_t)(address), (uint32_t)(uintptr_t)(value))

/* After a thread's call of the kernel. It leaves the claim as it is if all is well. */
#define REQUIRE_UNMASKED(call)                                                                     \
    Check_RequireUnmasked(#call, #call " returns with interrupts disabled")

void Check_State(const char *function, const char *text);
void Check_Numbers(int32_t a, int32_t b, int32_t c);
void Check_Evidence(enum claim_evidence kind, uint32_t address, uint32_t value);

void Check_Require(bool holds); /* or else the test ends, and the last claim is its result */
void Check_RequireUnmasked(const char *function, const char *text);
void Check_RequireRunning(unsigned me, const char *function); /* by RunPt, after that call */
_Noreturn void Check_Fail(void);
_Noreturn void Check_Pass(void);

/* ---- Starting ---- */

#define MOST_THREADS CHECK_MOST_THREADS

/* The job of thread `me`, which counts from 0 in the order of OS_AddThreads' arguments. */
typedef void check_job(unsigned me);

struct check_thread {
    check_job *job; /* null when it has none, or has finished it */
    uint32_t starts, passes;
    uint32_t control_block, stack_pointer;
};

extern volatile struct check_thread Check_Threads[MOST_THREADS];
extern unsigned Check_Lab, Check_ThreadCount;
extern uint32_t Check_CyclesPerUs;
extern volatile bool Check_Yielding;
extern volatile bool
    Check_Dozing; /* to the kernel the same as computing, and quicker to simulate */

/* Set these between Check_Init and Check_AddThreads, for other values than these. */
extern uint32_t Check_Priorities[MOST_THREADS]; /* 3 */
extern uint32_t Check_SliceUs;                  /* 1000 */

void Check_Init(void);

/* Two event threads that do nothing, with the lab's own periods. Many kernels count on having them.
 */
void Check_AddIdleEvents(void);
void Check_AddThreads(void);
extern void (*const Check_Functions[MOST_THREADS])(void); /* that it adds */
_Noreturn void Check_LaunchAsIs(void);

/* All three of those, with `body` for thread 0. The test has passed when that returns. */
_Noreturn void Check_Launch(check_job *body);

/* The same, but each thread runs `body` in its turn. */
_Noreturn void Check_LaunchEach(check_job *body);

/* The same, but all run it at once, and one of them must end the test. */
_Noreturn void Check_LaunchAll(check_job *body);

/* ---- Running ---- */

uint32_t Check_Cycles(void);             /* since Check_Init; they wrap after 53 s */
uint32_t Check_UsSince(uint32_t cycles); /* since Check_Cycles gave that */
uint32_t Check_NowUs(void);
void Check_WaitUs(uint32_t us);
void Check_Doze(void); /* until an interrupt */
bool Check_IsMasked(void);
void Check_Yield(void);  /* as the end of a slice would, without a call of the kernel */
void Check_Settle(void); /* waits until each ready thread has had two turns */

/* Changes whenever a thread has had time between its jobs. One thread's own count would not do: a
 * slice that ends during the switch to it leaves it no instruction. */
uint32_t Check_Passes(void);

/* The shortest time in which the CPU comes back after Check_Yield. */
uint32_t Check_RoundCycles(void);

static inline uint32_t Check_Block(unsigned thread)
{
    return Check_Threads[thread].control_block;
}

static inline unsigned Check_Next(unsigned thread)
{
    return (thread + 1) % Check_ThreadCount;
}

/* Calls `task` once from an interrupt handler, after so many cycles. A test that tries every delay
 * up to RACE_CYCLES interrupts the call that follows at each of its instructions. */
#define RACE_CYCLES 400U
void Check_InterruptAfter(uint32_t cycles, void (*task)(void));
void Check_AwaitInterrupt(void);

#endif

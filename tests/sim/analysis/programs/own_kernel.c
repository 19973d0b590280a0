/* Priorities, round robin among equals, and no idle thread. */
#include "own_kernel.h"

#include "BSP.h"
#include "CortexM.h"

enum { THREADS = 6, STACK_WORDS = 100 };

struct tcb {
    int32_t *sp;
    int32_t *Blocked;
    uint32_t sleepTime;
    uint32_t pri;
    bool retired;
};

struct tcb tcbs[THREADS];
struct tcb *RunPt = tcbs;
int32_t Stacks[THREADS][STACK_WORDS];
uint32_t ThreadCount;
bool Spins, ForgetsToWake;
uint32_t SwitchPriority = 7;

void StartOS(void);

static void Tick(void)
{
    for (uint32_t i = 0; i < ThreadCount; i++) {
        if (tcbs[i].sleepTime) {
            tcbs[i].sleepTime--;
        }
    }
}

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
    BSP_PeriodicTask_InitC(Tick, 1000, 0);
}

void OS_Add(void (*task)(void), uint32_t priority)
{
    int32_t *top = Stacks[ThreadCount] + STACK_WORDS;
    top[-1] = 0x01000000;
    top[-2] = (int32_t)(intptr_t)task;
    top[-3] = 0x14141414;
    tcbs[ThreadCount++] = (struct tcb){.sp = top - 16, .pri = priority};
}

void OS_Launch(uint32_t slice_cycles)
{
    SYSPRI3 = SwitchPriority << 29;
    STRELOAD = slice_cycles - 1;
    STCURRENT = 0;
    STCTRL = 7;
    StartOS();
}

void Scheduler(void)
{
    struct tcb *best = 0;
    while (!best) {
        volatile struct tcb *thread = RunPt;
        do {
            thread = thread + 1 == tcbs + ThreadCount ? tcbs : thread + 1;
            bool is_ready = !thread->Blocked && !thread->sleepTime && !thread->retired;
            if (is_ready && (!best || thread->pri < best->pri)) {
                best = (struct tcb *)thread;
            }
        } while (thread != RunPt);
    }
    RunPt = best;
}

void OS_Suspend(void)
{
    STCURRENT = 0;
    INTCTRL = 0x04000000;
}

void OS_Sleep(uint32_t ms)
{
    RunPt->sleepTime = ms;
    OS_Suspend();
}

void Retire(void)
{
    RunPt->retired = true;
    OS_Suspend();
}

void OS_Wait(int32_t *semaphore)
{
    DisableInterrupts();
    while (Spins && *semaphore <= 0) {
        EnableInterrupts();
        DisableInterrupts();
    }
    if (--*semaphore < 0) {
        RunPt->Blocked = semaphore;
        OS_Suspend();
    }
    EnableInterrupts();
}

void OS_Signal(int32_t *semaphore)
{
    long mask = StartCritical();
    if (++*semaphore <= 0 && !ForgetsToWake) {
        struct tcb *waiter = tcbs;
        while (waiter->Blocked != semaphore) {
            waiter++;
        }
        waiter->Blocked = 0;
        if (waiter->pri < RunPt->pri) {
            OS_Suspend();
        }
    }
    EndCritical(mask);
}

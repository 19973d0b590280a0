/* Round robin with blocking semaphores and sleep, on 100-word stacks. */
#include "os.h"

#include "BSP.h"
#include "CortexM.h"

#define THREADS     4
#define STACK_WORDS 100

void StartOS(void);

struct tcb {
    int32_t *sp;
    struct tcb *next;
    int32_t *blocked;
    uint32_t sleep;
};

struct tcb tcbs[THREADS];
struct tcb *RunPt;
int32_t Stacks[THREADS][STACK_WORDS];

void (*EventThread)(void);
uint32_t EventPeriod, Milliseconds;

static void Tick(void)
{
    for (int i = 0; i < THREADS; i++) {
        if (tcbs[i].sleep) {
            tcbs[i].sleep--;
        }
    }
    if (EventThread && ++Milliseconds % EventPeriod == 0) {
        EventThread();
    }
}

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
    BSP_PeriodicTask_Init(Tick, 1000, 0);
}

void OS_AddThreads(void (*first)(void), void (*second)(void), void (*third)(void),
                   void (*fourth)(void))
{
    void (*entries[THREADS])(void) = {first, second, third, fourth};
    for (int i = 0; i < THREADS; i++) {
        tcbs[i].next = &tcbs[(i + 1) % THREADS];
        tcbs[i].sp = &Stacks[i][STACK_WORDS - 16];
        Stacks[i][STACK_WORDS - 1] = 0x01000000;
        Stacks[i][STACK_WORDS - 2] = (int32_t)entries[i];
    }
    RunPt = &tcbs[0];
}

void OS_AddPeriodicEventThread(void (*thread)(void), uint32_t period_ms)
{
    EventThread = thread;
    EventPeriod = period_ms;
}

void OS_Launch(uint32_t slice_cycles)
{
    SYSPRI3 |= 0xE0000000;
    STRELOAD = slice_cycles - 1;
    STCURRENT = 0;
    STCTRL = 7;
    StartOS();
}

void Scheduler(void)
{
    do {
        RunPt = RunPt->next;
    } while (RunPt->blocked || RunPt->sleep);
}

void OS_Suspend(void)
{
    STCURRENT = 0;
    INTCTRL = 0x04000000;
}

void OS_Sleep(uint32_t ms)
{
    RunPt->sleep = ms;
    OS_Suspend();
}

void OS_InitSemaphore(int32_t *semaphore, int32_t value)
{
    *semaphore = value;
}

void OS_Wait(int32_t *semaphore)
{
    DisableInterrupts();
    if (--*semaphore < 0) {
        RunPt->blocked = semaphore;
        OS_Suspend();
    }
    EnableInterrupts();
}

void OS_Signal(int32_t *semaphore)
{
    long mask = StartCritical();
    if (++*semaphore <= 0) {
        struct tcb *waiter = RunPt->next;
        while (waiter->blocked != semaphore) {
            waiter = waiter->next;
        }
        waiter->blocked = 0;
    }
    EndCritical(mask);
}

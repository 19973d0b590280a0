/* A correct kernel for Labs 2 to 4, in the course's manner. The tests define LAB, and spoil one
 * line at a time. */
#include <stdint.h>

#include "BSP.h"
#include "CortexM.h"

#ifndef LAB
#define LAB 4
#endif

#define THREADS     (2 * LAB)
#define STACK_WORDS 100
#define EVENTS      2
#define FIFO_SIZE   10

typedef void task(void);

struct tcb {
    int32_t *sp;
    struct tcb *next;
    int32_t *blocked;
    uint32_t sleep, priority;
};

struct tcb Tcbs[THREADS];
struct tcb *RunPt;
int32_t Stacks[THREADS][STACK_WORDS];

static struct event {
    task *run;
    uint32_t period, left;
} Events[EVENTS];
static unsigned EventCount;

void StartOS(void);

static void RunEvents(void)
{
    for (unsigned i = 0; i < EventCount; i++) {
        if (--Events[i].left == 0) {
            Events[i].left = Events[i].period;
            Events[i].run();
        }
    }
}

static int AddEvent(task *run, uint32_t period)
{
    if (EventCount == EVENTS) {
        return 0;
    }
    Events[EventCount].run = run;
    Events[EventCount].left = period;
    Events[EventCount].period = period;
    EventCount++;
    return 1;
}

#if LAB > 2
static void Tick(void)
{
    for (unsigned i = 0; i < THREADS; i++) {
        if (Tcbs[i].sleep > 0) {
            Tcbs[i].sleep -= 1;
        }
    }
    RunEvents();
}
#endif

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
#if LAB > 2
    BSP_PeriodicTask_Init(Tick, 1000, 2);
#endif
}

static void AddThread(unsigned i, unsigned count, task *run, uint32_t priority)
{
    long mask = StartCritical();
    Tcbs[i].next = &Tcbs[(i + 1) % count];
    Tcbs[i].sp = &Stacks[i][STACK_WORDS - 16];
    Tcbs[i].priority = priority;
    Stacks[i][STACK_WORDS - 1] = 0x01000000;
    Stacks[i][STACK_WORDS - 2] = (int32_t)(uintptr_t)run;
    RunPt = &Tcbs[0];
    EndCritical(mask); /* of AddThread */
}

static int AddAll(unsigned count, task *const *runs, const uint32_t *priorities)
{
    for (unsigned i = 0; i < count; i++) {
        AddThread(i, count, runs[i], priorities ? priorities[i] : 0);
    }
    return 1;
}

void OS_Launch(uint32_t slice)
{
    STCTRL = 0;
    STCURRENT = 0;
    SYSPRI3 = (SYSPRI3 & 0x00FFFFFF) | 0xE0000000;
    STRELOAD = slice - 1;
    STCTRL = 7;
    StartOS();
}

void Scheduler(void)
{
#if LAB == 2
    RunEvents();
#endif
    struct tcb *best = 0;
    struct tcb *thread = RunPt;
    do {
        thread = thread->next;
        if (!thread->blocked && !thread->sleep && (!best || thread->priority < best->priority)) {
            best = thread;
        }
    } while (thread != RunPt);
    RunPt = best ? best : RunPt;
}

void OS_InitSemaphore(int32_t *semaphore, int32_t value)
{
    *semaphore = value;
}

#if LAB == 2

int OS_AddThreads(task *a, task *b, task *c, task *d)
{
    return AddAll(4, (task *[]){a, b, c, d}, 0);
}

int OS_AddThreads3(task *a, task *b, task *c)
{
    return AddAll(3, (task *[]){a, b, c}, 0);
}

int OS_AddPeriodicEventThreads(task *a, uint32_t a_period, task *b, uint32_t b_period)
{
    return AddEvent(a, a_period) && AddEvent(b, b_period);
}

void OS_Wait(int32_t *semaphore)
{
    DisableInterrupts(); /* to spin */
    while (*semaphore == 0) {
        EnableInterrupts();
        DisableInterrupts();
    }
    *semaphore = *semaphore - 1;
    EnableInterrupts();
}

void OS_Signal(int32_t *semaphore)
{
    long mask = StartCritical();
    *semaphore = *semaphore + 1;
    EndCritical(mask);
}

static uint32_t Mail;
static int32_t HasMail;

void OS_MailBox_Init(void)
{
    HasMail = 0;
}

void OS_MailBox_Send(uint32_t data)
{
    Mail = data;
    if (!HasMail) {
        OS_Signal(&HasMail);
    }
}

uint32_t OS_MailBox_Recv(void)
{
    OS_Wait(&HasMail);
    return Mail;
}

#else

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

void OS_Wait(int32_t *semaphore)
{
    long waiter_mask = StartCritical();
    *semaphore -= 1;
    if (*semaphore < 0) {
        RunPt->blocked = semaphore;
        OS_Suspend();
    }
    EndCritical(waiter_mask);
}

void OS_Signal(int32_t *semaphore)
{
    long signal_mask = StartCritical();
    *semaphore += 1;
    if (*semaphore <= 0) {
        struct tcb *waiter = RunPt->next;
        while (waiter->blocked != semaphore) {
            waiter = waiter->next;
        }
        waiter->blocked = 0;
    }
    EndCritical(signal_mask);
}

static uint32_t Fifo[FIFO_SIZE], PutI, GetI;
static int32_t Items;

void OS_FIFO_Init(void)
{
    PutI = GetI = 0;
    Items = 0;
}

int OS_FIFO_Put(uint32_t data)
{
    if (Items == FIFO_SIZE) {
        return -1;
    }
    Fifo[PutI] = data;
    PutI = (PutI + 1) % FIFO_SIZE;
    OS_Signal(&Items);
    return 0;
}

uint32_t OS_FIFO_Get(void)
{
    OS_Wait(&Items);
    uint32_t data = Fifo[GetI];
    GetI = (GetI + 1) % FIFO_SIZE;
    return data;
}

#endif
#if LAB == 3

int OS_AddThreads(task *a, task *b, task *c, task *d, task *e, task *f)
{
    return AddAll(6, (task *[]){a, b, c, d, e, f}, 0);
}

int OS_AddPeriodicEventThread(task *run, uint32_t period)
{
    return AddEvent(run, period);
}

#elif LAB == 4

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define RCGCGPIO          REGISTER(0x400FE608)
#define PRGPIO            REGISTER(0x400FEA08)
#define PORTD_IBE         REGISTER(0x40007408)
#define PORTD_IEV         REGISTER(0x4000740C)
#define PORTD_IM          REGISTER(0x40007410)
#define PORTD_ICR         REGISTER(0x4000741C)
#define PORTD_DEN         REGISTER(0x4000751C)
#define NVIC_EN0          REGISTER(0xE000E100)
#define NVIC_PRI0         REGISTER(0xE000E400)
#define BUTTON            0x40U

int OS_AddThreads(task *a, uint32_t pa, task *b, uint32_t pb, task *c, uint32_t pc, task *d,
                  uint32_t pd, task *e, uint32_t pe, task *f, uint32_t pf, task *g, uint32_t pg,
                  task *h, uint32_t ph)
{
    return AddAll(8, (task *[]){a, b, c, d, e, f, g, h},
                  (uint32_t[]){pa, pb, pc, pd, pe, pf, pg, ph});
}

static int32_t *Triggers[2], *Presses;

static void Trigger0(void)
{
    OS_Signal(Triggers[0]);
    OS_Suspend();
}

static void Trigger1(void)
{
    OS_Signal(Triggers[1]);
    OS_Suspend();
}

void OS_PeriodTrigger0_Init(int32_t *semaphore, uint32_t period)
{
    Triggers[0] = semaphore;
    AddEvent(Trigger0, period);
}

void OS_PeriodTrigger1_Init(int32_t *semaphore, uint32_t period)
{
    Triggers[1] = semaphore;
    AddEvent(Trigger1, period);
}

void OS_EdgeTrigger_Restart(void)
{
    PORTD_ICR = BUTTON; /* a bounce has set it */
    PORTD_IM |= BUTTON;
}

void OS_EdgeTrigger_Init(int32_t *semaphore, uint8_t priority)
{
    Presses = semaphore;
    RCGCGPIO |= 8;
    while (!(PRGPIO & 8)) {
    }
    PORTD_DEN |= BUTTON;
    PORTD_IEV &= ~BUTTON;
    NVIC_PRI0 = (NVIC_PRI0 & 0x1FFFFFFF) | (uint32_t)priority << 29;
    NVIC_EN0 = 8;
    OS_EdgeTrigger_Restart();
}

void GPIOPortD_Handler(void)
{
    PORTD_IM &= ~BUTTON;
    PORTD_ICR = BUTTON;
    OS_Signal(Presses);
}

#endif

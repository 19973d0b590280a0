/* A correct kernel for Labs 2 to 4 that shares little with the course's but its calls: states in
 * place of pointers, wake times, waiters in the order of their arrival, an idle thread, and a FIFO
 * of seven with free-running indices. The tests define LAB. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "BSP.h"
#include "CortexM.h"

#ifndef LAB
#define LAB 4
#endif

enum { COUNT = 2 * LAB, WORDS = 128, TIMERS = 4, SLOTS = 7 };
typedef void function(void);

struct thread {
    uint32_t *saved;
    enum { READY, ASLEEP, WAITING } state;
    uint32_t key; /* the wake time, or the ticket of a waiter */
    const int32_t *on;
    uint8_t level;
    _Alignas(8) uint32_t stack[WORDS];
};

static struct thread Pool[COUNT + 1]; /* the last is the idle thread */
struct thread *RunPt;
static unsigned Added, Last;
static uint32_t Now, Tickets;

static struct timer {
    function *call;
    int32_t *semaphore;
    uint32_t period, due;
} Timers[TIMERS];

void StartOS(void);
void OS_Signal(int32_t *semaphore);

void OS_Suspend(void)
{
    INTCTRL = 1U << 26;
}

static void EachMillisecond(void)
{
    Now++;
    for (struct timer *timer = Timers; timer < Timers + TIMERS && timer->period; timer++) {
        if (timer->due == Now) {
            timer->due += timer->period;
            timer->call ? timer->call() : OS_Signal(timer->semaphore);
        }
    }
    if (RunPt == &Pool[COUNT]) {
        OS_Suspend();
    }
}

static int AddTimer(function *call, int32_t *semaphore, uint32_t period)
{
    for (struct timer *timer = Timers; timer < Timers + TIMERS; timer++) {
        if (!timer->period) {
            *timer = (struct timer){call, semaphore, period, Now + period};
            return 1;
        }
    }
    return 0;
}

static void Prepare(struct thread *thread, function *body)
{
    thread->stack[WORDS - 1] = 1U << 24;
    thread->stack[WORDS - 2] = (uint32_t)(uintptr_t)body;
    thread->saved = &thread->stack[WORDS - 16];
}

static void Idle(void)
{
    for (;;) {
        WaitForInterrupt();
    }
}

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
    Prepare(&Pool[COUNT], Idle);
}

int OS_AddThreads(function *first, ...)
{
    va_list rest;
    va_start(rest, first);
    for (Added = 0; Added < COUNT; Added++) {
        Prepare(&Pool[Added], Added == 0 ? first : va_arg(rest, function *));
        Pool[Added].level = LAB == 4 ? (uint8_t)va_arg(rest, uint32_t) : 0;
    }
    va_end(rest);
    return 1;
}

void Scheduler(void)
{
    RunPt = &Pool[COUNT];
    for (unsigned step = 1, from = Last; step <= Added; step++) {
        struct thread *thread = &Pool[(from + step) % Added];
        if (thread->state == ASLEEP && (int32_t)(Now - thread->key) >= 0) {
            thread->state = READY;
        }
        if (thread->state == READY && (RunPt == &Pool[COUNT] || thread->level < RunPt->level)) {
            RunPt = thread;
            Last = (unsigned)(thread - Pool);
        }
    }
}

void OS_Launch(uint32_t slice)
{
    BSP_PeriodicTask_InitB(EachMillisecond, 1000, 3);
    SYSPRI3 |= 7U << 29;
    STRELOAD = slice - 1;
    STCURRENT = 0;
    STCTRL = 7;
    Last = Added - 1;
    Scheduler();
    StartOS();
}

void OS_InitSemaphore(int32_t *semaphore, int32_t value)
{
    *semaphore = value;
}

void OS_Wait(int32_t *semaphore)
{
    long mask = StartCritical();
    if (*semaphore > 0) {
        --*semaphore;
    } else {
        RunPt->state = WAITING;
        RunPt->on = semaphore;
        RunPt->key = Tickets++;
        OS_Suspend();
    }
    EndCritical(mask);
}

void OS_Signal(int32_t *semaphore)
{
    long mask = StartCritical();
    struct thread *first = NULL;
    for (struct thread *thread = Pool; thread < Pool + Added; thread++) {
        if (thread->state == WAITING && thread->on == semaphore &&
            (!first || thread->key < first->key)) {
            first = thread;
        }
    }
    if (!first) {
        ++*semaphore;
    } else {
        first->state = READY;
        if (first->level < RunPt->level) {
            OS_Suspend();
        }
    }
    EndCritical(mask);
}

static uint32_t Slots[SLOTS];
static volatile uint32_t Puts, Gets;
static int32_t Filled;

static int Put(uint32_t data, uint32_t capacity)
{
    if (Puts - Gets == capacity) {
        return -1;
    }
    Slots[Puts++ % SLOTS] = data;
    OS_Signal(&Filled);
    return 0;
}

static uint32_t Get(void)
{
    OS_Wait(&Filled);
    uint32_t data = Slots[Gets % SLOTS];
    Gets++;
    return data;
}

#if LAB == 2

int OS_AddThreads3(function *a, function *b, function *c)
{
    OS_AddThreads(a, b, c, Idle);
    Added = 3;
    return 1;
}

int OS_AddPeriodicEventThreads(function *a, uint32_t a_period, function *b, uint32_t b_period)
{
    return AddTimer(a, NULL, a_period) && AddTimer(b, NULL, b_period);
}

void OS_MailBox_Init(void)
{
    Gets = Puts;
    Filled = 0;
}

void OS_MailBox_Send(uint32_t data)
{
    Put(data, 1);
}

uint32_t OS_MailBox_Recv(void)
{
    return Get();
}

#else

void OS_Sleep(uint32_t ms)
{
    long mask = StartCritical();
    RunPt->key = Now + ms;
    RunPt->state = ASLEEP;
    OS_Suspend();
    EndCritical(mask);
}

void OS_FIFO_Init(void)
{
    Gets = Puts;
    Filled = 0;
}

int OS_FIFO_Put(uint32_t data)
{
    return Put(data, SLOTS);
}

uint32_t OS_FIFO_Get(void)
{
    return Get();
}

#endif
#if LAB == 3

int OS_AddPeriodicEventThread(function *call, uint32_t period)
{
    return AddTimer(call, NULL, period);
}

#elif LAB == 4

static int32_t *Button;
static uint8_t ButtonPriority;

void OS_PeriodTrigger0_Init(int32_t *semaphore, uint32_t period)
{
    AddTimer(NULL, semaphore, period);
}

void OS_PeriodTrigger1_Init(int32_t *semaphore, uint32_t period)
{
    AddTimer(NULL, semaphore, period);
}

void OS_EdgeTrigger_Restart(void)
{
    BSP_Edge_Init('D', 6, BSP_EDGE_FALLING, ButtonPriority);
}

void OS_EdgeTrigger_Init(int32_t *semaphore, uint8_t priority)
{
    Button = semaphore;
    ButtonPriority = priority;
    OS_EdgeTrigger_Restart();
}

void GPIOPortD_Handler(void)
{
    *(volatile uint32_t *)0x40007410 = 0; /* GPIO_PORTD_IM_R */
    BSP_Edge_Acknowledge('D', 6);
    OS_Signal(Button);
}

#endif

#include "harness.h"

#include <stddef.h>

#define INTCTRL              REGISTER(0xE000ED04)
#define INTCTRL_PEND_SYSTICK 0x04000000U
#define DEMCR                REGISTER(0xE000EDFC)
#define DEMCR_TRACE          0x01000000U
#define DWT_CTRL             REGISTER(0xE0001000)
#define DWT_CYCCNT           REGISTER(0xE0001004)

/* Timer 4A, which the course leaves free. */
#define TIMER_IRQ      70U
#define TIMER_BIT      0x10U
#define RCGCTIMER      REGISTER(0x400FE604)
#define PRTIMER        REGISTER(0x400FEA04)
#define TIMER_TAMR     REGISTER(0x40034004)
#define TIMER_CTL      REGISTER(0x4003400C)
#define TIMER_IMR      REGISTER(0x40034018)
#define TIMER_ICR      REGISTER(0x40034024)
#define TIMER_TAILR    REGISTER(0x40034028)
#define TIMER_ONE_SHOT 1U
#define NVIC_EN2       REGISTER(0xE000E108)

uint32_t BSP_Clock_GetFreq(void);
extern void *volatile RunPt __attribute__((weak));

volatile struct claim Check_Claim;
volatile struct check_thread Check_Threads[MOST_THREADS];
unsigned Check_ThreadCount;
volatile bool Check_Yielding;
uint32_t Check_Priorities[MOST_THREADS] = {3, 3, 3, 3, 3, 3, 3, 3};
uint32_t Check_SliceUs = 1000;

static uint32_t CyclesPerUs;
static check_job *Body;
static void (*volatile InterruptTask)(void);

void Check_State(const char *function, const char *text)
{
    Check_Claim.function = (uint32_t)(uintptr_t)function;
    Check_Claim.text = (uint32_t)(uintptr_t)text;
    Check_Claim.evidence = CLAIM_FUNCTION;
}

void Check_Numbers(int32_t a, int32_t b, int32_t c)
{
    Check_Claim.numbers[0] = a;
    Check_Claim.numbers[1] = b;
    Check_Claim.numbers[2] = c;
}

/* ticklab ends the run at the store. */
static _Noreturn void End(enum claim_state state)
{
    Check_Claim.state = state;
    for (;;) {
    }
}

void Check_Require(bool holds)
{
    if (!holds) {
        End(CLAIM_FAILED);
    }
}

void Check_Pass(void)
{
    End(CLAIM_PASSED);
}

unsigned Check_Lab(void)
{
    if (!OS_AddThreads || !OS_Launch) {
        return 0;
    }
    if (OS_PeriodTrigger0_Init || OS_EdgeTrigger_Init) {
        return 4;
    }
    if (OS_AddPeriodicEventThread || OS_FIFO_Put || (OS_Sleep && !OS_MailBox_Send)) {
        return 3;
    }
    return OS_AddPeriodicEventThreads || OS_MailBox_Send || OS_AddThreads3 ? 2 : 0;
}

int Check_Recognise(void)
{
    Check_Claim.lab = Check_Lab();
    Check_Pass();
}

void Check_Init(void)
{
    Check_ThreadCount = 2 * Check_Lab();
    CLAIM("OS_Init", "OS_Init did not return");
    OS_Init();
    CyclesPerUs = BSP_Clock_GetFreq() / 1000000;
    DEMCR |= DEMCR_TRACE;
    DWT_CTRL |= 1;
    RCGCTIMER |= TIMER_BIT;
    while (!(PRTIMER & TIMER_BIT)) {
    }
    TIMER_TAMR = TIMER_ONE_SHOT;
    TIMER_IMR = 1;
    NVIC_EN2 = 1U << TIMER_IRQ % 32;
}

static void Work(unsigned me)
{
    volatile struct check_thread *self = &Check_Threads[me];
    self->starts++;
    self->stack_pointer = (uint32_t)(uintptr_t)__builtin_frame_address(0);
    self->control_block = &RunPt ? (uint32_t)(uintptr_t)RunPt : 0;
    for (;;) {
        self->passes++;
        if (self->job) {
            self->job(me);
            self->job = NULL;
        } else if (Check_Yielding) {
            Check_Yield();
        }
    }
}

#define THREAD(number)                                                                             \
    void Check_Thread##number(void)                                                                \
    {                                                                                              \
        Work(number);                                                                              \
    }
THREAD(0)
THREAD(1)
THREAD(2)
THREAD(3)
THREAD(4)
THREAD(5)
THREAD(6)
THREAD(7)

static void Nothing(void)
{
}

void Check_AddIdleEvents(void)
{
    if (OS_AddPeriodicEventThreads) {
        OS_AddPeriodicEventThreads(Nothing, 1, Nothing, 100);
    } else if (OS_AddPeriodicEventThread) {
        OS_AddPeriodicEventThread(Nothing, 1);
        OS_AddPeriodicEventThread(Nothing, 100);
    }
}

/* The course's three forms pass their arguments as a variadic call does. */
void Check_AddThreads(void)
{
    const uint32_t *priority = Check_Priorities;
    if (Check_ThreadCount == 3) {
        CLAIM("OS_AddThreads3", "OS_AddThreads3 did not return");
        OS_AddThreads3(Check_Thread0, Check_Thread1, Check_Thread2);
        return;
    }
    CLAIM("OS_AddThreads", "OS_AddThreads did not return");
    if (Check_Lab() == 4) {
        OS_AddThreads(Check_Thread0, priority[0], Check_Thread1, priority[1], Check_Thread2,
                      priority[2], Check_Thread3, priority[3], Check_Thread4, priority[4],
                      Check_Thread5, priority[5], Check_Thread6, priority[6], Check_Thread7,
                      priority[7]);
    } else {
        OS_AddThreads(Check_Thread0, Check_Thread1, Check_Thread2, Check_Thread3, Check_Thread4,
                      Check_Thread5);
    }
}

void Check_LaunchAsIs(void)
{
    CLAIM("StartOS", "no thread ran after OS_Launch");
    OS_Launch(Check_SliceUs * CyclesPerUs);
    CLAIM("OS_Launch", "OS_Launch returned, so no thread was started");
    End(CLAIM_FAILED);
}

static _Noreturn void LaunchWith(check_job *first_job, check_job *body)
{
    Body = body;
    Check_Threads[0].job = first_job;
    Check_AddIdleEvents();
    Check_AddThreads();
    Check_LaunchAsIs();
}

static void RunOnce(unsigned me)
{
    Body(me);
    Check_Pass();
}

void Check_Launch(check_job *body)
{
    LaunchWith(RunOnce, body);
}

static void RunInTurn(unsigned me)
{
    Check_Settle(); /* the thread before must be done with this job, before it is given another */
    Body(me);
    if (Check_Next(me) == 0) {
        Check_Pass();
    }
    Check_Threads[me + 1].job = RunInTurn;
}

void Check_LaunchEach(check_job *body)
{
    LaunchWith(RunInTurn, body);
}

uint32_t Check_NowUs(void)
{
    return DWT_CYCCNT / CyclesPerUs;
}

void Check_Yield(void)
{
    INTCTRL = INTCTRL_PEND_SYSTICK;
    __asm__ volatile("dsb\n\tisb" ::: "memory");
}

void Check_WaitUs(uint32_t us)
{
    for (uint32_t start = Check_NowUs(); Check_NowUs() - start < us;) {
        for (volatile unsigned spin = us > 1000 ? 200 : 0; spin > 0;
             spin--) { /* quicker to simulate */
        }
    }
}

void Check_Settle(void)
{
    for (unsigned turn = 0; turn < 3; turn++) {
        Check_Yield();
    }
}

void Check_InterruptAfter(uint32_t cycles, void (*task)(void))
{
    InterruptTask = task;
    TIMER_TAILR = cycles;
    TIMER_CTL = 1;
}

void Check_AwaitInterrupt(void)
{
    while (InterruptTask) {
    }
}

void TIMER4A_Handler(void)
{
    TIMER_ICR = 1;
    InterruptTask();
    InterruptTask = NULL;
}

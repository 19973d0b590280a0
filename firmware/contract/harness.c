#include "harness.h"

#include <stddef.h>

#define INTCTRL              REGISTER(0xE000ED04)
#define INTCTRL_PEND_SYSTICK 0x04000000U
#define DEMCR                REGISTER(0xE000EDFC)
#define DEMCR_TRACE          0x01000000U
#define DWT_CTRL             REGISTER(0xE0001000)
#define DWT_CYCCNT           REGISTER(0xE0001004)

#define RCGCGPIO   REGISTER(0x400FE608)
#define PRGPIO     REGISTER(0x400FEA08)
#define PORT_B     0x02U
#define PORTB_DATA REGISTER(0x400053FC)
#define PORTB_PDR  REGISTER(0x40005514)
#define PORTB_DEN  REGISTER(0x4000551C)

/* Wide Timer 2A. */
#define TIMER_BIT      0x04U
#define RCGCWTIMER     REGISTER(0x400FE65C)
#define PRWTIMER       REGISTER(0x400FEA5C)
#define TIMER_CFG      REGISTER(0x4004C000)
#define TIMER_TAMR     REGISTER(0x4004C004)
#define TIMER_CTL      REGISTER(0x4004C00C)
#define TIMER_IMR      REGISTER(0x4004C018)
#define TIMER_ICR      REGISTER(0x4004C024)
#define TIMER_TAILR    REGISTER(0x4004C028)
#define TIMER_SPLIT    4U
#define TIMER_ONE_SHOT 1U
#define NVIC_EN3       REGISTER(0xE000E10C)

uint32_t BSP_Clock_GetFreq(void);
void Profile_Init(void);
extern void *volatile RunPt __attribute__((weak));

volatile struct claim Check_Claim;
volatile struct check_thread Check_Threads[MOST_THREADS];
unsigned Check_Lab, Check_ThreadCount;
volatile bool Check_Yielding, Check_Dozing;
uint32_t Check_Priorities[MOST_THREADS] = {3, 3, 3, 3, 3, 3, 3, 3};
uint32_t Check_SliceUs = 1000;

uint32_t Check_CyclesPerUs;
static check_job *Body;
static void (*volatile InterruptTask)(void);

void Check_State(const char *function, const char *text)
{
    Check_Claim.function = (uint32_t)(uintptr_t)function;
    Check_Claim.text = (uint32_t)(uintptr_t)text;
    Check_Claim.evidence = CLAIM_EFFECT;
}

void Check_Numbers(int32_t a, int32_t b, int32_t c)
{
    Check_Claim.numbers[0] = a;
    Check_Claim.numbers[1] = b;
    Check_Claim.numbers[2] = c;
}

void Check_Evidence(enum claim_evidence kind, uint32_t address, uint32_t value)
{
    Check_Claim.evidence = kind;
    Check_Claim.address = address;
    Check_Claim.value = value;
}

/* ticklab ends the run at the store. */
static _Noreturn void End(enum claim_state state)
{
    Check_Claim.state = state;
    for (;;) {
    }
}

void Check_Fail(void)
{
    End(CLAIM_FAILED);
}

void Check_Require(bool holds)
{
    if (!holds) {
        End(CLAIM_FAILED);
    }
}

bool Check_IsMasked(void)
{
    uint32_t mask;
    __asm__ volatile("mrs %0, primask" : "=r"(mask));
    return mask != 0;
}

void Check_RequireUnmasked(const char *function, const char *text)
{
    if (Check_IsMasked()) {
        CLAIM(function, text);
        EVIDENCE(CLAIM_MASKED, 0, 0);
        End(CLAIM_FAILED);
    }
}

void Check_RequireRunning(unsigned me, const char *function)
{
    if (&RunPt && (uint32_t)(uintptr_t)RunPt != Check_Block(me)) {
        CLAIM(function, "RunPt has moved away from thread %, which still runs", me);
        EVIDENCE(CLAIM_WORD, &RunPt, 0);
        End(CLAIM_FAILED);
    }
}

void Check_Pass(void)
{
    End(CLAIM_PASSED);
}

#define CHECK_PROGRAM_ROW(name, function) [PROGRAM_##name] = Check_##function,

int Check_Main(void)
{
    static void (*const programs[])(void) = {NULL, CHECK_PROGRAMS(CHECK_PROGRAM_ROW)};
    RCGCGPIO |= PORT_B;
    while (!(PRGPIO & PORT_B)) {
    }
    PORTB_PDR = 0xFF;
    PORTB_DEN = 0xFF;
    uint32_t switches = PORTB_DATA;
    PORTB_DEN = 0;
    RCGCGPIO &= ~PORT_B;
    Check_Lab = 2 + (switches >> CHECK_LAB_SHIFT);
    programs[switches % (1U << CHECK_LAB_SHIFT)]();
    return 0;
}

void Check_Init(void)
{
    Check_ThreadCount = 2 * Check_Lab;
    CLAIM("OS_Init", "OS_Init did not return");
    OS_Init();
    Profile_Init(); /* as every step does, so a kernel may toggle those pins */
    Check_CyclesPerUs = BSP_Clock_GetFreq() / 1000000;
    DEMCR |= DEMCR_TRACE;
    DWT_CTRL |= 1;
}

/* ticklab times this, and gives every other test that much longer. */
void Check_InitOnly(void)
{
    Check_Init();
    Check_Pass();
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
        } else if (Check_Dozing) {
            Check_Doze();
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

void (*const Check_Functions[MOST_THREADS])(void) = {Check_Thread0, Check_Thread1, Check_Thread2,
                                                     Check_Thread3, Check_Thread4, Check_Thread5,
                                                     Check_Thread6, Check_Thread7};

static void Nothing(void)
{
}

void Check_AddIdleEvents(void)
{
    if (Check_Lab == 2 && OS_AddPeriodicEventThreads) {
        OS_AddPeriodicEventThreads(Nothing, 1, Nothing, 100);
    } else if (Check_Lab == 3 && OS_AddPeriodicEventThread) {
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
    if (Check_Lab == 4) {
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
    OS_Launch(Check_SliceUs * Check_CyclesPerUs);
    CLAIM("OS_Launch", "OS_Launch returned, so no thread was started");
    EVIDENCE(CLAIM_ABSENT, 0, 0);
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
    CLAIM("Scheduler", "thread % no longer runs", me + 1);
    Check_Threads[me + 1].job = RunInTurn;
}

void Check_LaunchEach(check_job *body)
{
    LaunchWith(RunInTurn, body);
}

void Check_LaunchAll(check_job *body)
{
    for (unsigned i = 0; i < Check_ThreadCount; i++) {
        Check_Threads[i].job = body;
    }
    LaunchWith(body, NULL);
}

uint32_t Check_Cycles(void)
{
    return DWT_CYCCNT;
}

uint32_t Check_UsSince(uint32_t cycles)
{
    return (DWT_CYCCNT - cycles) / Check_CyclesPerUs;
}

uint32_t Check_NowUs(void)
{
    return Check_UsSince(0);
}

void Check_Doze(void)
{
    __asm__ volatile("wfi" ::: "memory");
}

void Check_Yield(void)
{
    INTCTRL = INTCTRL_PEND_SYSTICK;
    __asm__ volatile("dsb\n\tisb" ::: "memory");
}

void Check_WaitUs(uint32_t us)
{
    for (uint32_t start = Check_Cycles(); Check_UsSince(start) < us;) {
        if (Check_Dozing && us > 1000) {
            Check_Doze();
        }
    }
}

void Check_Settle(void)
{
    for (unsigned turn = 0; turn < 3; turn++) {
        Check_Yield();
    }
}

uint32_t Check_Passes(void)
{
    uint32_t passes = 0;
    for (unsigned i = 0; i < Check_ThreadCount; i++) {
        passes += Check_Threads[i].passes;
    }
    return passes;
}

uint32_t Check_RoundCycles(void)
{
    uint32_t shortest = UINT32_MAX;
    for (unsigned round = 0; round < 3; round++) {
        uint32_t start = Check_Cycles();
        Check_Yield();
        uint32_t cycles = Check_Cycles() - start;
        shortest = cycles < shortest ? cycles : shortest;
    }
    return shortest;
}

/* The timer is set up each time, since a kernel may assign to the whole of RCGCWTIMER. */
void Check_InterruptAfter(uint32_t cycles, void (*task)(void))
{
    RCGCWTIMER |= TIMER_BIT;
    while (!(PRWTIMER & TIMER_BIT)) {
    }
    TIMER_CFG = TIMER_SPLIT;
    TIMER_TAMR = TIMER_ONE_SHOT;
    TIMER_IMR = 1;
    NVIC_EN3 = 1U << CHECK_TIMER_IRQ % 32;
    InterruptTask = task;
    TIMER_TAILR = cycles;
    TIMER_CTL = 1;
}

void Check_AwaitInterrupt(void)
{
    while (InterruptTask) {
    }
}

void WideTimer2A_Handler(void)
{
    TIMER_ICR = 1;
    void (*task)(void) = InterruptTask;
    InterruptTask = NULL;
    task();
}

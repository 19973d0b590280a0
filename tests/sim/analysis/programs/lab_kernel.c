/* A kernel with the calls of the course's Lab 4, under names of its own inside. `Fault` plants one
 * mistake in it. A test's comment "blame: NAME" marks the line that the finding must name. */
#include "lab_kernel.h"

#include "BSP.h"
#include "CortexM.h"

enum { THREADS = 3, STACK_WORDS = 128, EVENTS = 2 };

struct record {
    int32_t *top;
    struct record *after;
    uint32_t times_blocked, sleeps_taken; /* statistics, under misleading names */
    int32_t *gate;
    uint32_t doze;
    uint32_t rank;
};

static struct record Records[THREADS];
struct record *RunPt;
static int32_t Stacks[THREADS][STACK_WORDS];
static struct {
    void (*task)(void);
    uint32_t period, left;
} Events[EVENTS];
static uint32_t EventCount, Mail, IsFull;
static int32_t HasMail, HasRoom = 1, *OnPeriod, *OnEdge;
static uint32_t TriggerPeriod;
enum fault Fault;

void StartOS(void);

static void CountDown(void)
{
    for (int i = Fault == SKIPS_FIRST_SLEEPER; i < THREADS; i++) {
        if (Records[i].doze) {
            Records[i].doze--; /* blame: ShortSleep, blame: LongSleep */
        }
    }
}

static void Tick(void)
{
    static uint32_t ticks;
    if (Fault != HALF_SPEED || ticks++ % 2) {
        CountDown();
    }
    static uint32_t since_trigger;
    if (OnPeriod && ++since_trigger == TriggerPeriod + (Fault == TRIGGERS_LATE)) {
        since_trigger = 0;
        OS_Signal(OnPeriod);
    }
    for (uint32_t i = 0; i < EventCount - (Fault == SKIPS_LAST_EVENT); i++) {
        if (--Events[i].left == 0) {
            Events[i].left = Events[i].period + (Fault == RELOADS_ONE_TOO_MANY);
            Events[i].task();
        }
    }
}

void OS_Init(void)
{
    DisableInterrupts();
    BSP_Clock_InitFastest();
    BSP_PeriodicTask_InitC(Tick, 1000, 0);
}

int OS_AddThreads(void (*a)(void), uint32_t pa, void (*b)(void), uint32_t pb, void (*c)(void),
                  uint32_t pc)
{ /* blame: BrokenRing, blame: SameEntry */
    void (*const entries[THREADS])(void) = {a, Fault == COPIES_AN_ENTRY ? a : b, c};
    const uint32_t ranks[THREADS] = {pa, pb, pc};
    for (int i = 0; i < THREADS; i++) {
        Stacks[i][STACK_WORDS - 1] = 0x01000000;
        Stacks[i][STACK_WORDS - 2] = (int32_t)(intptr_t)entries[i];
        Records[i] = (struct record){&Stacks[i][STACK_WORDS - 16], &Records[(i + 1) % THREADS],
                                     .rank = ranks[i]};
    }
    Records[0].after += Fault == SKIPS_A_LINK;
    RunPt = Fault == CHOOSES_NO_FIRST ? 0 : Records;
    return 1;
}

int OS_AddPeriodicEventThread(void (*task)(void), uint32_t period)
{ /* blame: SlowEvent, blame: LostEvent */
    Events[EventCount].task = task;
    Events[EventCount].period = Events[EventCount].left = period;
    EventCount++;
    return 1;
}

void OS_Launch(uint32_t slice_cycles)
{ /* blame: NoLaunch */
    SYSPRI3 = 7U << 29;
    STRELOAD = slice_cycles - 1;
    STCURRENT = 0;
    STCTRL = Fault == NO_TICK_INTERRUPT ? 5 : 7; /* blame: NoSwitch */
    if (Fault != EMPTY_LAUNCH) {
        StartOS(); /* blame: NoFirst */
    }
}

void Scheduler(void)
{ /* blame: WrongChoice */
    struct record *best = 0;
    struct record *thread = RunPt;
    if (Fault == COUNTS_IN_SCHEDULER) {
        CountDown();
    }
    for (int i = Fault == SKIPS_RUNNING_THREAD; i < THREADS; i++) {
        thread = thread->after;
        if (!thread->gate && !thread->doze && (!best || thread->rank < best->rank)) {
            best = thread;
        }
    }
    RunPt = best;
}

void OS_Suspend(void)
{
    INTCTRL = 0x04000000;
}

void OS_Sleep(uint32_t ms)
{ /* blame: EndlessSleep */
    RunPt->sleeps_taken++;
    RunPt->doze = ms;
    OS_Suspend();
}

void OS_Kill(void)
{ /* blame: Undead */
    static int32_t never;
    DisableInterrupts();
    RunPt->gate = Fault == KILLS_NOBODY ? 0 : &never;
    EnableInterrupts();
    for (;;) {
        OS_Suspend();
        BSP_Delay1ms(1);
    }
}

void OS_InitSemaphore(int32_t *semaphore, int32_t value)
{ /* blame: EarlyEvent, blame: WrongStart */
    *semaphore = Fault == STARTS_AT_1 ? 1 : value;
    if (Fault == TRAPS) {
        EnableInterrupts();
        for (;;) { /* blame: TrapInCall */
        }
    }
    if (Fault == UNMASKS) {
        EnableInterrupts();
    }
}

void OS_Wait(int32_t *semaphore)
{ /* blame: FreePass, blame: LeftMasked */
    DisableInterrupts();
    if (--*semaphore < 0) {
        RunPt->times_blocked++;
        RunPt->gate = semaphore;
        if (Fault != KEEPS_THE_CPU) {
            OS_Suspend();
        }
    } else if (Fault == KEEPS_THE_MASK) {
        return;
    }
    EnableInterrupts();
}

void OS_Signal(int32_t *semaphore)
{ /* blame: NoSignal */
    if (Fault == EMPTY_SIGNAL) {
        return;
    }
    long mask = StartCritical();
    if (++*semaphore <= 0) {
        struct record *waiter = RunPt;
        while (waiter->gate != semaphore) {
            waiter = waiter->after;
        }
        waiter->gate = 0;
        if (waiter->rank < RunPt->rank) {
            OS_Suspend();
        }
    }
    EndCritical(mask);
}

void OS_MailBox_Send(uint32_t item)
{ /* blame: SilentMail, blame: PatientMail */
    if (Fault == SEND_WAITS) {
        OS_Wait(&HasRoom);
    }
    Mail = item;
    if ((!IsFull && Fault != SILENT_SEND) || Fault == SIGNALS_EVERY_SEND) {
        IsFull = 1;
        OS_Signal(&HasMail);
    }
}

uint32_t OS_MailBox_Recv(void)
{ /* blame: RepeatedMail */
    OS_Wait(&HasMail);
    IsFull = 0;
    uint32_t item = Mail;
    if (Fault == SEND_WAITS) {
        OS_Signal(&HasRoom);
    }
    return item;
}

int OS_FIFO_Put(uint32_t item)
{
    Mail = item;
    return Fault == PUT_GIVES_1;
}

void OS_PeriodTrigger0_Init(int32_t *semaphore, uint32_t period)
{
    OnPeriod = semaphore;
    TriggerPeriod = period;
}

void OS_EdgeTrigger_Init(int32_t *semaphore, uint8_t priority)
{
    OnEdge = semaphore;
    AT(0xE000E400) = (uint32_t)priority << (Fault == SHIFTS_TOO_LITTLE ? 28 : 29); /* PRI0 */
    AT(0xE000E100) = PORT_D_IRQ;                                                   /* EN0 */
}

void GPIOPortD_Handler(void)
{
    OS_Signal(OnEdge); /* blame: Bounce */
    if (Fault != STAYS_ARMED) {
        AT(0xE000E180) = PORT_D_IRQ; /* DIS0 */
    }
}

/* Programs that are correct, each on lab_kernel.c with a promise broken or kept. */
#include "CortexM.h"
#include "case.h"
#include "lab_kernel.h"

static int32_t Items;
static volatile uint32_t Count;

static void Idle(void)
{
    for (;;) {
        WaitForInterrupt();
    }
}

static void Polite(void)
{
    for (;;) {
        BSP_Delay1ms(1);
        OS_Suspend();
    }
}

static void Sleeper(void)
{
    for (;;) {
        OS_Sleep(10);
    }
}

static void Napper(void)
{
    for (;;) {
        OS_Sleep(3);
    }
}

static void Producer(void)
{
    for (;;) {
        OS_Sleep(5);
        OS_Signal(&Items);
    }
}

static void Consumer(void)
{
    for (;;) {
        OS_Wait(&Items);
        BSP_Delay1ms(1);
        OS_Suspend();
    }
}

static void Writer(void)
{
    for (;;) {
        OS_MailBox_Send(++Count);
        OS_MailBox_Send(++Count);
        OS_Sleep(5);
    }
}

static void Reader(void)
{
    for (;;) {
        OS_MailBox_Recv();
    }
}

/* The reader outranks it, and so has the item before the send has returned. */
static void OneWriter(void)
{
    OS_Sleep(2);
    OS_MailBox_Send(1);
    Sleeper();
}

static void Locker(void)
{
    for (;;) {
        OS_Signal(&Items);
        OS_Wait(&Items);
        EnableInterrupts();
        OS_Sleep(5);
    }
}

static void Presser(void)
{
    AT(0xE000E200) = PORT_D_IRQ; /* PEND0 */
    OS_Sleep(1);
    AT(0xE000E200) = PORT_D_IRQ;
    OS_Sleep(1);
    AT(0xE000E280) = PORT_D_IRQ; /* UNPEND0 */
    Sleeper();
}

static void Sample(void)
{
    Count++;
}

static void Report(void)
{
    Count = 0;
}

static void ShortSleep(void)
{
    Fault = Faulty ? COUNTS_IN_SCHEDULER : NO_FAULT;
    OS_AddThreads(Sleeper, 1, Polite, 2, Idle, 3);
}

static void LongSleep(void)
{
    Fault = Faulty ? HALF_SPEED : NO_FAULT;
    OS_AddThreads(Sleeper, 1, Polite, 2, Idle, 3);
}

static void EndlessSleep(void)
{
    Fault = Faulty ? SKIPS_FIRST_SLEEPER : NO_FAULT;
    OS_AddThreads(Sleeper, 1, Napper, 1, Idle, 3);
}

static void SlowEvent(void)
{
    Fault = Faulty ? RELOADS_ONE_TOO_MANY : NO_FAULT;
    OS_AddPeriodicEventThread(Sample, 4);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void LostEvent(void)
{
    Fault = Faulty ? SKIPS_LAST_EVENT : NO_FAULT;
    OS_AddPeriodicEventThread(Sample, 4);
    OS_AddPeriodicEventThread(Report, 10);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void EarlyEvent(void)
{
    Fault = Faulty ? UNMASKS : NO_FAULT;
    OS_AddPeriodicEventThread(Sample, 1);
    OS_InitSemaphore(&Items, 0);
    BSP_Delay1ms(2);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void NoLaunch(void)
{
    Fault = Faulty ? EMPTY_LAUNCH : NO_FAULT;
    OS_AddThreads(Sleeper, 1, Polite, 2, Idle, 3);
}

static void NoSwitch(void)
{
    Fault = Faulty ? NO_TICK_INTERRUPT : NO_FAULT;
    OS_AddThreads(Idle, 1, Polite, 1, Idle, 1);
}

static void WrongChoice(void)
{
    Fault = Faulty ? SKIPS_RUNNING_THREAD : NO_FAULT;
    OS_AddThreads(Polite, 1, Idle, 2, Idle, 2);
}

static void FreePass(void)
{
    Fault = Faulty ? KEEPS_THE_CPU : NO_FAULT;
    OS_AddThreads(Consumer, 1, Producer, 1, Idle, 2);
}

static void RepeatedMail(void)
{
    Fault = Faulty ? SIGNALS_EVERY_SEND : NO_FAULT;
    OS_AddThreads(Writer, 1, Reader, 2, Idle, 3);
}

static void BrokenRing(void)
{
    Fault = Faulty ? SKIPS_A_LINK : NO_FAULT;
    OS_AddThreads(Idle, 1, Polite, 1, Idle, 1);
}

static void SameEntry(void)
{
    Fault = Faulty ? COPIES_AN_ENTRY : NO_FAULT;
    OS_AddThreads(Sleeper, 1, Napper, 1, Idle, 2);
}

static void NoSignal(void)
{
    Fault = Faulty ? EMPTY_SIGNAL : NO_FAULT;
    OS_AddThreads(Consumer, 1, Producer, 1, Idle, 2);
}

static void SilentMail(void)
{
    Fault = Faulty ? SILENT_SEND : NO_FAULT;
    OS_AddThreads(OneWriter, 2, Reader, 1, Idle, 3);
}

static void WrongStart(void)
{
    Fault = Faulty ? STARTS_AT_1 : NO_FAULT;
    OS_InitSemaphore(&Items, 0);
    OS_AddThreads(Consumer, 1, Producer, 1, Idle, 2);
}

static void LeftMasked(void)
{
    Fault = Faulty ? KEEPS_THE_MASK : NO_FAULT;
    OS_AddThreads(Locker, 1, Idle, 2, Idle, 2);
}

static void PatientMail(void)
{
    Fault = Faulty ? SEND_WAITS : NO_FAULT;
    OS_AddThreads(Writer, 1, Reader, 2, Idle, 3);
}

static void WrongStatus(void)
{
    Fault = Faulty ? PUT_GIVES_1 : NO_FAULT;
    OS_FIFO_Put(7);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void SlowTrigger(void)
{
    Fault = Faulty ? TRIGGERS_LATE : NO_FAULT;
    OS_PeriodTrigger0_Init(&Items, 5);
    OS_AddThreads(Consumer, 1, Idle, 2, Idle, 2);
}

static void Bounce(void)
{
    Fault = Faulty ? STAYS_ARMED : NO_FAULT;
    OS_EdgeTrigger_Init(&Items, 2);
    OS_AddThreads(Presser, 1, Idle, 2, Idle, 2);
}

static void EdgePriority(void)
{
    Fault = Faulty ? SHIFTS_TOO_LITTLE : NO_FAULT;
    OS_EdgeTrigger_Init(&Items, 2);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void TrapInCall(void)
{
    Fault = Faulty ? TRAPS : NO_FAULT;
    OS_InitSemaphore(&Items, 0);
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void TrapInMain(void)
{
    if (Faulty) {
        EnableInterrupts();
        for (;;) { /* blame: TrapInMain */
        }
    }
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

static void Quitter(void)
{
    OS_Kill();
}

static void Undead(void)
{
    Fault = Faulty ? KILLS_NOBODY : NO_FAULT;
    OS_AddThreads(Quitter, 1, Sleeper, 0, Idle, 2);
}

static void NoFirst(void)
{
    Fault = Faulty ? CHOOSES_NO_FIRST : NO_FAULT;
    OS_AddThreads(Idle, 1, Idle, 1, Idle, 1);
}

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(ShortSleep),  CASE(LongSleep),    CASE(EndlessSleep), CASE(SlowEvent),
        CASE(LostEvent),   CASE(EarlyEvent),   CASE(NoLaunch),     CASE(NoSwitch),
        CASE(WrongChoice), CASE(FreePass),     CASE(RepeatedMail), CASE(BrokenRing),
        CASE(SameEntry),   CASE(NoSignal),     CASE(SilentMail),   CASE(WrongStart),
        CASE(LeftMasked),  CASE(PatientMail),  CASE(WrongStatus),  CASE(SlowTrigger),
        CASE(Bounce),      CASE(EdgePriority), CASE(TrapInCall),   CASE(TrapInMain),
        CASE(Undead),      CASE(NoFirst),
    };
    OS_Init();
    cases[ChooseCase()]();
    OS_Launch(80000);
    return 0;
}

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

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(ShortSleep),  CASE(LongSleep),  CASE(EndlessSleep), CASE(SlowEvent),
        CASE(LostEvent),   CASE(EarlyEvent), CASE(NoLaunch),     CASE(NoSwitch),
        CASE(WrongChoice), CASE(FreePass),   CASE(RepeatedMail),
    };
    OS_Init();
    cases[ChooseCase()]();
    OS_Launch(80000);
    return 0;
}

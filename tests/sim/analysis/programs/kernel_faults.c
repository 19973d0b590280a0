/* Faults that only a kernel other than ticklab's can have, and programs to measure on one. */
#include "CortexM.h"
#include "case.h"
#include "own_kernel.h"

static int32_t Ready;
static volatile uint32_t Count;

static void Busy(void)
{
    for (uint32_t passes = 0;; passes++) {
        Count = passes;
    }
}

static void Sleeper(void)
{
    for (;;) {
        OS_Sleep(5);
    }
}

static void NoIdleThread(void)
{
    OS_Add(Sleeper, 1);
    OS_Add(Faulty ? Sleeper : Busy, 2);
}

static void LongTask(void)
{ /* blame: UrgentSwitch */
    BSP_Delay1ms(1);
}

static void UrgentSwitch(void)
{
    SwitchPriority = Faulty ? 1 : 7;
    BSP_PeriodicTask_Init(LongTask, 400, 3);
    OS_Add(Busy, 1);
    OS_Add(Busy, 1);
}

static void Brief(void)
{
    if (!Faulty) {
        Retire();
    }
}

static void Returning(void)
{
    OS_Add(Busy, 1);
    OS_Add(Brief, 1);
}

static void Waiter(void)
{
    for (;;) {
        OS_Wait(&Ready); /* blame: PrioritySpin */
    }
}

static void Signaller(void)
{
    for (;;) {
        BSP_Delay1ms(1);
        OS_Signal(&Ready);
    }
}

static void PrioritySpin(void)
{
    Spins = Faulty;
    OS_Add(Waiter, 1);
    OS_Add(Signaller, 2);
}

/* One waiter among four, which spins in the faulty form. */
static void Waste(void)
{
    Spins = Faulty;
    OS_Add(Waiter, 1);
    OS_Add(Busy, 1);
    OS_Add(Busy, 1);
    OS_Add(Busy, 1);
}

void TExaS_Task2(void)
{
    Count = 0;
}

static void Marker(void)
{
    TExaS_Task2();
    for (;;) {
        TExaS_Task2();
        OS_Sleep(4);
    }
}

static void Marks(void)
{
    OS_Add(Marker, 1);
    OS_Add(Busy, 2);
}

static volatile bool HasMail;
static uint32_t Puts;
static int32_t Items;

void OS_MailBox_Send(uint32_t item)
{
    HasMail = item > 0;
}

uint32_t OS_MailBox_Recv(void)
{
    while (!HasMail) {
    }
    HasMail = false;
    return 1;
}

/* Its status is no use: an index. */
int OS_FIFO_Put(uint32_t item)
{
    Count = item;
    OS_Signal(&Items);
    return (int)(++Puts % 2);
}

static void Receiver(void)
{
    for (;;) {
        OS_FIFO_Put(OS_MailBox_Recv());
    }
}

static void Send(void)
{
    OS_MailBox_Send(1);
}

static void PolledMail(void)
{
    BSP_PeriodicTask_Init(Send, 100, 3);
    OS_Add(Busy, 1);
    OS_Add(Receiver, 1);
}

extern int32_t *tcbs[]; /* the first member of the first is its stack pointer */

static void Vandal(void)
{
    tcbs[0] = Faulty ? (int32_t *)0x30000000 : tcbs[0];
    Busy();
}

static void WildStackPointer(void)
{
    OS_Add(Busy, 1);
    OS_Add(Vandal, 1);
}

static void LostWakeup(void)
{
    ForgetsToWake = Faulty;
    OS_Add(Waiter, 1);
    OS_Add(Signaller, 1);
}

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(NoIdleThread), CASE(UrgentSwitch), CASE(Returning),  CASE(PrioritySpin),
        CASE(Waste),        CASE(Marks),        CASE(PolledMail), CASE(WildStackPointer),
        CASE(LostWakeup),
    };
    OS_Init();
    cases[ChooseCase()]();
    OS_Launch(80000);
    return 0;
}

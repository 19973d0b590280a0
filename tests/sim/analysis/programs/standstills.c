/* Programs that get nowhere, each with a twin that only waits. */
#include "CortexM.h"
#include "case.h"
#include "os.h"

#define AT(address) (*(volatile uint32_t *)(address))

static volatile uint32_t Ticks, Count;
static volatile bool Ping, Pong, Configured;
static uint32_t Burden;

void TIMER0A_Handler(void)
{ /* blame: Overload, blame: Disabled */
    BSP_Timer_Acknowledge(BSP_TIMER0);
    Ticks++;
    for (uint32_t i = 0; i < Burden; i++) {
        Count++;
    }
}

static void TimerOff(void)
{
    if (!Faulty) {
        BSP_Timer_Start(BSP_TIMER0, 40000000, 2); /* long after the run has ended */
    }
    while (Ticks < 3) { /* blame: TimerOff */
    }
}

static void Overload(void)
{
    Burden = Faulty ? 100 : 1;
    BSP_Timer_Start(BSP_TIMER0, 400, 2);
}

static void Disabled(void)
{
    BSP_Timer_Start(BSP_TIMER0, 80000, 2);
    AT(0xE000E180) = Faulty ? 1U << 19 : 0; /* NVIC_DIS0 */
}

static void Trap(void)
{
    __asm__ volatile("msr basepri, %0" : : "r"(Faulty ? 0x60 : 0));
    for (;;) { /* blame: Trap */
    }
}

static void Pinger(void)
{
    while (!Pong) {
    }
    Ping = true;
}

static void Ponger(void)
{
    while (!Ping) {
    }
    Pong = true;
}

static void Starter(void)
{
    if (!Faulty) {
        OS_Sleep(1000);
        Ping = true;
    }
}

static void EachOther(void)
{
    OS_Init();
    OS_AddThread(Pinger);
    OS_AddThread(Ponger);
    OS_AddThread(Starter);
    OS_Launch(80000);
}

static void Unlaunched(void)
{
    OS_Init();
    OS_AddThread(Starter);
    Configured = !Faulty;
    while (!Configured) { /* blame: Unlaunched */
    }
    OS_Launch(80000);
}

int main(void)
{
    BSP_Clock_InitFastest();
    switch (ChooseCase()) {
    case 0:
        CASE(TimerOff)();
        break;
    case 1:
        CASE(Overload)();
        break;
    case 2:
        CASE(Disabled)();
        break;
    case 3:
        CASE(Trap)();
        break;
    case 4:
        CASE(EachOther)();
        break;
    default:
        CASE(Unlaunched)();
        break;
    }
    return 0;
}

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
    if (Faulty) {
        AT(0xE000E180) = 1U << 19; /* NVIC_DIS0 */
    }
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

static uint32_t Now(void)
{
    return Ticks;
}

static void Pause(uint32_t ticks)
{
    uint32_t start = Now();
    while (Now() - start < ticks) { /* blame: ClockOff, blame: StartButton */
    }
}

static void ClockOff(void)
{
    if (!Faulty) {
        BSP_Timer_Start(BSP_TIMER0, 40000000, 2);
    }
    Pause(100);
}

/* The twin gives up, but only after the run has ended. */
static void Patience(void)
{
    for (uint32_t left = 1000000; !Ticks && left > 0; left -= !Faulty) { /* blame: Patience */
    }
}

static void NotEnabled(void)
{
    AT(0x400FE604) |= 2; /* RCGCTIMER */
    BSP_Delay1ms(1);
    AT(0x40031004) = 1;             /* TIMER1 TAMR: one shot, of 53 s */
    AT(0x4003100C) = !Faulty;       /* CTL */
    while (!(AT(0x4003101C) & 1)) { /* blame: NotEnabled */
    }
}

/* The twin waits for PB0 to rise. */
static void NeverReady(void)
{
    AT(0x400FE608) |= Faulty ? 0 : 2; /* RCGCGPIO */
    while (!(AT(0x400FEA08) & 2)) {   /* blame: NeverReady */
    }
    AT(0x40005514) = AT(0x4000551C) = 1; /* PDR, DEN */
    while (!AT(0x40005004)) {
    }
}

void GPIOPortB_Handler(void)
{
    Pause(80);
}

/* A handler waits for 80 ticks, which come only if their interrupt is the more urgent. */
static void SlowHandler(void)
{
    BSP_Timer_Start(BSP_TIMER0, 80000, Faulty ? 5 : 2);
    AT(0xE000E400) = 3U << 13;                 /* NVIC_PRI0 */
    AT(0xE000E100) = AT(0xE000E200) = 1U << 1; /* EN0, PEND0 */
}

void TIMER2A_Handler(void)
{
    BSP_Timer_Acknowledge(BSP_TIMER2);
    if (!Faulty && AT(0x40005004)) { /* PB0 */
        BSP_Timer_Start(BSP_TIMER0, 80000, 2);
    }
}

/* In the twin, a press would start the clock. */
static void StartButton(void)
{
    AT(0x400FE608) |= 2; /* RCGCGPIO */
    BSP_Delay1ms(1);
    AT(0x40005514) = AT(0x4000551C) = 1; /* PDR, DEN */
    BSP_Timer_Start(BSP_TIMER2, 800000, 2);
    Pause(100);
}

static void LongSetUp(void)
{
    DisableInterrupts();
    BSP_Timer_Start(BSP_TIMER0, 80000, 2);
    for (Count = 0; Count < 1000000; Count += !Faulty) {
    }
    EnableInterrupts();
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
    case 5:
        CASE(Unlaunched)();
        break;
    case 6:
        CASE(ClockOff)();
        break;
    case 7:
        CASE(Patience)();
        break;
    case 8:
        CASE(NotEnabled)();
        break;
    case 9:
        CASE(NeverReady)();
        break;
    case 10:
        CASE(SlowHandler)();
        break;
    case 11:
        CASE(StartButton)();
        break;
    default:
        CASE(LongSetUp)();
        break;
    }
    return 0;
}

/* Faults of programs without a kernel. */
#include <assert.h>

#include "CortexM.h"
#include "case.h"

#define RCGCGPIO  (*(volatile uint32_t *)0x400FE608)
#define PORTB_DIR (*(volatile uint32_t *)0x40005400)
#define UNPEND    (*(volatile uint32_t *)0xE000E280)

enum { MILLISECOND = 80000, TIMER0A_IRQ = 19 };

static volatile uint32_t Value, Ticks;
static uint32_t *volatile Pointer;
static void (*volatile Callback)(void);
static void (*volatile OnTimer)(void);

void TIMER0A_Handler(void)
{ /* blame: UnclearedFlag */
    OnTimer();
}

static void Count(void)
{
    Ticks++;
}

static void Acknowledge(void)
{
    BSP_Timer_Acknowledge(BSP_TIMER0);
    Count();
}

static void StartTimer(void (*task)(void))
{
    OnTimer = task;
    BSP_Timer_Start(BSP_TIMER0, MILLISECOND, 2);
}

static void Assertion(void)
{
    Value = Faulty ? 3 : 2;
    assert(Value == 2); /* blame: Assertion */
}

/* NOLINTBEGIN(clang-analyzer-core.*): these faults are meant */

static void NullWrite(void)
{
    Pointer = Faulty ? 0 : (uint32_t *)&Value;
    *Pointer = 1; /* blame: NullWrite */
}

static void NullRead(void)
{
    Pointer = Faulty ? 0 : (uint32_t *)&Value;
    Value = *Pointer; /* blame: NullRead */
}

static void WildWrite(void)
{
    Pointer = Faulty ? (uint32_t *)0x30000000 : (uint32_t *)&Value;
    *Pointer = 1; /* blame: WildWrite */
}

static void NullCall(void)
{
    Callback = Faulty ? 0 : Count;
    Callback(); /* blame: NullCall */
    Count();
}

static void ClockOff(void)
{
    RCGCGPIO |= Faulty ? 0x01 : 0x02;
    BSP_Delay1ms(1);
    PORTB_DIR = 1; /* blame: ClockOff */
}

static void LargeReload(void)
{
    STRELOAD = Faulty ? 0x1000000 : 0xFFFFFF; /* blame: LargeReload */
}

static void DivideByZero(void)
{
    Value = !Faulty;
    Value = 100 / Value; /* blame: DivideByZero */
}

/* NOLINTEND(clang-analyzer-core.*) */

static void UnclearedFlag(void)
{
    StartTimer(Faulty ? Count : Acknowledge);
}

static void NoHandler(void)
{
    OnTimer = Acknowledge;
    BSP_Timer_Start(Faulty ? BSP_TIMER1 : BSP_TIMER0, MILLISECOND, 2);
}

static void LongSection(void)
{
    StartTimer(Acknowledge);
    BSP_Delay1ms(2);
    DisableInterrupts();
    BSP_Delay1ms(Faulty ? 3 : 1); /* blame: LongSection */
    EnableInterrupts();
}

static void PollUnderMask(void)
{
    StartTimer(Acknowledge);
    BSP_Delay1ms(2);
    long mask = StartCritical(); /* blame: PollUnderMask */
    uint32_t seen = Ticks;
    if (!Faulty) {
        EndCritical(mask);
    }
    while (Ticks == seen) {
    }
}

static void SleepUnderMask(void)
{
    StartTimer(Acknowledge);
    for (;;) {
        DisableInterrupts(); /* blame: SleepUnderMask */
        WaitForInterrupt();
        if (!Faulty) {
            EnableInterrupts();
        }
    }
}

static void AwaitMain(void)
{
    Acknowledge();
    while (Faulty && !Value) { /* blame: EndlessHandler */
    }
}

static void EndlessHandler(void)
{
    StartTimer(AwaitMain);
    BSP_Delay1ms(2);
    Value = 1;
}

static uint32_t Descend(uint32_t depth)
{ /* blame: Recursion */
    volatile uint32_t local[8];
    local[0] = depth;
    return depth == 0 ? 0 : Descend(depth - 1) + local[0];
}

static void Recursion(void)
{
    Value = Descend(Faulty ? 10000 : 100);
}

static void NeverUnmasked(void)
{
    DisableInterrupts(); /* blame: NeverUnmasked */
    if (Faulty) {
        StartTimer(Acknowledge);
    }
}

/* Correct in both forms: the run ends in a delay, or in a loop that counts. */
static void Job(void)
{
    Acknowledge();
    BSP_Delay1ms(Faulty ? 20 : 0);
    for (Value = 0; Value < (Faulty ? 0 : 70000); Value++) {
    }
}

static void EndInJob(void)
{
    OnTimer = Job;
    BSP_Timer_Start(BSP_TIMER0, 25 * MILLISECOND, 2);
}

static void EndInSection(void)
{
    OnTimer = Acknowledge;
    BSP_Timer_Start(BSP_TIMER0, 25 * MILLISECOND, 2);
    DisableInterrupts();
    BSP_Delay1ms(45);
    EnableInterrupts();
}

static void RaisedBasePriority(void)
{
    StartTimer(Acknowledge);
    __asm volatile("msr basepri, %0" : : "r"(Faulty ? 2 << 5 : 3 << 5));
    for (;;) {
        Value++;
    }
}

/* Correct in both forms: it wakes under the mask, and serves each request itself. */
static void PollInSleep(void)
{
    DisableInterrupts();
    StartTimer(Acknowledge);
    for (;;) {
        WaitForInterrupt();
        Acknowledge();
        UNPEND = 1U << TIMER0A_IRQ;
    }
}

static void VaryingArray(void)
{
    for (uint32_t round = 1; round <= 100; round++) {
        volatile uint8_t bytes[(Faulty ? 400 : 100) * round];
        bytes[0] = 1;
        Value = bytes[0];
    }
}

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(Assertion),      CASE(NullWrite),      CASE(NullRead),           CASE(WildWrite),
        CASE(NullCall),       CASE(ClockOff),       CASE(LargeReload),        CASE(DivideByZero),
        CASE(UnclearedFlag),  CASE(NoHandler),      CASE(LongSection),        CASE(PollUnderMask),
        CASE(SleepUnderMask), CASE(EndlessHandler), CASE(Recursion),          CASE(NeverUnmasked),
        CASE(EndInJob),       CASE(EndInSection),   CASE(RaisedBasePriority), CASE(PollInSleep),
        CASE(VaryingArray),
    };
    BSP_Clock_InitFastest();
    cases[ChooseCase()]();
    for (;;) {
        WaitForInterrupt();
    }
}

/* Stores that the chip drops or widens, interrupts that never come, and memory that nothing wrote.
 * A comment names the line of each, and what is said of it. */
#include "cases.h"

#define TIMER1 0x40031000
#define ICSR   R(0xE000ED04)

static void FourBits(void)
{
    NVIC_PRIORITY(0) = Right ? 0xF0BF60FF : 3 << 4; /* A: priority 3 became 1 */
}

static void ClearWithAnd(void)
{
    NVIC_ENABLE(0) = 6;
    if (Right) {
        NVIC_DISABLE(0) = NVIC_DISABLE(0) & 2;
    } else {
        NVIC_DISABLE(0) &= ~2U; /* B: a 0 in DIS0 clears nothing */
    }
}

static void UnpendWithOr(void)
{
    R(0xE000E200) = Right ? 2 : 6;
    NVIC_UNPEND(0) |= 2; /* C: UNPEND0 reads as all the bits that are set */
}

static void TakeBack(void)
{
    DisableInterrupts();
    ICSR = 1U << 28;
    if (!Right) {
        ICSR &= ~(1U << 28); /* D: takes back no request; write a 1 to bit 27 */
    }
    ICSR = 1U << 27;
    EnableInterrupts();
}

static void TimeOut(uint32_t configuration, uint32_t load, uint32_t prescale)
{
    Chip_EnableClock(PERIPHERAL_TIMER, 1);
    TIMER_TAILR(TIMER1) = load; /* H: the reload value 80000 became 14464 */
    TIMER_CFG(TIMER1) = configuration;
    TIMER_TAMR(TIMER1) = 0x12;
    R(TIMER1 + 0x38) = prescale;
    TIMER_CTL(TIMER1) = 1; /* I: the prescaler does nothing while the halves are joined */
    while (!(R(TIMER1 + 0x1C) & 1)) {
    }
}

static void ClearWithZero(void)
{
    TimeOut(0, 100, 0);
    TIMER_ICR(TIMER1) = R(TIMER1 + 0x1C) & 0x100;
    if (!Right) {
        TIMER_ICR(TIMER1) = 0; /* E: a 0 in ICR clears nothing */
    }
}

static void ClearStatus(void)
{
    TimeOut(0, 100, 0);
    R(TIMER1 + (Right ? 0x24 : 0x1C)) = 1; /* F: RIS can only be read */
}

static void BothFlags(void)
{
    BSP_Clock_InitFastest();
    Chip_EnableClock(PERIPHERAL_ADC, 0);
    R(0x40038084) = R(0x400380A4) = 0xE;
    R(0x40038008) = R(0x40038000) = 0xC;
    ADC0_PSSI = 0xC;
    BSP_Delay1ms(1);
    if (Right) {
        R(0x4003800C) = R(0x4003800C);
    } else {
        R(0x4003800C) |= 8; /* G: ISC reads as all the bits that are set */
    }
    R(0x40038008) = 0;
}

static void LongPeriod(void)
{
    TimeOut(4, 80000, (uint32_t)Right);
}

static void Prescaler(void)
{
    TimeOut(Right ? 4 : 0, 100, 1);
}

static void OddDivisor(void)
{
    Chip_EnableClock(PERIPHERAL_SSI, 1);
    R(0x40009010) = Right ? 4 : 5; /* J: CPSR holds even numbers up to 254, so 5 became 4 */
}

static void LeftInReset(void)
{
    Chip_EnableClock(PERIPHERAL_TIMER, 1);
    R(0x400FE504) = 2; /* K: TIMER1: it is left in reset */
    if (Right) {
        R(0x400FE504) = 0;
    }
}

void SysTick_Handler(void)
{
    Result++; /* L: set INTEN in CTRL */
}

static void Tick(void)
{
    R(0xE000E014) = 15999;
    R(0xE000E010) = Right ? 7 : 5;
}

void UART1_Handler(void)
{
    Result = R(0x4000D000); /* M: set RTIM in IM */
}

static void BelowLevel(void)
{
    Chip_EnableClock(PERIPHERAL_UART, 1);
    R(0x4000D024) = 9;
    R(0x4000D02C) = 0x70;
    R(0x4000D038) = Right ? 0x50 : 0x10;
    R(0x4000D030) = 0x381;
    NVIC_ENABLE(0) = 1U << 6;
    R(0x4000D000) = 'x';
}

__attribute__((section(".noinit"))) static struct {
    uint32_t boots, words[4], sum;
} Kept;

static void NotCleared(void)
{
    uint32_t sum = 0;
    for (int i = 0; i < 4; i++) {
        sum += Kept.words[i];
    }
    if (Right && sum != Kept.sum) {
        Kept.boots = 0;
    }
    Kept.boots++; /* N: nothing has written Kept.boots */
}

static void HalfSet(void)
{
    static volatile uint8_t *volatile flags;
    flags = malloc(4);
    flags[0] = 1;
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Branch): the mistake under test */
    if (flags[Right ? 0 : 1]) { /* O: nothing has written the memory that is read here */
        Result = 1;
    }
}

static void Sleeper(void)
{
    TimeOut(0, 16000, 0);
    TIMER_IMR(TIMER1) = 1;
    R(0x400FE704) = Right ? 2 : 1;
    R(0x400FE060) |= 1U << 27; /* P: TIMER1: it stops whenever the CPU sleeps */
}

static void LowMask(void)
{
    uint32_t level = Right ? 2 << 5 : 2;
    __asm__ volatile("msr basepri, %0" : : "r"(level)); /* Q: BASEPRI 2 became 0 */
    __asm__ volatile("msr basepri, %0" : : "r"(0));
}

static void FromFlash(void)
{
    static _Alignas(1024) volatile uint32_t table[4];
    static const char constant[] = "a";
    static char variable[2];
    Chip_EnableClock(0x0C, 0);
    R(0x400FF004) = 1;
    R(0x400FF008) = (uintptr_t)table;
    table[0] = (uintptr_t)(Right ? variable + 1 : constant);
    table[1] = (uintptr_t)variable;
    table[2] = 2;
    R(0x400FF028) = 1; /* R: its buffers must lie in SRAM */
    R(0x400FF014) = 1;
}

int main(void)
{
    static void (*const cases[])(void) = {
        FourBits,   ClearWithAnd, UnpendWithOr, TakeBack,   ClearWithZero, ClearStatus,
        BothFlags,  LongPeriod,   Prescaler,    OddDivisor, LeftInReset,   Tick,
        BelowLevel, NotCleared,   HalfSet,      Sleeper,    LowMask,       FromFlash};
    RunCase(cases, UART0_InChar());
}

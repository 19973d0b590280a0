/* Loops that wait. The test writes `Chosen` before a run. */
#include "check.h"

#define TIMER0(offset) (*(volatile uint32_t *)(0x40030000 + (offset)))
#define RCGCTIMER      (*(volatile uint32_t *)0x400FE604)
#define PRTIMER        (*(volatile uint32_t *)0x400FEA04)

static volatile uint32_t Ticks, Scratch;
uint32_t Passes;

void SysTick_Handler(void)
{
    Ticks++;
}

__attribute__((noinline)) static int IsDue(uint32_t ticks)
{
    volatile uint32_t padded[5];
    padded[2] = Ticks;
    return padded[2] >= ticks;
}

__attribute__((noinline)) static void Count(uint32_t *passes)
{
    ++*passes;
}

static struct tally {
    uint32_t passes, spare;
} Tally;

__attribute__((noinline)) static struct tally Next(void)
{
    return (struct tally){Tally.passes + 1, 0};
}

#define WAITER(name, pass, is_over)                                                                \
    int name(void)                                                                                 \
    {                                                                                              \
        uint32_t local = 0;                                                                        \
        StartSysTick(20011);                                                                       \
        for (uint32_t turn = 1; turn <= 3; turn++) {                                               \
            do {                                                                                   \
                pass;                                                                              \
            } while (!(is_over));                                                                  \
        }                                                                                          \
        Passes += local + Tally.passes;                                                            \
        return 0;                                                                                  \
    }

WAITER(Reads, Scratch = 1, Ticks >= 2 * turn)
WAITER(Calls, (void)0, IsDue(2 * turn))
WAITER(Flips, Scratch ^= 1, Ticks >= 2 * turn)
WAITER(Masks, (DisableInterrupts(), local = Ticks, EnableInterrupts()), local >= 2 * turn)
WAITER(CountsInMemory, Passes++, Ticks >= 2 * turn)
WAITER(CountsInRegister, local++, Ticks >= 2 * turn)
WAITER(CountsOnStack, Count(&local), Ticks >= 2 * turn)
WAITER(CountsByValue, Tally = Next(), Ticks >= 2 * turn)

/* No alarm of the board sets this flag, since its interrupt is off. */
int PollsFlag(void)
{
    RCGCTIMER = 1;
    while (!PRTIMER) {
    }
    TIMER0(0x04) = 2;
    TIMER0(0x28) = 40010;
    TIMER0(0x0C) = 1;
    for (int turn = 0; turn < 3; turn++) {
        while (!(TIMER0(0x1C) & 1)) {
        }
        TIMER0(0x24) = 1;
    }
    return 0;
}

int PollsCounter(void)
{
    StartSysTick(0x20000);
    while (!(STCURRENT & 0x10000)) {
    }
    while (STCURRENT & 0x10000) {
    }
    return 0;
}

int (*const Loops[])(void) = {
    Reads,         Calls,         Flips,     Masks,       CountsInMemory, CountsInRegister,
    CountsOnStack, CountsByValue, PollsFlag, PollsCounter};
uint32_t Chosen;

int main(void)
{
    return Loops[Chosen]();
}

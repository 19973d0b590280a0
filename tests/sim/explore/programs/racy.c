/* One race of each kind, with no assert to notice the harm. Each variable is named for its kind. */
#include <string.h>

#include "BSP.h"
#include "CortexM.h"

#define PORT_F (*(volatile uint32_t *)0x400253FC)

struct sample {
    uint32_t words[8];
};

int Counter, Delayed, Wrapped, Pointed, Seldom, Ticks;
float Real;
struct {
    unsigned low : 4, high : 4;
} Fields;
struct sample Read, Written, Copied;
int *volatile Pointer = &Pointed;
volatile uint32_t Sink;

static int Get(void)
{
    return Wrapped;
}

static void Set(int value)
{
    Wrapped = value;
}

static int (*volatile Getter)(void) = Get;
static void (*volatile Setter)(int) = Set;

static void Tick(void)
{
    Counter++;
    Delayed++;
    Wrapped++;
    Pointed++;
    Real += 1;
    Fields.high++;
    PORT_F ^= 1U << 2;
    for (int i = 0; i < 8; i++) {
        Read.words[i] = Copied.words[i] = (uint32_t)Ticks;
        Sink = Written.words[i];
    }
    if (++Ticks % 200 == 0) {
        Seldom++;
    }
}

void Use(struct sample *sample)
{
    Sink = sample->words[7];
}

int main(void)
{
    BSP_Clock_InitFastest();
    *(volatile uint32_t *)0x400FE608 |= 1U << 5;
    BSP_Delay1ms(1);
    *(volatile uint32_t *)0x40025400 = 0x0E;
    *(volatile uint32_t *)0x4002551C = 0x0E;
    BSP_PeriodicTask_Init(Tick, 1000, 2);
    for (int i = 0; i < 20; i++) {
        Seldom--;
    }

    Counter++;
    int copy = Delayed;
    BSP_Clock_GetFreq();
    Delayed = copy + 2;
    Setter(Getter() + 1);
    *Pointer |= 1 << 20;
    Real *= 2;
    Fields.low++;
    PORT_F |= 1U << 1;

    struct sample sample = Read;
    Use(&sample);
    Written = sample;
    memcpy(&sample, &Copied, sizeof sample - Sink % 1);
    Use(&sample);
    for (;;) {
        WaitForInterrupt();
    }
}

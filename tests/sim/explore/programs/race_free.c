/* Data that main shares with a handler in ways that are right, though most use no lock. */
#include "BSP.h"
#include "CortexM.h"
#include "port.h"

#define NVIC_ENABLE(n)  (*(volatile uint32_t *)(0xE000E100 + 4 * (n)))
#define NVIC_DISABLE(n) (*(volatile uint32_t *)(0xE000E180 + 4 * (n)))
#define PIN_F(n)        (*(volatile uint32_t *)(0x40025000 + (4 << (n))))
#define BANDED(n)                                                                                  \
    (*(volatile uint32_t *)(0x22000000 + 32 * ((uint32_t)&Banded - 0x20000000) + 4 * (n)))
enum { TICK_IRQ = 104 };

struct sample {
    uint32_t words[8];
};

volatile uint32_t Masked, Raised, Disabled, Exclusive, Flag, Pending, Swapped, Sequence;
volatile uint32_t Put, Got, Slots[4], Sink;
volatile uint32_t IsDirty, Banded, Restarted, Copied, Other, Elapsed;
_Atomic int Atomic;
struct sample Guarded, Twice;
struct {
    volatile uint8_t mine, theirs;
} Bytes;

static void Tick(void)
{
    Masked++;
    Raised++;
    Disabled++;
    Exclusive++;
    Atomic++;
    Pending++;
    Swapped++;
    Bytes.theirs++;
    Flag = IsDirty = 1;
    BANDED(1) ^= 1;
    Restarted++;
    Copied++;
    Elapsed++;
    PIN_F(2) ^= 1U << 2;
    NVIC_ENABLE(0) = 1U << 1;
    Sequence++;
    for (int i = 0; i < 8; i++) {
        Guarded.words[i] = Twice.words[i] = Sequence;
    }
    Sequence++;
    if (Put - Got < 4) {
        Slots[Put % 4] = Put;
        Put++;
    }
}

static void KeepOut(void)
{
    long mask = StartCritical();
    Masked++;
    EndCritical(mask);

    __asm__ volatile("msr basepri, %0" : : "r"(1U << 5) : "memory");
    Raised++;
    __asm__ volatile("msr basepri, %0" : : "r"(0U) : "memory");

    NVIC_DISABLE(TICK_IRQ / 32) = 1U << TICK_IRQ % 32;
    Disabled++;
    NVIC_ENABLE(TICK_IRQ / 32) = 1U << TICK_IRQ % 32;
}

static void Retry(void)
{
    while (Port_StoreExclusive(&Exclusive, Port_LoadExclusive(&Exclusive) + 1)) {
    }
    Atomic++;
    for (int is_done = 0; !is_done;) {
        uint32_t old = Swapped;
        DisableInterrupts();
        is_done = Swapped == old;
        if (is_done) {
            Swapped = old + 1;
        }
        EnableInterrupts();
    }
}

void Use(const struct sample *sample)
{
    Sink = sample->words[7];
}

uint32_t Load(const volatile uint32_t *word)
{
    return *word;
}

/* Each write follows a read of the same word, but does not come from it. */
static void Overwrite(void)
{
    uint32_t value = Restarted;
    Sink = value;
    Restarted = Other ? value : 100;
    Sink = Load(&Copied);
    Copied = Load(&Other) + 1;
    BANDED(0) ^= 1;
    if (Elapsed < 100) {
        Elapsed = 0;
    }
}

static void Copy(void)
{
    struct sample sample;
    uint32_t sequence;
    do {
        sequence = Sequence;
        sample = Guarded;
    } while (sequence != Sequence);
    Use(&sample);

    do {
        IsDirty = 0;
        sample = Guarded;
    } while (IsDirty);
    Use(&sample);

    do {
        sequence = Load(&Sequence);
        sample = Guarded;
    } while (sequence != Load(&Sequence));
    Use(&sample);

    for (int i = 0; i < 8; i++) {
        Sink += Twice.words[i];
    }
}

static void HandOver(void)
{
    if (Flag) {
        Flag = 0;
    }
    uint32_t seen = Pending;
    DisableInterrupts();
    Pending -= seen;
    EnableInterrupts();
    while (Got != Put) {
        Sink = Slots[Got % 4];
        Got++;
    }
    Bytes.mine++;
    PIN_F(1) ^= 1U << 1;
    NVIC_ENABLE(0) |= 1U << 2;
}

int main(void)
{
    BSP_Clock_InitFastest();
    *(volatile uint32_t *)0x400FE608 |= 1U << 5;
    BSP_Delay1ms(1);
    *(volatile uint32_t *)0x40025400 = 0x0E;
    *(volatile uint32_t *)0x4002551C = 0x0E;
    BSP_PeriodicTask_Init(Tick, 1000, 2);
    Flag = 2;
    KeepOut();
    Retry();
    Copy();
    HandOver();
    Overwrite();
    for (;;) {
        WaitForInterrupt();
    }
}

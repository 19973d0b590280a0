/* Updates whose value takes a way that no reading of registers would follow. Each variable is named
 * for its way. */
#include "BSP.h"
#include "CortexM.h"

#define STEP()                                                                                     \
    do {                                                                                           \
        Busy = 1;                                                                                  \
        InMacro += 2;                                                                              \
        Busy = 0;                                                                                  \
    } while (0)

struct record {
    int changed, untouched[4], theirs;
};

volatile int ByGlobal, Scratch, ByPointer, ByCallback, InMacro, Busy, Unseen, IsOpen, Calls;
volatile int OnlyAtFirst, HasCome, Wiped, ReadAgain;
struct record ByCopy;
struct record *OnHeap;

static void Tick(void)
{
    ByGlobal++;
    ByPointer++;
    ByCallback++;
    InMacro++;
    Wiped++;
    ReadAgain++;
    ByCopy.theirs++;
    OnHeap->changed++;
    if (IsOpen && ++Calls == 20) {
        Unseen++;
    }
    if (!HasCome) {
        HasCome = 1;
        OnlyAtFirst++;
    }
}

void Fetch(int *value)
{
    *value = ByPointer;
}

void Change(struct record *record)
{
    record->changed++;
}

static int Twice(int value)
{
    return 2 * value + 1;
}

static int (*volatile Callback)(int) = Twice;

int main(void)
{
    OnHeap = __builtin_calloc(1, sizeof *OnHeap);
    BSP_PeriodicTask_Init(Tick, 1000, 2);
    Scratch = ByGlobal;
    ByGlobal = Scratch + 1;
    int value;
    Fetch(&value);
    ByPointer = value + 1;
    ByCallback = Callback(ByCallback);
    STEP();
    Scratch += Wiped;
    Wiped = 0;
    int old = ReadAgain;
    DisableInterrupts();
    Scratch = ReadAgain;
    ReadAgain = old + 1;
    EnableInterrupts();
    struct record record = ByCopy;
    Change(&record);
    ByCopy = record;
    Change(OnHeap);
    IsOpen = 1;
    Unseen++;
    IsOpen = 0;
    BSP_Delay1ms(2);
    OnlyAtFirst++;
    for (;;) {
        WaitForInterrupt();
    }
}

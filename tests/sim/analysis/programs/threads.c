/* Faults of threads. They are built once with ticklab's kernel, and once with somebody else's. */
#include "CortexM.h"
#include "case.h"

#ifdef OWN_KERNEL
#include "own_kernel.h"
#else
#include "os.h"
#define OS_Add(task, priority) OS_AddThread(task, 400, priority)
#endif

static int32_t Left = 1, Right = 1, Lock = 1, Unset;
static int32_t Request, Reply, Button, First, Second, Stages[3];
static volatile uint32_t Count;

static void Busy(void)
{
    for (uint32_t passes = 0;; passes++) {
        Count = passes;
    }
}

static void Idle(void)
{
    for (;;) {
        WaitForInterrupt();
    }
}

static void UseBoth(int32_t *outer, int32_t *inner)
{
    OS_Wait(outer);
    OS_Sleep(2);
    OS_Wait(inner); /* blame: LockOrder */
    OS_Signal(inner);
    OS_Signal(outer);
}

static void Alice(void)
{
    for (;;) {
        UseBoth(&Left, &Right);
    }
}

static void Bob(void)
{
    for (;;) {
        UseBoth(Faulty ? &Right : &Left, Faulty ? &Left : &Right);
    }
}

static void LockOrder(void)
{
    OS_Add(Alice, 1);
    OS_Add(Bob, 1);
    OS_Add(Busy, 1);
}

static void Client(void)
{
    for (;;) {
        if (!Faulty) {
            OS_Signal(&Request);
        }
        OS_Wait(&Reply);
        OS_Sleep(1);
    }
}

/* It leaves no symbol, so only the source leads from here to the server. */
static inline __attribute__((always_inline)) void Answer(void)
{
    OS_Signal(&Reply);
}

static void Server(void)
{
    for (;;) {
        OS_Wait(&Request); /* blame: WaitFirst */
        Answer();
    }
}

static void WaitFirst(void)
{
    OS_Add(Client, 1);
    OS_Add(Server, 1);
    OS_Add(Busy, 1);
}

static void Relocker(void)
{
    for (;;) {
        OS_Wait(&Lock); /* blame: LostRelease */
        if (!Faulty || Count++ < 2) {
            OS_Signal(&Lock);
        }
        OS_Sleep(1);
    }
}

static void LostRelease(void)
{
    OS_Add(Relocker, 1);
    OS_Add(Idle, 9);
}

static void Guarded(void)
{
    for (;;) {
        OS_Wait(&Unset); /* blame: LockStartsTaken */
        OS_Sleep(1);
        OS_Signal(&Unset);
    }
}

static void LockStartsTaken(void)
{
    Unset = !Faulty;
    OS_Add(Guarded, 1);
    OS_Add(Idle, 9);
}

static void Hog(void)
{
    for (;;) {
        BSP_Delay1ms(2);
        if (!Faulty) {
            OS_Sleep(2);
        }
    }
}

static void Meek(void)
{ /* blame: Starvation */
    Busy();
}

static void Starvation(void)
{
    OS_Add(Hog, 1);
    OS_Add(Meek, 2);
    OS_Add(Idle, 9);
}

static void High(void)
{
    for (;;) {
        OS_Sleep(2);
        OS_Wait(&Lock); /* blame: Inversion */
        OS_Signal(&Lock);
    }
}

static void Middle(void)
{
    for (;;) {
        OS_Sleep(3);
        BSP_Delay1ms(8);
    }
}

static void Low(void)
{
    for (;;) {
        OS_Wait(&Lock);
        BSP_Delay1ms(4);
        OS_Signal(&Lock);
    }
}

static void Inversion(void)
{
    OS_Add(High, 1);
    OS_Add(Low, Faulty ? 3 : 2);
    OS_Add(Middle, 2);
}

static void WaitingTask(void)
{
    OS_Signal(&First);
    if (Faulty) {
        OS_Wait(&Second); /* blame: WaitInHandler */
    }
}

static void WaitInHandler(void)
{
    BSP_PeriodicTask_Init(WaitingTask, 500, 2);
    OS_Add(Busy, 1);
}

static void SleepingTask(void)
{
    if (Faulty) {
        OS_Sleep(1); /* blame: SleepInHandler */
    }
}

static void SleepInHandler(void)
{
    BSP_PeriodicTask_Init(SleepingTask, 500, 2);
    OS_Add(Busy, 1);
}

static void SlowTask(void)
{
    if (Count++ == 1) {
        BSP_Delay1ms(Faulty ? 9 : 3); /* blame: SlowHandler */
    }
}

static void SlowHandler(void)
{
    BSP_PeriodicTask_Init(SlowTask, 250, 2);
    OS_Add(Idle, 1);
}

static void Masker(void)
{
    OS_Sleep(2);
    DisableInterrupts(); /* blame: MaskLeftShut */
    if (!Faulty) {
        EnableInterrupts();
    }
    Busy();
}

static void MaskLeftShut(void)
{
    OS_Add(Masker, 1);
    OS_Add(Busy, 1);
}

static void FillBuffer(void)
{ /* blame: LargeLocal */
    volatile uint32_t buffer[100];
    buffer[99] = Count;
    Count = buffer[99];
}

static void Deep(void)
{
    if (Faulty) {
        FillBuffer();
    }
    Busy();
}

static void LargeLocal(void)
{
    OS_Add(Busy, 1);
    OS_Add(Deep, 1);
}

void GPIOPortF_Handler(void)
{
    BSP_Edge_Acknowledge('F', 4);
    OS_Signal(&Button);
}

static void Reader(void)
{
    for (;;) {
        OS_Wait(&Button);
        OS_Signal(&First);
    }
}

static void Filter(void)
{
    for (;;) {
        OS_Wait(&First);
        OS_Signal(&Stages[0]);
    }
}

static void Stage(void)
{
    uint32_t index = Count++;
    for (;;) {
        OS_Wait(&Stages[index]);
        OS_Signal(&Stages[index + 1]);
    }
}

/* Correct in both forms: with and without a switch that could be pressed. */
static void NoInput(void)
{
    if (Faulty) {
        BSP_Edge_Init('F', 4, BSP_EDGE_FALLING, 2);
    }
    OS_Add(Reader, 1);
    OS_Add(Filter, 1);
    OS_Add(Stage, 1);
    OS_Add(Stage, 1);
    OS_Add(Idle, 9);
}

static void Producer(void)
{
    for (int i = 0; i < 3; i++) {
        OS_Wait(&Left);
        OS_Signal(&First);
    }
    OS_Wait(&Unset);
}

static void Consumer(void)
{
    for (;;) {
        OS_Wait(&First);
        OS_Signal(&Left);
    }
}

static void LockedReader(void)
{
    for (;;) {
        OS_Wait(&Lock);
        OS_Wait(&Button);
        OS_Signal(&Lock);
    }
}

/* Correct in both forms: a producer that is done, or a lock that is held while input is awaited. */
static void AtRest(void)
{
    OS_Add(Faulty ? Producer : LockedReader, 1);
    OS_Add(Faulty ? Consumer : LockedReader, 1);
    OS_Add(Idle, 9);
}

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(LockOrder),   CASE(WaitFirst),    CASE(LostRelease),   CASE(LockStartsTaken),
        CASE(Starvation),  CASE(Inversion),    CASE(WaitInHandler), CASE(SleepInHandler),
        CASE(SlowHandler), CASE(MaskLeftShut), CASE(LargeLocal),    CASE(NoInput),
        CASE(AtRest),
    };
    OS_Init();
    cases[ChooseCase()]();
    OS_Launch(80000);
}

/* Starting, switching and scheduling. */
#include "harness.h"

#define STCTRL   0xE000E010U
#define STRELOAD 0xE000E014U
#define SYSPRI3  0xE000ED20U

static int32_t Semaphore;

static void FailInHandler(void)
{
    Check_Fail();
}

#define SET_UP(call, ...)                                                                          \
    do {                                                                                           \
        if (call) {                                                                                \
            CLAIM(#call, #call " enables interrupts, which must wait for OS_Launch");              \
            EVIDENCE(CLAIM_UNMASKED, 0, 0);                                                        \
            call(__VA_ARGS__);                                                                     \
            Check_WaitUs(1);                                                                       \
        }                                                                                          \
    } while (0)

static void Nothing(void)
{
}

/* An interrupt is kept pending, so that even a moment with the mask open shows. */
void Check_SetUp(void)
{
    Check_Init();
    CLAIM("OS_Init",
          "OS_Init leaves interrupts enabled, so a handler can run before there is a thread");
    EVIDENCE(CLAIM_UNMASKED, 0, 0);
    Check_Require(Check_IsMasked());
    Check_InterruptAfter(1, FailInHandler);
    SET_UP(OS_InitSemaphore, &Semaphore, 0);
    if (Check_Lab == 2) {
        SET_UP(OS_MailBox_Init, );
        SET_UP(OS_AddPeriodicEventThreads, Nothing, 1, Nothing, 100);
        SET_UP(OS_AddThreads3, Nothing, Nothing, Nothing);
        SET_UP(OS_AddThreads, Nothing, Nothing, Nothing, Nothing);
    } else if (Check_Lab == 3) {
        SET_UP(OS_FIFO_Init, );
        SET_UP(OS_AddPeriodicEventThread, Nothing, 1);
        SET_UP(OS_AddPeriodicEventThread, Nothing, 100);
        SET_UP(OS_AddThreads, Nothing, Nothing, Nothing, Nothing, Nothing, Nothing);
    } else {
        SET_UP(OS_FIFO_Init, );
        SET_UP(OS_PeriodTrigger0_Init, &Semaphore, 10);
        SET_UP(OS_PeriodTrigger1_Init, &Semaphore, 10);
        SET_UP(OS_EdgeTrigger_Init, &Semaphore, 2);
        SET_UP(OS_AddThreads, Nothing, 0, Nothing, 1, Nothing, 2, Nothing, 3, Nothing, 4, Nothing,
               5, Nothing, 6, Nothing, 7);
    }
    Check_Pass();
}

static void IsLaunched(unsigned me)
{
    (void)me;
    CLAIM("StartOS", "the first thread runs with interrupts disabled");
    EVIDENCE(CLAIM_ABSENT, 0, 0);
    Check_Require(!Check_IsMasked());
    CLAIM("OS_Launch", "SysTick's control register is %, and it needs 7 to count and interrupt",
          REGISTER(STCTRL) & 7);
    EVIDENCE(CLAIM_WORD, STCTRL, 0);
    Check_Require((REGISTER(STCTRL) & 7) == 7);
    Check_Pass();
}

void Check_Start(void)
{
    Check_Init();
    Check_LaunchAll(IsLaunched);
}

static const char *Adder(void)
{
    return Check_ThreadCount == 3 ? "OS_AddThreads3" : "OS_AddThreads";
}

static void RequireEachRanOnce(void)
{
    for (unsigned i = 0; i < Check_ThreadCount; i++) {
        CLAIM(Adder(), "the function of thread % was started % times", i, Check_Threads[i].starts);
        EVIDENCE(CLAIM_COPY, 0, Check_Functions[i]);
        Check_Require(Check_Threads[i].starts <= 1);
    }
    for (unsigned i = 0; i < Check_ThreadCount; i++) {
        unsigned before = (i + Check_ThreadCount - 1) % Check_ThreadCount;
        CLAIM(Adder(), "thread % never runs", i);
        EVIDENCE(CLAIM_RING, Check_Block(before), Check_Functions[i]);
        Check_Require(Check_Threads[i].starts == 1);
    }
}

static uint32_t PassesBefore[MOST_THREADS];

/* Any thread may be the one that is left, so each does the whole test, and the first to end wins.
 */
static void AllGetTurns(unsigned me)
{
    uint32_t round_us = Check_ThreadCount * Check_SliceUs;
    CLAIM("SysTick_Handler", "the switch away from thread % did not come back", me);
    REQUIRE_UNMASKED(SysTick_Handler);
    while (Check_NowUs() < 3 * round_us) {
        Check_Threads[me].passes++;
        PassesBefore[me] =
            Check_NowUs() < 2 * round_us - 500 ? Check_Threads[me].passes : PassesBefore[me];
    }
    if (Check_Threads[Check_Next(me)].starts == 0 &&
        Check_Threads[Check_Next(me + 1)].starts == 0 && me == 0) {
        CLAIM("Scheduler", "only the first thread runs: there is no switch after % us",
              3 * round_us);
        EVIDENCE(CLAIM_RING, Check_Block(0), Check_Functions[1]);
        Check_Fail();
    }
    RequireEachRanOnce();
    for (unsigned i = 0; i < Check_ThreadCount; i++) {
        CLAIM(Adder(), "thread % had a first turn, and none in the third round", i);
        EVIDENCE(CLAIM_RING, Check_Block(Check_ThreadCount - 1), Check_Block(0));
        Check_Require(Check_Threads[i].passes != PassesBefore[i]);
    }
    Check_Pass();
}

void Check_Turns(void)
{
    Check_Init();
    Check_LaunchAll(AllGetTurns);
}

void Check_ThreeTurns(void)
{
    Check_Init();
    Check_ThreadCount = 3;
    Check_LaunchAll(AllGetTurns);
}

static void SlicesLast(unsigned me)
{
    (void)me;
    uint32_t start_us = Check_NowUs();
    uint32_t slice_us = 0;
    for (unsigned gaps = 0, last_us = start_us; gaps < 2;) { /* the first turn may be a short one */
        uint32_t now_us = Check_NowUs();
        if (now_us - last_us > Check_SliceUs / 2) {
            slice_us = (now_us - start_us) / Check_ThreadCount;
            start_us = now_us;
            gaps++;
        }
        last_us = now_us;
    }
    CLAIM("OS_Launch", "OS_Launch was asked for slices of % us, and they last % us", Check_SliceUs,
          slice_us);
    EVIDENCE(CLAIM_WORD, STRELOAD, 0);
    Check_Require(slice_us + 2 >= Check_SliceUs && slice_us <= Check_SliceUs + 2);
    CLAIM("OS_Launch",
          "SysTick has priority %, so it can switch threads in the middle of a handler; give it 7",
          REGISTER(SYSPRI3) >> 29);
    EVIDENCE(CLAIM_WORD, SYSPRI3, 0);
    Check_Require(REGISTER(SYSPRI3) >> 29 == 7 ||
                  (REGISTER(SYSPRI3) >> 21 & 7) == 7); /* or PendSV */
}

void Check_Slices(void)
{
    Check_Init();
    Check_SliceUs = 700;
    Check_Launch(SlicesLast);
}

/* Fills R4 to R11 from `seed` up, has the thread switched out, and gives the number of the first
 * register that has changed, or 0. */
__attribute__((naked)) static unsigned LostRegister(__attribute__((unused)) uint32_t seed)
{
    __asm__("push {r4-r11, lr}\n push {r0}\n"
            ".irp n, 4, 5, 6, 7, 8, 9, 10, 11\n add r\\n, r0, #\\n\n .endr\n"
            "bl Check_Yield\n pop {r1}\n"
            ".irp n, 4, 5, 6, 7, 8, 9, 10, 11\n"
            "movs r0, #\\n\n sub r\\n, r\\n, r1\n cmp r0, r\\n\n bne 1f\n .endr\n"
            "movs r0, #0\n 1: pop {r4-r11, pc}");
}

static void KeepsRegisters(unsigned me)
{
    for (uint32_t round = 1; round <= 3; round++) {
        unsigned lost = LostRegister(round << 16 | me << 8);
        CLAIM("SysTick_Handler", "R% of thread % has another value after a switch", lost, me);
        Check_Require(lost == 0);
    }
    for (unsigned other = 0; other < Check_ThreadCount; other++) {
        int32_t apart =
            (int32_t)(Check_Threads[me].stack_pointer - Check_Threads[other].stack_pointer);
        CLAIM(Adder(), "threads % and % run on the same stack", me, other);
        Check_Require(other == me || apart >= 128 || apart <= -128);
    }
    Check_Pass();
}

void Check_Registers(void)
{
    Check_Init();
    Check_LaunchAll(KeepsRegisters);
}

/* Twice, since a slice may end by chance at the first call. */
static void PassesItOn(unsigned me)
{
    for (unsigned call = 0; call < 2; call++) {
        CLAIM("OS_Suspend", "OS_Suspend did not return for thread %", me);
        uint32_t before = Check_Passes();
        OS_Suspend();
        REQUIRE_UNMASKED(OS_Suspend);
        Check_WaitUs(1);
        CLAIM("OS_Suspend", "OS_Suspend returned to thread % before another had run", me);
        Check_Require(Check_Passes() != before);
    }
}

void Check_Suspend(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_LaunchEach(PassesItOn);
}

static volatile uint32_t Finished; /* a bit for each thread */
static bool SomeSleep;

/* Thread 0 starts whatever its priority, as in the course, so no thread judges its first turn. */
static void RunsInOrder(unsigned me)
{
    Check_Yield();
    for (unsigned i = 0; i < MOST_THREADS; i++) {
        if (Check_Priorities[i] < Check_Priorities[me]) {
            CLAIM("Scheduler",
                  "thread %, of priority %, runs while thread % is ready and more urgent", me,
                  Check_Priorities[me], i);
            EVIDENCE(CLAIM_PRIORITY, Check_Block(me), 0);
            Check_Require(Finished & 1U << i);
        }
    }
    Check_WaitUs(2 * Check_SliceUs);
    Finished |= 1U << me;
    if (Finished == (1U << MOST_THREADS) - 1) {
        Check_Pass();
    }
    CLAIM("Scheduler", "no thread runs after thread %, of priority %, has stopped", me,
          Check_Priorities[me]);
    EVIDENCE(CLAIM_PRIORITY, Check_Block(me), 0);
    SomeSleep &&me % 3 != 1 ? OS_Sleep(200) : OS_Wait(&Semaphore);
    Check_WaitUs(1);
    CLAIM("Scheduler", "thread % runs although it waits or sleeps", me);
    EVIDENCE(CLAIM_PRIORITY, Check_Block(me), 0);
    Check_Fail();
}

static _Noreturn void LaunchWithPriorities(const uint8_t priorities[MOST_THREADS])
{
    Check_Init();
    for (unsigned i = 0; i < MOST_THREADS; i++) {
        Check_Priorities[i] = priorities[i];
    }
    Check_LaunchAll(RunsInOrder);
}

void Check_PrioritiesMixed(void)
{
    LaunchWithPriorities((const uint8_t[]){5, 2, 7, 0, 3, 6, 1, 4});
}

void Check_PrioritiesAsleep(void)
{
    SomeSleep = true;
    LaunchWithPriorities((const uint8_t[]){4, 6, 0, 3, 7, 1, 5, 2});
}

void Check_PrioritiesWide(void)
{
    LaunchWithPriorities((const uint8_t[]){254, 200, 128, 127, 64, 9, 8, 1});
}

/* Sleeping. */
#include "harness.h"

#define TICK_US    1000U
#define LATENCY_US 250U /* of a round of threads that all pass the CPU on */

#define RACE_LIMIT_US 3000000U /* for a kernel whose tick grows with the slice */

#define INTCTRL              REGISTER(0xE000ED04)
#define INTCTRL_PEND_SYSTICK 0x04000000U

static const char *Meanwhile; /* the claim when a sleep has the wrong length */
static uint32_t TurnUs;       /* for which a thread that has woken may have to wait */

#define MEANWHILE(others) (Meanwhile = "OS_Sleep(%) in thread % returned after % us, " others)

static uint32_t TimeSleep(uint32_t ms)
{
    uint32_t start = Check_Cycles();
    OS_Sleep(ms);
    REQUIRE_UNMASKED(OS_Sleep);
    Check_WaitUs(1); /* a switch that was asked for may take a few instructions to come */
    return Check_UsSince(start);
}

static void SleepExactly(unsigned me, uint32_t ms)
{
    uint32_t slept_us = TimeSleep(ms);
    if (slept_us + TICK_US + 10 < ms * 1000 ||
        slept_us > ms * 1000 + TICK_US + LATENCY_US + TurnUs) {
        CLAIM("OS_Sleep", Meanwhile, ms, me, slept_us);
        EVIDENCE(CLAIM_SLEPT, Check_Block(me), ms);
        Check_Fail();
    }
}

static void Sleep(unsigned me, uint32_t ms)
{
    CLAIM("OS_Sleep", "OS_Sleep(%) in thread % never returned", ms, me);
    EVIDENCE(CLAIM_SLEPT, Check_Block(me), ms);
    SleepExactly(me, ms);
}

static void Sleeps(unsigned me)
{
    Check_Yielding = false;
    TurnUs = Check_ThreadCount * Check_SliceUs;
    MEANWHILE("while the others compute");
    Sleep(me, me == 0 ? 300 : 25);
    Check_Yielding = true;
    TurnUs = 0;
    MEANWHILE("while the others suspend");
    Check_Settle();
    Sleep(me, 1);
    Sleep(me, 3);
}

void Check_Sleep(void)
{
    Check_Init();
    Check_LaunchEach(Sleeps);
}

static uint32_t LengthOf(unsigned thread)
{
    return 3 + thread * 5 % 7 / 2 * 2; /* some end together, and not in the order of the ring */
}

static void SleepWithOthers(unsigned me)
{
    SleepExactly(me, LengthOf(me));
}

static void AwaitSleeper(unsigned thread, const char *text)
{
    CLAIM("Scheduler", "thread 0 no longer runs while others sleep");
    for (uint32_t start = Check_Cycles(); Check_Threads[thread].job; Check_Yield()) {
        if (Check_UsSince(start) > 3 * LengthOf(thread) * 1000) {
            CLAIM("OS_Sleep", text, LengthOf(thread), thread);
            EVIDENCE(CLAIM_SLEPT, Check_Block(thread), LengthOf(thread));
            Check_Fail();
        }
    }
}

static void SleepTogether(unsigned me)
{
    MEANWHILE("while others sleep too");
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        Check_Threads[i].job = SleepWithOthers;
    }
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        AwaitSleeper(i, "OS_Sleep(%) in thread % never returned, while others slept too");
    }
}

void Check_SleepTogether(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(SleepTogether);
}

static int32_t Semaphore;
static volatile bool IsSignalled;

static void Wait(unsigned me)
{
    OS_Wait(&Semaphore);
    Check_WaitUs(1);
    if (!IsSignalled) {
        CLAIM("OS_Wait", "thread % runs although it waits, while others sleep", me);
        EVIDENCE(CLAIM_RAN, Check_Block(me), 0);
        Check_Fail();
    }
}

static void SignalWaiters(unsigned first)
{
    IsSignalled = true;
    for (unsigned i = first; i < Check_ThreadCount; i += 2) {
        OS_Signal(&Semaphore);
    }
    Check_Settle();
}

/* Every other thread waits, and the rest sleep; then the other way round. So the scheduler meets
 * each kind after the other, and the tick meets each thread behind a waiter. In the last two rounds
 * the signals come early, and must pass over sleepers that once waited for the same semaphore. */
static void SleepAndWait(unsigned me)
{
    for (unsigned round = 0; round < 4; round++) {
        unsigned waiters = round % 2;
        MEANWHILE("while others wait");
        OS_InitSemaphore(&Semaphore, 0);
        IsSignalled = false;
        for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
            Check_Threads[i].job = i % 2 == waiters ? Wait : SleepWithOthers;
        }
        if (round >= 2) {
            Check_Settle();
            MEANWHILE("while others were signalled");
            SignalWaiters(2 - waiters);
        }
        for (unsigned i = 1 + waiters; i < Check_ThreadCount; i += 2) {
            AwaitSleeper(i, "OS_Sleep(%) in thread % never returned, while others waited");
        }
        if (round < 2) {
            SignalWaiters(2 - waiters);
        }
    }
}

void Check_SleepAndWait(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(SleepAndWait);
}

static void OnlyYields(unsigned me)
{
    for (unsigned i = 0; i < 3; i++) {
        CLAIM("OS_Sleep", "OS_Sleep(0) never returned; it should only suspend");
        EVIDENCE(CLAIM_SLEPT, Check_Block(me), 0);
        uint32_t passes = Check_Passes();
        uint32_t slept_us = TimeSleep(0);
        CLAIM("OS_Sleep", "OS_Sleep(0) took % us; it should only suspend", slept_us);
        EVIDENCE(CLAIM_SLEPT, Check_Block(me), 0);
        Check_Require(slept_us < LATENCY_US);
        CLAIM("OS_Sleep", "OS_Sleep(0) returned before another thread had run");
        EVIDENCE(CLAIM_DECISION, 0, 0);
        Check_Require(Check_Passes() != passes);
    }
}

void Check_SleepZero(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(OnlyYields);
}

static void SleepLong(unsigned me)
{
    SleepExactly(me, (1U << 16) + 5);
}

/* The second need not be waited out: a count of 16 bits ends after 5 ms. */
static void OutlastsSixteenBits(unsigned me)
{
    Check_Dozing = true;
    TurnUs = Check_ThreadCount * Check_SliceUs;
    MEANWHILE("while the others compute");
    Sleep(me, 2500);
    MEANWHILE("and should take over a minute");
    Check_Threads[Check_Next(me)].job = SleepLong;
    CLAIM("Scheduler", "thread 0 no longer runs while another sleeps");
    Check_WaitUs(30000);
}

void Check_SleepLong(void)
{
    Check_Init();
    Check_Launch(OutlastsSixteenBits);
}

static void Nothing(void)
{
}

static void DozeAndYield(unsigned me)
{
    (void)me;
    for (;;) {
        Check_Doze();
        Check_Yield();
    }
}

/* The cycle of an interrupt that is not SysTick's, and so is the kernel's tick; or 0 if none comes.
 */
static uint32_t FindTick(void)
{
    for (unsigned tries = 0; tries < 8; tries++) {
        __asm__ volatile("cpsid i" ::: "memory");
        Check_Doze();
        uint32_t cycle = Check_Cycles();
        bool is_tick = !(INTCTRL & INTCTRL_PEND_SYSTICK);
        __asm__ volatile("cpsie i" ::: "memory");
        if (is_tick) {
            return cycle;
        }
    }
    return 0;
}

static void TickRace(unsigned me)
{
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        Check_Threads[i].job = i == Check_Next(me) ? DozeAndYield : Wait;
    }
    uint32_t tick_cycles = TICK_US * Check_CyclesPerUs;
    for (uint32_t early = 0, tick = 0; early < 2 * RACE_CYCLES && (tick = FindTick()); early += 2) {
        if (Check_NowUs() > RACE_LIMIT_US) {
            return;
        }
        CLAIM("OS_Sleep", "OS_Sleep(3) never returns if the tick comes in the middle of it");
        EVIDENCE(CLAIM_RACE, 0, 0);
        Check_InterruptAfter(tick + tick_cycles - early - Check_Cycles(), Nothing);
        Check_Doze();
        uint32_t slept_us = TimeSleep(3);
        CLAIM("OS_Sleep", "OS_Sleep(3) returns after % us if the tick comes in the middle of it",
              slept_us);
        EVIDENCE(CLAIM_RACE, 0, 0);
        Check_Require(slept_us + 10 >= 2 * TICK_US);
    }
}

void Check_SleepRace(void)
{
    Check_Init();
    Check_SliceUs = 10000; /* longer than a try, so that no slice ends in one */
    Check_Launch(TickRace);
}

static void SleepsOnce(unsigned me)
{
    TurnUs = Check_ThreadCount * Check_SliceUs;
    Sleep(me, 100);
    Check_Pass();
}

/* The other tests have Lab 3's event threads, and not Lab 4's triggers. The lab's steps have it the
 * other way round too. */
void Check_SleepAndTimers(void)
{
    static int32_t triggers[2];
    Check_Init();
    Check_AddThreads();
    if (Check_Lab == 4 && OS_PeriodTrigger0_Init && OS_PeriodTrigger1_Init) {
        OS_PeriodTrigger0_Init(&triggers[0], 20);
        OS_PeriodTrigger1_Init(&triggers[1], 50);
        MEANWHILE("while the triggers run");
    } else {
        MEANWHILE("with no event thread");
    }
    Check_Threads[0].job = SleepsOnce;
    Check_LaunchAsIs();
}

static void SleepsWithAll(unsigned me)
{
    if (me == 0) {
        CLAIM("Scheduler", "when every thread sleeps, none ever runs again. The course allows "
                           "that: keep one thread that never sleeps or waits");
        EVIDENCE(CLAIM_DECISION, 0, 0);
    }
    OS_Sleep(3);
    Check_Pass();
}

void Check_AllAsleep(void)
{
    Check_Init();
    Check_LaunchAll(SleepsWithAll);
}

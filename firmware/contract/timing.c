/* Sleeping, event threads and triggers. */
#include "harness.h"

#include <stddef.h>

#define TICK_US    1000U
#define LATENCY_US 250U /* of a round of threads that all pass the CPU on */

static uint32_t TimeSleep(uint32_t ms)
{
    uint32_t start_us = Check_NowUs();
    OS_Sleep(ms);
    Check_WaitUs(1); /* a switch that was asked for may take a few instructions to come */
    return Check_NowUs() - start_us;
}

/* A thread that has woken still has to wait for its turn. */
static void RequireSlept(unsigned thread, uint32_t ms, uint32_t slept_us)
{
    uint32_t turn_us = Check_Yielding ? 0 : Check_ThreadCount * Check_SliceUs;
    CLAIM("OS_Sleep",
          Check_Yielding ? "OS_Sleep(%) in thread % returned after % us, while the others suspend"
                         : "OS_Sleep(%) in thread % returned after % us, while the others compute",
          ms, thread, slept_us);
    EVIDENCE(CLAIM_THREAD, Check_Threads[thread].control_block);
    Check_Require(slept_us + TICK_US + 10 >= ms * 1000 &&
                  slept_us <= ms * 1000 + TICK_US + LATENCY_US + turn_us);
}

static void Sleep(unsigned me, uint32_t ms)
{
    CLAIM("OS_Sleep", "OS_Sleep(%) in thread % never returned", ms, me);
    EVIDENCE(CLAIM_THREAD, Check_Threads[me].control_block);
    RequireSlept(me, ms, TimeSleep(ms));
}

static void Sleeps(unsigned me)
{
    Check_Yielding = false;
    Sleep(me, me == 0 ? 300 : 25);
    Check_Yielding = true;
    Check_Settle();
    Sleep(me, 1);
    Sleep(me, 7);
}

int Check_Sleep(void)
{
    Check_Init();
    Check_LaunchEach(Sleeps);
}

static volatile uint32_t SleptUs[MOST_THREADS];

static uint32_t LengthOf(unsigned thread)
{
    return 3 + thread * 5 % 7 / 2 * 3; /* some end together, and not in the order of the ring */
}

static void SleepWithOthers(unsigned me)
{
    SleptUs[me] = TimeSleep(LengthOf(me));
}

static void SleepTogether(unsigned me)
{
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        Check_Threads[i].job = SleepWithOthers;
    }
    CLAIM("Scheduler", "thread % no longer runs once all others sleep", me);
    for (uint32_t start_us = Check_NowUs(); Check_NowUs() - start_us < 20000;) {
        Check_Yield();
    }
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        CLAIM("OS_Sleep", "OS_Sleep(%) in thread % never returned, while others slept too",
              LengthOf(i), i);
        EVIDENCE(CLAIM_THREAD, Check_Threads[i].control_block);
        Check_Require(!Check_Threads[i].job);
        RequireSlept(i, LengthOf(i), SleptUs[i]);
    }
}

int Check_SleepTogether(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(SleepTogether);
}

static void OnlyYields(unsigned me)
{
    CLAIM("OS_Sleep", "OS_Sleep(0) never returned; it should only suspend");
    EVIDENCE(CLAIM_THREAD, Check_Threads[me].control_block);
    for (unsigned i = 0; i < 3; i++) {
        uint32_t passes = Check_Threads[Check_Next(me)].passes;
        uint32_t slept_us = TimeSleep(0);
        CLAIM("OS_Sleep", "OS_Sleep(0) took % us; it should only suspend", slept_us);
        Check_Require(slept_us < LATENCY_US);
        CLAIM("OS_Sleep", "OS_Sleep(0) returned before the next thread had run");
        Check_Require(Check_Threads[Check_Next(me)].passes != passes);
    }
}

int Check_SleepZero(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(OnlyYields);
}

#define MOST_EVENTS 10U

/* What an event thread, or the thread behind a trigger, has seen. */
static volatile struct event {
    uint32_t period_ms; /* 0 if it was not added */
    uint32_t runs, first_us, last_us;
    uint32_t worst_us; /* the interval that is furthest from the period */
} Events[MOST_EVENTS];

static const char *Adder;

static uint32_t Distance(uint32_t a, uint32_t b)
{
    return a > b ? a - b : b - a;
}

static void Record(unsigned number)
{
    volatile struct event *event = &Events[number];
    uint32_t now_us = Check_NowUs();
    uint32_t period_us = event->period_ms * 1000;
    if (event->runs++ == 0) {
        event->first_us = now_us;
        event->worst_us = period_us;
    } else if (Distance(now_us - event->last_us, period_us) >
               Distance(event->worst_us, period_us)) {
        event->worst_us = now_us - event->last_us;
    }
    event->last_us = now_us;
}

#define EVENT(number)                                                                              \
    static void Event##number(void)                                                                \
    {                                                                                              \
        Record(number);                                                                            \
    }
EVENT(0)
EVENT(1)
EVENT(2)
EVENT(3)
EVENT(4)
EVENT(5)
EVENT(6)
EVENT(7)
EVENT(8)
EVENT(9)

static void (*const EventThreads[MOST_EVENTS])(void) = {Event0, Event1, Event2, Event3, Event4,
                                                        Event5, Event6, Event7, Event8, Event9};

/* An interval may be off by the handlers before it, but the errors must not add up. */
static void RequirePeriod(unsigned number, uint32_t now_us)
{
    const volatile struct event *event = &Events[number];
    uint32_t period_us = event->period_ms * 1000;
    CLAIM(Adder, "number %, which was accepted with a period of % ms, ran % times", number + 1,
          event->period_ms, event->runs);
    EVIDENCE(CLAIM_ITEM, event->period_ms);
    Check_Require(event->runs >= 2 && now_us - event->last_us <= period_us + TICK_US);
    uint32_t all_us = event->last_us - event->first_us;
    uint32_t interval_us = Distance(event->worst_us, period_us) > LATENCY_US
                               ? event->worst_us
                               : all_us / (event->runs - 1);
    CLAIM(Adder, "number %, with a period of % ms, ran % us after its last run", number + 1,
          event->period_ms, interval_us);
    EVIDENCE(CLAIM_ITEM, event->period_ms);
    Check_Require(Distance(event->worst_us, period_us) <= LATENCY_US &&
                  Distance(all_us, (event->runs - 1) * period_us) <= LATENCY_US);
}

static uint32_t WatchMs;

/* From Lab 3 on, periods must also hold while threads suspend. */
static void KeepPeriods(unsigned me)
{
    (void)me;
    CLAIM(Adder, "the threads no longer run");
    Check_Yielding = OS_Suspend != NULL;
    for (uint32_t start_us = Check_NowUs(); Check_Yielding && Check_NowUs() - start_us < 20000;) {
        Check_Yield();
    }
    Check_Yielding = false;
    Check_WaitUs(WatchMs * 1000);
    for (unsigned i = 0; i < MOST_EVENTS; i++) {
        if (Events[i].period_ms > 0) {
            RequirePeriod(i, Check_NowUs());
        }
    }
    Check_Pass();
}

static _Noreturn void WatchEvents(unsigned thread, uint32_t ms)
{
    WatchMs = ms;
    Check_Threads[thread].job = KeepPeriods;
    Check_AddThreads();
    Check_LaunchAsIs();
}

static int32_t Triggers[2];

static void FollowTrigger(unsigned me)
{
    for (;;) {
        OS_Wait(&Triggers[me]);
        Check_WaitUs(1);
        Record(me);
    }
}

/* A refusal is no fault: a kernel need not serve every period, as long as it says so. */
static _Noreturn void WatchTwo(uint32_t first_ms, uint32_t second_ms, uint32_t watch_ms)
{
    Check_Init();
    bool accepted[2] = {true, true};
    if (Check_Lab() == 2) {
        Adder = "OS_AddPeriodicEventThreads";
        accepted[0] = accepted[1] = OS_AddPeriodicEventThreads(Event0, first_ms, Event1, second_ms);
    } else if (Check_Lab() == 3) {
        Adder = "OS_AddPeriodicEventThread";
        accepted[0] = OS_AddPeriodicEventThread(Event0, first_ms);
        accepted[1] = OS_AddPeriodicEventThread(Event1, second_ms);
    } else {
        Adder = "OS_PeriodTrigger0_Init";
        OS_PeriodTrigger0_Init(&Triggers[0], first_ms);
        OS_PeriodTrigger1_Init(&Triggers[1], second_ms);
        Check_Priorities[0] = Check_Priorities[1] = 0;
        Check_Threads[0].job = Check_Threads[1].job = FollowTrigger;
    }
    CLAIM(Adder, "the lab's own periods of 1 and 100 ms are refused");
    Check_Require(first_ms != 1 || (accepted[0] && accepted[1]));
    Events[0].period_ms = accepted[0] ? first_ms : 0;
    Events[1].period_ms = accepted[1] ? second_ms : 0;
    WatchEvents(2, watch_ms);
}

int Check_UsualPeriods(void)
{
    WatchTwo(1, 100, 320);
}

/* Neither divides 256 or 1000, so a shared counter that wraps there shows. */
int Check_OddPeriods(void)
{
    WatchTwo(30, 7, 1100);
}

int Check_LongPeriods(void)
{
    WatchTwo(400, 1200, 2500);
}

int Check_ManyEvents(void)
{
    Check_Init();
    Adder = "OS_AddPeriodicEventThread";
    for (unsigned i = 0; i < MOST_EVENTS; i++) {
        uint32_t period_ms = i % 2 ? 10 : 5;
        CLAIM(Adder, "OS_AddPeriodicEventThread did not return for event thread number %", i + 1);
        Events[i].period_ms = OS_AddPeriodicEventThread(EventThreads[i], period_ms) ? period_ms : 0;
    }
    WatchEvents(0, 40);
}

static void RunsAWhile(unsigned me)
{
    (void)me;
    CLAIM("Scheduler", "the kernel fails if no event thread was added");
    Check_WaitUs(250000);
    Check_Pass();
}

int Check_NoEvents(void)
{
    Check_Init();
    Check_Threads[0].job = RunsAWhile;
    Check_AddThreads();
    Check_LaunchAsIs();
}

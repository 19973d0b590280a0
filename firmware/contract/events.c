/* Event threads and triggers. */
#include "harness.h"

#include <stddef.h>

#define LATENCY_US  250 /* behind the other handlers, and a round of threads that suspend */
#define GRACE_MS    20U /* Lab 4's triggers start 10 ms late by design */
#define MOST_EVENTS 10U

/* What an event thread, or the semaphore of a trigger, has seen. */
static volatile struct event {
    uint32_t period_ms; /* 0 if it was not added */
    uint32_t identity;  /* what the kernel was given: the function or the semaphore */
    uint32_t runs, last_cycle;
    int32_t drift_cycles;
} Events[MOST_EVENTS];

static const char *Adder;
static int32_t Triggers[2];

#define OF_EVENT(text) (Check_Lab == 4 ? "trigger %" text : "event thread %" text)

/* The course counts triggers from 0, and Lab 2's event threads from 1. */
static _Noreturn void Fail(unsigned number, const char *text, uint32_t detail)
{
    const volatile struct event *event = &Events[number];
    const char *trigger = number ? "OS_PeriodTrigger1_Init" : "OS_PeriodTrigger0_Init";
    CLAIM(Check_Lab == 4 ? trigger : Adder, text, number + (Check_Lab < 4), event->period_ms,
          detail);
    EVIDENCE(event->runs >= 2 ? CLAIM_SLIP : CLAIM_PERIOD, event->identity, event->period_ms);
    Check_Fail();
}

/* An interval may be off by the handlers before it, but the errors must not add up. */
static void Record(unsigned number)
{
    volatile struct event *event = &Events[number];
    uint32_t now = Check_Cycles();
    if (event->period_ms > 0 && event->runs > 0) {
        uint32_t interval = now - event->last_cycle;
        int32_t late = (int32_t)(interval - event->period_ms * 1000 * Check_CyclesPerUs);
        event->drift_cycles += late;
        int32_t most = LATENCY_US * (int32_t)Check_CyclesPerUs;
        if (late < -most || late > most) {
            Fail(number, OF_EVENT(", with a period of % ms, ran % us after its last run"),
                 interval / Check_CyclesPerUs);
        }
        /* A timer's reload is a whole number of cycles, which alone may cost one in each run. */
        most += (int32_t)(event->runs * event->period_ms);
        if (event->drift_cycles < -most || event->drift_cycles > most) {
            event->runs = 1;
            Fail(number, OF_EVENT(", with a period of % ms, runs every % us"),
                 interval / Check_CyclesPerUs);
        }
    }
    event->runs++;
    event->last_cycle = now;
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

static unsigned EventCount;
static uint32_t WatchMs;

static bool HasNewSignal(unsigned number)
{
    return Check_Lab == 4 && *(volatile int32_t *)&Triggers[number] > (int32_t)Events[number].runs;
}

/* Masked, since a signal between the look and the sleep would be seen an interrupt late. */
static void AwaitInterrupt(void)
{
    __asm__ volatile("cpsid i" ::: "memory");
    if (!HasNewSignal(0) && !HasNewSignal(1)) {
        Check_Doze();
    }
    __asm__ volatile("cpsie i" ::: "memory");
}

static void Poll(unsigned number)
{
    volatile struct event *event = &Events[number];
    if (HasNewSignal(number)) {
        Record(number);
    }
    uint32_t silent_ms = Check_UsSince(event->last_cycle) / 1000;
    if (event->period_ms > 0 && silent_ms > 2 * event->period_ms + GRACE_MS) {
        Fail(number,
             event->runs ? OF_EVENT(", with a period of % ms, has not run again for % ms")
                         : OF_EVENT(" was accepted with a period of % ms, and has not run in % ms"),
             silent_ms);
    }
}

/* Lab 4's triggers are read from their semaphores by the most urgent thread, so that the scheduler
 * takes no part. From Lab 3 on, periods must also hold while threads suspend. */
static void KeepPeriods(unsigned me)
{
    (void)me;
    CLAIM(Adder, "the threads no longer run once the events do");
    uint32_t ms = 0;
    for (uint32_t start = Check_Cycles(); ms < WatchMs;) {
        Check_Yielding = Check_Lab > 2 && ms >= 12 && ms < 16;
        Check_Yielding ? Check_Yield() : AwaitInterrupt();
        for (unsigned i = 0; i < EventCount; i++) {
            Poll(i);
        }
        for (; Check_UsSince(start) >= 1000; ms++) {
            start += 1000 * Check_CyclesPerUs;
        }
    }
    for (unsigned i = 0; Check_Lab == 4 && Events[i].runs > 1; i++) {
        CLAIM(i ? "OS_PeriodTrigger1_Init" : "OS_PeriodTrigger0_Init",
              "trigger % does not wake the thread that waits for it", i);
        EVIDENCE(CLAIM_WORD, &Triggers[i], 0);
        OS_InitSemaphore(&Triggers[i], 0);
        OS_Wait(&Triggers[i]);
        Check_WaitUs(1);
    }
    Check_Pass();
}

static void Expect(uint32_t period_ms, bool is_accepted)
{
    Events[EventCount].period_ms = is_accepted ? period_ms : 0;
    Events[EventCount].identity = Check_Lab == 4 ? (uint32_t)(uintptr_t)&Triggers[EventCount]
                                                 : (uint32_t)(uintptr_t)EventThreads[EventCount];
    EventCount++;
}

static void AddOne(uint32_t period_ms)
{
    Adder = "OS_AddPeriodicEventThread";
    CLAIM(Adder, "OS_AddPeriodicEventThread did not return for event thread %", EventCount + 1);
    Expect(period_ms, OS_AddPeriodicEventThread(EventThreads[EventCount], period_ms));
}

/* A refusal is no fault: a kernel need not serve every period, as long as it says so. */
static void AddTwo(uint32_t first_ms, uint32_t second_ms)
{
    if (Check_Lab == 3) {
        AddOne(first_ms);
        AddOne(second_ms);
        return;
    }
    bool is_accepted = true;
    if (Check_Lab == 2) {
        Adder = "OS_AddPeriodicEventThreads";
        is_accepted = OS_AddPeriodicEventThreads(Event0, first_ms, Event1, second_ms);
    } else {
        Adder = "OS_PeriodTrigger0_Init";
        OS_PeriodTrigger0_Init(&Triggers[0], first_ms);
        OS_PeriodTrigger1_Init(&Triggers[1], second_ms);
    }
    Expect(first_ms, is_accepted);
    Expect(second_ms, is_accepted);
}

static void Begin(void)
{
    Check_Init();
    Check_Dozing = true;
    Check_Priorities[0] = 0;
    Check_Threads[0].job = KeepPeriods;
}

static _Noreturn void Watch(uint32_t ms)
{
    WatchMs = ms;
    Check_LaunchAsIs();
}

static _Noreturn void WatchTwo(uint32_t first_ms, uint32_t second_ms, uint32_t watch_ms)
{
    Begin();
    AddTwo(first_ms, second_ms);
    Check_AddThreads();
    Watch(watch_ms);
}

void Check_UsualPeriods(void)
{
    Begin();
    AddTwo(1, 100);
    CLAIM(Adder, "the lab's own periods of 1 and 100 ms are refused: the call returns 0");
    EVIDENCE(CLAIM_RESULT, 0, 0);
    Check_Require(Events[0].period_ms > 0 && Events[1].period_ms > 0);
    Check_AddThreads();
    Watch(320);
}

/* The lab's programs add their events before their threads, or after them. */
void Check_SwappedPeriods(void)
{
    Begin();
    Check_AddThreads();
    AddTwo(10, 1);
    Watch(60);
}

/* Neither divides a power of 2 or of 10, so a shared counter that wraps there shows. */
void Check_OddPeriods(void)
{
    WatchTwo(30, 7, 1100);
}

/* For long enough that a count of 16 bits wraps. */
void Check_LongPeriods(void)
{
    WatchTwo(400, 1200, 67000);
}

/* They need not be waited out: cut to 16 bits, they are 10 and 20 ms. */
void Check_HugePeriods(void)
{
    WatchTwo((1U << 16) + 10, (1U << 16) + 20, 100);
}

void Check_ManyEvents(void)
{
    static const uint8_t periods_ms[MOST_EVENTS] = {10, 20, 25, 40, 50, 8, 5, 4, 100, 125};
    Begin();
    for (unsigned i = 0; i < MOST_EVENTS; i++) {
        AddOne(periods_ms[i]);
    }
    Check_AddThreads();
    Watch(300);
}

void Check_OneEvent(void)
{
    Begin();
    AddOne(10);
    Check_AddThreads();
    Watch(120);
}

static void RunsAWhile(unsigned me)
{
    (void)me;
    CLAIM("Scheduler", "the kernel fails if no event thread was added");
    Check_WaitUs(1100000);
    Check_Pass();
}

void Check_NoEvents(void)
{
    Check_Init();
    Check_Dozing = true;
    Check_Threads[0].job = RunsAWhile;
    Check_AddThreads();
    Check_LaunchAsIs();
}

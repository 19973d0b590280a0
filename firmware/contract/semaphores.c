/* Semaphores. As in the course's first step, a semaphore on which nobody waits holds its count. */
#include "harness.h"

static int32_t Semaphore, Other;
static volatile uint32_t Returns, Holders;
static volatile bool WasShared;

static int32_t Count(void)
{
    return *(volatile int32_t *)&Semaphore;
}

static void RequireCount(const char *function, const char *text, int32_t before, int32_t after)
{
    CLAIM(function, text, before, Count());
    EVIDENCE(CLAIM_WORD, &Semaphore);
    Check_Require(Count() == after);
}

static void Counts(unsigned me)
{
    static const int32_t values[] = {1, 0, 2, 5, 300};
    for (unsigned i = 0; i < sizeof values / sizeof *values; i++) {
        int32_t value = values[i];
        OS_InitSemaphore(&Semaphore, value);
        RequireCount("OS_InitSemaphore", "OS_InitSemaphore with the value % makes it %", value,
                     value);
        for (unsigned signals = 0; signals < 2; signals++, value++) {
            CLAIM("OS_Signal", "OS_Signal did not return on a semaphore of %, with no waiter",
                  value);
            OS_Signal(&Semaphore);
            RequireCount("OS_Signal", "OS_Signal takes a semaphore from % to %", value, value + 1);
        }
        for (; value > 0; value--) {
            CLAIM("OS_Wait", "OS_Wait did not return, although the semaphore was %", value);
            EVIDENCE(CLAIM_THREAD, Check_Threads[me].control_block);
            OS_Wait(&Semaphore);
            RequireCount("OS_Wait", "OS_Wait takes a semaphore from % to %", value, value - 1);
        }
    }
}

int Check_Counting(void)
{
    Check_Init();
    Check_Launch(Counts);
}

static void RequireOpenMask(const char *function, const char *text)
{
    uint32_t mask;
    __asm__ volatile("mrs %0, primask" : "=r"(mask));
    CLAIM(function, text);
    Check_Require(mask == 0);
}

static void WaitOnce(unsigned me)
{
    (void)me;
    OS_Wait(&Semaphore);
    Check_WaitUs(1); /* a switch that was asked for may take a few instructions to come */
    Returns++;
}

static void WaitForOther(unsigned me)
{
    (void)me;
    OS_Wait(&Other);
    Check_WaitUs(1);
}

/* The thread after the waiter is on another semaphore, as a signal's search must find out. */
static void Blocks(unsigned me)
{
    unsigned bystander = Check_Next(me);
    unsigned waiter = Check_Next(bystander);
    Returns = 0;
    OS_InitSemaphore(&Semaphore, 1);
    OS_InitSemaphore(&Other, 0);
    OS_Wait(&Semaphore);
    RequireOpenMask("OS_Wait", "OS_Wait returns with interrupts disabled");
    Check_Threads[bystander].job = WaitForOther;
    Check_Threads[waiter].job = WaitOnce;
    CLAIM("OS_Wait", "no other thread runs once thread % waits", waiter);
    Check_Settle();
    CLAIM("OS_Wait", "OS_Wait returned to thread %, although the semaphore was 0", waiter);
    Check_Require(Returns == 0);

    CLAIM("OS_Signal", "OS_Signal did not return, with thread % waiting", waiter);
    OS_Signal(&Semaphore);
    RequireOpenMask("OS_Signal", "OS_Signal returns with interrupts disabled");
    Check_Settle();
    CLAIM("OS_Signal", "a signal woke thread %, which waits for another semaphore", bystander);
    EVIDENCE(CLAIM_THREAD, Check_Threads[bystander].control_block);
    Check_Require(Check_Threads[bystander].job);
    CLAIM("OS_Signal", "thread % still waits after a signal", waiter);
    Check_Require(Returns == 1);
    RequireCount("OS_Signal", "after % wait and one signal, a semaphore that was 0 is %", 1, 0);
    OS_Signal(&Other);
    Check_Settle();
}

int Check_Waiting(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_LaunchEach(Blocks);
}

static void WakesOne(unsigned me)
{
    Returns = 0;
    OS_InitSemaphore(&Semaphore, 0);
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        Check_Threads[i].job = WaitOnce;
    }
    CLAIM("Scheduler", "thread % no longer runs once all others wait", me);
    Check_Settle();
    for (uint32_t signals = 0; signals < Check_ThreadCount; signals++) {
        CLAIM(signals ? "OS_Signal" : "OS_Wait", "of % waiting threads, % went on after % signals",
              Check_ThreadCount - 1, Returns, signals);
        Check_Require(Returns == signals);
        OS_Signal(&Semaphore);
        Check_Settle();
    }
}

int Check_OneWaiter(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_SliceUs = 200;
    Check_LaunchEach(WakesOne);
}

static void WastesNothing(unsigned me)
{
    OS_InitSemaphore(&Semaphore, 0);
    Check_Threads[Check_Next(me)].job = WaitOnce;
    Check_Settle();
    uint32_t start_us = Check_NowUs();
    Check_Yield();
    uint32_t round_us = Check_NowUs() - start_us;
    CLAIM("OS_Wait",
          "a waiting thread keeps the CPU for % us; from Lab 3 on it must block, and not spin",
          round_us);
    Check_Require(round_us < Check_SliceUs / 2);
}

int Check_NoSpinning(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(WastesNothing);
}

static void Signal(void)
{
    OS_Signal(&Semaphore);
}

static void SignalsRace(unsigned me)
{
    (void)me;
    for (uint32_t cycles = 1; cycles < RACE_CYCLES; cycles++) {
        OS_InitSemaphore(&Semaphore, 0);
        CLAIM("OS_Signal", "OS_Signal hangs if a handler signals % cycles into it", cycles);
        EVIDENCE(CLAIM_WORD, &Semaphore);
        Check_InterruptAfter(cycles, Signal);
        OS_Signal(&Semaphore);
        Check_AwaitInterrupt();
        RequireCount("OS_Signal",
                     "OS_Signal is no critical section: when a handler signals too, % cycles into "
                     "it, the two signals count as %",
                     (int32_t)cycles, 2);
    }
}

int Check_SignalRace(void)
{
    Check_Init();
    Check_Launch(SignalsRace);
}

static void Hold(unsigned me)
{
    (void)me;
    OS_Wait(&Semaphore);
    Check_WaitUs(1);
    WasShared = WasShared || Holders++ > 0;
    Check_Yield();
    Holders--;
    OS_Signal(&Semaphore);
}

static void StartRival(void)
{
    Check_Threads[1].job = Hold;
    Check_Yield();
}

static void WaitsRace(unsigned me)
{
    for (uint32_t cycles = 1; cycles < RACE_CYCLES; cycles++) {
        for (int32_t value = 0; value < 2; value++) {
            OS_InitSemaphore(&Semaphore, value);
            CLAIM("OS_Wait",
                  "OS_Wait is no critical section: it never returns if a handler signals % cycles "
                  "into it",
                  cycles);
            EVIDENCE(CLAIM_WORD, &Semaphore);
            Check_InterruptAfter(cycles, Signal);
            OS_Wait(&Semaphore);
            Check_AwaitInterrupt();
            RequireCount("OS_Wait",
                         "OS_Wait is no critical section: when a handler signals % cycles into it, "
                         "the count ends as %",
                         (int32_t)cycles, value);
        }
        CLAIM("OS_Wait",
              "OS_Wait is no critical section: a switch % cycles into it lets two threads take one "
              "unit",
              cycles);
        EVIDENCE(CLAIM_WORD, &Semaphore);
        Check_InterruptAfter(cycles, StartRival);
        Hold(me);
        Check_AwaitInterrupt();
        while (Check_Threads[1].job) {
            Check_Yield();
        }
        Check_Require(!WasShared && Count() == 1);
    }
}

int Check_WaitRace(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_SliceUs = 100;
    Check_Launch(WaitsRace);
}

/* Semaphores. As in the course's first step, a semaphore on which nobody waits holds its count. */
#include "harness.h"

static int32_t Semaphore, Other;
static volatile uint32_t Signals, Returns, Holders;
static volatile bool WasShared, WasOtherSignalled;

static int32_t Count(void)
{
    return *(volatile int32_t *)&Semaphore;
}

static void RequireCount(const char *function, const char *text, int32_t before, int32_t after)
{
    CLAIM(function, text, before, Count());
    EVIDENCE(CLAIM_WORD, &Semaphore, 0);
    Check_Require(Count() == after);
}

static void Counts(unsigned me)
{
    (void)me;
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
            REQUIRE_UNMASKED(OS_Signal);
            RequireCount("OS_Signal", "OS_Signal takes a semaphore from % to %", value, value + 1);
        }
        for (; value > 0; value--) {
            CLAIM("OS_Wait", "OS_Wait did not return, although the semaphore was %", value);
            EVIDENCE(CLAIM_DECISION, 0, 0);
            OS_Wait(&Semaphore);
            REQUIRE_UNMASKED(OS_Wait);
            RequireCount("OS_Wait", "OS_Wait takes a semaphore from % to %", value, value - 1);
        }
    }
}

void Check_Counting(void)
{
    Check_Init();
    Check_Launch(Counts);
}

/* As the lab's first step, which comes before there are threads. */
void Check_CountingAlone(void)
{
    Counts(0);
    Check_Pass();
}

static void Signal(void)
{
    Signals++;
    OS_Signal(&Semaphore);
}

static void Restart(void)
{
    Signals = Returns = 0;
    OS_InitSemaphore(&Semaphore, 0);
}

static void WaitOnce(unsigned me)
{
    OS_Wait(&Semaphore);
    REQUIRE_UNMASKED(OS_Wait);
    Check_WaitUs(1); /* a switch that was asked for may take a few instructions to come */
    if (++Returns > Signals) {
        CLAIM("OS_Wait",
              Signals ? "OS_Wait returned to thread %, which makes % returns for % signals"
                      : "OS_Wait returned to thread %, although the semaphore was 0",
              me, Returns, Signals);
        EVIDENCE(CLAIM_RAN, Check_Block(me), 0);
        Check_Fail();
    }
}

static void WaitForOther(unsigned me)
{
    WasOtherSignalled = false;
    OS_Wait(&Other);
    Check_WaitUs(1);
    CLAIM("OS_Wait",
          Signals ? "a signal woke thread %, which waits for another semaphore"
                  : "OS_Wait returned to thread %, although the semaphore was 0",
          me);
    EVIDENCE(CLAIM_RAN, Check_Block(me), 0);
    Check_Require(WasOtherSignalled);
}

/* The thread before the waiter is on another semaphore, as a signal's search must find out. */
static void Blocks(unsigned me)
{
    unsigned bystander = Check_Next(me);
    unsigned waiter = Check_Next(bystander);
    Restart();
    OS_InitSemaphore(&Other, 0);
    Check_Threads[bystander].job = WaitForOther;
    Check_Threads[waiter].job = WaitOnce;
    CLAIM("OS_Wait", "no other thread runs once threads % and % wait", bystander, waiter);
    Check_Settle();

    CLAIM("OS_Signal", "OS_Signal did not return, with thread % waiting", waiter);
    Signal();
    REQUIRE_UNMASKED(OS_Signal);
    Check_RequireRunning(me, "OS_Signal");
    Check_Settle();
    CLAIM("OS_Signal", "thread % still waits after a signal", waiter);
    EVIDENCE(CLAIM_STOPPED, Check_Block(waiter), 0);
    Check_Require(Returns == 1);
    RequireCount("OS_Signal", "after % wait and one signal, a semaphore that was 0 is %", 1, 0);
    WasOtherSignalled = true;
    CLAIM("OS_Signal", "thread % still waits after a signal", bystander);
    EVIDENCE(CLAIM_STOPPED, Check_Block(bystander), 0);
    OS_Signal(&Other);
    Check_Settle();
    Check_Require(!Check_Threads[bystander].job);
}

void Check_Waiting(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_LaunchEach(Blocks);
}

static void HaveOthersWait(unsigned me)
{
    Restart();
    for (unsigned i = Check_Next(me); i != me; i = Check_Next(i)) {
        Check_Threads[i].job = WaitOnce;
    }
    CLAIM("Scheduler", "thread % no longer runs once all others wait", me);
    Check_Settle();
}

static unsigned AnyWaiter(unsigned me)
{
    unsigned thread = Check_Next(me);
    while (thread != me && !Check_Threads[thread].job) {
        thread = Check_Next(thread);
    }
    return thread;
}

static void WakesOne(unsigned me)
{
    HaveOthersWait(me);
    while (Signals < Check_ThreadCount - 1) {
        CLAIM("OS_Signal", "OS_Signal did not return, with % threads waiting",
              Check_ThreadCount - 1 - Signals);
        Signal();
        Check_Settle();
        CLAIM("OS_Signal", "of % waiting threads, % went on after % signals", Check_ThreadCount - 1,
              Returns, Signals);
        EVIDENCE(CLAIM_STOPPED, Check_Block(AnyWaiter(me)), 0);
        Check_Require(Returns == Signals);
    }
}

void Check_OneWaiter(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_SliceUs = 400;
    Check_LaunchEach(WakesOne);
}

/* A waiter that suspends in a loop takes at least as long as a thread that only passes the CPU on.
 */
static void WastesNothing(unsigned me)
{
    uint32_t all_ready = Check_RoundCycles();
    HaveOthersWait(me);
    uint32_t all_waiting = Check_RoundCycles();
    CLAIM("OS_Wait",
          "% waiting threads take % cycles of each round; from Lab 3 on they must block, and not "
          "spin",
          Check_ThreadCount - 1, all_waiting);
    EVIDENCE(CLAIM_DECISION, 0, 0);
    Check_Require(all_waiting < all_ready);
}

void Check_NoSpinning(void)
{
    Check_Init();
    Check_Yielding = true;
    Check_Launch(WastesNothing);
}

static unsigned Busy(void)
{
    return (unsigned)(!!Check_Threads[1].job + !!Check_Threads[2].job);
}

/* With no waiter, with fewer than there are signals, and with as many. */
static void SignalsRace(unsigned me)
{
    (void)me;
    for (uint32_t waiters = 0; waiters <= 2; waiters++) {
        for (uint32_t cycles = 1; cycles < RACE_CYCLES; cycles++) {
            Restart();
            for (unsigned i = 1; i <= waiters; i++) {
                Check_Threads[i].job = WaitOnce;
            }
            Check_Yield();
            CLAIM("OS_Signal", "OS_Signal hangs if a handler signals % cycles into it", cycles);
            EVIDENCE(CLAIM_RACE, 0, 0);
            Signals = 1;
            Check_InterruptAfter(cycles, Signal);
            OS_Signal(&Semaphore);
            Check_AwaitInterrupt();
            for (unsigned turn = 0; turn < 8 && Busy() > 0; turn++) {
                Check_Yield();
            }
            CLAIM("OS_Signal",
                  "OS_Signal is no critical section: when a handler signals too, % cycles into it, "
                  "% of % waiters go on",
                  cycles, waiters - Busy(), waiters);
            EVIDENCE(CLAIM_RACE, 0, 0);
            Check_Require(Busy() == 0);
            CLAIM("OS_Signal",
                  "OS_Signal is no critical section: when a handler signals too, % cycles into it, "
                  "the two signals count as %",
                  cycles, Count() + (int32_t)waiters);
            EVIDENCE(CLAIM_RACE, 0, 0);
            Check_Require(Count() + (int32_t)waiters == 2);
        }
    }
}

/* Lab 2's waiters spin their slices away. Elsewhere a slice as short as a round could keep ending
 * in the switch to the same thread. */
static void ShortenSlices(void)
{
    Check_SliceUs = Check_Lab == 2 ? 100 : Check_SliceUs;
}

void Check_SignalRace(void)
{
    Check_Init();
    Check_Yielding = true;
    ShortenSlices();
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

static uint32_t SecondCycles;

static void SignalTwice(void)
{
    Signal();
    Check_InterruptAfter(SecondCycles, Signal);
}

/* The second signal meets the code that runs only after a real wait. */
static void WakingRaces(uint32_t cycles)
{
    OS_InitSemaphore(&Semaphore, 0);
    CLAIM("OS_Wait",
          "OS_Wait is no critical section: a second signal, % cycles after the one that ends the "
          "wait, is lost",
          cycles);
    EVIDENCE(CLAIM_RACE, 0, 0);
    SecondCycles = cycles;
    Check_InterruptAfter(RACE_CYCLES, SignalTwice);
    OS_Wait(&Semaphore);
    Check_AwaitInterrupt();
    Check_Require(Count() == 1);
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
            EVIDENCE(CLAIM_RACE, 0, 0);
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
        EVIDENCE(CLAIM_RACE, 0, 0);
        Check_InterruptAfter(cycles, StartRival);
        Hold(me);
        Check_AwaitInterrupt();
        while (Check_Threads[1].job) {
            Check_Yield();
        }
        Check_Require(!WasShared && Count() == 1);
        WakingRaces(cycles);
    }
}

void Check_WaitRace(void)
{
    Check_Init();
    Check_Yielding = true;
    ShortenSlices();
    Check_Launch(WaitsRace);
}

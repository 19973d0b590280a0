/* Two steps of the course in which a thread is meant to stand still, each with a twin in which it
 * is not. All threads but the last two wait. */
#include "CortexM.h"

#ifndef COUNT
#define COUNT 8
#endif

#ifdef ADD /* the name of the call that adds them */
enum { THREADS = 3 };
#else
#define ADD OS_AddThreads
enum { THREADS = COUNT };
#endif

struct tcb {
    int32_t *sp;
    int32_t *blocked;
    uint32_t priority;
} Tcbs[THREADS], *RunPt = Tcbs;
static int32_t Stacks[THREADS][100];
static int32_t Display;
static volatile uint32_t Turns, Others;

void StartOS(void);

void Scheduler(void)
{
    for (RunPt = Tcbs; RunPt->blocked; RunPt++) {
    }
}

void OS_Wait(int32_t *semaphore)
{
    if (--*semaphore < 0) {
        RunPt->blocked = semaphore;
        INTCTRL = 0x04000000;
    }
}

void OS_Signal(int32_t *semaphore)
{
    ++*semaphore;
}

static void Waiter(void)
{
    for (;;) {
        OS_Wait(&Display);
        if (THREADS == 3) {
            OS_Signal(&Display);
        }
    }
}

static void Counter(void)
{
    for (;;) {
        Turns++;
    }
}

static void Last(void)
{
    while (THREADS > 3) {
        Others++;
    }
    for (;;) {
    }
}

void ADD(void)
{
    for (int i = 0; i < THREADS; i++) {
        void (*entry)(void) = i == THREADS - 1 ? Last : i == THREADS - 2 ? Counter : Waiter;
        Stacks[i][99] = 0x01000000;
        Stacks[i][98] = (int32_t)entry;
        Tcbs[i] = (struct tcb){&Stacks[i][84], .priority = (uint32_t)i};
    }
}

int main(void)
{
    ADD();
    STRELOAD = 16000 - 1;
    STCTRL = 7;
    StartOS();
}

/* A student's kernel with three threads. The logger runs past the end of its array, over a TCB's
 * link, and the scheduler faults on that some slices later. */
#include <stdint.h>

#include "CortexM.h"

enum { THREADS = 3, STACK_WORDS = 100 };

struct tcb {
    int32_t *sp;
    struct tcb *next;
    int32_t *blocked;
};

struct {
    uint32_t log[8];
    struct tcb tcbs[THREADS];
} Memory;
struct tcb *RunPt;
int32_t Stacks[THREADS][STACK_WORDS];
int32_t Never;
volatile uint32_t Count;

void StartOS(void);

void Scheduler(void)
{
    do {
        RunPt = RunPt->next;
    } while (RunPt->blocked);
}

void OS_Suspend(void)
{
    STCURRENT = 0;
    INTCTRL = 1 << 26;
}

void OS_Wait(int32_t *semaphore)
{
    DisableInterrupts();
    if (--*semaphore < 0) {
        RunPt->blocked = semaphore;
        EnableInterrupts();
        OS_Suspend();
    }
    EnableInterrupts();
}

static void Record(uint32_t *log, uint32_t index)
{
    log[index] = index == 8 ? log[index] : 0x70000000 + index; /* the store */
}

void Logger(void)
{
    for (uint32_t index = 0;; index += index < 9) {
        Record(Memory.log, index);
        OS_Suspend();
    }
}

void Counter(void)
{
    for (;;) {
        Count++;
    }
}

void Waiter(void)
{
    for (;;) {
        OS_Wait(&Never);
    }
}

int main(void)
{
    void (*const tasks[THREADS])(void) = {Logger, Waiter, Counter};
    DisableInterrupts();
    for (int i = 0; i < THREADS; i++) {
        Memory.tcbs[i].sp = &Stacks[i][STACK_WORDS - 16];
        Memory.tcbs[i].next = &Memory.tcbs[(i + 1) % THREADS];
        Stacks[i][STACK_WORDS - 1] = 0x01000000;
        Stacks[i][STACK_WORDS - 2] = (int32_t)tasks[i];
    }
    RunPt = Memory.tcbs;
    STRELOAD = 15999;
    STCURRENT = 0;
    STCTRL = 7;
    StartOS();
}

/* A kernel with other habits: names in lower case, semaphores that are structs, a control block
 * that says nothing that ticklab can read, and no idle thread. */
#include "CortexM.h"
#include "case.h"

enum { THREADS = 2, STACK_WORDS = 128 };

struct tcb {
    int32_t *sp;
    struct tcb *next;
    volatile bool stopped;
};

struct semaphore {
    struct tcb *waiter;
    int32_t value;
};

struct tcb tcbs[THREADS], *RunPt = tcbs;
static int32_t Stacks[THREADS][STACK_WORDS];
static struct semaphore Ping, Pong;

void StartOS(void);

void Scheduler(void)
{
    do {
        RunPt = RunPt->next;
    } while (RunPt->stopped);
}

void os_wait(struct semaphore *semaphore)
{
    long mask = StartCritical();
    if (--semaphore->value < 0) {
        semaphore->waiter = RunPt;
        RunPt->stopped = true;
        INTCTRL = 0x04000000;
    }
    EndCritical(mask);
}

void os_signal(struct semaphore *semaphore)
{
    long mask = StartCritical();
    if (++semaphore->value <= 0) {
        semaphore->waiter->stopped = false;
    }
    EndCritical(mask);
}

static void Server(void)
{
    for (;;) {
        os_wait(&Ping);
        BSP_Delay1ms(1);
        os_signal(&Pong);
    }
}

static void Returner(void)
{
    for (;;) {
        os_wait(&Pong); /* blame: NoFirstServe */
        os_signal(&Ping);
    }
}

static void NoFirstServe(void)
{
    Ping.value = !Faulty;
}

int main(void)
{
    static void (*const cases[])(void) = {CASE(NoFirstServe)};
    static void (*const entries[THREADS])(void) = {Server, Returner};
    DisableInterrupts();
    BSP_Clock_InitFastest();
    cases[ChooseCase()]();
    for (int i = 0; i < THREADS; i++) {
        tcbs[i] = (struct tcb){&Stacks[i][STACK_WORDS - 16], &tcbs[(i + 1) % THREADS], false};
        Stacks[i][STACK_WORDS - 1] = 0x01000000;
        Stacks[i][STACK_WORDS - 2] = (int32_t)(intptr_t)entries[i];
    }
    StartOS();
    return 0;
}

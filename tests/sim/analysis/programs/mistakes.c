/* A small kernel on the standard switch. MISTAKE plants one mistake; 0 is correct. A line that must
 * be blamed has the mistake's name beside it. */
#include <stdint.h>

#include "CortexM.h"

enum {
    NONE,
    NO_THUMB_BIT,
    FUNCTION_IN_LR,
    SP_TOO_LOW,
    NOBODY_READY,
    OPEN_RING,
    ODD_TOP,
    WRITE_PAST_END,
    BYTE_PAST_END,
    SMASHED_RETURN,
};

#ifndef MISTAKE
#define MISTAKE NONE
#endif

struct tcb {
    int32_t *sp;
    struct tcb *next;
    int32_t sleep;
} tcbs[2], *RunPt;
_Alignas(8) int32_t Stacks[2][100];
int32_t Samples[5], After;
char Name[6];
volatile uint32_t Passes;

void StartOS(void);

void Scheduler(void)
{
    struct tcb *next = RunPt->next;
    RunPt = MISTAKE == NOBODY_READY && RunPt == &tcbs[1] ? 0 : next; /* NOBODY_READY OPEN_RING */
}

static void Fill(volatile int32_t *words, int count)
{
    for (int i = 0; i < count; i++) {
        words[i] = 0x30000001; /* SMASHED_RETURN */
    }
}

static void UseLocals(void)
{
    volatile int32_t local[2];
    Fill(local, MISTAKE == SMASHED_RETURN ? 4 : 2);
}

static void Worker(void)
{
    for (;; Passes++) {
        Samples[Passes % (MISTAKE == WRITE_PAST_END ? 6 : 5)] = 1; /* WRITE_PAST_END */
        Name[Passes % (MISTAKE == BYTE_PAST_END ? 7 : 6)] = 'x';   /* BYTE_PAST_END */
        UseLocals();
    }
}

int main(void)
{
    DisableInterrupts();
    for (int i = 0; i < 2; i++) {
        int32_t *top = &Stacks[i][MISTAKE == ODD_TOP ? 99 : 100];
        top[-1] = MISTAKE == NO_THUMB_BIT && i == 1 ? 1 : 0x01000000; /* NO_THUMB_BIT */
        top[MISTAKE == FUNCTION_IN_LR ? -3 : -2] = (int32_t)Worker;   /* FUNCTION_IN_LR */
        tcbs[i].sp = top - (MISTAKE == SP_TOO_LOW && i == 1 ? 18 : 16);
        tcbs[i].next = MISTAKE == OPEN_RING && i == 1 ? 0 : &tcbs[1 - i];
    }
    RunPt = &tcbs[0];
    SYSPRI3 = 0xE0000000;
    STRELOAD = 16000 - 1;
    STCTRL = 7;
    StartOS();
}

/* A kernel on the port alone, with frames made by hand in the ways that people make them. A timer
 * of a higher priority drifts across the switch, and so also nests in the switch's last cycles. */
#include "BSP.h"
#include "check.h"
#include "port.h"

enum { THREADS = 2, STACK_WORDS = 100, FRAME_WORDS = 16, THUMB = 0x01000000 };

struct tcb {
    uint32_t sp;
    uint32_t turns;
};

int Done;
struct tcb *RunPt;
static struct tcb Tcbs[THREADS];
static _Alignas(8) uint32_t Stacks[THREADS][STACK_WORDS];
static volatile uint32_t Expiries;

void Scheduler(void)
{
    RunPt = &Tcbs[RunPt == &Tcbs[0]];
}

void TIMER0A_Handler(void)
{
    BSP_Timer_Acknowledge(BSP_TIMER0);
    Expiries++;
}

static void Task(uint32_t index)
{
    for (uint32_t turns = 0;; turns++) {
        assert(RunPt == &Tcbs[index] && RunPt->turns == turns);
        RunPt->turns++;
        Done = Expiries > 200 && Tcbs[1 - index].turns > 200;
        INTCTRL = PEND_SYSTICK;
        Port_Barrier();
    }
}

int main(void)
{
    DisableInterrupts();
    for (uint32_t i = 0; i < THREADS; i++) {
        uint32_t *frame = &Stacks[i][STACK_WORDS - FRAME_WORDS];
        frame[8] = i;
        frame[14] = ((uint32_t)(uintptr_t)Task & ~1U) | i;
        frame[15] = THUMB;
        Tcbs[i].sp = (uint32_t)(uintptr_t)frame;
    }
    RunPt = &Tcbs[0];
    SYSPRI3 = 0xE0000000;
    BSP_Timer_Start(BSP_TIMER0, 397, 2);
    StartOS();
}

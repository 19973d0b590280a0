#include "harness.h"

#include "BSP.h"

#define WIDE_TIMERS_DISABLE (*(volatile uint32_t *)0xE000E18C) /* IRQs 96 to 127 */

#define SLICE_CYCLES 400U
#define SLOT_US      10U
#define EVENT_CYCLES 2400U

uint32_t Done;
static uint32_t Unfinished;
static volatile bool IsSetUp;

void BeAlone(void)
{
    static volatile bool is_taken;
    assert(!is_taken);
    is_taken = true;
    is_taken = false;
}

/* With the timers stopped, the rest of the run has nothing to move. */
void Finish(void)
{
    long mask = StartCritical();
    if (--Unfinished == 0) {
        if (System.check) {
            System.check();
        }
        Done++;
        STCTRL = 0;
        WIDE_TIMERS_DISABLE = UINT32_MAX;
    }
    EndCritical(mask);
}

void TIMER0A_Handler(void)
{
    BSP_Timer_Acknowledge(BSP_TIMER0);
    BSP_Timer_Stop(BSP_TIMER0);
    assert(IsSetUp);
    System.event();
    Finish();
}

int main(void)
{
    static struct os_slot slots[MAX_TASKS];
    OS_Init();
    uint32_t count = 0;
    for (; count < MAX_TASKS && System.tasks[count]; count++) {
        slots[count] = (struct os_slot){System.tasks[count], SLOT_US};
        OS_AddThread(System.tasks[count], System.priorities[count]);
    }
    if (System.prepare) {
        System.prepare();
    }
    if (count > 0) {
        OS_SetSchedule(slots, count, NULL);
    }
    Unfinished = count + System.later_tasks + (System.event != NULL);
    if (System.event) {
        BSP_Timer_Start(BSP_TIMER0, EVENT_CYCLES, 2);
    }
    IsSetUp = true;
    if (System.is_open_at_start) {
        EnableInterrupts();
    }
    OS_Launch(System.slice_cycles ? System.slice_cycles : SLICE_CYCLES);
}

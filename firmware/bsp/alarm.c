/* The kernel's clock for periodic threads, and its alarm. Half B of Wide Timer 2 counts every cycle
 * down from 2^32 - 1, and its match is the alarm. Software carries the count on to 64 bits. */
#include "chip.h"
#include "os_board.h"

#define WIDE_TIMER2B_IRQ 99U

#define TIMER_TBMATCHR(timer) REGISTER((timer) + 0x34)
#define TIMER_MR_MATCH        0x020U /* a match raises the interrupt */
#define TIMER_B_MATCH         0x800U

/* The alarm rings at least this often, so that no wrap of the timer goes unseen. */
#define LONGEST_WAIT_CYCLES 0x80000000U

static void (*AlarmTask)(void);
static uint64_t NowCycles;

void BSP_Alarm_Start(void (*task)(void))
{
    AlarmTask = task;
    Chip_EnableClock(PERIPHERAL_WIDE_TIMER, 2);
    TIMER_CFG(WIDE_TIMER2) = TIMER_CFG_SPLIT;
    TIMER_TBMR(WIDE_TIMER2) = TIMER_MR_PERIODIC | TIMER_MR_MATCH;
    TIMER_TBILR(WIDE_TIMER2) = UINT32_MAX;
    TIMER_TBMATCHR(WIDE_TIMER2) = 0;
    TIMER_IMR(WIDE_TIMER2) |= TIMER_B_MATCH;
    Chip_EnableInterrupt(WIDE_TIMER2B_IRQ, 0);
    TIMER_CTL(WIDE_TIMER2) |= TIMER_CTL_B_ENABLE;
}

uint64_t BSP_Alarm_Now(void)
{
    NowCycles += ~TIMER_TBR(WIDE_TIMER2) - (uint32_t)NowCycles;
    return NowCycles;
}

int BSP_Alarm_Set(uint64_t cycle)
{
    if (cycle > NowCycles + LONGEST_WAIT_CYCLES) {
        cycle = NowCycles + LONGEST_WAIT_CYCLES;
    }
    TIMER_TBMATCHR(WIDE_TIMER2) = ~(uint32_t)cycle;
    return BSP_Alarm_Now() < cycle;
}

__attribute__((weak)) void WideTimer2B_Handler(void)
{
    TIMER_ICR(WIDE_TIMER2) = TIMER_B_MATCH;
    AlarmTask();
    Chip_EndHandler();
}

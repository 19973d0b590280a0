/* Starting and stopping the system. */
#include "kernel.h"

#define SYSPRI3_SWITCH_LOWEST 0xE0E00000U /* SysTick and PendSV at priority 7 */
#define STCTRL_RUN            0x7U        /* count the system clock, and interrupt */

struct os_thread Kernel_Idle;
struct os_thread *RunPt = &Kernel_Idle;
bool Kernel_Launched;

/* Each is null unless the program itself has had the linker bring in tick.c, or period.c. */
#pragma weak Kernel_StartTick
#pragma weak Kernel_StartPeriods

/* Without this thread, a scheduler that found nobody ready would search for ever with interrupts
 * masked, and so shut out the very handler that could wake somebody. */
static void OS_Idle(void)
{
    for (;;) {
        WaitForInterrupt();
    }
}

void OS_Init(void)
{
    (void)Port_Lock();
    BSP_Clock_InitFastest();
}

void OS_Launch(uint32_t slice_cycles)
{
    (void)Port_Lock();
    if (Kernel_Launched) {
        OS_Panic("OS_Launch was called twice");
    }
    Kernel_Idle.stack_top = OS_IdleStack + OS_IdleStackBytes / 4;
    Kernel_Idle.stack_bytes = OS_IdleStackBytes;
    Kernel_PrepareStack(&Kernel_Idle, OS_Idle);

    /* A switch that interrupted a handler would carry the half-done handler off with the thread. */
    SYSPRI3 |= SYSPRI3_SWITCH_LOWEST;

    if (Kernel_StartPeriods) {
        Kernel_StartPeriods();
    }
    Kernel_Launched = true;
    /* The tick comes first, so that a sleep ends just before a slice or slot that is due then. */
    if (Kernel_StartTick) {
        Kernel_StartTick();
    }
    Scheduler_Start(slice_cycles);
    Scheduler();
    StartOS();
    __builtin_unreachable();
}

void Kernel_StartSlices(uint32_t slice_cycles)
{
    if (slice_cycles < 2) {
        OS_Panic("OS_Launch needs a slice in cycles, such as 80000 for 1 ms");
    }
    STCTRL = 0;
    STRELOAD = slice_cycles - 1;
    STCURRENT = 0;
    STCTRL = STCTRL_RUN;
}

int Kernel_Refuse(const char *message)
{
    if (!Kernel_Launched) {
        OS_Panic(message);
    }
    return 0;
}

/* Never inlined, so that a breakpoint here catches every misuse. */
__attribute__((noinline)) void OS_Panic(const char *message)
{
    BSP_Halt(message);
}

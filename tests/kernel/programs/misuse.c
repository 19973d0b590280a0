/* Programs that must halt with a message. `entry` chooses one. */
#include "BSP.h"
#include "kernel.h"

#define SLICE 80000

static int32_t Semaphore;
static struct os_mutex Mutex;

static void Nothing(void)
{
}

static void HoldAndReturn(void)
{
    OS_Mutex_Acquire(&Mutex);
}

int wait_in_main(void)
{
    OS_Init();
    OS_Wait(&Semaphore);
    return 0;
}

int end_with_a_mutex(void)
{
    OS_Init();
    OS_AddThread(HoldAndReturn);
    OS_Launch(SLICE);
}

int tiny_stack(void)
{
    OS_Init();
    return OS_AddThread(Nothing, 64, 0);
}

int no_slice(void)
{
    OS_Init();
    OS_Launch(0);
}

int too_many_events(void)
{
    OS_Init();
    for (;;) {
        OS_AddPeriodicEventThread(Nothing, 1);
    }
}

int adc_without_the_pll(void)
{
    BSP_ADC_Init(8);
    return 0;
}

int edge_on_a_debugger_pin(void)
{
    BSP_Edge_Init('C', 0, BSP_EDGE_BOTH, 2);
    return 0;
}

static void WakeUnmasked(void)
{
    Kernel_Wake(RunPt);
}

int thread_without_the_mask(void)
{
    OS_Init();
    OS_AddThread(WakeUnmasked);
    OS_Launch(SLICE);
}

int handler_without_the_mask(void)
{
    OS_Init();
    BSP_PeriodicTask_Init(WakeUnmasked, 1000, 1);
    OS_Launch(SLICE);
}

int read_nothing(void)
{
    return *(volatile int *)0x30000000;
}

int call_even_address(void)
{
    void (*volatile function)(void) = (void (*)(void))0x400;
    function();
    return 0;
}

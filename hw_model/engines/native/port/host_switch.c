/* The thread switch. The engine keeps the registers, so a TCB's stack pointer never changes. */
#include "native_calls.h"
#include "port.h"

/* Every address fits in the low word of a pointer, so the field may also be an integer. */
struct control_block {
    uint32_t sp;
};

extern struct control_block *RunPt;
void Scheduler(void);

#define SWITCH_HANDLER(name)                                                                       \
    __attribute__((weak)) UNOBSERVED void name(void)                                               \
    {                                                                                              \
        (void)Port_Lock();                                                                         \
        Scheduler();                                                                               \
        Native_Switch(RunPt->sp);                                                                  \
        Port_Unlock(0);                                                                            \
    }

SWITCH_HANDLER(SysTick_Handler)
SWITCH_HANDLER(PendSV_Handler)

UNOBSERVED void StartOS(void)
{
    (void)Port_Lock();
    Native_Start(RunPt->sp);
}

/* The routines that every program has, with or without a kernel. */
#include "native_calls.h"
#include "port.h"

void DisableInterrupts(void)
{
    (void)Port_Lock();
}

void EnableInterrupts(void)
{
    Port_Unlock(0);
}

uint32_t StartCritical(void)
{
    return Port_Lock();
}

void EndCritical(uint32_t mask)
{
    Port_Unlock(mask);
}

void WaitForInterrupt(void)
{
    Native_Wait();
}

void Port_Burn(uint32_t cycles)
{
    Native_Burn(cycles);
}

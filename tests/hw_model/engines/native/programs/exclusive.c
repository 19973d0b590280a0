/* An interrupt between LDREX and STREX makes the store fail. Atomics lose nothing. */
#include "check.h"
#include "port.h"

enum { INCREMENTS = 2000 };
int Done;
static volatile uint32_t Word, Ticks;
static uint32_t Shared;

void SysTick_Handler(void)
{
    __atomic_fetch_add(&Shared, 1, __ATOMIC_SEQ_CST);
    Ticks++;
}

int main(void)
{
    uint32_t value = Port_LoadExclusive(&Word);
    uint32_t failed = Port_StoreExclusive(&Word, value + 1);
    assert(!failed && Word == 1);
    value = Port_LoadExclusive(&Word);
    INTCTRL = PEND_SYSTICK;
    Port_Barrier();
    failed = Port_StoreExclusive(&Word, value + 1);
    assert(failed && Word == 1);

    StartSysTick(101);
    for (int i = 0; i < INCREMENTS; i++) {
        __atomic_fetch_add(&Shared, 1, __ATOMIC_SEQ_CST);
    }
    STCTRL = 0;
    Port_Barrier();
    assert(Ticks > 10 && Shared == INCREMENTS + Ticks);
    Done = 1;
}

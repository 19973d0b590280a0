/* armcc's intrinsics, as calls into the port, so that they work on both engines. */
#include <stdint.h>

#include "port.h"

#include "keil.h"

/* No header declares these four, since CMSIS defines its own. */
int __disable_irq(void)
{
    return (int)Port_Lock();
}

void __enable_irq(void)
{
    Port_Unlock(0);
}

unsigned __get_PRIMASK(void)
{
    uint32_t mask = Port_Lock();
    Port_Unlock(mask);
    return mask;
}

void __set_PRIMASK(unsigned mask)
{
    Port_Unlock(mask);
}

unsigned __ldrex(volatile void *word)
{
    return Port_LoadExclusive(word);
}

int __strex(unsigned value, volatile void *word)
{
    return (int)Port_StoreExclusive(word, value);
}

void __clrex(void)
{
    Port_ClearExclusive();
}

unsigned __rbit(unsigned value)
{
    unsigned reversed = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        reversed = reversed << 1 | (value >> bit & 1);
    }
    return reversed;
}

unsigned __keil_rotate(unsigned value, unsigned bits)
{
    return value >> (bits & 31) | value << (-bits & 31);
}

int __keil_clamp(int value, int least, int most)
{
    return value < least ? least : value > most ? most : value;
}

void __keil_set_primask(unsigned mask)
{
    Port_Unlock(mask);
}

/* SUBS and a taken BNE make three cycles, as on the firmware engine. */
void __keil_count_down(unsigned passes)
{
    Port_Burn(3 * passes);
}

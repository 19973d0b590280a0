/* Bit-band aliases of SRAM and of a port, and accesses of a register that are not words. */
#include <string.h>

#include "check.h"

#define ALIAS(region, address, bit)                                                                \
    (*(volatile uint32_t *)((region) + 0x02000000 + ((uintptr_t)(address) - (region)) * 32 +       \
                            (bit) * 4))
#define RCGCGPIO  (*(volatile uint32_t *)0x400FE608)
#define PRGPIO    (*(volatile uint32_t *)0x400FEA08)
#define PORTB_DIR 0x40005400

struct nibbles {
    uint32_t low : 4, high : 4;
};

struct systick {
    uint32_t control : 3, : 29, reload : 24, : 8, current : 24, : 8;
};

struct icsr {
    uint32_t active : 9, : 3, pending : 9, : 11;
};

int Done;
static volatile uint32_t Flags = 1;

int main(void)
{
    ALIAS(0x20000000, &Flags, 9) = 1;
    assert(Flags == 0x201 && ALIAS(0x20000000, &Flags, 0) == 1);

    RCGCGPIO = 2;
    while (!PRGPIO) {
    }
    volatile uint32_t *direction = (volatile uint32_t *)PORTB_DIR;
    ALIAS(0x40000000, PORTB_DIR, 1) = 1;
    assert(*direction == 0x02);
    ((volatile struct nibbles *)PORTB_DIR)->high = 5;
    assert(*direction == 0x52);
    *(volatile uint8_t *)PORTB_DIR |= 1;
    assert(*direction == 0x53);
    memset((void *)direction, 0x11, sizeof *direction);
    assert(ALIAS(0x40000000, PORTB_DIR, 4) == 1 && *direction == 0x11);

    /* Fields that run across registers: a store to CURRENT would clear the count. */
    volatile struct systick *systick = (volatile struct systick *)&STCTRL;
    STRELOAD = 5000;
    STCURRENT = 0;
    systick->control = 5;
    systick->reload = 9999;
    assert(systick->current > 4900 && systick->current <= 5000 && STRELOAD == 9999);
    assert(((volatile struct icsr *)&INTCTRL)->pending == 0);
    Done = 1;
}

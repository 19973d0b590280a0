/* SRAM and flash are ordinary memory, also where no variable lies. */
#include "check.h"

int Done;

#define WORD(address)     (*(volatile uint32_t *)(address))
#define BIT(address, bit) WORD(0x22000000 + ((address) - 0x20000000) * 32 + (bit) * 4)

int main(void)
{
    WORD(0x20005000) = 0x12345670;
    BIT(0x20005000, 1) = 1;
    assert(WORD(0x20005000) == 0x12345672);
    assert(*(volatile uint8_t *)0x20005003 == 0x12 && BIT(0x20005000, 4) == 1);

    assert(WORD(0x3FFFC) == 0xFFFFFFFF && WORD(0x8000) == 0xFFFFFFFF); /* erased */
    assert(WORD(0x270) != 0xFFFFFFFF); /* code, just past the vectors */
    Done = 1;
}

/* Address 0 is flash, and holds the initial stack pointer. */
#include "check.h"

int Done;
static uint32_t *volatile Pointer;

int main(void)
{
    uint32_t first = *Pointer;
    assert(first > 0x20000000 && first <= 0x20008000);
    Done = 1;
}

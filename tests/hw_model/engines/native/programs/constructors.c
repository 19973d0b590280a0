/* Constructors run after reset, in the order of their priorities, and can use the hardware. */
#include <stdio.h>

#include "CortexM.h"

int Data = 5;

__attribute__((constructor)) static void Last(void)
{
    STRELOAD = 999;
    STCURRENT = 0;
    STCTRL = 5;
    printf("last ");
}

__attribute__((constructor(200))) static void First(void)
{
    printf("first %d ", Data++);
}

static void Early(void)
{
    printf("early ");
}

__attribute__((used, section(".preinit_array"))) static void (*const Hook)(void) = Early;

__attribute__((destructor)) static void Never(void)
{
    printf("never");
}

int main(void)
{
    printf("main %d", Data);
}

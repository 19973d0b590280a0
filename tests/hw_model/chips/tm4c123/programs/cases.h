/* For mistakes_test.c. A program is a list of functions, each of which does one thing, rightly or
 * wrongly. The first byte on UART0 chooses: 'A' is the first done wrongly, and 'a' its twin. */
#ifndef CASES_H
#define CASES_H

#include <stdio.h>
#include <stdlib.h>

#include "CortexM.h"
#include "UART0.h"
#include "chip.h"

#define R REGISTER

static int Right;
static volatile uint32_t Result;

static _Noreturn void RunCase(void (*const cases[])(void), char choice)
{
    Right = choice >= 'a';
    cases[choice - (Right ? 'a' : 'A')]();
    printf("ok");
    for (;;) {
        WaitForInterrupt();
    }
}

#endif

/* A little of all that an engine keeps: threads that come and go, sleep, handlers, copies, the C
 * library's own state and the UART. What it computes goes to the pins, and so into the events. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "Profile.h"
#include "UART0.h"
#include "os.h"

static struct {
    uint32_t words[24];
} Made, Copy;
static int32_t Ticks;

static void Tick(void)
{
    Copy = Made;
    OS_Signal(&Ticks);
}

static void Visitor(void)
{
    for (uint32_t i = 0; i < Copy.words[7] % 16; i++) {
        Profile_Toggle1();
    }
    OS_Kill();
}

static void Worker(void)
{
    static char text[] = "3,1,4,1,5,9,2,6,5,3,5,8,9,7,9,3";
    for (const char *digit = strtok(text, ","); digit; digit = strtok(NULL, ",")) {
        for (uint32_t i = 0; i < 24; i++) {
            Made.words[i] = (uint32_t)(strtol(digit, NULL, 10) * 1.5 * i) + Copy.words[i];
            Profile_Toggle0();
        }
        OS_AddThread(Visitor);
        OS_Wait(&Ticks);
    }
    OS_Kill();
}

static void Echo(void)
{
    for (;;) {
        enum { RECEIVER_EMPTY = 1 << 4 };
        while (!(*(volatile uint32_t *)0x4000C018 & RECEIVER_EMPTY)) {
            UART0_OutChar((char)toupper(UART0_InChar()));
        }
        OS_Sleep(1);
    }
}

int main(void)
{
    OS_Init();
    Profile_Init();
    UART0_Init();
    OS_AddThread(Worker);
    OS_AddThread(Echo);
    OS_AddPeriodicEventThread(Tick, 1);
    OS_Launch(8000);
}

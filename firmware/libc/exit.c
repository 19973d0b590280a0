/* The ways in which a C program ends, on a board that has nowhere to return to. */
#include <assert.h>
#include <stdlib.h>

#include "UART0.h"
#include "os_board.h"
#include "port.h"

void __assert_func(const char *file, int line, const char *function, const char *expression)
{
    (void)function;
    (void)Port_Lock();
    UART0_OutString("\nassertion failed at ");
    UART0_OutString(file);
    UART0_OutChar(':');
    UART0_OutUDec((uint32_t)line);
    BSP_Halt(expression);
}

void abort(void)
{
    BSP_Halt("abort was called");
}

/* Interrupts go on after exit, so there is no moment at which to clean up. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int atexit(void (*function)(void))
{
    (void)function;
    return -1;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int at_quick_exit(void (*function)(void))
{
    (void)function;
    return -1;
}

/* With status 0 this is a return from main: the CPU sleeps, and interrupts go on. */
static inline __attribute__((always_inline, noreturn)) void End(int status)
{
    if (status != 0) {
        BSP_Halt("exit was called with a failure status");
    }
    for (;;) {
        WaitForInterrupt();
    }
}

void exit(int status)
{
    End(status);
}

void quick_exit(int status)
{
    End(status);
}

void _Exit(int status)
{
    End(status);
}

void _exit(int status)
{
    End(status);
}

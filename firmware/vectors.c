/* The vector table, with the handler names of Keil's TM4C123 startup file.
 *
 * It refers to the handlers weakly, so that it draws no driver or kernel into a program by itself.
 * handlers.ld then gives each name that nobody defined to another spelling or to Default_Handler.
 */
#include "handlers.h"
#include "os_board.h"

#define DECLARE(number, name) __attribute__((weak)) void name(void);
#define ENTRY(number, name)   [number] = (name),

/* Word 0 is no handler but the first stack pointer, which the linker script knows. */
DECLARE(0, __stack_top)
DECLARE(1, Reset_Handler)
HANDLERS(DECLARE)

void Default_Handler(void)
{
    BSP_Halt("an interrupt is enabled that has no handler");
}

__attribute__((section(".vectors"))) void (*const Vectors[VECTOR_COUNT])(void) = {
    __stack_top, Reset_Handler, HANDLERS(ENTRY)};

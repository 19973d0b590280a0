/* From reset to main. */
#include <stdint.h>

#include "CortexM.h"

/* From the linker script. */
extern uint32_t __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

int main(void);

/* The stores are volatile so that the compiler keeps them whole words: newlib-nano's memcpy and
 * memset, which it would call instead, move a byte at a time. */
void Reset_Handler(void)
{
    const uint32_t *source = __data_load;
    for (volatile uint32_t *word = __data_start; word != __data_end; word++) {
        *word = *source++;
    }
    for (volatile uint32_t *word = __bss_start; word != __bss_end; word++) {
        *word = 0;
    }
    for (void (*const *constructor)(void) = __init_array_start; constructor != __init_array_end;
         constructor++) {
        (*constructor)();
    }
    main();
    for (;;) {
        WaitForInterrupt();
    }
}

/* What must be done between reset and main, for ticklab's startup code and for a project's own. */
#ifndef STARTUP_BEGIN_H
#define STARTUP_BEGIN_H

#include <stdint.h>

/* From the linker script. */
extern uint32_t __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

int main(void);

/* The stores are volatile so that the compiler keeps them whole words: newlib-nano's memcpy and
 * memset, which it would call instead, move a byte at a time. */
__attribute__((always_inline)) static inline void Startup_Begin(void)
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
}

#endif

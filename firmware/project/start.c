/* What Keil's __main and TI's _c_int00 do for a project's own reset handler. */
#include <stdint.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define FPU_FULL_ACCESS    0x00F00000U

/* From project.ld. */
extern uint32_t __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[];
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

int main(void);

void __main(void)
{
    const uint32_t *source = __data_load;
    for (volatile uint32_t *word = __data_start; word != __data_end; word++) {
        *word = *source++;
    }
    for (volatile uint32_t *word = __bss_start; word != __bss_end; word++) {
        *word = 0;
    }
    for (void (*const *run)(void) = __init_array_start; run != __init_array_end; run++) {
        (*run)();
    }
    main();
    for (;;) {
        __asm__ volatile("wfi");
    }
}

/* Unlike Keil's, this one turns the FPU on. */
void _c_int00(void)
{
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
    __asm__ volatile("dsb\n\tisb" : : : "memory");
#endif
    __main();
}

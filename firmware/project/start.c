/* What Keil's __main and TI's _c_int00 do for a project's own reset handler. */
#include "../startup/begin.h"

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define FPU_FULL_ACCESS    0x00F00000U

void __main(void)
{
    Startup_Begin();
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

/* What Keil's __main and TI's _c_int00 do for a project's own reset handler. */

/* The first is what ticklab's own startup code does from reset. A program in assembly may have its
 * own. */
__attribute__((weak)) void __main(void);
#define Reset_Handler __main
#include "../startup/startup.c" /* NOLINT(bugprone-suspicious-include) */

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xE000ED88)
#define FPU_FULL_ACCESS    0x00F00000U

/* Unlike Keil's, this one turns the FPU on. */
void _c_int00(void)
{
#ifdef __ARM_FP
    COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
    __asm__ volatile("dsb\n\tisb" : : : "memory");
#endif
    __main();
}

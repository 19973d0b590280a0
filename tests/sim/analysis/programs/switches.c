/* A switch for threads on PSP that use the FPU. Each macro leaves out one thing that it must do. */
#include <stdint.h>

#include "CortexM.h"

static _Alignas(8) uint32_t Stacks[3][128];
static uint32_t *Saved[2];
static int Running = -1;

#ifdef FLOATS_LATE
#define SHARES_EXC_RETURN
#endif
#ifdef SKIPS_HIGH_REGISTERS
#define RESTORE "ldmia r0!, {r4-r7}\n adds r0, #16\n ldr r2, [r0], #4\n"
#elif defined(SKIPS_AN_UNUSED_REGISTER)
#define RESTORE "ldmia r0!, {r4-r10}\n adds r0, #4\n ldr r2, [r0], #4\n"
#else
#define RESTORE "ldmia r0!, {r4-r11}\n ldr r2, [r0], #4\n"
#endif
#ifdef SHARES_EXC_RETURN
#define TAKE_EXC_RETURN "orr lr, lr, #4\n"
#else
#define TAKE_EXC_RETURN "mov lr, r2\n"
#endif
#if defined(SKIPS_FLOATS) || defined(SHARES_EXC_RETURN)
#define IF_FLOATS(instruction) ""
#else
#define IF_FLOATS(instruction) "tst lr, #16\n it eq\n " instruction "\n"
#endif

uint32_t *Choose(uint32_t *sp)
{
    if (Running >= 0) {
        Saved[Running] = sp;
    }
    Running = (Running + 1) % 2;
    return Saved[Running];
}

/* clang-format off */
__attribute__((naked)) void SysTick_Handler(void)
{
    __asm__(".fpu fpv4-sp-d16\n mrs r0, psp\n" IF_FLOATS("vstmdbeq r0!, {s16-s31}")
            "stmdb r0!, {r4-r11, lr}\n push {r3, lr}\n bl Choose\n pop {r3, lr}\n"
            RESTORE TAKE_EXC_RETURN IF_FLOATS("vldmiaeq r0!, {s16-s31}") "msr psp, r0\n bx lr");
}

#ifdef FLOATS_LATE /* so that both threads have started by then */
#define DELAY "movw r0, #8000\n 2: subs r0, #1\n bne 2b\n"
#else
#define DELAY ""
#endif

__attribute__((naked)) static void First(void)
{
    __asm__(".fpu fpv4-sp-d16\n" DELAY "1: add r8, #1\n vmov s20, r8\n vmov r0, s20\n b 1b");
}

__attribute__((naked)) static void Second(void)
{
    __asm__(".fpu fpv4-sp-d16\n" DELAY DELAY DELAY "1: sub r8, #3\n vmov s20, r8\n b 1b");
}
/* clang-format on */

int main(void)
{
    static _Alignas(8) uint32_t boot[16];
    for (int i = 0; i < 2; i++) {
        uint32_t *top = &Stacks[i][128];
        top[-1] = 0x01000000;
        top[-2] = (uint32_t)(i ? Second : First);
        top[-9] = 0xFFFFFFFD;
        Saved[i] = top - 17;
    }
    *(volatile uint32_t *)0xE000ED88 = 0x00F00000; /* CPACR */
    __asm__ volatile("msr psp, %0" : : "r"(boot + 16));
    STRELOAD = 16000 - 1;
    STCTRL = 7;
    for (;;) {
    }
}

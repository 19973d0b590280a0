/* The intrinsics that Keil's compilers and CMSIS share. Their functions are in keil.c. */
#ifndef TICKLAB_INTRINSICS_H
#define TICKLAB_INTRINSICS_H

/* NOLINTNEXTLINE(bugprone-macro-parentheses): asm takes only a bare string */
#define __keil_do(instruction) __extension__({ __asm__ volatile(instruction : : : "memory"); })

#ifdef __cplusplus
extern "C" {
#endif

unsigned __ldrex(volatile void *word);
int __strex(unsigned value, volatile void *word);
void __clrex(void);
unsigned __rbit(unsigned value);
unsigned __keil_rotate(unsigned value, unsigned bits);
int __keil_clamp(int value, int least, int most);

#ifdef __cplusplus
}
#endif

#define __keil_ssat(value, bits)                                                                   \
    __keil_clamp(value, (int)(~0U << ((bits) - 1)), (int)~(~0U << ((bits) - 1)))
#define __keil_usat(value, bits) ((unsigned)__keil_clamp(value, 0, (int)~(~0U << (bits))))

#endif

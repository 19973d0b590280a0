/* The dialect of TI's ARM compiler, for gcc. Every C file of a Code Composer project starts with
 * this header. Its types and most of its keywords are the same as Keil's. */
#ifndef TI_H
#define TI_H

#include "keil.h"

#define __ti_version 20002007 /* for __TI_COMPILER_VERSION__ */

#undef __TARGET_FPU_VFP
#ifdef __ARM_FP
#define __TI_VFP_SUPPORT__       1
#define __TI_FPV4SPD16_SUPPORT__ 1
#endif

#define __interrupt

/* TI's library had ltoa(number, text), and later gave it a base too. */
#ifdef __ti_needs_ltoa
char *__itoa(int number, char *text, int base);
#define __ti_ltoa(number, text, base, ...) __itoa((int)(number), text, base)
#define ltoa(...)                          __ti_ltoa(__VA_ARGS__, 10, 0)
#endif

/* TI's math.h has these in any mode, and newlib's not in strict C. */
#define M_E     2.7182818284590452354
#define M_PI    3.14159265358979323846
#define M_PI_2  1.57079632679489661923
#define M_PI_4  0.78539816339744830962
#define M_SQRT2 1.41421356237309504880

/* Each of these changes a special register, and gives its earlier value. */
#define __ti_exchange(name, instruction, value)                                                    \
    __extension__({                                                                                \
        unsigned earlier_;                                                                         \
        __asm__ volatile("mrs %0, " name "\n\t" instruction                                        \
                         : "=&r"(earlier_)                                                         \
                         : "r"(value)                                                              \
                         : "memory");                                                              \
        earlier_;                                                                                  \
    })

#define _disable_IRQ()                 __ti_exchange("primask", "cpsid i", 0)
#define _enable_IRQ()                  __ti_exchange("primask", "cpsie i", 0)
#define _disable_interrupts()          _disable_IRQ()
#define _enable_interrupts()           _enable_IRQ()
#define _restore_interrupts(mask)      ((void)__ti_exchange("primask", "msr primask, %1", mask))
#define _set_interrupt_priority(level) __ti_exchange("basepri", "msr basepri, %1", level)

#define _norm(value)          __clz(value)
#define _call_swi(number)     __asm__ volatile("svc %0" : : "i"(number) : "memory")
#define _delay_cycles(count)  __delay_cycles(count)
#define __delay_cycles(count) __ti_delay(count)

/* A pass of this loop takes three cycles. */
#define __ti_delay(count)                                                                          \
    __extension__({                                                                                \
        unsigned passes_ = (unsigned)(count) / 3;                                                  \
        __asm__ volatile("1: subs %0, #1\n\tbhi 1b" : "+r"(passes_) : : "cc");                     \
    })

#endif

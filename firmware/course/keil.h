/* The dialect of Keil's compilers, for gcc. Every C file of a Keil project starts with this header.
 * It declares only reserved names, so it cannot clash with the project. */
#ifndef KEIL_H
#define KEIL_H

#include "keil_intrinsics.h"

/* To armcc an int32_t is an int, and students mix the two freely. To gcc for ARM it is a long. */
#undef __INT16_TYPE__
#undef __INT32_TYPE__
#undef __UINT32_TYPE__
#undef __INT_LEAST32_TYPE__
#undef __UINT_LEAST32_TYPE__
#define __INT16_TYPE__        signed short /* a bit-field is signed there only if it says so */
#define __INT32_TYPE__        signed int
#define __UINT32_TYPE__       unsigned int
#define __INT_LEAST32_TYPE__  int
#define __UINT_LEAST32_TYPE__ unsigned int

/* gcc 14 made an error of this, and earlier ones complain of the option that undoes it. */
#if __GNUC__ >= 14
#pragma GCC diagnostic ignored "-Wreturn-mismatch"
#endif

/* newlib's stdio.h and time.h bring in POSIX's types and those of stdint.h, and Keil's do not. This
 * is asked for when the program has such names of its own. */
#ifdef __keil_lacks_posix_types
#define _SYS_TYPES_H
typedef int ssize_t;
typedef long off_t;
typedef unsigned long clock_t;
#endif

#define __keil_armcc_5 5060960 /* for __ARMCC_VERSION */
#define __keil_armcc_6 6190000
#ifdef __ARM_FP
#define __TARGET_FPU_VFP 1
#endif

#define __align(bytes)   __attribute__((__aligned__(bytes)))
#define __ALIGNOF__      __alignof__
#define __declspec(what) __attribute__((what))
#define __forceinline    __inline
#define __int64          __INT64_TYPE__
#define __irq
#define __packed __attribute__((__packed__))
#define __pure
#define __softfp
#define __value_in_regs
#define __weak __attribute__((__weak__))

#define __clz(value)         ((value) ? __builtin_clz(value) : 32)
#define __dmb(option)        __keil_do("dmb")
#define __dsb(option)        __keil_do("dsb")
#define __isb(option)        __keil_do("isb")
#define __force_stores()     ((void)0)
#define __memory_changed()   ((void)0)
#define __schedule_barrier() ((void)0)
#define __breakpoint(number) __builtin_trap()
#define __nop()              __extension__({ __asm__ volatile("nop"); })
#define __current_sp()       ((unsigned)(__UINTPTR_TYPE__)__builtin_frame_address(0))
#define __return_address()   ((unsigned)(__UINTPTR_TYPE__)__builtin_return_address(0))
#define __rev(value)         __builtin_bswap32(value)
#define __ror(value, bits)   __keil_rotate(value, bits)
#define __sev()              __keil_do("sev")
#define __ssat(value, bits)  __keil_ssat(value, bits)
#define __usat(value, bits)  __keil_usat(value, bits)
#define __yield()            __nop()
#define __wfe()              __wfi()
#define __wfi()              __keil_do("wfi")

/* armclang's, which its part of CMSIS uses. */
#ifndef __clang__
#define __builtin_arm_clrex()     __clrex()
#define __builtin_arm_dmb(option) __dmb(option)
#define __builtin_arm_dsb(option) __dsb(option)
#define __builtin_arm_isb(option) __isb(option)
#define __builtin_arm_nop()       __nop()
#define __builtin_arm_rbit(value) __rbit(value)
#define __builtin_arm_sev()       __sev()
#define __builtin_arm_wfe()       __wfe()
#define __builtin_arm_wfi()       __wfi()
#endif

#ifdef __cplusplus
#define _Noreturn __attribute__((__noreturn__)) /* which clang knows in C++ too */
extern "C" {
#endif

/* What sim/input/project puts in place of assembly. */
void __keil_set_primask(unsigned mask);
void __keil_count_down(unsigned passes);

__attribute__((__error__("gcc cannot build an __asm { } block with labels, branches or stack "
                         "operations; make it an __asm function, or run Keil's image"))) void
__keil_assembly_block(void);

/* A line of assembly with C's macros expanded, and with its place for the assembler's messages. */
#define __keil_quote(...)    #__VA_ARGS__
#define __keil_expanded(...) __keil_quote(__VA_ARGS__)
#define __keil_here          "\n# " __keil_expanded(__LINE__ __FILE__) "\n"
#define __keil_line(...)     __keil_here __keil_quote(__VA_ARGS__) "\n"

#if defined __arm__ && !defined __TICKLAB_NATIVE__
#define __keil_naked __attribute__((__naked__))
#define __keil_arm_only
#define __fabs(value)  __builtin_fabs(value)
#define __fabsf(value) __builtin_fabsf(value)
#define __sqrt(value)  __builtin_sqrt(value)
#define __sqrtf(value) __builtin_sqrtf(value)
#else
__attribute__((
    __error__("only the firmware engine can run this assembly; add --engine firmware"))) int
__keil_assembly(void);
#define __keil_naked
#define __keil_arm_only                                                                            \
    switch (__keil_assembly())                                                                     \
    default:
#endif

#ifdef __cplusplus
}
#endif

#endif

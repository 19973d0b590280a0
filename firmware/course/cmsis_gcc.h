/* CMSIS's keywords and intrinsics, for a project that does not have gcc's part of CMSIS. */
#ifndef CMSIS_GCC_H
#define CMSIS_GCC_H

#include <stdint.h>

#include "keil_intrinsics.h"

#define __ASM                __asm__
#define __INLINE             __inline
#define __STATIC_INLINE      static __inline
#define __STATIC_FORCEINLINE __attribute__((__always_inline__)) static __inline
#define __NO_RETURN          __attribute__((__noreturn__))
#define __USED               __attribute__((__used__))
#define __WEAK               __attribute__((__weak__))
#define __PACKED             __attribute__((__packed__))
#define __PACKED_STRUCT      struct __PACKED
#define __ALIGNED(bytes)     __attribute__((__aligned__(bytes)))
#define __RESTRICT           __restrict

/* For a startup file in C. The symbols are those of firmware/project/. */
#define __INITIAL_SP             __StackTop
#define __PROGRAM_START          __main
#define __VECTOR_TABLE           __Vectors
#define __VECTOR_TABLE_ATTRIBUTE __attribute__((__used__, __section__(".vectors")))
typedef void (*VECTOR_TABLE_Type)(void);

#define __COMPILER_BARRIER()  __keil_do("")
#define __NOP()               __keil_do("nop")
#define __WFI()               __keil_do("wfi")
#define __WFE()               __keil_do("wfi") /* with one core, only an interrupt is an event */
#define __SEV()               __keil_do("sev")
#define __DMB()               __keil_do("dmb")
#define __DSB()               __keil_do("dsb")
#define __ISB()               __keil_do("isb")
#define __BKPT(number)        __keil_do("bkpt " #number)
#define __enable_fault_irq()  __keil_do("cpsie f")
#define __disable_fault_irq() __keil_do("cpsid f")

#define CMSIS_READER(NAME, name)                                                                   \
    __STATIC_FORCEINLINE uint32_t __get_##NAME(void)                                               \
    {                                                                                              \
        uint32_t value;                                                                            \
        __asm__ volatile("mrs %0, " name : "=r"(value) : : "memory");                              \
        return value;                                                                              \
    }
#define CMSIS_WRITER(NAME, name)                                                                   \
    __STATIC_FORCEINLINE void __set_##NAME(uint32_t value)                                         \
    {                                                                                              \
        __asm__ volatile("msr " name ", %0" : : "r"(value) : "memory");                            \
    }
#define CMSIS_REGISTER(NAME, name) CMSIS_READER(NAME, name) CMSIS_WRITER(NAME, name)

CMSIS_REGISTER(PRIMASK, "primask")
CMSIS_REGISTER(FAULTMASK, "faultmask")
CMSIS_REGISTER(BASEPRI, "basepri")
CMSIS_REGISTER(CONTROL, "control")
CMSIS_REGISTER(MSP, "msp")
CMSIS_REGISTER(PSP, "psp")
CMSIS_WRITER(BASEPRI_MAX, "basepri_max")
CMSIS_READER(IPSR, "ipsr")
CMSIS_READER(APSR, "apsr")
CMSIS_READER(xPSR, "xpsr")

/* As armcc's does, it gives the earlier mask. */
__STATIC_FORCEINLINE int __disable_irq(void)
{
    int earlier = (int)__get_PRIMASK();
    __keil_do("cpsid i");
    return earlier;
}

__STATIC_FORCEINLINE void __enable_irq(void)
{
    __keil_do("cpsie i");
}

__STATIC_FORCEINLINE uint32_t __CLZ(uint32_t value)
{
    return value ? (uint32_t)__builtin_clz(value) : 32;
}

#define __ROR(value, bits)    __keil_rotate(value, bits)
#define __SSAT(value, bits)   __keil_ssat(value, bits)
#define __USAT(value, bits)   __keil_usat(value, bits)
#define __REVSH(value)        ((int16_t)__builtin_bswap16(value))
#define __REV(value)          __builtin_bswap32(value)
#define __REV16(value)        __ROR(__builtin_bswap32(value), 16)
#define __RBIT(value)         __rbit(value)
#define __LDREXW(word)        __ldrex(word)
#define __STREXW(value, word) __strex(value, word)
#define __CLREX()             __clrex()
#define __get_FPSCR()         __builtin_arm_get_fpscr()
#define __set_FPSCR(value)    __builtin_arm_set_fpscr(value)

#endif

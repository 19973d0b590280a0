/* CMSIS's keywords and intrinsics, for a project that does not have gcc's part of CMSIS. */
#ifndef CMSIS_GCC_H
#define CMSIS_GCC_H

#include <stdint.h>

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

/* NOLINTNEXTLINE(bugprone-macro-parentheses): asm takes only a bare string */
#define CMSIS_DO(instruction) __extension__({ __asm__ volatile(instruction : : : "memory"); })

#define __COMPILER_BARRIER()  CMSIS_DO("")
#define __NOP()               CMSIS_DO("nop")
#define __WFI()               CMSIS_DO("wfi")
#define __WFE()               CMSIS_DO("wfi") /* with one core, only an interrupt is an event */
#define __SEV()               CMSIS_DO("sev")
#define __DMB()               CMSIS_DO("dmb")
#define __DSB()               CMSIS_DO("dsb")
#define __ISB()               CMSIS_DO("isb")
#define __BKPT(number)        CMSIS_DO("bkpt " #number)
#define __enable_fault_irq()  CMSIS_DO("cpsie f")
#define __disable_fault_irq() CMSIS_DO("cpsid f")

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
    CMSIS_DO("cpsid i");
    return earlier;
}

__STATIC_FORCEINLINE void __enable_irq(void)
{
    CMSIS_DO("cpsie i");
}

__STATIC_FORCEINLINE uint32_t __CLZ(uint32_t value)
{
    return value ? (uint32_t)__builtin_clz(value) : 32;
}

__STATIC_FORCEINLINE uint32_t __ROR(uint32_t value, uint32_t bits)
{
    return value >> (bits & 31) | value << (-bits & 31);
}

#ifdef __cplusplus
extern "C" {
#endif

/* In keil.c. */
unsigned __ldrex(volatile void *word);
int __strex(unsigned value, volatile void *word);
void __clrex(void);
unsigned __rbit(unsigned value);

#ifdef __cplusplus
}
#endif

#define __REV(value)          __builtin_bswap32(value)
#define __REV16(value)        __ROR(__builtin_bswap32(value), 16)
#define __RBIT(value)         __rbit(value)
#define __LDREXW(word)        __ldrex(word)
#define __STREXW(value, word) __strex(value, word)
#define __CLREX()             __clrex()
#define __get_FPSCR()         __builtin_arm_get_fpscr()
#define __set_FPSCR(value)    __builtin_arm_set_fpscr(value)

#endif

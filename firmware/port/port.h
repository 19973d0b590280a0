/* The Cortex-M4 port: the instructions that C has no words for.
 *
 * They are macros, so that they stand inline at every optimisation level and a debugger shows the
 * line that used them. The functions are in the assembly files beside this one. */
#ifndef PORT_H
#define PORT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Masks interrupts, and returns the earlier mask for Port_Unlock. */
#define Port_Lock()                                                                                \
    __extension__({                                                                                \
        uint32_t mask_;                                                                            \
        __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(mask_) : : "memory");                 \
        mask_;                                                                                     \
    })

#define Port_Unlock(mask) __asm__ volatile("msr primask, %0" : : "r"(mask) : "memory")

/* Lets an exception that was just pended or unmasked start. Without it, two more instructions may
 * run first. */
#define Port_Barrier() __asm__ volatile("dsb\n\tisb" : : : "memory")

/* The number of the exception being handled, or 0 in a thread. */
#define Port_ActiveException()                                                                     \
    __extension__({                                                                                \
        uint32_t number_;                                                                          \
        __asm__ volatile("mrs %0, ipsr" : "=r"(number_));                                          \
        number_;                                                                                   \
    })

/* LDREX, STREX and CLREX on a word or a pointer. A store returns 0 if it took place. */
#define Port_LoadExclusive(word)                                                                   \
    __extension__({                                                                                \
        uint32_t loaded_;                                                                          \
        __asm__ volatile("ldrex %0, [%1]" : "=r"(loaded_) : "r"(word) : "memory");                 \
        loaded_;                                                                                   \
    })

#define Port_StoreExclusive(word, value)                                                           \
    __extension__({                                                                                \
        uint32_t failed_;                                                                          \
        __asm__ volatile("strex %0, %2, [%1]"                                                      \
                         : "=&r"(failed_)                                                          \
                         : "r"(word), "r"(value)                                                   \
                         : "memory");                                                              \
        failed_;                                                                                   \
    })

#define Port_LoadExclusivePointer(pointer)         ((void *)(uintptr_t)Port_LoadExclusive(pointer))
#define Port_StoreExclusivePointer(pointer, value) Port_StoreExclusive(pointer, value)
#define Port_ClearExclusive()                      __asm__ volatile("clrex" : : : "memory")

/* Executes SVC. The port's SVC_Handler then calls `service` with the two arguments. */
void Port_Service(void (*service)(void *, uint32_t), void *object, uint32_t value);

/* Spends this many cycles of the caller's CPU time, call and return included; at least 13. */
void Port_Burn(uint32_t cycles);

/* Enters RunPt's thread, and unmasks interrupts. */
void StartOS(void);

#ifdef __cplusplus
}
#endif

#endif

/* The port on the host: what firmware/port/port.h does with an instruction is a call into the
 * native engine here. Each call stands where that instruction stands, and costs what it costs. */
#ifndef PORT_H
#define PORT_H

#include <stdint.h>

/* Masks interrupts, and returns the earlier mask for Port_Unlock. */
uint32_t Port_Lock(void);
void Port_Unlock(uint32_t mask);

/* Lets an exception that was just pended or unmasked start. It takes no code on the host. */
#define Port_Barrier() __asm__ volatile("" ::: "memory")

/* The number of the exception being handled, or 0 in a thread. */
uint32_t Port_ActiveException(void);

/* LDREX, STREX and CLREX on a word or a pointer. A store returns 0 if it took place. */
uint32_t Port_LoadExclusive(volatile uint32_t *word);
uint32_t Port_StoreExclusive(volatile uint32_t *word, uint32_t value);
#if __SIZEOF_POINTER__ == 4
#define PORT_SAME_AS(name) __asm__(#name)
#else
#define PORT_SAME_AS(name)
#endif
void *Port_LoadExclusivePointer(void *volatile *pointer) PORT_SAME_AS(Port_LoadExclusive);
uint32_t Port_StoreExclusivePointer(void *volatile *pointer, void *value)
    PORT_SAME_AS(Port_StoreExclusive);
void Port_ClearExclusive(void);

/* Executes SVC. The port's SVC_Handler then calls `service` with the two arguments. */
void Port_Service(void (*service)(void *, uint32_t), void *object, uint32_t value);

/* Spends this many cycles of the caller's CPU time, call and return included; at least 14. */
void Port_Burn(uint32_t cycles);

/* Enters RunPt's thread, and unmasks interrupts. */
void StartOS(void);

#endif

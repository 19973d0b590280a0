/* Calls into the native engine that only the host port makes.
 *
 * Each function of this port has the name of an assembly routine in firmware/port/, and is given
 * that routine's cycles. */
#ifndef NATIVE_CALLS_H
#define NATIVE_CALLS_H

#include <stdint.h>

/* What the board does in registers, no other context can see. */
#define UNOBSERVED __attribute__((no_sanitize_thread))

/* Both take a saved stack pointer. A switch takes effect when the handler returns. */
void Native_Switch(uint32_t sp);
void Native_Start(uint32_t sp);

void Native_Service(void (*service)(void *, uint32_t), void *object, uint32_t value);
void Native_RunService(void);
void Native_Wait(void);
void Native_Burn(uint32_t cycles);

#endif

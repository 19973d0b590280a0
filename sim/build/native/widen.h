/* gcc's -mx32 code has 4-byte pointers but is made of x86-64 instructions, so it can run inside
 * ticklab's own process. Only its container differs: the linker and dlopen want ELF64. */
#ifndef SIM_BUILD_NATIVE_WIDEN_H
#define SIM_BUILD_NATIVE_WIDEN_H

#include "sim/support/text.h"

/* Appends the ELF64 form of an object that `as --x32` wrote. False if `bytes` are no such object.
 * objcopy cannot do this: it turns the relocations for the GOT and the PLT into plain ones. */
bool widen_object(const char *bytes, size_t size, struct text *out);

/* In a linked program, the linker has asked the loader to store 8 bytes for each pointer in an
 * initial value, which would clear the word after it. This has it store 4. Every address fits. */
void widen_shorten_relocations(char *program, size_t size);

#endif

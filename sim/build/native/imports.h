/* What a native program takes from its ARM image: the C library, and the size of the heap.
 *
 * Each library function becomes a stub that has the engine run the image's own routine. So sin,
 * strtol and isalpha give the board's result to the last bit, and take the board's time. */
#ifndef SIM_BUILD_NATIVE_IMPORTS_H
#define SIM_BUILD_NATIVE_IMPORTS_H

#include "sim/support/string_list.h"
#include "sim/support/text.h"

/* Appends assembly that defines those of the `missing` names that the image has. */
void imports_write(const char *image_path, const struct string_list *missing, struct text *out);

/* Is it a name that a compiler brings in for its own machine, such as libgcc's __popcountsi2? */
bool imports_is_compilers(const char *name);

/* A call of memcpy and its like goes to the host, whose addresses do not fit a 4-byte pointer. So
 * this renames each other use of them in gcc's assembly, and that name is imported. The caller
 * frees the result. */
char *imports_rename_addresses(const char *assembly);

#endif

/* `long` has 4 bytes on the board and 8 on the host, and programs count on 4: older register
 * headers are written with it. So for the host each `long` becomes an `int`. */
#ifndef SIM_BUILD_NATIVE_NARROW_H
#define SIM_BUILD_NATIVE_NARROW_H

#include <stdbool.h>

/* Rewrites C, or the output of `gcc -E -fdirectives-only`, in place: every line and column stays.
 * It leaves system headers, `long long` and `long double` alone. True if anything changed. */
bool narrow_long(char *source);

/* The board's wchar_t is an unsigned int, and -mx32's a signed long. So in the same way this makes
 * each L'a' and L"a" a U'a' and U"a", which have the board's type. */
bool narrow_wide_literals(char *source);

#endif

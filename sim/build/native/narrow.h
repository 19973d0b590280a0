/* `long` has 4 bytes on the board and 8 on the host, and programs count on 4: older register
 * headers are written with it. So for the host each `long` becomes an `int`. */
#ifndef SIM_BUILD_NATIVE_NARROW_H
#define SIM_BUILD_NATIVE_NARROW_H

#include <stdbool.h>

/* Rewrites C, or the output of `gcc -E -fdirectives-only`, in place: every line and column stays.
 * It leaves system headers, `long long` and `long double` alone. True if anything changed. */
bool narrow_long(char *source);

/* A quote that its line does not close is harmless in `#if 0`, but -fdirectives-only takes all up
 * to the next for a literal, directives too. This leaves a stray ` for it. True if there was one.
 */
bool narrow_drop_stray_quotes(char *source);

#endif

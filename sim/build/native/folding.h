/* Finds the branches that the ARM compiler has decided and the host's has not.
 *
 * In `if ((int16_t)x < 100000) a(); else b();` one of them may see that b() is dead. No ARM path
 * does what the host's path through b() does, so that path must not be the one that prices the code
 * after the `if`. */
#ifndef SIM_BUILD_NATIVE_FOLDING_H
#define SIM_BUILD_NATIVE_FOLDING_H

#include "sim/build/native/flow.h"
#include "sim/build/native/function.h"

/* The edge out of `block` that the ARM code seems never to take, or FLOW_NONE. */
size_t folding_dead_edge(const struct flow *flow, const struct reference_function *function,
                         size_t block);

#endif

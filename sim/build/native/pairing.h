/* What a host step and an ARM instruction must have in common to stand for each other.
 *
 * The two compilers may do the calls and divisions of one statement in different orders: the host
 * evaluates arguments from right to left. No alignment can match all of those, so they are also
 * paired by line, whatever their order. */
#ifndef SIM_BUILD_NATIVE_PAIRING_H
#define SIM_BUILD_NATIVE_PAIRING_H

#include "sim/build/native/flow.h"
#include "sim/build/native/function.h"

bool pairing_same_work(const struct reference *reference, const struct assembly *assembly,
                       const struct host_step *step, const struct arm_instruction *code);

/* Sets `partner` and `is_aligned` of the flow's steps, and `is_paired` and `is_on_host` of the
 * function's instructions. */
void pairing_find(struct flow *flow, const struct reference *reference,
                  struct reference_function *function);

#endif

/* ARM assembly inside a program's C, which the host compiler passes through unread.
 *
 * The engine stands in for the instructions that mask, wait and order. Any other must be refused:
 * the host's assembler would take some, such as MOV, with another meaning. */
#ifndef SIM_BUILD_NATIVE_INLINE_ARM_H
#define SIM_BUILD_NATIVE_INLINE_ARM_H

#include "sim/build/native/step.h"
#include "sim/support/error.h"

/* False if `line` is none of those instructions. */
bool inline_arm_classify(struct host_step *step, const struct asm_line *line);

/* Names the first instruction that the native engine cannot run. */
bool inline_arm_check(const struct assembly *assembly, struct error *error);

#endif

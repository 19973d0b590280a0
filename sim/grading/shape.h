/* The shape of one function, read from its instructions. Labs are built at -O0, where that is the
 * shape of the source. Each result is an address of code, or 0 for none. */
#ifndef SIM_GRADING_SHAPE_H
#define SIM_GRADING_SHAPE_H

#include "hw_model/armv7m/image.h"
#include "sim/analysis/observer/subject.h"

/* Does the line of this instruction go on to a conditional branch? */
bool shape_is_condition(const struct subject *subject, const struct arm_image *image, uint32_t pc);

/* The innermost `if` or loop that decides whether this instruction runs. */
uint32_t shape_guard(const struct subject *subject, const struct arm_image *image, uint32_t pc);

/* The condition of the innermost loop around it. */
uint32_t shape_loop(const struct subject *subject, const struct arm_image *image, uint32_t pc);

/* The first conditional branch from `pc` on, in its function. */
uint32_t shape_next_condition(const struct subject *subject, const struct arm_image *image,
                              uint32_t pc);

/* The first instruction after `pc`, in its function, that puts this constant in a register, with no
 * store on the way to it. */
uint32_t shape_find_constant(const struct subject *subject, const struct arm_image *image,
                             uint32_t pc, uint32_t value);

/* True if a function runs straight to its return with no more stores than these, apart from those
 * to its own stack, as in the lab's skeleton. */
bool shape_is_stub(const struct arm_image *image, const struct symbol *function, unsigned stores);

#endif

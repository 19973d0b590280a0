/* From a plan to the products. If gcc refuses the program, the plan is made again with what gcc
 * said, for as long as that changes it. */
#ifndef SIM_BUILD_ATTEMPTS_H
#define SIM_BUILD_ATTEMPTS_H

#include "sim/build/builder.h"

/* Leaves the builder with the last plan, and on success with its products in `result`. */
bool attempts_run(struct builder *builder);

/* The path of one of the products, for the caller to free, or null. */
char *attempts_product(const struct builder *builder, const char *name);

#endif

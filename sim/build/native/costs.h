/* Puts cycles on the steps and edges of a host function. */
#ifndef SIM_BUILD_NATIVE_COSTS_H
#define SIM_BUILD_NATIVE_COSTS_H

#include "sim/build/native/flow.h"
#include "sim/build/native/function.h"

/* The doubt of a function that the ARM build lacks: no number of cycles outweighs it. */
enum { COSTS_ALL_IN_DOUBT = 1 << 24 };

/* One flat cost for each kind of step, the same for all programs. */
void costs_estimate(struct flow *flow);

/* Such that every path adds up to the cycles of the same path through the ARM function. Code that
 * no known edge leads to keeps the costs it had. */
void costs_transfer(struct flow *flow, struct reference *reference,
                    struct reference_function *function);

/* Ends costs_transfer(). What an edge cannot give back becomes doubt. */
void costs_limit_refunds(struct flow *flow);

/* Ends costs_transfer() too, and sets `swaps_operands`. */
void costs_order_operands(struct flow *flow);

/* The flat cost of the work inside a divide, a float operation or a library call. */
int costs_of_routine(const struct host_step *step);

#endif

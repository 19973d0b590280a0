/* Writes a host function again, with its costs and its ways into the native engine. */
#ifndef SIM_BUILD_NATIVE_REWRITE_H
#define SIM_BUILD_NATIVE_REWRITE_H

#include "sim/build/native/flow.h"
#include "sim/support/text.h"

/* `labels` counts the labels that the file has been given so far. */
void rewrite_function(const struct flow *flow, unsigned *labels, struct text *out);

#endif

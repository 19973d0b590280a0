/* Our own share of every program: the kernel, the board support, the C library and the port. */
#ifndef SIM_BUILD_LIBRARY_H
#define SIM_BUILD_LIBRARY_H

#include "sim/build/builder.h"

/* Adds the startup and library units, to be compiled at `level`, such as "Og". */
bool library_add_units(struct builder *builder, const char *level);

/* The -I options that lead to our headers. */
void library_add_includes(struct string_list *flags, enum build_machine machine, bool with_kernel);

#endif

/* Our own share of every program: the kernel, the board support, the C library and the port. */
#ifndef SIM_BUILD_LIBRARY_H
#define SIM_BUILD_LIBRARY_H

#include "sim/build/builder.h"

/* Adds what firmware/sources.def lists and the builder's plan does not bring. */
bool library_add_units(struct builder *builder);

/* Reads a unit that is linked only if needed, to learn what it defines without compiling it. */
bool library_read_offers(struct builder *builder, struct build_unit *unit);

/* The -I options that lead to our headers. */
void library_add_includes(struct string_list *flags, const struct plan *plan,
                          const struct build_unit *unit, enum build_machine machine);

#endif

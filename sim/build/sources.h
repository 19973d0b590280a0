/* The program's own share of a build: the user's C, a course project, and what is generated. */
#ifndef SIM_BUILD_SOURCES_H
#define SIM_BUILD_SOURCES_H

#include "sim/build/builder.h"

/* Stores the texts of the builder's plan, and adds its files as units. */
bool sources_add_units(struct builder *builder);

/* All the options with which a unit is compiled, apart from the machine's own. */
void sources_add_flags(const struct builder *builder, const struct build_unit *unit,
                       enum build_machine machine, struct string_list *flags);

#endif

/* Chooses the files that a link needs, as a linker chooses from an archive, but compiles a library
 * file only once something seems to be wanted from it. Most of the library is never compiled. */
#ifndef SIM_BUILD_SELECTION_H
#define SIM_BUILD_SELECTION_H

#include "sim/build/builder.h"
#include "sim/build/object.h"

struct selection_member {
    struct build_unit *unit;
    struct object object; /* its path is null until the unit is compiled */
    bool is_chosen;
};

struct selection {
    ARRAY(struct selection_member) members; /* all the units for one machine */
    bool needs_no_main;
};

/* Compiles `members`, and reads each one's object. */
typedef bool selection_compile(struct builder *builder, struct selection_member **members,
                               size_t count, void *context);

bool selection_make(struct selection *selection, struct builder *builder,
                    enum build_machine machine, selection_compile *compile, void *context);
void selection_free(struct selection *selection);

bool selection_defines(const struct selection *selection, const char *symbol);

/* Adds the chosen objects to a link, such that the program's definitions override ours. */
void selection_add_to_link(const struct selection *selection, struct string_list *arguments);

#endif

/* Where the native build puts its variables: each at a word, as the ARM compiler does, and behind a
 * gap, in which the engine sees an index that has run past the variable before. */
#ifndef SIM_BUILD_NATIVE_DATA_LAYOUT_H
#define SIM_BUILD_NATIVE_DATA_LAYOUT_H

#include "sim/build/native/assembly.h"

/* Start a unit with zeros. */
struct data_layout {
    bool is_in_plain_data; /* a section of the program's own may be read as one table */
    const char *local;     /* the name in the last .local */
    unsigned alignment;    /* of the variable that is about to be defined */
};

/* Writes a line that stands outside any function. */
void data_layout_write(struct data_layout *layout, const struct asm_line *line, struct text *out);

/* Ends a unit. What the linker puts next may have no symbol and no gap before it, as a heap does.
 */
void data_layout_finish(struct text *out);

#endif

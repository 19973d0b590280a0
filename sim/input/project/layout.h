/* What Keil's scatter file or TI's command file says that gcc's linker needs to be told too. */
#ifndef SIM_INPUT_PROJECT_LAYOUT_H
#define SIM_INPUT_PROJECT_LAYOUT_H

#include <stdbool.h>

#include "sim/support/memory.h"
#include "sim/support/text.h"

/* It starts as {0}. */
struct layout {
    ARRAY(struct layout_section {
        char *name;
        unsigned long address; /* its own, or that of its region */
        bool is_kept;          /* over a reset, and so not set to zero */
    })
    sections;
    unsigned long code_start, ram_start, ram_end; /* of the regions for ordinary code and data */
    struct text symbols;                          /* as assignments in a linker script */
};

/* Both pass over what they do not understand. */
void layout_read_scatter(struct layout *layout, const char *text);
void layout_read_commands(struct layout *layout, const char *text);

/* Null unless the section lies apart from ordinary code and data. */
const struct layout_section *layout_find(const struct layout *layout, const char *section);

void layout_free(struct layout *layout);

#endif

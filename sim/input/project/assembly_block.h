/* armcc's __asm { } block, in which C's variables stand where registers would. */
#ifndef SIM_INPUT_PROJECT_ASSEMBLY_BLOCK_H
#define SIM_INPUT_PROJECT_ASSEMBLY_BLOCK_H

#include "sim/support/string_list.h"

/* One statement of gcc's C, on one line, for the caller to free. For a block that it cannot
 * translate, the statement is an error that says so, if it is ever compiled. */
char *assembly_block_translate(const char *instructions);

/* Adds the names that the translation would take for C's variables. */
void assembly_block_list_names(const char *instructions, struct string_list *names);

#endif

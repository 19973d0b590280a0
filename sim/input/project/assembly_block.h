/* armcc's __asm { } block, in which C's variables stand where registers would. */
#ifndef SIM_INPUT_PROJECT_ASSEMBLY_BLOCK_H
#define SIM_INPUT_PROJECT_ASSEMBLY_BLOCK_H

/* One statement of gcc's C, on one line, for the caller to free. For a block that it cannot
 * translate, the statement is an error that says so, if it is ever compiled. */
char *assembly_block_translate(const char *instructions);

#endif

/* Keil's assembly syntax, written out in GNU's. The instructions are the same in both. */
#ifndef SIM_INPUT_PROJECT_GNU_SYNTAX_H
#define SIM_INPUT_PROJECT_GNU_SYNTAX_H

#include "sim/input/project/armasm.h"
#include "sim/support/text.h"

/* A whole file, in which the assembler's messages and debug lines name the original at `path`. */
void gnu_syntax_write_file(struct text *out, const struct armasm *assembly, const char *path);

/* The body of an embedded function, on one line. */
void gnu_syntax_write_body(struct text *out, const struct armasm *assembly);

/* Says that what follows is this line of that file. */
void gnu_syntax_write_marker(struct text *out, const char *path, unsigned line);

#endif

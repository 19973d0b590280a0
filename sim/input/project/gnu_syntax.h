/* Keil's and TI's assembly, written out in GNU's syntax. The instructions are the same in all
 * three.
 *
 * One statement becomes one line, and macros and conditions become GNU's own, so the assembler's
 * messages and the debug information name the user's line. What has no translation passes through,
 * for the assembler to refuse there. */
#ifndef SIM_INPUT_PROJECT_GNU_SYNTAX_H
#define SIM_INPUT_PROJECT_GNU_SYNTAX_H

#include "sim/input/project/armasm.h"
#include "sim/support/text.h"

struct gnu_syntax_options {
    bool has_fpu;
    const struct string_list *defines;         /* "NAME" or "NAME=VALUE"; may be null */
    const struct string_list *include_folders; /* may be null */
    struct string_list *inputs;                /* gets the files that were included; may be null */
    struct string_list *headers; /* gets those of C whose macros it asks for; may be null */
};

/* A whole file, which was read from `path`. */
void gnu_syntax_write_file(struct text *out, const struct armasm *assembly, const char *path,
                           const struct gnu_syntax_options *options);

/* One that is in GNU's syntax already. */
void gnu_syntax_write_as_it_is(struct text *out, const char *text, const char *path);

/* Assembly from within C. Line n of the result is the translation of line n. It
 * `has_functions` of its own if it stands outside those of C. */
void gnu_syntax_write_lines(struct text *out, const struct armasm *assembly, bool has_fpu,
                            bool has_functions);

/* Tells the C preprocessor, which every file passes through, that this line of that file follows.
 */
void gnu_syntax_write_marker(struct text *out, const char *path, unsigned line);

#endif

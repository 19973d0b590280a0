/* ARM assembly cut into statements, in Keil's, TI's or GNU's syntax. */
#ifndef SIM_INPUT_PROJECT_ARMASM_H
#define SIM_INPUT_PROJECT_ARMASM_H

#include <stdbool.h>

#include "sim/support/error.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

/* The operation of a line for the C preprocessor, all of which is then the operands. */
#define ARMASM_DIRECTIVE "#cpp"

/* No part is null; one that is absent is empty. */
struct armasm_statement {
    unsigned line;
    char *label;
    char *operation; /* in capitals, without .W or .N */
    char *operands;
    bool is_wide; /* it had .W */
};

enum armasm_form {
    ARMASM_FILE,     /* Keil's, where a word in the first column is a label */
    ARMASM_TI,       /* likewise, and a * there starts a comment */
    ARMASM_GNU,      /* only a colon makes a label */
    ARMASM_EMBEDDED, /* the body of an __asm function, where a word in that column is one if it is
                        alone, or before an instruction with operands */
    ARMASM_INLINE,   /* within C, where a semicolon separates instructions */
};

struct armasm {
    ARRAY(struct armasm_statement) statements;
    enum armasm_form form;
};

/* A file's text as source_read_text() gives it, and with plain spaces for no-break ones. */
char *armasm_read_text(const char *path, struct error *error);

void armasm_read(struct armasm *assembly, const char *text, enum armasm_form form);

/* Tells the syntax by the directives. With none that tell, it is `otherwise`. */
void armasm_read_file(struct armasm *assembly, const char *text, enum armasm_form otherwise);
void armasm_free(struct armasm *assembly);

const struct armasm_statement *armasm_find_label(const struct armasm *assembly, const char *label);
void armasm_list_exports(const struct armasm *assembly, struct string_list *names);
bool armasm_has(const struct armasm *assembly, const char *operations); /* any of them */

/* The caller frees these two. The second has == where a condition compares with =. */
char *armasm_in_capitals(const char *word);
char *armasm_with_double_equals(const char *condition);

/* Is the operation among `operations`, which are separated by spaces? */
bool statement_is(const struct armasm_statement *statement, const char *operations);

#endif

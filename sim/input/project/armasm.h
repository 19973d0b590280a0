/* ARM assembly cut into statements. It reads Keil's syntax, and enough of GNU's and TI's to tell
 * what a routine does. */
#ifndef SIM_INPUT_PROJECT_ARMASM_H
#define SIM_INPUT_PROJECT_ARMASM_H

#include <stdbool.h>

#include "sim/support/error.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

/* No part is null; one that is absent is empty. */
struct armasm_statement {
    unsigned line;
    char *label;
    char *operation; /* in capitals, without .W or .N */
    char *operands;
};

struct armasm {
    ARRAY(struct armasm_statement) statements;
};

enum armasm_form {
    ARMASM_FILE,     /* a word in the first column is a label */
    ARMASM_GNU,      /* only a colon makes one */
    ARMASM_EMBEDDED, /* the body of an __asm function, where a lone word in that column is one */
    ARMASM_INLINE,   /* within C, where a semicolon separates instructions */
};

/* A file's text as source_read_text() gives it, and with plain spaces for no-break ones. */
char *armasm_read_text(const char *path, struct error *error);

void armasm_read(struct armasm *assembly, const char *text, enum armasm_form form);
void armasm_read_file(struct armasm *assembly, const char *text); /* in either syntax */
void armasm_free(struct armasm *assembly);

const struct armasm_statement *armasm_find_label(const struct armasm *assembly, const char *label);
void armasm_list_exports(const struct armasm *assembly, struct string_list *names);
bool armasm_has(const struct armasm *assembly, const char *operation);

/* Is the operation among `operations`, which are separated by spaces? */
bool statement_is(const struct armasm_statement *statement, const char *operations);

#endif

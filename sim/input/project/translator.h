/* What the translators of Keil's and TI's directives share. */
#ifndef SIM_INPUT_PROJECT_TRANSLATOR_H
#define SIM_INPUT_PROJECT_TRANSLATOR_H

#include "sim/input/project/gnu_syntax.h"

struct translator {
    struct text *out;
    const struct armasm *assembly;
    const struct gnu_syntax_options *options;
    const char *path; /* null within C */
    unsigned depth;   /* of included files */

    struct string_list functions; /* labels that other files or a table may lead to */
    struct string_list exports;
    char *function; /* the one that is open, or a variable, or null */
    bool in_code;
    bool takes_list; /* of registers, so that {PC} is no variable */
    bool may_be_odd; /* bytes have been written since the last instruction */

    struct string_list defined;    /* constants and variables, so far */
    struct string_list macros;     /* in capitals */
    struct string_list labelled;   /* those of them whose first parameter is the caller's label */
    struct string_list parameters; /* of the macro that is being defined */
    bool in_macro, expects_prototype;

    bool in_condition;     /* Keil's: a string stands for a number there, to be compared */
    const char *structure; /* TI's: the tag of the .struct that is open, or null */
    bool in_c;             /* TI's: within the %{ %} of .cdecls */
    unsigned block;        /* TI's: a label such as $1 is known until this changes */
};

#define TRANSLATOR_OFFSET ".Loffset" /* of the next field */

struct spelling {
    const char *theirs, *gnu;
};

/* gnu_operands.c */
void translator_write_operands(struct translator *translator, const char *operands);
void translator_split(const char *operands, struct string_list *pieces); /* at the outer commas */

/* gnu_precedence.c: appends operands that are in GNU's spelling already. */
void translator_write_in_order(struct text *out, const char *operands, bool is_ti);

/* gnu_instructions.c: the operation and its operands, for the caller to free; or null if they can
 * stay as they are. */
char *translator_respell(const struct translator *translator,
                         const struct armasm_statement *statement);

/* gnu_syntax.c */
void translator_close_function(struct translator *translator);
void translator_open_section(struct translator *translator, const char *section, bool is_code);
void translator_write_label(struct translator *translator,
                            const struct armasm_statement *statement);
void translator_define(struct translator *translator, const char *name, const char *value);

/* A member of a record, whose name, if it has one, is defined as its offset. */
void translator_add_field(struct translator *translator, const char *name, const char *size);
void translator_substitute(struct translator *translator, const struct armasm_statement *statement,
                           const char *name, const char *text);
void translator_include(struct translator *translator, const struct armasm_statement *statement);
void translator_end_macro(struct translator *translator);

/* Writes an instruction, a call of a macro, or one of the directives in `spellings`. */
void translator_write_operation(struct translator *translator,
                                const struct armasm_statement *statement,
                                const struct spelling *spellings, size_t count);

/* keil_directives.c and ti_directives.c */
void keil_write_statement(struct translator *translator, const struct armasm_statement *statement);
void ti_write_statement(struct translator *translator, const struct armasm_statement *statement);

#endif

/* The host compiler's assembly, line by line, with each instruction's source position. */
#ifndef SIM_BUILD_NATIVE_ASSEMBLY_H
#define SIM_BUILD_NATIVE_ASSEMBLY_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/support/memory.h"
#include "sim/support/text.h"

enum asm_kind { ASM_OTHER, ASM_LABEL, ASM_DIRECTIVE, ASM_INSTRUCTION };

struct asm_line {
    enum asm_kind kind;
    const char *text;     /* without its indent; a label without its colon */
    char word[24];        /* the mnemonic or the directive, in lower case */
    const char *operands; /* what follows that word */
    unsigned line, column;
    bool is_inline; /* it comes from an asm statement */
};

struct asm_label {
    const char *name;
    size_t at;
};

struct assembly {
    char *storage;
    ARRAY(struct asm_line) lines;
    ARRAY(struct asm_label) labels; /* by name */
    char *file;                     /* the source's name, without folders */
};

void assembly_parse(struct assembly *assembly, const char *text);
void assembly_free(struct assembly *assembly);

bool asm_is(const struct asm_line *line, const char *word);
bool asm_starts(const struct asm_line *line, const char *prefix);

/* The destination, in AT&T order. */
const char *asm_last_operand(const struct asm_line *line);
size_t asm_first_operand_length(const struct asm_line *line);

/* Does a call name this function, directly or through the PLT? */
bool asm_calls(const struct asm_line *line, const char *function);

bool asm_writes_memory(const struct asm_line *line); /* or calls; the sanitizer's reads apart */
void asm_write(const struct asm_line *line, struct text *out);

/* The index of the line that defines a label, searching from `first` up to `end`; else `end`. */
size_t assembly_find_label(const struct assembly *assembly, size_t first, size_t end,
                           const char *name, size_t length);

/* Could code that starts at line `at` read the flags before it sets them? */
bool assembly_needs_flags(const struct assembly *assembly, size_t first, size_t end, size_t at);

#endif

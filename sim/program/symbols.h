/* What a program's ELF file says about it: names, source positions and types. It serves the host
 * build, our ARM build and images from other compilers alike. Code addresses have no Thumb bit. */
#ifndef SIM_PROGRAM_SYMBOLS_H
#define SIM_PROGRAM_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/support/error.h"

struct symbol {
    const char *name;
    const char *file; /* of a static symbol: its source's name without folders. Otherwise null */
    uint32_t address;
    uint32_t size;
    bool is_function;
};

struct source_position {
    const char *file;
    unsigned line;
    unsigned column;
};

/* Everything returned lives until symbols_close(). */
struct symbols *symbols_open(const char *path, struct error *error);
void symbols_close(struct symbols *symbols);

/* Functions and variables, by rising address. */
const struct symbol *symbols_all(const struct symbols *symbols, size_t *count);

/* A global of that name, else a static one, else null. */
const struct symbol *symbols_find(const struct symbols *symbols, const char *name);

/* The value of any symbol, such as one that the linker script defines; 0 if there is none. */
uint32_t symbols_label(const struct symbols *symbols, const char *name);

/* The function or variable that covers `address`, or null. */
const struct symbol *symbols_at(const struct symbols *symbols, uint32_t address);

/* The position of the instruction at `address`: the last line table row at or before it. */
bool symbols_position(struct symbols *symbols, uint32_t address, struct source_position *position);

/* A path without its folders. */
const char *symbols_file_name(const char *path);

/* As symbols_position(), but code that was inlined counts as the line that called it. */
bool symbols_outer_position(struct symbols *symbols, uint32_t address,
                            struct source_position *position);

enum type_kind {
    TYPE_UNSIGNED,
    TYPE_SIGNED,
    TYPE_FLOAT,
    TYPE_POINTER,
    TYPE_ARRAY,
    TYPE_STRUCT,   /* or a union */
    TYPE_FUNCTION, /* `members` are its parameters, and `element` is its result */
    TYPE_OTHER,
};

struct type_member {
    const char *name;
    uint32_t offset;
    const struct type *type;
};

/* Typedefs and qualifiers are seen through. An array of two dimensions is an array of arrays. */
struct type {
    enum type_kind kind;
    uint32_t size;
    uint32_t count;              /* of elements or members */
    const struct type *element;  /* of an array, or what a pointer points to; null for void */
    struct type_member *members; /* bit-fields are left out */
};

/* The type of a variable or function, or null without debug information. */
const struct type *symbols_type(struct symbols *symbols, const struct symbol *symbol);

/* Calls `visit` for each function in the debug information, even one that the linker dropped. */
void symbols_each_function_name(struct symbols *symbols,
                                void (*visit)(void *context, const char *name, bool is_mangled),
                                void *context);

/* The path of the source file that was compiled into `symbol`; null without debug information. */
const char *symbols_source(struct symbols *symbols, const struct symbol *symbol);

/* Both are false without debug information. Optimised code may reach a variable from the address
 * of a neighbour, and the second says that this one's compiler did not. */
bool symbols_is_volatile(struct symbols *symbols, const struct symbol *variable);
bool symbols_is_addressed_plainly(struct symbols *symbols, const struct symbol *variable);

/* Null if `type` is null, is no struct, or has no such member. */
const struct type_member *type_member(const struct type *type, const char *name);

/* A variable, or a part of one. */
struct symbol_place {
    uint32_t address;
    uint32_t size;
    const struct type *type; /* null without debug information */
};

/* An element or member of an array or struct; `index` is below its type's count. */
struct symbol_place place_part(const struct symbol_place *place, uint32_t index);

/* Finds a part of `variable`. `path` spells it, as in "tcbs[1].sleep", and `parts` points into
 * `path` just after the variable's name. */
bool symbols_place(struct symbols *symbols, const struct symbol *variable, const char *path,
                   const char *parts, struct symbol_place *place, struct error *error);

/* The reverse: spells the outermost thing of at most `size` bytes that covers `address`, or else
 * the address in hexadecimal. The caller frees it. */
char *symbols_spell(struct symbols *symbols, uint32_t address, uint32_t size);

/* Where the innermost array that covers `address` starts; without one, where `variable` does. */
uint32_t symbols_innermost_array(struct symbols *symbols, const struct symbol *variable,
                                 uint32_t address);

#endif

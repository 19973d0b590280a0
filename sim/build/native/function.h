/* One function of the ARM build as a graph of instructions, with their source positions. */
#ifndef SIM_BUILD_NATIVE_FUNCTION_H
#define SIM_BUILD_NATIVE_FUNCTION_H

#include "sim/build/native/reference.h"

struct reference_instruction {
    struct arm_instruction code;
    unsigned line, column;
    size_t first_move, end_move; /* in `moves` */
    bool is_on_host;             /* the host has code for its line */
    bool is_paired;              /* a call or division that is some host step's partner */
};

/* A way on from an instruction. */
struct reference_move {
    int to; /* an instruction's index, or REFERENCE_EXIT */
    bool executed;
};
enum { REFERENCE_EXIT = -1 };

/* An entry of the index by source position. */
struct reference_place {
    unsigned line, column;
    int instruction;
};

struct reference_function {
    ARRAY(struct reference_instruction) instructions; /* by address; the first is the entry */
    ARRAY(struct reference_move) moves;
    struct reference_place *places; /* one for each instruction */
    unsigned stack_bytes;
};

/* Finds the function that was compiled from `name` in `file`. False if the image has none. */
bool reference_function(struct reference *reference, const char *name, const char *file,
                        struct reference_function *function);
void reference_function_free(struct reference_function *function);

/* The instructions of one expression, from the result up to `*end`. All of a macro's expansion has
 * one position, so there may be many. */
const struct reference_place *reference_places(const struct reference_function *function,
                                               unsigned line, unsigned column,
                                               const struct reference_place **end);
const struct reference_place *reference_line(const struct reference_function *function,
                                             unsigned line, const struct reference_place **end);

#endif

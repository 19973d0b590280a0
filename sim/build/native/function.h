/* One function of the ARM build as a graph of instructions, with their source positions. */
#ifndef SIM_BUILD_NATIVE_FUNCTION_H
#define SIM_BUILD_NATIVE_FUNCTION_H

#include "sim/build/native/reference.h"

struct reference_instruction {
    struct arm_instruction code;
    unsigned line, column;
    size_t first_move, end_move; /* in `moves` */
};

/* A way on from an instruction. */
struct reference_move {
    int to; /* an instruction's index, or REFERENCE_EXIT */
    bool executed;
};
enum { REFERENCE_EXIT = -1 };

struct reference_function {
    ARRAY(struct reference_instruction) instructions; /* by address; the first is the entry */
    ARRAY(struct reference_move) moves;
    unsigned stack_bytes;
};

/* Finds the function that was compiled from `name` in `file`. False if the image has none. */
bool reference_function(struct reference *reference, const char *name, const char *file,
                        struct reference_function *function);
void reference_function_free(struct reference_function *function);

#endif

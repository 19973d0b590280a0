/* An image's decoded functions, and the values that can be followed through them. */
#ifndef SIM_PROGRAM_CODE_INTERNAL_H
#define SIM_PROGRAM_CODE_INTERNAL_H

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "sim/program/code.h"

#define NO_INSTRUCTION SIZE_MAX

struct code_function {
    const struct symbol *symbol;
    ARRAY(struct arm_instruction) instructions; /* those that can be reached, by rising address */
    ARRAY(uint32_t) cases;                      /* where its switches lead */
    ARRAY(uint32_t) callees;                    /* tail calls too */
    unsigned traits;
    bool is_address_taken, has_frame_pointer;
};

struct code {
    struct arm_image *image;
    struct symbols *symbols;
    ARRAY(struct code_function) functions; /* by rising address */
    uint8_t *is_text;                      /* for each halfword of flash: code, or its literals */
};

struct code_function *code_function_at(const struct code *code, uint32_t address);
size_t code_index_of(const struct code_function *function, uint32_t address);

/* False unless these bytes lie in what the image has programmed. */
bool code_read_flash(const struct code *code, uint32_t address, unsigned size, uint32_t *value);

/* The code_trait bits of one instruction, less those of what it calls. */
unsigned code_traits_of(const struct arm_instruction *instruction, bool has_frame_pointer);

/* Can control go on to the instruction after this one? */
bool code_falls_through(const struct arm_instruction *instruction);

/* Is this a jump through a table, to any of the function's `cases`? */
bool code_is_switch(const struct arm_instruction *instruction);

bool code_is_jump_target(const struct code_function *function, uint32_t address);

/* ---- call_sites.c ---- */

/* The address that the instruction with this index loads from, if that is always the same; or 0. */
uint32_t code_loaded_address(const struct code *code, const struct code_function *function,
                             size_t index);

/* ---- pointer_flow.c ---- */

/* The registers that hold the same number whenever the instruction with this index is reached. */
uint16_t code_constants_at(const struct code *code, const struct code_function *function,
                           size_t index, uint32_t values[16]);

#endif

/* A trial run of one assembly routine, on a machine that knows only the few instructions of a
 * thread switch. Students write that switch in many ways, so it is judged by what it does.
 *
 * Every register starts with a value of its own, and a word that was never written holds a
 * scramble of its address. Each value at the end therefore tells where it came from.
 *
 * It reads the source text, where the core would need machine code: the trial chooses the engine
 * before anything is built, and must also work on a host that has no ARM assembler. Whatever it
 * cannot follow goes to the firmware engine. */
#ifndef SIM_INPUT_PROJECT_DRY_RUN_H
#define SIM_INPUT_PROJECT_DRY_RUN_H

#include <stdint.h>

#include "sim/input/project/armasm.h"

#define DRY_RUN_MAX_STORES 64
#define DRY_RUN_NAME_SIZE  128

enum { DRY_RUN_SP = 13, DRY_RUN_LR = 14, DRY_RUN_PC = 15 };

#define DRY_RUN_VARIABLE   0x20000000U /* the address of the one variable that a routine may name */
#define DRY_RUN_CHOSEN_TCB 0x20001000U /* what the one function that it may call stores there */
#define DRY_RUN_OLD_MASK   0x51A7E000U /* what PRIMASK reads until it is changed */

enum dry_run_mask { DRY_RUN_MASK_KEPT, DRY_RUN_MASKED, DRY_RUN_UNMASKED, DRY_RUN_MASK_FROM_R0 };

struct dry_run {
    uint32_t registers[16];
    struct dry_run_store {
        uint32_t address, value;
        const struct armasm_statement *statement;
    } stores[DRY_RUN_MAX_STORES];
    unsigned store_count;

    enum dry_run_mask mask;
    bool switched_unmasked; /* it changed the variable, or called, with interrupts open */
    bool slept, counted_down;
    bool callee_chooses, called_after_switch;
    char variable[DRY_RUN_NAME_SIZE], callee[DRY_RUN_NAME_SIZE];

    const struct armasm_statement
        *stopped_at; /* what it could not do; null if it ran to a return */
};

/* Unless `callee_chooses`, the function that the routine calls leaves the variable alone. */
void dry_run_run(struct dry_run *dry_run, const struct armasm *assembly,
                 const struct armasm_statement *start, bool callee_chooses);

uint32_t dry_run_initial_register(unsigned number);
uint32_t dry_run_initial_word(uint32_t address);
uint32_t dry_run_load(const struct dry_run *dry_run, uint32_t address);

#endif

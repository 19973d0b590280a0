/* The operands of the instruction that a trial run has come to. Each function takes one from
 * machine->at, and returns false if something else stands there. */
#ifndef SIM_INPUT_PROJECT_DRY_RUN_OPERANDS_H
#define SIM_INPUT_PROJECT_DRY_RUN_OPERANDS_H

#include "sim/input/project/dry_run.h"

#define DRY_RUN_FUNCTION 0x00001001U /* the address of the one function that a routine may call */

struct dry_run_machine {
    struct dry_run *dry_run;
    const struct armasm *assembly;
    const struct armasm_statement *current, *next;
    const char *at; /* in the current operands */
    bool returned;
};

bool operand_mark(struct dry_run_machine *machine, char mark);
bool operand_name(struct dry_run_machine *machine, char name[DRY_RUN_NAME_SIZE]);
bool operand_register(struct dry_run_machine *machine, unsigned *number);

/* A register's value, or a number, which may be spelled as in #(8+6)*4. */
bool operand_value(struct dry_run_machine *machine, uint32_t *value);

bool operand_register_list(struct dry_run_machine *machine, unsigned *list);

/* [Rn], [Rn, x], [Rn, x]! or [Rn], x */
bool operand_address(struct dry_run_machine *machine, uint32_t *address);

/* The first name that a routine takes the address of is its variable, and a second its callee. */
bool operand_symbol(struct dry_run_machine *machine, uint32_t *address);

bool operand_literal(struct dry_run_machine *machine, uint32_t *value);
bool operand_word(struct dry_run_machine *machine, const char *word);

#endif

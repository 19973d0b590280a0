/* What an ARM image's instructions say, without running them: who calls whom, who can change a
 * variable, and whether a loop can end. A run shows only what was reached. Whether a signal could
 * ever come is written in the code that was not.
 *
 * It reads machine code, so macros, headers and the compiler make no difference. Every address here
 * is the image's own. */
#ifndef SIM_PROGRAM_CODE_H
#define SIM_PROGRAM_CODE_H

#include "sim/program/symbols.h"
#include "sim/support/memory.h"

struct code;

/* Null if the file is no image. */
struct code *code_open(const char *path);
void code_close(struct code *code); /* takes null too */
struct symbols *code_symbols(const struct code *code);

struct function_list {
    const struct symbol **items;
    size_t count, capacity;
};

bool function_list_has(const struct function_list *list, const struct symbol *function);

/* The next instruction above `after` that was compiled from this place in `function`, or 0. */
uint32_t code_next_of_position(const struct code *code, const struct symbol *function,
                               struct source_position position, uint32_t after);

/* ---- The call graph ---- */

/* Adds to `functions` every function that leads to one of them by direct calls. */
void code_add_callers(const struct code *code, struct function_list *functions);

/* Visits each direct call of `callee`. `source` is the address of the global that its first
 * argument has just been loaded from, or 0. */
typedef void call_visitor(void *context, const struct symbol *caller, uint32_t source);
void code_each_call(const struct code *code, const struct symbol *callee, call_visitor *visit,
                    void *context);

/* Does a pointer to it stand anywhere but in the vector table? Then anybody may call it. */
bool code_is_address_taken(const struct code *code, const struct symbol *function);

/* Is it the handler of this exception, by the vector table in flash? */
bool code_is_handler(const struct code *code, const struct symbol *function, unsigned exception);

enum code_trait {
    CODE_STORES = 1,  /* to anything but its own stack */
    CODE_SLEEPS = 2,  /* by WFI or WFE, in itself or in a callee that calls nothing */
    CODE_UNKNOWN = 4, /* it calls through a pointer, or by SVC */
    CODE_CALLS = 8,
    CODE_LOADS = 16, /* from anything but its own stack and its literals */
};

/* The traits of a function, and of all that it calls. */
unsigned code_traits(const struct code *code, const struct symbol *function);

/* ---- Who can change a variable ---- */

enum callee_effect {
    CALLEE_UNKNOWN, /* read its code */
    CALLEE_LEAVES,  /* it does nothing of interest to what its first argument points to */
    CALLEE_CHANGES,
};

struct change_query {
    uint32_t variable, variable_size; /* pointers anywhere into this are followed */
    uint32_t target, target_size;     /* the part of it that matters */
    enum callee_effect (*effect_of)(void *context, const struct symbol *callee); /* may be null */
    void *context;
    bool wants_readers;       /* `possible` is then whatever reads the target */
    bool ignores_assignments; /* a store counts only in code that also reads the target */
};

struct changers {
    struct function_list
        certain; /* they pass it to CALLEE_CHANGES; without `effect_of`, they store to it */
    struct function_list possible; /* those, and any that may store to it, as by an index */
    ARRAY(uint32_t) stores;        /* the instructions that are certain to store to it */
    bool has_escaped; /* a pointer to it is kept in memory or passed on unseen, so anybody may */
};

struct changers code_find_changers(const struct code *code, const struct change_query *query);
void changers_free(struct changers *changers);

/* ---- Loops that only wait ---- */

#define MAX_POLLED 4U

struct endless_loop {
    uint32_t polled[MAX_POLLED]; /* what it reads, apart from flash */
    unsigned polled_count;
};

/* Gives the present contents of RAM or of a register. False if they are not known. */
typedef bool memory_reader(void *context, uint32_t address, unsigned size, uint32_t *value);

/* Is the instruction at `address` in a loop that goes round for as long as what it reads stays
 * as it is? A loop that stores or counts is not. */
bool code_is_in_endless_loop(const struct code *code, uint32_t address, memory_reader *read,
                             void *context, struct endless_loop *loop);

/* If the instruction is in a loop that only tests registers, the global that the same source line
 * loaded before the loop; else 0. That is what becomes of `while (!flag);` without `volatile`. */
uint32_t code_stale_poll(const struct code *code, uint32_t address);

/* Does a branch after it lead back to it, or to before it? */
bool code_is_in_loop(const struct code *code, uint32_t address);

/* Is it in a loop that may only be waiting? Such a loop has a way out, reads more than its locals,
 * and stores at most a count. */
bool code_is_in_waiting_loop(const struct code *code, uint32_t address);

#endif

/* Which of the course's standard routines, if any, a piece of assembly is. */
#ifndef SIM_INPUT_PROJECT_ROUTINE_H
#define SIM_INPUT_PROJECT_ROUTINE_H

#include "sim/input/project/dry_run.h"

enum routine_kind {
    ROUTINE_OTHER,
    ROUTINE_SWITCH,
    ROUTINE_LAUNCH, /* with a callee, it lets that choose the first thread */
    ROUTINE_MASK,
    ROUTINE_UNMASK,
    ROUTINE_START_CRITICAL,
    ROUTINE_END_CRITICAL,
    ROUTINE_SLEEP,
    ROUTINE_DELAY,
};

struct routine {
    enum routine_kind kind;
    char run_pointer[DRY_RUN_NAME_SIZE], callee[DRY_RUN_NAME_SIZE];
    bool follows, follows_before_call; /* a switch goes on to the TCB's second field by itself */

    /* For ROUTINE_OTHER: where it departs from the standard, and how, as in "it never returns". */
    unsigned line;
    char departure[DRY_RUN_NAME_SIZE * 2];
};

struct routine routine_identify(const struct armasm *assembly, const struct armasm_statement *start,
                                const char *name, bool callee_chooses);

#endif

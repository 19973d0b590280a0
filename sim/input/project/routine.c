/* Compares the end of a trial run with what each standard routine would have left behind. */
#include "sim/input/project/routine.h"

#include <stdio.h>
#include <string.h>

#define SAVED_BYTES 32U /* R4 to R11 */
#define FRAME_PC    56U
#define FRAME_BYTES 64U

static uint32_t old_tcb(void)
{
    return dry_run_initial_word(DRY_RUN_VARIABLE);
}

static bool returns_to_caller(const struct dry_run *dry_run)
{
    return dry_run->registers[DRY_RUN_PC] == dry_run_initial_register(DRY_RUN_LR);
}

/* The first store that goes neither to the stack nor, if allowed, to RunPt or its TCB. */
static const struct armasm_statement *find_stray_store(const struct dry_run *dry_run,
                                                       bool may_switch)
{
    for (unsigned i = 0; i < dry_run->store_count; i++) {
        uint32_t address = dry_run->stores[i].address;
        bool pushed = dry_run_initial_register(DRY_RUN_SP) - address - 1 < 4 * DRY_RUN_MAX_STORES;
        if (!pushed && !(may_switch && (address == DRY_RUN_VARIABLE || address == old_tcb()))) {
            return dry_run->stores[i].statement;
        }
    }
    return NULL;
}

static bool saves_old_thread(const struct dry_run *dry_run)
{
    uint32_t frame = dry_run_initial_register(DRY_RUN_SP) - SAVED_BYTES;
    bool saved = dry_run_load(dry_run, old_tcb()) == frame;
    for (unsigned i = 0; i < SAVED_BYTES / 4; i++) {
        saved &= dry_run_load(dry_run, frame + 4 * i) == dry_run_initial_register(4 + i);
    }
    return saved;
}

static bool restores_thread(const struct dry_run *dry_run, uint32_t tcb)
{
    uint32_t frame = dry_run_initial_word(tcb);
    bool restored = dry_run->registers[DRY_RUN_SP] == frame + SAVED_BYTES;
    for (unsigned i = 0; i < SAVED_BYTES / 4; i++) {
        restored &= dry_run->registers[4 + i] == dry_run_initial_word(frame + 4 * i);
    }
    return restored;
}

static const char *fault_as_switch(const struct dry_run *dry_run)
{
    uint32_t next = *dry_run->callee && dry_run->callee_chooses
                        ? DRY_RUN_CHOSEN_TCB
                        : dry_run_initial_word(old_tcb() + 4);
    if (!saves_old_thread(dry_run)) {
        return "it does not push R4-R11 and save SP in the old thread's TCB";
    }
    if (dry_run_load(dry_run, DRY_RUN_VARIABLE) != next) {
        return "RunPt ends up as neither the scheduler's choice nor the TCB's second field";
    }
    if (!restores_thread(dry_run, next)) {
        return "it does not load SP from the new thread's TCB and pop R4-R11";
    }
    if (!returns_to_caller(dry_run)) {
        return "it does not return through the LR that it was entered with";
    }
    if (dry_run->switched_unmasked) {
        return "it changes RunPt with interrupts enabled";
    }
    return dry_run->mask == DRY_RUN_UNMASKED ? NULL : "it returns with interrupts disabled";
}

static const char *fault_as_launch(const struct dry_run *dry_run)
{
    uint32_t frame = dry_run_initial_word(*dry_run->callee ? DRY_RUN_CHOSEN_TCB : old_tcb());
    if ((dry_run->registers[DRY_RUN_PC] & ~1U) != dry_run_initial_word(frame + FRAME_PC) ||
        dry_run->registers[DRY_RUN_SP] - frame > FRAME_BYTES) {
        return "it does not go to the PC in word 14 of RunPt's stack frame, on that stack";
    }
    return dry_run->mask == DRY_RUN_UNMASKED ? NULL : "it does not enable interrupts";
}

static enum routine_kind identify_leaf(const struct dry_run *dry_run)
{
    if (!returns_to_caller(dry_run) || *dry_run->variable || dry_run->store_count > 0) {
        return ROUTINE_OTHER;
    }
    if (dry_run->slept || dry_run->counted_down) {
        bool alone = dry_run->mask == DRY_RUN_MASK_KEPT && dry_run->slept != dry_run->counted_down;
        return !alone ? ROUTINE_OTHER : dry_run->slept ? ROUTINE_SLEEP : ROUTINE_DELAY;
    }
    if (dry_run->registers[0] != dry_run_initial_register(0)) {
        bool saves_mask =
            dry_run->registers[0] == DRY_RUN_OLD_MASK && dry_run->mask == DRY_RUN_MASKED;
        return saves_mask ? ROUTINE_START_CRITICAL : ROUTINE_OTHER;
    }
    static const enum routine_kind by_mask[] = {
        [DRY_RUN_MASK_KEPT] = ROUTINE_OTHER,
        [DRY_RUN_MASKED] = ROUTINE_MASK,
        [DRY_RUN_UNMASKED] = ROUTINE_UNMASK,
        [DRY_RUN_MASK_FROM_R0] = ROUTINE_END_CRITICAL,
    };
    return by_mask[dry_run->mask];
}

struct routine routine_identify(const struct armasm *assembly, const struct armasm_statement *start,
                                const char *name, bool callee_chooses)
{
    struct dry_run dry_run;
    dry_run_run(&dry_run, assembly, start, callee_chooses);
    struct routine routine = {.line = start->line,
                              .follows_before_call = dry_run.called_after_switch,
                              .follows = !*dry_run.callee || !callee_chooses};
    memcpy(routine.run_pointer, dry_run.variable, DRY_RUN_NAME_SIZE);
    memcpy(routine.callee, dry_run.callee, DRY_RUN_NAME_SIZE);

    bool is_handler = strcmp(name, "SysTick_Handler") == 0 || strcmp(name, "PendSV_Handler") == 0;
    bool is_launch = !is_handler && (strcmp(name, "StartOS") == 0 || !returns_to_caller(&dry_run));
    const struct armasm_statement *extra =
        dry_run.stopped_at
            ? dry_run.stopped_at
            : find_stray_store(&dry_run, is_handler || (is_launch && *dry_run.callee));
    const char *fault = "it is none of the routines that ticklab has in C";
    if (extra) {
        routine.line = extra->line;
        snprintf(routine.departure, sizeof routine.departure, "\"%.32s %.128s\" goes beyond it",
                 extra->operation, extra->operands);
        return routine;
    }
    if (is_handler) {
        fault = fault_as_switch(&dry_run);
        routine.kind = fault ? ROUTINE_OTHER : ROUTINE_SWITCH;
    } else if (is_launch) {
        fault = fault_as_launch(&dry_run);
        routine.kind = fault ? ROUTINE_OTHER : ROUTINE_LAUNCH;
    } else {
        routine.kind = identify_leaf(&dry_run);
    }
    if (routine.kind == ROUTINE_OTHER) {
        snprintf(routine.departure, sizeof routine.departure, "%s", fault);
    }
    return routine;
}

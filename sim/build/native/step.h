/* What a host instruction does, in terms that the ARM build shares. */
#ifndef SIM_BUILD_NATIVE_STEP_H
#define SIM_BUILD_NATIVE_STEP_H

#include <stdint.h>

#include "hw_model/armv7m/cycles.h"
#include "sim/build/native/assembly.h"

enum host_step_kind {
    STEP_PLAIN, /* stands for a run of instructions with one source position */
    STEP_LOAD,
    STEP_STORE,
    STEP_CALL,
    STEP_RETURN,
    STEP_BRANCH,
    STEP_JUMP,
    STEP_TABLE, /* or any other indirect jump */
    STEP_DIVIDE,
    STEP_HELPER, /* arithmetic that is a call of libgcc on the board */
    STEP_MASK,
    STEP_WAIT,
    STEP_SVC,
    STEP_ENGINE, /* a call of the engine that no one ARM instruction stands for */
    STEP_KIND_COUNT
};

enum { STEP_NO_SERVICE = -1, STEP_UNMATCHED = -1 };

struct host_step {
    enum host_step_kind kind;
    size_t at; /* its line in the assembly */
    unsigned line, column;
    int service;       /* the enum native_service that it calls */
    bool inlined;      /* it is ARM assembly that the user wrote, which the host cannot run */
    bool is_atomic;    /* it calls a C11 atomic that changes its object by LDREX and STREX */
    bool rounds;       /* it calls floor or the like, which is much quicker than the rest of libm */
    bool calls_libgcc; /* whose host routines take other operands than the board's */
    const char *routine;  /* STEP_HELPER: part of the name of the ARM routine that does the same */
    unsigned form;        /* for NATIVE_REQUEST; the size of a load or store, or 0 for a range */
    const char *operand;  /* of an inline MRS or MSR: the host's, and what follows it */
    unsigned special;     /* and the enum native_special */
    unsigned range_bytes; /* or the size that memcpy and its like are given; 0 if not constant */

    /* Results; see semantics.h. */
    uint32_t arm_conversion; /* the routine by which the board makes this integer of a float;
 NATIVE_INSTRUCTION if that is in doubt */
    bool needs_aligned;      /* the board faults unless the address is a multiple of 4 */
    unsigned order_rank,
        order_flags; /* in the board's order of arguments; 0 if that is the host's */

    /* Costs. */
    int cycles;                   /* since the step or edge before it */
    int flash_waits;              /* see flash.h */
    unsigned doubt;               /* how many cycles that may be off */
    unsigned own_cycles;          /* of a load, store or return */
    int match;                    /* the ARM instruction that it stands for */
    struct arm_access access;     /* of a load or store: how that instruction was priced */
    struct arm_pipeline pipeline; /* after it, on the path that priced the step */
    unsigned fall_cycles;         /* as in struct align_step, on that path */
    int partner;                  /* or does the work of, in another order; see pairing.h */
    bool moves_list;              /* that is an LDM or STM */
    uint32_t arm_routine;         /* what the engine times for it; see NATIVE_REQUEST */
    bool arm_twice;               /* the board calls that twice */
    uint32_t arm_result_of;       /* the routine that the board called last */
    unsigned arm_results;         /* a bit for each register that still holds its R0 */
    bool is_aligned;       /* the board does its expression with LDM or STM, so in aligned words */
    bool swaps_operands;   /* of an addition or multiplication, to be in the board's order */
    uint64_t arm_constant; /* for the forms that need one */
};

struct host_step host_step_from(const struct assembly *assembly, size_t at);

/* Of a load or store; 0 if that is not constant. */
static inline unsigned host_step_bytes(const struct host_step *step)
{
    return step->form ? step->form : step->range_bytes;
}

/* The ARM condition that holds when a conditional jump is taken, or ARM_ALWAYS if none compares. */
unsigned host_step_condition(const struct asm_line *jump);

#endif

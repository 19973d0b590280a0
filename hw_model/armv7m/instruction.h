/* One Thumb-2 instruction, decoded. The core executes it, the cycle table prices it, and whoever
 * analyses an image reads from it where control and data go. */
#ifndef HW_MODEL_ARMV7M_INSTRUCTION_H
#define HW_MODEL_ARMV7M_INSTRUCTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/armv7m/operations.h"

enum arm_kind {
    ARM_PLAIN,
    ARM_LOAD,   /* of any width or number, except into PC */
    ARM_STORE,  /* likewise; PUSH too */
    ARM_BRANCH, /* B, Bcc, CBZ, CBNZ to `target` */
    ARM_CALL,   /* BL to `target`, or BLX to a register with `target` 0 */
    ARM_RETURN, /* BX LR, or a pop into PC */
    ARM_JUMP,   /* any other write of PC: BX Rn, MOV PC, LDR PC */
    ARM_TABLE,  /* TBB, TBH: `width` is 1 or 2, and the table follows the instruction */
    ARM_DIVIDE,
    ARM_MASK, /* CPSID, CPSIE, MSR to a mask register */
    ARM_WAIT, /* WFI, WFE */
    ARM_SVC,
    ARM_IT,
    ARM_SYSTEM, /* MRS, CLREX, SEV, and MSR to anything but a mask register */
};

/* How an instruction overlaps with its neighbours in the pipeline. */
enum arm_overlap {
    ARM_ALONE,
    ARM_COMPUTES,        /* an address that needs its result waits a cycle */
    ARM_LOADS_ONE,       /* the next single load or store may start during it */
    ARM_LOADS,           /* several words, or into PC or the FPU */
    ARM_STORES_ONE,      /* with a register offset, or exclusively */
    ARM_STORES_BUFFERED, /* with an immediate offset: it ends during the next instruction */
    ARM_COMPUTES_FLOAT,  /* any use of its result waits a cycle */
};

enum { ARM_SP = 13, ARM_LR = 14, ARM_PC = 15, ARM_NO_REGISTER = 16, ARM_NO_FLOAT = 32 };

/* Flipping the lowest bit of a condition gives its opposite. */
enum arm_condition {
    ARM_EQ,
    ARM_NE,
    ARM_HS,
    ARM_LO,
    ARM_MI,
    ARM_PL,
    ARM_VS,
    ARM_VC,
    ARM_HI,
    ARM_LS,
    ARM_GE,
    ARM_LT,
    ARM_GT,
    ARM_LE,
    ARM_ALWAYS,
};

/* The registers of MRS and MSR. Those up to ARM_XPSR_LAST are views of xPSR. */
enum arm_special {
    ARM_XPSR_LAST = 7,
    ARM_MSP = 8,
    ARM_PSP = 9,
    ARM_PRIMASK = 16,
    ARM_BASEPRI = 17,
    ARM_BASEPRI_MAX = 18,
    ARM_FAULTMASK = 19,
    ARM_CONTROL = 20,
};

/* A load or store, as the pipeline has priced it for ordinary memory. */
struct arm_access {
    uint8_t cycles;
    bool is_single;
    bool overlaps_previous, overlaps_next; /* apart from loads through the same base register */
};

struct arm_instruction {
    uint32_t address;
    uint8_t size;
    uint8_t condition; /* its own or its IT block's; CBZ is ARM_EQ and CBNZ is ARM_NE */
    bool in_it_block;
    bool unpredictable; /* the architecture does not say what it does */

    /* What it does. operations.h says which of the operands each operation has. */
    enum arm_op op;
    uint32_t constant;
    uint32_t target;
    uint16_t variant;       /* enum arm_variant bits */
    uint8_t rd, rn, rm, ra; /* core registers, or ARM_NO_REGISTER */
    uint8_t sd, sn, sm;     /* floating-point registers, or ARM_NO_FLOAT */
    uint8_t shift, shift_amount;
    uint8_t special; /* the enum arm_special that MRS, MSR or CPS names */
    bool sets_flags;
    bool is_signed;

    /* A load or store moves `count` elements of `width` bytes, upwards from
     * base + (index << index_shift) + offset, and then adds `advance` to its base. The base PC
     * stands for the aligned address + 4. */
    uint8_t base, index, index_shift, count, width;
    int16_t offset, advance;
    uint16_t moved; /* one bit for each core register loaded or stored */

    /* What follows from the above. */
    enum arm_kind kind;
    int32_t stack_bytes;                /* how far it moves SP down, where that is a constant */
    uint16_t reads, writes;             /* one bit for each core register */
    uint32_t float_reads, float_writes; /* one bit for each of S0 to S31 */
    uint8_t sources[2];  /* dividend and divisor; the register that BX, BLX, MOV or MSR reads */
    bool exclusive;      /* LDREX or STREX */
    bool moves_list;     /* LDM, STM and their like */
    bool moves_constant; /* MOV, MOVS or MOVW of `constant` to `rd` */
    bool needs_aligned;  /* an access that faults at an unaligned address, whatever CCR says */
    bool uses_fpu;

    /* For cycles.h. */
    uint8_t cycles; /* when it stands alone, without a refill */
    enum arm_overlap overlap;
    struct arm_access access; /* all 0 until someone who knows its neighbours fills it in */
};

struct arm_timing {
    unsigned flash_penalty; /* extra cycles for each taken branch and literal load */
    bool is_launchpad;      /* flash and the APB are as slow as on the chip */
    unsigned flash_wait;    /* at the present clock, for each jump into flash and each read of it */
};

/* Decodes the instruction in the `size` bytes at `bytes`. `it_state` is the architecture's ITSTATE,
 * which carries an IT block from one instruction to the next; start it at 0. Any bytes will do:
 * false means that executing them faults, and `op` then says how. */
bool arm_decode(const uint8_t *bytes, size_t size, uint32_t address, uint8_t *it_state,
                struct arm_instruction *instruction);

static inline bool arm_writes_pc(const struct arm_instruction *instruction)
{
    return instruction->kind >= ARM_BRANCH && instruction->kind <= ARM_TABLE;
}

/* Where a load from the literal pool reads. */
static inline uint32_t arm_literal_address(const struct arm_instruction *instruction)
{
    int32_t offset = instruction->offset;
    return ((instruction->address + 4) & ~3U) + (uint32_t)offset;
}

#endif

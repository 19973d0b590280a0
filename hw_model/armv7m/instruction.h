/* Thumb-2 instructions and their cost on a Cortex-M4.
 *
 * The firmware engine charges these cycles as it runs, and the native engine's costs are sums of
 * them along paths through the ARM build. So that the two agree, a cost depends only on an
 * instruction, the one before it and whether it branched; a divide adds its operands' share. */
#ifndef HW_MODEL_ARMV7M_INSTRUCTION_H
#define HW_MODEL_ARMV7M_INSTRUCTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
    ARM_COMPUTES,       /* an address that needs its result waits a cycle */
    ARM_LOADS_ONE,      /* the next load or store may start during it */
    ARM_STORES_ONE,     /* may start during a load */
    ARM_COMPUTES_FLOAT, /* any use of its result waits a cycle */
};

enum { ARM_SP = 13, ARM_LR = 14, ARM_PC = 15, ARM_NO_REGISTER = 16 };
enum { ARM_EQ = 0, ARM_NE = 1, ARM_ALWAYS = 14 }; /* the architecture's condition codes */

enum arm_special {
    ARM_MSP = 8,
    ARM_PSP = 9,
    ARM_PRIMASK = 16,
    ARM_BASEPRI = 17,
    ARM_BASEPRI_MAX = 18,
    ARM_FAULTMASK = 19,
    ARM_CONTROL = 20,
};

struct arm_instruction {
    uint32_t address;
    uint32_t target;
    enum arm_kind kind;
    int32_t stack_bytes; /* how far it moves SP down, where that is a constant */
    uint32_t constant;
    uint16_t writes; /* one bit for each core register it changes */
    uint8_t size;
    uint8_t condition; /* its own or its IT block's; CBZ is ARM_EQ and CBNZ is ARM_NE */
    uint8_t base;      /* address register of a load, store or LDR PC */
    uint8_t width;     /* bytes in each element moved */

    bool exclusive;      /* LDREX or STREX */
    bool moves_list;     /* LDM, STM and their like, which an interrupt can cut on the chip */
    bool moves_constant; /* MOV, MOVS or MOVW of `constant` to the register in `writes` */
    bool in_it_block;
    bool uses_fpu;
    bool is_nop;
    bool signals_event, awaits_event; /* SEV, WFE */
    bool counts_down;   /* SUBS of `constant` from the register in `writes`, in place */
    bool is_signed;     /* SDIV */
    bool needs_aligned; /* an access that faults at an unaligned address, whatever CCR says */
    uint8_t sources[2]; /* dividend and divisor; the register that BX, BLX, MOV or MSR reads */
    uint8_t special;    /* the enum arm_special that MRS, MSR or CPS names */

    /* A load or store moves `count` elements, upwards from
     * base + (index << index_shift) + offset. The base PC stands for the aligned address + 4. */
    uint8_t count, index, index_shift;
    int16_t offset;
    uint16_t moved; /* one bit for each core register loaded or stored */

    /* For arm_cycles(). */
    uint8_t cycles, refill; /* when it stands alone; `refill` is the manual's P */
    enum arm_overlap overlap;
    uint32_t float_reads, float_writes; /* one bit for each of S0 to S31 */
};

struct arm_timing {
    unsigned flash_penalty; /* extra cycles for each taken branch and literal load */
};

struct arm_decoder *arm_decoder_create(void);
void arm_decoder_destroy(struct arm_decoder *decoder);

/* `it_state` carries an IT block from one instruction to the next; start it at 0. */
bool arm_decode(struct arm_decoder *decoder, const uint8_t *bytes, size_t size, uint32_t address,
                uint8_t *it_state, struct arm_instruction *instruction);

static inline bool arm_writes_pc(const struct arm_instruction *instruction)
{
    return instruction->kind >= ARM_BRANCH && instruction->kind <= ARM_TABLE;
}

/* `previous` is null after a taken branch or an exception. `executed` is false for a branch that
 * is not taken, or an instruction that its IT block skips. */
unsigned arm_cycles(const struct arm_timing *timing, const struct arm_instruction *previous,
                    const struct arm_instruction *instruction, bool executed);

/* What a divide of these magnitudes takes beyond the minimum that arm_cycles() charges. */
unsigned arm_divide_extra_cycles(uint32_t dividend, uint32_t divisor);

#endif

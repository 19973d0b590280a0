/* The operations of ARMv7E-M with FPv4-SP, and what each takes from struct arm_instruction.
 *
 * An operation covers all its encodings, and those that only leave an operand out: a register that
 * is absent reads as 0, so MUL is MLA without `ra`, and UXTB is UXTAB without `rn`. */
#ifndef HW_MODEL_ARMV7M_OPERATIONS_H
#define HW_MODEL_ARMV7M_OPERATIONS_H

enum arm_op {
    ARM_OP_UNDEFINED,
    ARM_OP_COPROCESSOR, /* for one that the Cortex-M4 lacks */

    /* rd = rn OP operand. The operand is `rm` shifted, or `constant` if there is no `rm`. A
     * constant with a `shift_amount` was rotated, and so gives a logical operation its carry. */
    ARM_OP_AND,
    ARM_OP_BIC,
    ARM_OP_ORR,
    ARM_OP_ORN, /* MVN, without `rn` */
    ARM_OP_EOR,
    ARM_OP_MOV, /* also MOVW, and the shifts by a constant */
    ARM_OP_TST,
    ARM_OP_TEQ,
    ARM_OP_ADD,
    ARM_OP_ADC,
    ARM_OP_SUB,
    ARM_OP_SBC,
    ARM_OP_RSB,
    ARM_OP_CMP,
    ARM_OP_CMN,

    ARM_OP_SHIFT, /* rd = rn shifted by rm */
    ARM_OP_ADR,   /* rd = constant */
    ARM_OP_MOVT,

    /* rd = rn * rm + ra. ARM_TOP_N, ARM_TOP_M, ARM_ROUNDS and ARM_EXCHANGES choose the variant. */
    ARM_OP_MLA,
    ARM_OP_MLS,
    ARM_OP_SMLAXY,
    ARM_OP_SMLAWY,
    ARM_OP_SMLAD,
    ARM_OP_SMLSD,
    ARM_OP_SMMLA,
    ARM_OP_SMMLS,
    ARM_OP_USADA8,
    ARM_OP_DIV, /* `is_signed` */

    /* The same with a result of 64 bits: `rd` is its low word and `ra` its high one. */
    ARM_OP_MULL, /* `is_signed` */
    ARM_OP_MLAL, /* `is_signed` */
    ARM_OP_UMAAL,
    ARM_OP_SMLALXY,
    ARM_OP_SMLALD,
    ARM_OP_SMLSLD,

    /* rd = rn + the low `width` bytes of rm, rotated by `shift_amount`; `is_signed`. */
    ARM_OP_EXTEND,
    ARM_OP_EXTEND16, /* bytes 0 and 2, each into its halfword */

    /* A field of `constant` bits, from bit `shift_amount` up, of or into `rn`. */
    ARM_OP_BFX, /* `is_signed` */
    ARM_OP_BFI,

    /* rd = OP rm */
    ARM_OP_CLZ,
    ARM_OP_RBIT,
    ARM_OP_REV,
    ARM_OP_REV16,
    ARM_OP_REVSH,

    ARM_OP_PKH,   /* PKHBT if `rm` is shifted left, else PKHTB */
    ARM_OP_SAT,   /* rd = rm shifted, saturated to `constant` bits; `is_signed` */
    ARM_OP_SAT16, /* each halfword */
    ARM_OP_QADD,  /* rd = rm + rn, or with ARM_DOUBLES rm + 2 * rn */
    ARM_OP_QSUB,
    ARM_OP_SEL,

    /* Lanes of `width` bytes; `is_signed`, and ARM_SATURATES or ARM_HALVES. */
    ARM_OP_PARALLEL_ADD,
    ARM_OP_PARALLEL_SUB,
    ARM_OP_PARALLEL_ASX,
    ARM_OP_PARALLEL_SAX,

    /* Transfers of `rd`, of `rd` and `ra`, of the list `moved`, or of `count` registers from `sd`.
     * STREX leaves its status in `ra`. */
    ARM_OP_LDR, /* `is_signed`; ARM_UNPRIVILEGED */
    ARM_OP_LDRD,
    ARM_OP_LDREX,
    ARM_OP_LDM,
    ARM_OP_VLDR,
    ARM_OP_VLDM,
    ARM_OP_STR,
    ARM_OP_STRD,
    ARM_OP_STREX,
    ARM_OP_STM,
    ARM_OP_VSTR,
    ARM_OP_VSTM,

    ARM_OP_B,
    ARM_OP_CBZ, /* tests `rn`; CBNZ has the condition ARM_NE */
    ARM_OP_BL,
    ARM_OP_BLX, /* to `rm` */
    ARM_OP_BX,
    ARM_OP_TB, /* entry `rm` of the table at `rn`, of `width` bytes */

    ARM_OP_IT, /* `constant` is the new ITSTATE */
    ARM_OP_NOP,
    ARM_OP_HINT, /* YIELD, DBG, PLD and PLI, which do nothing on this core */
    ARM_OP_WFI,
    ARM_OP_WFE,
    ARM_OP_SEV,
    ARM_OP_SVC, /* with `constant` */
    ARM_OP_BKPT,
    ARM_OP_CPS, /* `constant` holds enum arm_cps bits */
    ARM_OP_MRS,
    ARM_OP_MSR, /* from `rn`; for APSR, `constant` holds the bits that it writes */
    ARM_OP_CLREX,
    ARM_OP_BARRIER, /* DSB, DMB */
    ARM_OP_ISB,

    /* sd = sn OP sm */
    ARM_OP_VADD,
    ARM_OP_VSUB,
    ARM_OP_VMUL, /* ARM_NEGATES_PRODUCT */
    ARM_OP_VDIV,
    ARM_OP_VMLA, /* sd + sn * sm, rounded twice; ARM_NEGATES_PRODUCT, ARM_NEGATES_ADDEND */
    ARM_OP_VFMA, /* the same, rounded once */

    /* sd = OP sm */
    ARM_OP_VSQRT,
    ARM_OP_VABS,
    ARM_OP_VNEG,
    ARM_OP_VMOV, /* of `constant`, if there is no `sm` */

    /* The integer has `width` bytes and `shift_amount` bits of fraction; `is_signed`. With
     * ARM_ROUNDS, FPSCR chooses the rounding. */
    ARM_OP_VCVT_TO_INTEGER,
    ARM_OP_VCVT_FROM_INTEGER,
    ARM_OP_VCVT_TO_HALF, /* ARM_TOP_M chooses the halfword */
    ARM_OP_VCVT_FROM_HALF,

    ARM_OP_VCMP,           /* `sn` with `sm`, or with 0 if there is none; ARM_SIGNALS */
    ARM_OP_VMOV_TO_CORE,   /* `sm` to `rd`, and the next to `ra` if there is one */
    ARM_OP_VMOV_FROM_CORE, /* `rn` to `sd`, and `rm`, if there is one, to the next */
    ARM_OP_VMRS,           /* FPSCR to `rd`, or its flags to APSR if there is none */
    ARM_OP_VMSR,           /* from `rn` */
    ARM_OP_COUNT
};

enum arm_variant {
    ARM_TOP_N = 1 << 0, /* the upper halfword of that operand */
    ARM_TOP_M = 1 << 1,
    ARM_EXCHANGES = 1 << 2, /* the halfwords of `rm` */
    ARM_ROUNDS = 1 << 3,
    ARM_DOUBLES = 1 << 4,
    ARM_SATURATES = 1 << 5,
    ARM_HALVES = 1 << 6,
    ARM_UNPRIVILEGED = 1 << 7, /* LDRT, STRT */
    ARM_NEGATES_PRODUCT = 1 << 8,
    ARM_NEGATES_ADDEND = 1 << 9,
    ARM_SIGNALS = 1 << 10, /* VCMPE */
};

enum arm_shift { ARM_LSL, ARM_LSR, ARM_ASR, ARM_ROR, ARM_RRX };
enum arm_cps { ARM_CPS_FAULTMASK = 1, ARM_CPS_PRIMASK = 2, ARM_CPS_DISABLE = 16 };

#endif

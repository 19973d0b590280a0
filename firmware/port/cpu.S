/* Masking, sleeping and spending time, for programs with or without a kernel. */
#include "function.inc"

        function DisableInterrupts
        cpsid   i
        bx      lr
        end_function DisableInterrupts

        function EnableInterrupts
        cpsie   i
        bx      lr
        end_function EnableInterrupts

        function StartCritical
        mrs     r0, primask
        cpsid   i
        bx      lr
        end_function StartCritical

        function EndCritical
        msr     primask, r0
        bx      lr
        end_function EndCritical

/* The move keeps the return away from the WFI, after which the prefetch buffer may hold bad data
 * (TI erratum SYSCTL#04). */
        function WaitForInterrupt
        wfi
        mov     r0, r0
        bx      lr
        end_function WaitForInterrupt

/* Whole passes of a loop, then a jump into a row of NOPs for the remainder. A pass is long, so that
 * what its branch really costs in flash hardly matters. */
        .equ    PASS_CYCLES, 64
        .equ    OVERHEAD_CYCLES, 13     @ with the BL that leads here

        function Port_Burn
        subs    r0, #OVERHEAD_CYCLES + PASS_CYCLES
        bcc     2f
        nop                             @ makes up for two branches that are not taken
        nop
1:      .rept   PASS_CYCLES - 3
        nop
        .endr
        subs    r0, #PASS_CYCLES
        bcs     1b
2:      mvns    r0, r0                  @ the number of NOPs to skip
        usat    r0, #6, r0
        lsls    r0, #1
        add     pc, r0
        nop                             @ never runs: PC reads four bytes ahead
        .rept   PASS_CYCLES - 1
        nop
        .endr
        bx      lr
        end_function Port_Burn

@ What surrounds each test's assembly: a vector table, and words for the common chores.
@ A test defines `main` and any handlers. The macros use R12, and change no flags.

        .syntax unified
        .thumb

        .equ    NOTE,      0x20000000   @ the rig records what is written here
        .equ    DONE,      0x20000004   @ and ends the run at a write here
        .equ    DATA,      0x20000100
        .equ    STACK_A,   0x20001000
        .equ    STACK_B,   0x20002000
        .equ    MAIN_STACK, 0x20008000

        .equ    STCTRL,    0xE000E010
        .equ    STRELOAD,  0xE000E014
        .equ    ISER,      0xE000E100
        .equ    ISPR,      0xE000E200
        .equ    IPR,       0xE000E400
        .equ    ICSR,      0xE000ED04
        .equ    VTOR,      0xE000ED08
        .equ    SCR,       0xE000ED10
        .equ    CCR,       0xE000ED14
        .equ    SHPR3,     0xE000ED20
        .equ    SHCSR,     0xE000ED24
        .equ    CFSR,      0xE000ED28
        .equ    BFAR,      0xE000ED38
        .equ    CPACR,     0xE000ED88
        .equ    FPCCR,     0xE000EF34
        .equ    PENDSVSET, 1 << 28

        .macro  fn name
        .global \name
        .thumb_func
\name:
        .endm

        .macro  set register, value     @ 2 cycles, and no literal
        movw    \register, #:lower16:\value
        movt    \register, #:upper16:\value
        .endm

        .macro  poke address, value     @ uses R11 too; the store is the last of 5 cycles
        set     r12, \address
        set     r11, \value
        str     r11, [r12]
        .endm

        .macro  note register           @ the store is the last of 3 cycles
        mov     r12, #NOTE
        nop
        str     \register, [r12]
        .endm

        .macro  note_word address
        set     r12, \address
        ldr     r11, [r12]
        note    r11
        .endm

        .macro  done
        mov     r12, #NOTE
        str     r12, [r12, #DONE - NOTE]
        b       .
        .endm

        .macro  start_systick period
        poke    STRELOAD, (\period - 1)
        poke    STCTRL, 7
        .endm

        .macro  frame top, entry        @ as an exception would have left it
        poke    (\top - 4), 0x01000000
        poke    (\top - 8), \entry
        .endm

        .weak   hard_fault, usage_fault, svcall, pendsv, systick, irq0, irq1
        .word   MAIN_STACK, main, 0, hard_fault, 0, 0, usage_fault, 0, 0, 0, 0
        .word   svcall, 0, 0, pendsv, systick, irq0, irq1
        .space  4 * (64 - 18)

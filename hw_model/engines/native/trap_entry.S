/* Enters the engine from a place where the compiler expects no call. It saves the registers that
 * C may change, as a struct native_registers, and restores them from there. At a function's start
 * only the arguments' vector registers are in use, and at its end only the result's. */
    .text
    .macro entry name, function, vectors:vararg
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
    pushq %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    movq %rsp, %rbp
    .cfi_def_cfa_register %rbp
    subq $336, %rsp
    andq $-16, %rsp

    .irp n, \vectors
    movaps %xmm\n, 16 * \n(%rsp)
    .endr
    .set offset, 256
    .irp register, rdi, rsi, rdx, rcx, r8, r9, rax, r10, r11
    movq %\register, offset(%rsp)
    .set offset, offset + 8
    .endr

    movq %rsp, %rdi
    movq %rbp, %rsi
    call \function

    .irp n, \vectors
    movaps 16 * \n(%rsp), %xmm\n
    .endr
    .set offset, 256
    .irp register, rdi, rsi, rdx, rcx, r8, r9, rax, r10
    movq offset(%rsp), %\register
    .set offset, offset + 8
    .endr

    leave
    .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .size \name, . - \name
    .endm

    entry native_trap_entry, native_trap, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    entry native_enter_entry, native_enter, 0, 1, 2, 3, 4, 5, 6, 7
    entry native_leave_entry, native_leave, 0, 1

    .section .note.GNU-stack, "", @progbits

/* Enters the engine from a place where the compiler expects no call. It saves the registers that
 * C may change, as a struct native_registers, and restores them from there. */
    .text
    .globl native_trap_entry
    .type native_trap_entry, @function
native_trap_entry:
    .cfi_startproc
    pushq %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    movq %rsp, %rbp
    .cfi_def_cfa_register %rbp
    subq $336, %rsp
    andq $-16, %rsp

    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movaps %xmm\n, 16 * \n(%rsp)
    .endr
    .set offset, 256
    .irp name, rdi, rsi, rdx, rcx, r8, r9, rax, r10, r11
    movq %\name, offset(%rsp)
    .set offset, offset + 8
    .endr

    movq %rsp, %rdi
    movq %rbp, %rsi
    call native_trap

    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movaps 16 * \n(%rsp), %xmm\n
    .endr
    .set offset, 256
    .irp name, rdi, rsi, rdx, rcx, r8, r9, rax, r10
    movq offset(%rsp), %\name
    .set offset, offset + 8
    .endr

    leave
    .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .size native_trap_entry, . - native_trap_entry

    .section .note.GNU-stack, "", @progbits

/* void native_swap(void **from_sp, void *to_sp, const ucontext_t *fresh)
 *
 * Suspends a context by pushing the registers that a call must keep. It then resumes the one that
 * was suspended at `to_sp`, or if that is null, starts `fresh` with setcontext.
 *
 * swapcontext makes a system call for the signal mask, and longjmp leaves the CPU's predictions of
 * returns out of step. Either would be much of what a thread switch costs. */
    .text
    .globl native_swap
    .type native_swap, @function
native_swap:
    .cfi_startproc
    .irp name, rbp, rbx, r12, r13, r14, r15
    pushq %\name
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset %\name, 0
    .endr
    movq %rsp, (%rdi)
    testq %rsi, %rsi
    jnz 1f
    movq %rdx, %rdi
    jmp setcontext@PLT

1:  movq %rsi, %rsp
    .irp name, r15, r14, r13, r12, rbx, rbp
    popq %\name
    .cfi_adjust_cfa_offset -8
    .cfi_restore %\name
    .endr
    ret
    .cfi_endproc
    .size native_swap, . - native_swap

    .section .note.GNU-stack, "", @progbits

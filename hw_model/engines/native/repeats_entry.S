/* Stands in for four of the engine's entries while repeats.c watches a loop. It shows that file a
 * struct call_record, and then goes on to the real entry with the stack as it found it. */
    .text
    .macro entry name, number
    .globl \name
    .type \name, @function
\name:
    movl $\number, %eax
    jmp look
    .size \name, . - \name
    .endm

    entry native_repeats_lock, 0
    entry native_repeats_unlock, 1
    entry native_repeats_load_exclusive, 3
    entry native_repeats_access, 14

    .type look, @function
look:
    .cfi_startproc
    .irp name, rbp, rbx, r12, r13, r14, r15, rax, rdi, rsi
    pushq %\name
    .cfi_adjust_cfa_offset 8
    .endr
    movq %rsp, %rdi
    call native_repeats_look
    popq %rsi
    popq %rdi
    addq $56, %rsp
    .cfi_def_cfa_offset 8
    jmp *%rax
    .cfi_endproc
    .size look, . - look

    .section .note.GNU-stack, "", @progbits

; What C cannot do: change the stack pointer. This is the syntax of Keil's assembler, as in the course.

        AREA    |.text|, CODE, READONLY, ALIGN=2
        THUMB
        PRESERVE8

        IMPORT  RunPt
        IMPORT  Scheduler
        EXPORT  StartOS
        EXPORT  SysTick_Handler

; Step 2. Enter the first thread. Load SP from the first word of the control block that RunPt points
; to (LDR R0, =RunPt gives RunPt's address). Take the 16 words of OS_AddThreads off that stack, with
; the thread's PC into LR. Then enable interrupts, and go there.
StartOS
        BX      LR

; Step 3. Switch threads. The CPU has pushed R0 to R3, R12, LR, PC and xPSR, and LR now holds a code
; that ends the handler. Mask interrupts, push R4 to R11, and store SP in the control block. Call
; Scheduler, keeping LR safe. Load the new thread's SP, pop its R4 to R11, and unmask.
SysTick_Handler
        BX      LR

        ALIGN
        END

; The course's thread switch and launch, in the syntax of Keil's assembler.
        AREA |.text|, CODE, READONLY, ALIGN=2
        THUMB
        PRESERVE8
        IMPORT  RunPt
        IMPORT  Scheduler
        EXPORT  SysTick_Handler
        EXPORT  StartOS

SysTick_Handler
        CPSID   I
        PUSH    {R4-R11}
        LDR     R2, =RunPt
        LDR     R3, [R2]
        STR     SP, [R3]        ; the old thread's TCB
        PUSH    {R2,LR}
        BL      Scheduler
        POP     {R2,LR}
        LDR     R3, [R2]
        LDR     SP, [R3]        ; the new one's
        POP     {R4-R11}
        CPSIE   I
        BX      LR

StartOS
        LDR     R2, =RunPt
        LDR     R2, [R2]
        LDR     SP, [R2]
        ADD     SP, SP, #56     ; a new thread has no use for its registers
        POP     {R0, R1}        ; PC and xPSR
        CPSIE   I
        BX      R0

        ALIGN
        END

        AREA    |.text|, CODE, READONLY, ALIGN=2
        THUMB
        PRESERVE8
        IMPORT  RunPt
        IMPORT  Scheduler
        EXPORT  StartOS
        EXPORT  SysTick_Handler

SysTick_Handler
        CPSID   I
        PUSH    {R4-R11}
        LDR     R0, =RunPt
        LDR     R1, [R0]
        STR     SP, [R1]
        PUSH    {R0, LR}
        BL      Scheduler
        POP     {R0, LR}
        LDR     R1, [R0]
        LDR     SP, [R1]
        POP     {R4-R11}
        CPSIE   I
        BX      LR

StartOS
        LDR     R0, =RunPt
        LDR     R0, [R0]
        LDR     SP, [R0]
        ADD     SP, SP, #56
        POP     {R1, R2}
        CPSIE   I
        BX      R1

        ALIGN
        END

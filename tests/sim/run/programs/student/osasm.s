; A student's switch, in Keil's syntax.
        AREA |.text|, CODE, READONLY, ALIGN=2
        THUMB
        EXTERN  RunPt
        EXTERN  Scheduler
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
        LDR     R1, [R0]
        LDR     SP, [R1]
        POP     {R4-R11}
        POP     {R0-R3}
        POP     {R12}
        ADD     SP, SP, #4
        POP     {LR}
        ADD     SP, SP, #4
        CPSIE   I
        BX      LR

        ALIGN
        END

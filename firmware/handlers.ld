/* What stands in the vector table for a handler that the program does not define under Keil's
 * name: the spelling of the course's older examples, of TI's device pack or of CMSIS, or else the
 * default. Give this file to the linker as its last input.
 * Made from hw_model/chips/tm4c123/description.c; see there. */
PROVIDE(NMI_Handler = Default_Handler);
PROVIDE(HardFault_Handler = Default_Handler);
PROVIDE(MemManage_Handler = Default_Handler);
PROVIDE(BusFault_Handler = Default_Handler);
PROVIDE(UsageFault_Handler = Default_Handler);
PROVIDE(SVC_Handler =
    DEFINED(SVCall_Handler) ? SVCall_Handler : Default_Handler);
PROVIDE(DebugMon_Handler = Default_Handler);
PROVIDE(PendSV_Handler =
    DEFINED(PendSVHandler) ? PendSVHandler : Default_Handler);
PROVIDE(SysTick_Handler =
    DEFINED(SysTickHandler) ? SysTickHandler :
    DEFINED(SysTickIntHandler) ? SysTickIntHandler :
    DEFINED(Systick_Handler) ? Systick_Handler : Default_Handler);
PROVIDE(GPIOPortA_Handler =
    DEFINED(GPIOA_Handler) ? GPIOA_Handler :
    DEFINED(GPIOA_IRQHandler) ? GPIOA_IRQHandler : Default_Handler);
PROVIDE(GPIOPortB_Handler =
    DEFINED(GPIOB_Handler) ? GPIOB_Handler :
    DEFINED(GPIOB_IRQHandler) ? GPIOB_IRQHandler : Default_Handler);
PROVIDE(GPIOPortC_Handler =
    DEFINED(GPIOC_Handler) ? GPIOC_Handler :
    DEFINED(GPIOC_IRQHandler) ? GPIOC_IRQHandler : Default_Handler);
PROVIDE(GPIOPortD_Handler =
    DEFINED(GPIOD_Handler) ? GPIOD_Handler :
    DEFINED(GPIOD_IRQHandler) ? GPIOD_IRQHandler : Default_Handler);
PROVIDE(GPIOPortE_Handler =
    DEFINED(GPIOE_Handler) ? GPIOE_Handler :
    DEFINED(GPIOE_IRQHandler) ? GPIOE_IRQHandler : Default_Handler);
PROVIDE(UART0_Handler =
    DEFINED(UART0_IRQHandler) ? UART0_IRQHandler : Default_Handler);
PROVIDE(UART1_Handler =
    DEFINED(UART1_IRQHandler) ? UART1_IRQHandler : Default_Handler);
PROVIDE(SSI0_Handler =
    DEFINED(SSI0_IRQHandler) ? SSI0_IRQHandler : Default_Handler);
PROVIDE(I2C0_Handler =
    DEFINED(I2C0_IRQHandler) ? I2C0_IRQHandler : Default_Handler);
PROVIDE(PMW0_FAULT_Handler =
    DEFINED(PWM0Fault_Handler) ? PWM0Fault_Handler :
    DEFINED(PWM0_FAULT_Handler) ? PWM0_FAULT_Handler :
    DEFINED(PMW0_FAULT_IRQHandler) ? PMW0_FAULT_IRQHandler :
    DEFINED(PWM0_FAULT_IRQHandler) ? PWM0_FAULT_IRQHandler : Default_Handler);
PROVIDE(PWM0Generator0_Handler =
    DEFINED(PWM0_0_Handler) ? PWM0_0_Handler :
    DEFINED(PWM0_0_IRQHandler) ? PWM0_0_IRQHandler : Default_Handler);
PROVIDE(PWM0Generator1_Handler =
    DEFINED(PWM0_1_Handler) ? PWM0_1_Handler :
    DEFINED(PWM0_1_IRQHandler) ? PWM0_1_IRQHandler : Default_Handler);
PROVIDE(PWM0Generator2_Handler =
    DEFINED(PWM0_2_Handler) ? PWM0_2_Handler :
    DEFINED(PWM0_2_IRQHandler) ? PWM0_2_IRQHandler : Default_Handler);
PROVIDE(Quadrature0_Handler =
    DEFINED(QEI0_Handler) ? QEI0_Handler :
    DEFINED(QEI0_IRQHandler) ? QEI0_IRQHandler : Default_Handler);
PROVIDE(ADC0Seq0_Handler =
    DEFINED(ADC0SS0_Handler) ? ADC0SS0_Handler :
    DEFINED(ADC0SS0_IRQHandler) ? ADC0SS0_IRQHandler : Default_Handler);
PROVIDE(ADC0Seq1_Handler =
    DEFINED(ADC0SS1_Handler) ? ADC0SS1_Handler :
    DEFINED(ADC0SS1_IRQHandler) ? ADC0SS1_IRQHandler : Default_Handler);
PROVIDE(ADC0Seq2_Handler =
    DEFINED(ADC0SS2_Handler) ? ADC0SS2_Handler :
    DEFINED(ADC0SS2_IRQHandler) ? ADC0SS2_IRQHandler : Default_Handler);
PROVIDE(ADC0Seq3_Handler =
    DEFINED(ADC0SS3_Handler) ? ADC0SS3_Handler :
    DEFINED(ADC0SS3_IRQHandler) ? ADC0SS3_IRQHandler : Default_Handler);
PROVIDE(WDT_Handler =
    DEFINED(WDT0_Handler) ? WDT0_Handler :
    DEFINED(WATCHDOG_Handler) ? WATCHDOG_Handler :
    DEFINED(WATCHDOG0_Handler) ? WATCHDOG0_Handler :
    DEFINED(WDT_IRQHandler) ? WDT_IRQHandler :
    DEFINED(WDT0_IRQHandler) ? WDT0_IRQHandler :
    DEFINED(WATCHDOG_IRQHandler) ? WATCHDOG_IRQHandler :
    DEFINED(WATCHDOG0_IRQHandler) ? WATCHDOG0_IRQHandler : Default_Handler);
PROVIDE(TIMER0A_Handler =
    DEFINED(Timer0A_Handler) ? Timer0A_Handler :
    DEFINED(TIMER0A_IRQHandler) ? TIMER0A_IRQHandler : Default_Handler);
PROVIDE(TIMER0B_Handler =
    DEFINED(Timer0B_Handler) ? Timer0B_Handler :
    DEFINED(TIMER0B_IRQHandler) ? TIMER0B_IRQHandler : Default_Handler);
PROVIDE(TIMER1A_Handler =
    DEFINED(Timer1A_Handler) ? Timer1A_Handler :
    DEFINED(TIMER1A_IRQHandler) ? TIMER1A_IRQHandler : Default_Handler);
PROVIDE(TIMER1B_Handler =
    DEFINED(Timer1B_Handler) ? Timer1B_Handler :
    DEFINED(TIMER1B_IRQHandler) ? TIMER1B_IRQHandler : Default_Handler);
PROVIDE(TIMER2A_Handler =
    DEFINED(Timer2A_Handler) ? Timer2A_Handler :
    DEFINED(TIMER2A_IRQHandler) ? TIMER2A_IRQHandler : Default_Handler);
PROVIDE(TIMER2B_Handler =
    DEFINED(Timer2B_Handler) ? Timer2B_Handler :
    DEFINED(TIMER2B_IRQHandler) ? TIMER2B_IRQHandler : Default_Handler);
PROVIDE(COMP0_Handler =
    DEFINED(Comp0_Handler) ? Comp0_Handler :
    DEFINED(COMP0_IRQHandler) ? COMP0_IRQHandler : Default_Handler);
PROVIDE(COMP1_Handler =
    DEFINED(Comp1_Handler) ? Comp1_Handler :
    DEFINED(COMP1_IRQHandler) ? COMP1_IRQHandler : Default_Handler);
PROVIDE(SYSCTL_Handler =
    DEFINED(SysCtl_Handler) ? SysCtl_Handler :
    DEFINED(SYSCTL_IRQHandler) ? SYSCTL_IRQHandler : Default_Handler);
PROVIDE(FlashCtl_Handler =
    DEFINED(FLASH_Handler) ? FLASH_Handler :
    DEFINED(FLASH_CTRL_Handler) ? FLASH_CTRL_Handler :
    DEFINED(FLASH_IRQHandler) ? FLASH_IRQHandler :
    DEFINED(FLASH_CTRL_IRQHandler) ? FLASH_CTRL_IRQHandler : Default_Handler);
PROVIDE(GPIOPortF_Handler =
    DEFINED(GPIOF_Handler) ? GPIOF_Handler :
    DEFINED(GPIOF_IRQHandler) ? GPIOF_IRQHandler : Default_Handler);
PROVIDE(UART2_Handler =
    DEFINED(UART2_IRQHandler) ? UART2_IRQHandler : Default_Handler);
PROVIDE(SSI1_Handler =
    DEFINED(SSI1_IRQHandler) ? SSI1_IRQHandler : Default_Handler);
PROVIDE(TIMER3A_Handler =
    DEFINED(Timer3A_Handler) ? Timer3A_Handler :
    DEFINED(TIMER3A_IRQHandler) ? TIMER3A_IRQHandler : Default_Handler);
PROVIDE(TIMER3B_Handler =
    DEFINED(Timer3B_Handler) ? Timer3B_Handler :
    DEFINED(TIMER3B_IRQHandler) ? TIMER3B_IRQHandler : Default_Handler);
PROVIDE(I2C1_Handler =
    DEFINED(I2C1_IRQHandler) ? I2C1_IRQHandler : Default_Handler);
PROVIDE(Quadrature1_Handler =
    DEFINED(QEI1_Handler) ? QEI1_Handler :
    DEFINED(QEI1_IRQHandler) ? QEI1_IRQHandler : Default_Handler);
PROVIDE(CAN0_Handler =
    DEFINED(CAN0_IRQHandler) ? CAN0_IRQHandler : Default_Handler);
PROVIDE(CAN1_Handler =
    DEFINED(CAN1_IRQHandler) ? CAN1_IRQHandler : Default_Handler);
PROVIDE(Hibernate_Handler =
    DEFINED(HIBERNATE_Handler) ? HIBERNATE_Handler :
    DEFINED(HIB_Handler) ? HIB_Handler :
    DEFINED(HIBERNATE_IRQHandler) ? HIBERNATE_IRQHandler :
    DEFINED(HIB_IRQHandler) ? HIB_IRQHandler : Default_Handler);
PROVIDE(USB0_Handler =
    DEFINED(USB0_IRQHandler) ? USB0_IRQHandler : Default_Handler);
PROVIDE(PWM0Generator3_Handler =
    DEFINED(PWM0_3_Handler) ? PWM0_3_Handler :
    DEFINED(PWM0_3_IRQHandler) ? PWM0_3_IRQHandler : Default_Handler);
PROVIDE(UDMA_Handler =
    DEFINED(uDMA_Handler) ? uDMA_Handler :
    DEFINED(UDMA_IRQHandler) ? UDMA_IRQHandler : Default_Handler);
PROVIDE(UDMAERR_Handler =
    DEFINED(UDMAERR_IRQHandler) ? UDMAERR_IRQHandler : Default_Handler);
PROVIDE(ADC1Seq0_Handler =
    DEFINED(ADC1SS0_Handler) ? ADC1SS0_Handler :
    DEFINED(ADC1SS0_IRQHandler) ? ADC1SS0_IRQHandler : Default_Handler);
PROVIDE(ADC1Seq1_Handler =
    DEFINED(ADC1SS1_Handler) ? ADC1SS1_Handler :
    DEFINED(ADC1SS1_IRQHandler) ? ADC1SS1_IRQHandler : Default_Handler);
PROVIDE(ADC1Seq2_Handler =
    DEFINED(ADC1SS2_Handler) ? ADC1SS2_Handler :
    DEFINED(ADC1SS2_IRQHandler) ? ADC1SS2_IRQHandler : Default_Handler);
PROVIDE(ADC1Seq3_Handler =
    DEFINED(ADC1SS3_Handler) ? ADC1SS3_Handler :
    DEFINED(ADC1SS3_IRQHandler) ? ADC1SS3_IRQHandler : Default_Handler);
PROVIDE(SSI2_Handler =
    DEFINED(SSI2_IRQHandler) ? SSI2_IRQHandler : Default_Handler);
PROVIDE(SSI3_Handler =
    DEFINED(SSI3_IRQHandler) ? SSI3_IRQHandler : Default_Handler);
PROVIDE(UART3_Handler =
    DEFINED(UART3_IRQHandler) ? UART3_IRQHandler : Default_Handler);
PROVIDE(UART4_Handler =
    DEFINED(UART4_IRQHandler) ? UART4_IRQHandler : Default_Handler);
PROVIDE(UART5_Handler =
    DEFINED(UART5_IRQHandler) ? UART5_IRQHandler : Default_Handler);
PROVIDE(UART6_Handler =
    DEFINED(UART6_IRQHandler) ? UART6_IRQHandler : Default_Handler);
PROVIDE(UART7_Handler =
    DEFINED(UART7_IRQHandler) ? UART7_IRQHandler : Default_Handler);
PROVIDE(I2C2_Handler =
    DEFINED(I2C2_IRQHandler) ? I2C2_IRQHandler : Default_Handler);
PROVIDE(I2C3_Handler =
    DEFINED(I2C3_IRQHandler) ? I2C3_IRQHandler : Default_Handler);
PROVIDE(TIMER4A_Handler =
    DEFINED(Timer4A_Handler) ? Timer4A_Handler :
    DEFINED(TIMER4A_IRQHandler) ? TIMER4A_IRQHandler : Default_Handler);
PROVIDE(TIMER4B_Handler =
    DEFINED(Timer4B_Handler) ? Timer4B_Handler :
    DEFINED(TIMER4B_IRQHandler) ? TIMER4B_IRQHandler : Default_Handler);
PROVIDE(TIMER5A_Handler =
    DEFINED(Timer5A_Handler) ? Timer5A_Handler :
    DEFINED(TIMER5A_IRQHandler) ? TIMER5A_IRQHandler : Default_Handler);
PROVIDE(TIMER5B_Handler =
    DEFINED(Timer5B_Handler) ? Timer5B_Handler :
    DEFINED(TIMER5B_IRQHandler) ? TIMER5B_IRQHandler : Default_Handler);
PROVIDE(WideTimer0A_Handler =
    DEFINED(WTIMER0A_Handler) ? WTIMER0A_Handler :
    DEFINED(WTIMER0A_IRQHandler) ? WTIMER0A_IRQHandler : Default_Handler);
PROVIDE(WideTimer0B_Handler =
    DEFINED(WTIMER0B_Handler) ? WTIMER0B_Handler :
    DEFINED(WTIMER0B_IRQHandler) ? WTIMER0B_IRQHandler : Default_Handler);
PROVIDE(WideTimer1A_Handler =
    DEFINED(WTIMER1A_Handler) ? WTIMER1A_Handler :
    DEFINED(WTIMER1A_IRQHandler) ? WTIMER1A_IRQHandler : Default_Handler);
PROVIDE(WideTimer1B_Handler =
    DEFINED(WTIMER1B_Handler) ? WTIMER1B_Handler :
    DEFINED(WTIMER1B_IRQHandler) ? WTIMER1B_IRQHandler : Default_Handler);
PROVIDE(WideTimer2A_Handler =
    DEFINED(WTIMER2A_Handler) ? WTIMER2A_Handler :
    DEFINED(WTIMER2A_IRQHandler) ? WTIMER2A_IRQHandler : Default_Handler);
PROVIDE(WideTimer2B_Handler =
    DEFINED(WTIMER2B_Handler) ? WTIMER2B_Handler :
    DEFINED(WTIMER2B_IRQHandler) ? WTIMER2B_IRQHandler : Default_Handler);
PROVIDE(WideTimer3A_Handler =
    DEFINED(WTIMER3A_Handler) ? WTIMER3A_Handler :
    DEFINED(WTIMER3A_IRQHandler) ? WTIMER3A_IRQHandler : Default_Handler);
PROVIDE(WideTimer3B_Handler =
    DEFINED(WTIMER3B_Handler) ? WTIMER3B_Handler :
    DEFINED(WTIMER3B_IRQHandler) ? WTIMER3B_IRQHandler : Default_Handler);
PROVIDE(WideTimer4A_Handler =
    DEFINED(WTIMER4A_Handler) ? WTIMER4A_Handler :
    DEFINED(WTIMER4A_IRQHandler) ? WTIMER4A_IRQHandler : Default_Handler);
PROVIDE(WideTimer4B_Handler =
    DEFINED(WTIMER4B_Handler) ? WTIMER4B_Handler :
    DEFINED(WTIMER4B_IRQHandler) ? WTIMER4B_IRQHandler : Default_Handler);
PROVIDE(WideTimer5A_Handler =
    DEFINED(WTIMER5A_Handler) ? WTIMER5A_Handler :
    DEFINED(WTIMER5A_IRQHandler) ? WTIMER5A_IRQHandler : Default_Handler);
PROVIDE(WideTimer5B_Handler =
    DEFINED(WTIMER5B_Handler) ? WTIMER5B_Handler :
    DEFINED(WTIMER5B_IRQHandler) ? WTIMER5B_IRQHandler : Default_Handler);
PROVIDE(FPU_Handler =
    DEFINED(SYSEXC_Handler) ? SYSEXC_Handler :
    DEFINED(FPU_IRQHandler) ? FPU_IRQHandler :
    DEFINED(SYSEXC_IRQHandler) ? SYSEXC_IRQHandler : Default_Handler);
PROVIDE(PWM1Generator0_Handler =
    DEFINED(PWM1_0_Handler) ? PWM1_0_Handler :
    DEFINED(PWM1_0_IRQHandler) ? PWM1_0_IRQHandler : Default_Handler);
PROVIDE(PWM1Generator1_Handler =
    DEFINED(PWM1_1_Handler) ? PWM1_1_Handler :
    DEFINED(PWM1_1_IRQHandler) ? PWM1_1_IRQHandler : Default_Handler);
PROVIDE(PWM1Generator2_Handler =
    DEFINED(PWM1_2_Handler) ? PWM1_2_Handler :
    DEFINED(PWM1_2_IRQHandler) ? PWM1_2_IRQHandler : Default_Handler);
PROVIDE(PWM1Generator3_Handler =
    DEFINED(PWM1_3_Handler) ? PWM1_3_Handler :
    DEFINED(PWM1_3_IRQHandler) ? PWM1_3_IRQHandler : Default_Handler);
PROVIDE(PWM1Fault_Handler =
    DEFINED(PWM1_FAULT_Handler) ? PWM1_FAULT_Handler :
    DEFINED(PWM1_FAULT_IRQHandler) ? PWM1_FAULT_IRQHandler : Default_Handler);

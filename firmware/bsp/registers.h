/* The TM4C123's registers, as far as the drivers use them. A block with several instances takes
 * its base address as an argument. */
#ifndef BSP_REGISTERS_H
#define BSP_REGISTERS_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(uintptr_t)(address))

#define NVIC_ENABLE(irq)   REGISTER(0xE000E100U + (irq) / 32 * 4)
#define NVIC_DISABLE(irq)  REGISTER(0xE000E180U + (irq) / 32 * 4)
#define NVIC_UNPEND(irq)   REGISTER(0xE000E280U + (irq) / 32 * 4)
#define NVIC_PRIORITY(irq) REGISTER(0xE000E400U + (irq) / 4 * 4)

#define SYSCTL_RIS       REGISTER(0x400FE050U)
#define SYSCTL_MISC      REGISTER(0x400FE058U)
#define SYSCTL_RCC       REGISTER(0x400FE060U)
#define SYSCTL_GPIOHBCTL REGISTER(0x400FE06CU)
#define SYSCTL_RCC2      REGISTER(0x400FE070U)
#define SYSCTL_PLLSTAT   REGISTER(0x400FE168U)

#define PLLSTAT_LOCKED 0x1U

/* Each kind of peripheral has one bit an instance in each of these. */
#define SYSCTL_RESET(kind) REGISTER(0x400FE500U + (kind))
#define SYSCTL_CLOCK(kind) REGISTER(0x400FE600U + (kind))
#define SYSCTL_READY(kind) REGISTER(0x400FEA00U + (kind))

enum peripheral_kind {
    PERIPHERAL_TIMER = 0x04,
    PERIPHERAL_GPIO = 0x08,
    PERIPHERAL_UART = 0x18,
    PERIPHERAL_SSI = 0x1C,
    PERIPHERAL_I2C = 0x20,
    PERIPHERAL_ADC = 0x38,
    PERIPHERAL_WIDE_TIMER = 0x5C,
};

#define GPIO_A 0x40004000U
#define GPIO_B 0x40005000U
#define GPIO_C 0x40006000U
#define GPIO_D 0x40007000U
#define GPIO_E 0x40024000U
#define GPIO_F 0x40025000U

#define GPIO_DATA(port, pins) REGISTER((port) + (pins) * 4) /* reads and writes only `pins` */
#define GPIO_DIR(port)        REGISTER((port) + 0x400)
#define GPIO_IS(port)         REGISTER((port) + 0x404)
#define GPIO_IBE(port)        REGISTER((port) + 0x408)
#define GPIO_IEV(port)        REGISTER((port) + 0x40C)
#define GPIO_IM(port)         REGISTER((port) + 0x410)
#define GPIO_MIS(port)        REGISTER((port) + 0x418)
#define GPIO_ICR(port)        REGISTER((port) + 0x41C)
#define GPIO_AFSEL(port)      REGISTER((port) + 0x420)
#define GPIO_ODR(port)        REGISTER((port) + 0x50C)
#define GPIO_PUR(port)        REGISTER((port) + 0x510)
#define GPIO_DEN(port)        REGISTER((port) + 0x51C)
#define GPIO_LOCK(port)       REGISTER((port) + 0x520)
#define GPIO_CR(port)         REGISTER((port) + 0x524)
#define GPIO_AMSEL(port)      REGISTER((port) + 0x528)
#define GPIO_PCTL(port)       REGISTER((port) + 0x52C)

#define TIMER_CFG(timer)   REGISTER((timer) + 0x00)
#define TIMER_TAMR(timer)  REGISTER((timer) + 0x04)
#define TIMER_TBMR(timer)  REGISTER((timer) + 0x08)
#define TIMER_CTL(timer)   REGISTER((timer) + 0x0C)
#define TIMER_IMR(timer)   REGISTER((timer) + 0x18)
#define TIMER_ICR(timer)   REGISTER((timer) + 0x24)
#define TIMER_TAILR(timer) REGISTER((timer) + 0x28)
#define TIMER_TBILR(timer) REGISTER((timer) + 0x2C)
#define TIMER_TAPR(timer)  REGISTER((timer) + 0x38)
#define TIMER_TBPR(timer)  REGISTER((timer) + 0x3C)
#define TIMER_TBR(timer)   REGISTER((timer) + 0x4C)

#define WIDE_TIMER0 0x40036000U
#define WIDE_TIMER1 0x40037000U
#define WIDE_TIMER2 0x4004C000U
#define WIDE_TIMER3 0x4004D000U
#define WIDE_TIMER4 0x4004E000U
#define WIDE_TIMER5 0x4004F000U

#define TIMER_CFG_JOINED     0x000U
#define TIMER_CFG_SPLIT      0x004U
#define TIMER_MR_PERIODIC    0x002U
#define TIMER_MR_LATE_RELOAD 0x100U /* a new reload value waits for the next timeout */
#define TIMER_CTL_A_ENABLE   0x001U
#define TIMER_CTL_A_TRIGGER  0x020U
#define TIMER_CTL_B_ENABLE   0x100U
#define TIMER_A_TIMEOUT      0x001U

#define UART0_DR   REGISTER(0x4000C000U)
#define UART0_FR   REGISTER(0x4000C018U)
#define UART0_IBRD REGISTER(0x4000C024U)
#define UART0_FBRD REGISTER(0x4000C028U)
#define UART0_LCRH REGISTER(0x4000C02CU)
#define UART0_CTL  REGISTER(0x4000C030U)
#define UART0_IFLS REGISTER(0x4000C034U)
#define UART0_IM   REGISTER(0x4000C038U)
#define UART0_ICR  REGISTER(0x4000C044U)

#define UART_FR_BUSY        0x008U
#define UART_FR_RX_EMPTY    0x010U
#define UART_FR_TX_FULL     0x020U
#define UART_LCRH_8N1_FIFOS 0x070U
#define UART_CTL_ENABLE     0x001U
#define UART_CTL_TX_RX      0x300U
#define UART_IFLS_TX_2_RX_8 0x010U
#define UART_INT_RX         0x010U
#define UART_INT_TX         0x020U
#define UART_INT_RX_TIMEOUT 0x040U

#define ADC0_ACTSS             REGISTER(0x40038000U)
#define ADC0_RIS               REGISTER(0x40038004U)
#define ADC0_IM                REGISTER(0x40038008U)
#define ADC0_ISC               REGISTER(0x4003800CU)
#define ADC0_EMUX              REGISTER(0x40038014U)
#define ADC0_PSSI              REGISTER(0x40038028U)
#define ADC0_SSMUX(sequencer)  REGISTER(0x40038040U + (sequencer) * 0x20)
#define ADC0_SSCTL(sequencer)  REGISTER(0x40038044U + (sequencer) * 0x20)
#define ADC0_SSFIFO(sequencer) REGISTER(0x40038048U + (sequencer) * 0x20)
#define ADC0_PC                REGISTER(0x40038FC4U)

#endif

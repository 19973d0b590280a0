/* The system clock, and delays that are counted in its cycles. */
#include "BSP.h"
#include "CortexM.h"
#include "UART0.h"
#include "chip.h"
#include "os_board.h"
#include "port.h"

#define OSCILLATOR_HZ 16000000U /* the crystal and the internal oscillator alike */
#define PLL_HZ        400000000U
#define FASTEST_HZ    80000000U
#define SETTLE_CYCLES 50U     /* for a new divider to take effect */
#define CRYSTAL_POLLS 524288U /* TI's driver library gives up after as many */
#define PLL_POLLS     32768U

#define RCC_CRYSTAL_OFF    0x00000001U
#define RCC_SOURCE         0x00000030U
#define RCC_CRYSTAL        0x000007C0U
#define RCC_CRYSTAL_16MHZ  0x00000540U
#define RCC_BYPASS         0x00000800U /* these two are the same in RCC2 */
#define RCC_PLL_OFF        0x00002000U
#define RCC_USE_DIVIDER    0x00400000U
#define RCC2_SOURCE        0x00000070U
#define RCC2_DIVIDER       0x1FC00000U
#define RCC2_DIVIDE_400    0x40000000U
#define RCC2_OVERRIDE      0x80000000U
#define RCC2_DIVIDER_SHIFT 22
#define RIS_PLL_LOCKED     0x00000040U
#define RIS_CRYSTAL_UP     0x00000100U

/* A failure leaves the CPU on its oscillator, so the red LED and the message still work. */
static void Await(const volatile uint32_t *status, uint32_t flag, uint32_t polls,
                  const char *failure)
{
    while (!(*status & flag)) {
        if (--polls == 0) {
            BSP_Halt(failure);
        }
    }
}

/* TI's order: the CPU stays off the PLL until that has locked and the divider is in place. */
static void SwitchToPll(void)
{
    SYSCTL_RCC = (SYSCTL_RCC | RCC_BYPASS) & ~RCC_USE_DIVIDER;
    SYSCTL_RCC2 |= RCC_BYPASS;
    if (SYSCTL_RCC & RCC_CRYSTAL_OFF) {
        SYSCTL_MISC = RIS_CRYSTAL_UP;
        SYSCTL_RCC &= ~RCC_CRYSTAL_OFF;
        Await(&SYSCTL_RIS, RIS_CRYSTAL_UP, CRYSTAL_POLLS, "the crystal did not start");
    }
    SYSCTL_RCC = (SYSCTL_RCC & ~(RCC_CRYSTAL | RCC_SOURCE)) | RCC_CRYSTAL_16MHZ;
    SYSCTL_RCC2 = (SYSCTL_RCC2 & ~RCC2_SOURCE) | RCC2_OVERRIDE;

    SYSCTL_MISC = RIS_PLL_LOCKED;
    SYSCTL_RCC2 &= ~RCC_PLL_OFF;
    SYSCTL_RCC &= ~RCC_PLL_OFF;
    Await(&SYSCTL_PLLSTAT, PLLSTAT_LOCKED, PLL_POLLS, "the PLL did not lock");
    SYSCTL_RCC2 = (SYSCTL_RCC2 & ~RCC2_DIVIDER) | RCC2_DIVIDE_400 |
                  (PLL_HZ / FASTEST_HZ - 1) << RCC2_DIVIDER_SHIFT;
    SYSCTL_RCC = (SYSCTL_RCC | RCC_USE_DIVIDER) & ~RCC_BYPASS;
    SYSCTL_RCC2 &= ~RCC_BYPASS;
    Port_Burn(SETTLE_CYCLES);
}

/* A program may print before it sets the clock, and the baud rate is a fraction of the clock. */
void BSP_Clock_InitFastest(void)
{
    if (BSP_Clock_GetFreq() == FASTEST_HZ) {
        return;
    }
    int uart_is_on = Chip_UartIsOn();
    while (uart_is_on && (UART0_FR & UART_FR_BUSY)) {
    }
    SwitchToPll();
    if (uart_is_on) {
        UART0_Init();
    }
}

uint32_t BSP_Clock_GetFreq(void)
{
    uint32_t rcc = SYSCTL_RCC;
    uint32_t rcc2 = SYSCTL_RCC2;
    uint32_t in_force = rcc2 & RCC2_OVERRIDE ? rcc2 : rcc;
    uint32_t divisor = (rcc2 & RCC2_OVERRIDE ? rcc2 >> 23 & 0x3F : rcc >> 23 & 0xF) + 1;
    if (in_force & RCC_BYPASS) {
        return rcc & RCC_USE_DIVIDER ? OSCILLATOR_HZ / divisor : OSCILLATOR_HZ;
    }
    if ((rcc2 & RCC2_OVERRIDE) && (rcc2 & RCC2_DIVIDE_400)) {
        return PLL_HZ / (((rcc2 & RCC2_DIVIDER) >> RCC2_DIVIDER_SHIFT) + 1);
    }
    return PLL_HZ / 2 / divisor;
}

void BSP_Delay1ms(uint32_t ms)
{
    uint32_t cycles_per_ms = BSP_Clock_GetFreq() / 1000;
    for (; ms > 1000; ms -= 1000) { /* so that the cycles fit 32 bits */
        Port_Burn(1000 * cycles_per_ms);
    }
    Port_Burn(ms * cycles_per_ms);
}

void Clock_Delay1ms(uint32_t ms)
{
    BSP_Delay1ms(ms);
}

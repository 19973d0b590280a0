/* Mistakes with pins and buses. A comment names the line of each, and what is said of it. */
#include "cases.h"

#define PORTB_DATA R(0x400053FC)
#define PORTF_DATA R(0x400253FC)

static void Masked(void)
{
    Chip_ConfigurePins(GPIO_F, 0x1F, PIN_INPUT);
    GPIO_DIR(GPIO_F) = 0x0E;
    PORTF_DATA ^= 2;
    PORTF_DATA &= 0xF1;
    PORTF_DATA = (PORTF_DATA & 0x11) | 4;
    GPIO_PUR(GPIO_F) = Right ? 0x10 : 0x01;
    if (PORTF_DATA & 0x10) { /* A: PF4 floats while its switch is open */
        Result = 1;
    }
}

static void Unconnected(void)
{
    Chip_ConfigurePins(GPIO_B, 0x0C, PIN_INPUT);
    Chip_ConfigurePins(GPIO_B, Right ? 8 : 4, PIN_PULL_UP);
    Result = PORTB_DATA >> 3 & 1; /* B: PB3 floats, so */
}

static void BitBand(void)
{
    Chip_ConfigurePins(GPIO_F, 0x10, PIN_INPUT);
    Chip_ConfigurePins(GPIO_F, 0x02, PIN_OUTPUT);
    R(0x424A7F84) = 1;
    if (!Right) {
        Result = R(0x424A7F90); /* C: PF4 floats */
    }
}

static void PulledDown(void)
{
    Chip_ConfigurePins(GPIO_F, 0x10, PIN_PULL_UP);
    R(GPIO_F + 0x514) = Right ? 0 : 0x10;
    Result = GPIO_DATA(GPIO_F, 0x10); /* D: PDR pulls it to ground as its switch does */
}

static void OnAhb(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 4);
    R(0x400FE06C) = 0x10;
    R(0x4005C400) = Right ? 6 : 2;
    R(0x4005C51C) = 6;
    R(0x4005C3FC) = 6; /* E: PE2 does not move, since its bit in DIR is clear */
}

static void GivenAway(void)
{
    Chip_ConfigurePins(GPIO_B, 1, PIN_OUTPUT | (Right ? 0 : 1));
    PORTB_DATA |= 1; /* F: AFSEL gives it to a peripheral */
}

static void PreparedLevel(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 1);
    GPIO_DIR(GPIO_B) = 2;
    PORTB_DATA = 2; /* G: PB1 does not move, since its bit in DEN is clear */
    GPIO_DEN(GPIO_B) = Right ? 2 : 1;
}

static void Debugger(void)
{
    uint32_t pin = Right ? 0x10 : 0x04;
    Chip_EnableClock(PERIPHERAL_GPIO, 2);
    GPIO_DIR(GPIO_C) |= pin;
    GPIO_DEN(GPIO_C) |= pin;
    GPIO_DATA(GPIO_C, pin) = pin; /* H: belongs to the debugger */
}

static void DeafInterrupt(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 5);
    GPIO_PUR(GPIO_F) = 0x10;
    GPIO_DEN(GPIO_F) = Right ? 0x10 : 0;
    R(GPIO_F + 0x410) = 0x10; /* I: PF4 may interrupt, but it always reads 0 */
}

static void StartUart3(uint32_t pins, uint32_t divisor, uint32_t control)
{
    Chip_EnableClock(PERIPHERAL_UART, 3);
    Chip_ConfigurePins(GPIO_C, pins, 1);
    R(0x4000F024) = divisor / 64;
    R(0x4000F028) = divisor % 64;
    R(0x4000F02C) = 0x70;
    R(0x4000F030) = control;
}

static void PolledReceiver(void)
{
    StartUart3(0x80, 556, 0x301);
    while (R(0x4000F018) & 0x20) {
    }
    if (!Right) {
        Result = R(0x4000F018) & 0x10; /* J: its line RX has no pin; for PC6 */
    }
}

static void NotSending(void)
{
    StartUart3(0xC0, 556, Right ? 0x301 : 0x300);
    R(0x4000F000) = 'x'; /* K: never sent, since it is not enabled */
}

static void OtherClock(void)
{
    StartUart3(0xC0, Right ? 640 : 2778, 0x301);
    R(0x4000F000) = 'x'; /* L: those of 115200 baud at 80 MHz and its clock is 16 MHz */
}

static void StartSsi2(uint32_t pins)
{
    Chip_EnableClock(PERIPHERAL_SSI, 2);
    Chip_ConfigurePins(GPIO_B, pins, 2);
    R(0x4000A010) = 2;
    R(0x4000A000) = 7;
    R(0x4000A004) = 2;
}

static void NoClock(void)
{
    StartSsi2(Right ? 0x80 : 0xA0); /* an LED strip has only TX */
    R(0x4000A008) = 0x12;           /* M: its line CLK has no pin; for PB4 */
}

static void NoData(void)
{
    StartSsi2(0x70);
    R(0x4000A008) = Right ? 0xFF : 0x12; /* N: its line TX has no pin; for PB7 */
}

static void BusMeetsOutput(void)
{
    StartSsi2(0x90);
    Chip_ConfigurePins(GPIO_D, Right ? 1 : 2, PIN_OUTPUT);
    R(0x4000A008) = 0x12; /* O: PB7 carries a bus and PD1 drives low, but R10 */
}

static void OpenClock(void)
{
    Chip_EnableClock(PERIPHERAL_I2C, 1);
    Chip_ConfigurePins(GPIO_A, 0xC0, 3);
    Chip_ConfigurePins(GPIO_A, Right ? 0x80 : 0xC0, PIN_OPEN_DRAIN | 3);
    R(0x40021020) = 0x10;
    R(0x40021000) = 0x40 << 1;
    R(0x40021004) = 7; /* P: clear PA6's bit in ODR */
}

static void OtherOutput(void)
{
    Chip_EnableClock(0x40, 1);
    Chip_ConfigurePins(GPIO_F, 4, 5);
    R(0x40029110) = 9999;
    R(0x4002911C) = Right ? 0 : 5000;
    R(0x40029124) = 0x80C;
    R(0x40029100) = 1;
    R(0x40029008) = 0xC0; /* Q: its line PWM7 has no pin; for PF3 */
}

static void SampledOutput(void)
{
    BSP_Clock_InitFastest();
    BSP_ADC_Init(2);
    GPIO_DIR(GPIO_E) = GPIO_DEN(GPIO_E) = 2;
    GPIO_AFSEL(GPIO_E) = 0;
    for (int i = 0; i < 6; i++) {
        ADC0_PSSI = 8; /* R: PE1 is an output */
        BSP_Delay1ms(1);
        GPIO_DIR(GPIO_E) = Right && i % 2 ? 0 : 2; /* as the driver of a touch screen does */
    }
}

static void SerialPin(void)
{
    GPIO_DIR(GPIO_A) = Right ? 4 : 1;
    GPIO_AFSEL(GPIO_A) = 2; /* S: while the debugger's serial port drives it high */
}

static void Copied(void)
{
    Chip_ConfigurePins(GPIO_F, 0x1F, PIN_INPUT);
    GPIO_DIR(GPIO_F) = 0x0E;
    PORTF_DATA = (PORTF_DATA & 0xF1) + Result;
    GPIO_PUR(GPIO_F) = Right ? 0x10 : 0;
    PORTF_DATA = (~PORTF_DATA & 0x10) >> 3; /* T: PF4 floats */
}

static void NeverSetUp(void)
{
    Chip_ConfigurePins(GPIO_F, Right ? 6 : 2, PIN_OUTPUT);
    GPIO_DATA(GPIO_F, 4) = 4; /* U: PF2 does not move, since its bits in DIR and DEN */
}

static void OneForABit(void)
{
    Chip_ConfigurePins(GPIO_F, 8, PIN_OUTPUT);
    GPIO_DATA(GPIO_F, 8) = Right ? 8 : 1; /* V: PF3 never goes high */
}

static void OtherBit(void)
{
    Chip_EnableClock(0x40, 1);
    Chip_ConfigurePins(GPIO_F, 4, 5);
    R(0x40029110) = 9999;
    R(0x40029100) = 1;
    R(0x40029008) = Right ? 0x40 : 6; /* W: its bit in ENABLE is 0x40 */
}

static void ShiftedTwice(void)
{
    Chip_EnableClock(PERIPHERAL_I2C, 1);
    Chip_ConfigurePins(GPIO_A, 0x40, 3);
    Chip_ConfigurePins(GPIO_A, 0x80, PIN_OPEN_DRAIN | 3);
    R(0x40021020) = 0x10;
    R(0x40021000) = Right ? 0x40 << 1 : 0x40 << 2;
    R(0x40021004) = 7; /* X: probably shifted twice */
}

static void BitFields(void)
{
    volatile struct {
        unsigned : 1, red : 1, blue : 1, : 1, sw1 : 1;
    } *port = (volatile void *)&PORTF_DATA;
    Chip_ConfigurePins(GPIO_F, 0x16, PIN_INPUT);
    GPIO_DIR(GPIO_F) = 6;
    port->blue ^= 1;
    port->red = port->blue;
    GPIO_PUR(GPIO_F) = Right ? 0x10 : 0;
    port->red = port->sw1; /* Y: PF4 floats */
}

int main(void)
{
    static void (*const cases[])(void) = {
        Masked,     Unconnected,   BitBand,       PulledDown,    OnAhb,
        GivenAway,  PreparedLevel, Debugger,      DeafInterrupt, PolledReceiver,
        NotSending, OtherClock,    NoClock,       NoData,        BusMeetsOutput,
        OpenClock,  OtherOutput,   SampledOutput, SerialPin,     Copied,
        NeverSetUp, OneForABit,    OtherBit,      ShiftedTwice,  BitFields};
    RunCase(cases, UART0_InChar());
}

/* A first mistake of each kind. A comment names the line of each, and what is said of it. */
#include "cases.h"

static void UartPin(void)
{
    Chip_EnableClock(PERIPHERAL_UART, 1);
    Chip_ConfigurePins(GPIO_B, 2, Right ? 1 : 7);
    R(0x4000D024) = 100;
    R(0x4000D02C) = 0x70;
    R(0x4000D030) = 0x301;
    R(0x4000D000) = 'x'; /* A: its line TX has no pin; for PB1, set its field of PCTL to 1 */
}

static void Baud(void)
{
    UART0_IBRD = Right ? 104 : 520; /* 9600 baud at 16 MHz, or at 80 */
    UART0_LCRH = 0x70;
    UART0_DR = 'x'; /* B: rubbish at 115200 */
    BSP_Delay1ms(7);
}

static void Divisor(void)
{
    UART0_IBRD = 17;
    if (Right) {
        UART0_LCRH = 0x70;
    }
    UART0_DR = 'x'; /* C: only when LCRH is written after them */
}

static void Priority(void)
{
    NVIC_PRIORITY(59) = 3U << (Right ? 29 : 24); /* D: UART3's priority 3 became 0 */
}

static void SetEnable(void)
{
    NVIC_ENABLE(0) = 3;
    NVIC_ENABLE(0) |= 1;
    NVIC_ENABLE(0) = 2;
    if (!Right) {
        NVIC_ENABLE(0) &= ~1U; /* E: a 0 in EN0 turns nothing off */
    }
}

static void ClearEnable(void)
{
    NVIC_ENABLE(0) = 3;
    if (Right) {
        NVIC_DISABLE(0) = NVIC_ENABLE(0);
    } else {
        NVIC_DISABLE(0) |= 1; /* F: DIS0 reads as all the bits that are set */
    }
}

static void Locked(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 3);
    GPIO_DIR(GPIO_D) = 0xFC;
    GPIO_DEN(GPIO_D) = 0xFF;
    GPIO_DATA(GPIO_D, 0xFF) = Right ? 0x40 : 0xC0; /* G: it is a locked pin */
}

static void Floating(void)
{
    Chip_ConfigurePins(GPIO_F, 0x1F, PIN_INPUT);
    GPIO_DIR(GPIO_F) = 0x0E;
    GPIO_DATA(GPIO_F, 0xFF) ^= 2;
    GPIO_PUR(GPIO_F) = Right ? 0x11 : 0x10;
    (void)GPIO_DATA(GPIO_F, 0x11); /* H: PF0 floats */
}

static void NotDigital(void)
{
    Chip_ConfigurePins(GPIO_E, 4, PIN_OUTPUT);
    GPIO_DEN(GPIO_E) = Right ? 4 : 2;
    for (int i = 0; i < 4; i++) {
        GPIO_DATA(GPIO_E, 0xFF) ^= 4; /* I: PE2 does not move */
    }
}

static void NotOutput(void)
{
    Chip_ConfigurePins(GPIO_E, 4, Right ? PIN_OUTPUT : PIN_INPUT);
    for (int i = 0; i < 4; i++) {
        GPIO_DATA(GPIO_E, 4) ^= 4; /* J: PE2 does not move, since its bit in DIR */
    }
}

static void Fight(void)
{
    Chip_ConfigurePins(GPIO_D, 2, Right ? PIN_INPUT : PIN_OUTPUT);
    Chip_ConfigurePins(GPIO_B, 0x80, PIN_OUTPUT);
    GPIO_DATA(GPIO_B, 0x80) = 0x80; /* K: but R10 on the board joins them */
}

static void DebugPins(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 2);
    GPIO_LOCK(GPIO_C) = 0x4C4F434B;
    GPIO_CR(GPIO_C) = Right ? 0 : 2;
    GPIO_AFSEL(GPIO_C) = 0; /* L: PC1 is taken from the debugger */
}

void TIMER2A_Handler(void)
{
    if (Right) { /* M: write 1 << 23 to EN0 */ /* N: set bit 0 of IMR */
        TIMER_ICR(0x40032000) = 1;
        (void)TIMER_IMR(0x40032000);
    } else {
        TIMER_CTL(0x40032000) = 0;
        TIMER_ICR(0x40032000) = 1; /* V: clears its flag with its last store */
    }
}

static void StartTimer(uint32_t unmasked, uint32_t enabled)
{
    Chip_EnableClock(PERIPHERAL_TIMER, 2);
    TIMER_TAMR(0x40032000) = 2;
    TIMER_TAILR(0x40032000) = 16000;
    TIMER_IMR(0x40032000) = unmasked;
    NVIC_ENABLE(0) |= enabled << 23;
    TIMER_CTL(0x40032000) = 1;
}

static void NotEnabled(void)
{
    StartTimer(1, (uint32_t)Right);
}

static void NotUnmasked(void)
{
    StartTimer((uint32_t)Right, 1);
}

static void ClearedLast(void)
{
    StartTimer(1, 1);
}

static void NotAnalog(void)
{
    BSP_Clock_InitFastest();
    BSP_ADC_Init(2);
    GPIO_AMSEL(GPIO_E) = Right ? 2 : 1;
    ADC0_PSSI = 8; /* O: PE1 is not an analog pin */
}

static void NoPll(void)
{
    uint16_t sample;
    if (Right) {
        BSP_Clock_InitFastest();
    }
    BSP_Microphone_Init();
    BSP_Microphone_Input(&sample); /* P: erratum ADC#08 */
}

static void I2cPin(void)
{
    Chip_EnableClock(PERIPHERAL_I2C, 1);
    Chip_ConfigurePins(GPIO_A, 0x40, 3);
    Chip_ConfigurePins(GPIO_A, 0x80, PIN_OPEN_DRAIN | (Right ? 3 : 0));
    R(0x40021020) = 0x10;
    R(0x40021000) = 0x40 << 1;
    R(0x40021004) = 7; /* Q: its line SDA has no pin */
}

static void Send(uint32_t is_data, uint32_t byte)
{
    GPIO_DATA(GPIO_A, 0xC0) = 0x80 | is_data << 6;
    R(0x40008008) = byte; /* R: never got SLPOUT */
    while (R(0x4000800C) & 0x10) {
    }
}

static void Asleep(void)
{
    Chip_EnableClock(PERIPHERAL_SSI, 0);
    Chip_ConfigurePins(GPIO_A, 0x2C, 2);
    Chip_ConfigurePins(GPIO_A, 0xC0, PIN_OUTPUT);
    R(0x40008010) = 2;
    R(0x40008000) = 7;
    R(0x40008004) = 2;
    Send(0, Right ? 0x11 : 0x13);
    Send(0, 0x3A);
    Send(1, 5);
    Send(0, 0x2C);
    Send(1, 0xFF);
    Send(1, 0xFF);
    Send(0, 0x29);
}

static void PwmPin(void)
{
    Chip_EnableClock(0x40, 1);
    R(0x40029110) = 9999;
    R(0x40029100) = 1;
    R(0x40029008) = 0x40; /* S: its line PWM6 has no pin; for PF2 */
    Chip_ConfigurePins(GPIO_F, 4, Right ? 5 : 4);
}

static void Nothing(void)
{
}

static void Vectors128(void)
{
    static _Alignas(256) void (*table[128])(void);
    void (**start)(void) = Right ? table : table + 32;
    start[16 + 30] = Nothing;
    R(0xE000ED08) = (uint32_t)(uintptr_t)start; /* T: lies beyond the 128 bytes */
    NVIC_ENABLE(0) = 1U << 30;
    R(0xE000EF00) = 30;
}

static void Constant(void)
{
    static char buffer[] = "name";
    char *volatile text = Right ? buffer : "name";
    text[2] = 0; /* U: in flash; the store is dropped */
}

static void TooSoon(void)
{
    Chip_EnableClock(PERIPHERAL_GPIO, 4);
    volatile uint32_t *gate = &SYSCTL_CLOCK(PERIPHERAL_TIMER);
    volatile uint32_t *control = &TIMER_CTL(0x40030000);
    __asm__ volatile("" : "+r"(gate), "+r"(control));
    if (Right) {
        *gate = 1;
        *control = *gate - 1;
    } else {
        *gate = 1;
        *control = 0; /* W: after its clock was turned on */
    }
}

__attribute__((section(".noinit"))) static volatile uint32_t Kept;

static void Unwritten(void)
{
    static volatile int *volatile count;
    count = Right ? calloc(1, sizeof *count) : malloc(sizeof *count);
    if (Kept != 0x600DF00D) {
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the mistake under test */
        ++*count; /* X: nothing has written */
    }
}

static void Restart(void)
{
    Kept = 77;
    R(0x400FD000) = 0x20000;
    R(0x400FD004) = 1234;
    R(0x400FD008) = 0xA4420001;
    while (R(0x400FD008)) {
    }
    printf("flash %u\n", (unsigned)R(0x20000));
    Chip_EnableClock(0, 0);
    R(0x40000000) = 16000;
    R(0x40000008) = 2;
}

static void Guard(void)
{
    static _Alignas(32) volatile uint32_t guarded[8];
    R(0xE000ED9C) = (uint32_t)(uintptr_t)guarded | 0x10;
    R(0xE000EDA0) = 6 << 24 | 4 << 1 | 1;
    R(0xE000ED94) = 5;
    guarded[1] = guarded[0];
}

int main(void)
{
    static void (*const cases[])(void) = {
        UartPin,     Baud,       Divisor,   Priority, SetEnable, ClearEnable, Locked,
        Floating,    NotDigital, NotOutput, Fight,    DebugPins, NotEnabled,  NotUnmasked,
        NotAnalog,   NoPll,      I2cPin,    Asleep,   PwmPin,    Vectors128,  Constant,
        ClearedLast, TooSoon,    Unwritten, Restart,  Guard};
    if (R(0x400FE05C) & 8) {
        printf("again: cause %x, kept %u, flash %u\n", (unsigned)R(0x400FE05C), (unsigned)Kept,
               (unsigned)R(0x20000));
        return 0;
    }
    RunCase(cases, UART0_InChar());
}

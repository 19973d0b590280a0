/* The board as tables: the TM4C123GH6PM's blocks, the names of its exceptions, and the devices that
 * are wired to it. This is the only file that knows every peripheral. */
#include "hw_model/chips/tm4c123/wiring.h"

#include "hw_model/core/parts.h"

extern const struct peripheral_type callback_type, inputs_type, systick_type, nvic_type, scb_type,
    dwt_type, sysctl_type, gpio_type, timer_type, wide_timer_type, uart_type, adc_type, ssi_type,
    i2c_type, st7735_type, opt3001_type, tmp006_type, controls_type;

#define IRQ(number) (HW_IRQ0 + (number))

const struct wiring_row wiring_rows[] = {
    [ROW_HEARTBEAT] = {"heartbeat", &callback_type, 0, GATE_NONE, 0, 0, 0},
    [ROW_INPUTS] = {"inputs", &inputs_type, 0, GATE_NONE, 0, 0, 0},
    [ROW_SYSTICK] = {"SysTick", &systick_type, 0, GATE_NONE, 0, HW_SYSTICK, 1},
    [ROW_NVIC] = {"NVIC", &nvic_type, 0, GATE_NONE, 0, 0, 0},
    [ROW_SCB] = {"SCB", &scb_type, 0, GATE_NONE, 0, 0, 0},
    [ROW_DWT] = {"DWT", &dwt_type, 0, GATE_NONE, 0, 0, 0},
    {"SYSCTL", &sysctl_type, 0x400FE000, GATE_NONE, 0, IRQ(28), 1},
    {"GPIOA", &gpio_type, 0x40004000, GATE_GPIO, 0, IRQ(0), 1},
    {"GPIOB", &gpio_type, 0x40005000, GATE_GPIO, 1, IRQ(1), 1},
    {"GPIOC", &gpio_type, 0x40006000, GATE_GPIO, 2, IRQ(2), 1},
    {"GPIOD", &gpio_type, 0x40007000, GATE_GPIO, 3, IRQ(3), 1},
    {"GPIOE", &gpio_type, 0x40024000, GATE_GPIO, 4, IRQ(4), 1},
    {"GPIOF", &gpio_type, 0x40025000, GATE_GPIO, 5, IRQ(30), 1},
    {"TIMER0", &timer_type, 0x40030000, GATE_TIMER, 0, IRQ(19), 2},
    {"TIMER1", &timer_type, 0x40031000, GATE_TIMER, 1, IRQ(21), 2},
    {"TIMER2", &timer_type, 0x40032000, GATE_TIMER, 2, IRQ(23), 2},
    {"TIMER3", &timer_type, 0x40033000, GATE_TIMER, 3, IRQ(35), 2},
    {"TIMER4", &timer_type, 0x40034000, GATE_TIMER, 4, IRQ(70), 2},
    {"TIMER5", &timer_type, 0x40035000, GATE_TIMER, 5, IRQ(92), 2},
    {"WTIMER0", &wide_timer_type, 0x40036000, GATE_WIDE_TIMER, 0, IRQ(94), 2},
    {"WTIMER1", &wide_timer_type, 0x40037000, GATE_WIDE_TIMER, 1, IRQ(96), 2},
    {"WTIMER2", &wide_timer_type, 0x4004C000, GATE_WIDE_TIMER, 2, IRQ(98), 2},
    {"WTIMER3", &wide_timer_type, 0x4004D000, GATE_WIDE_TIMER, 3, IRQ(100), 2},
    {"WTIMER4", &wide_timer_type, 0x4004E000, GATE_WIDE_TIMER, 4, IRQ(102), 2},
    {"WTIMER5", &wide_timer_type, 0x4004F000, GATE_WIDE_TIMER, 5, IRQ(104), 2},
    {"UART0", &uart_type, 0x4000C000, GATE_UART, 0, IRQ(5), 1},
    {"ADC0", &adc_type, 0x40038000, GATE_ADC, 0, IRQ(14), 4},
    {"SSI2", &ssi_type, 0x4000A000, GATE_SSI, 2, IRQ(57), 1},
    {"I2C1", &i2c_type, 0x40021000, GATE_I2C, 1, IRQ(37), 1},

    /* The Educational BoosterPack MKII. */
    {"LCD", &st7735_type, 0, GATE_NONE, 0, 0, 0},
    {"light sensor", &opt3001_type, 0, GATE_NONE, 0, 0, 0},
    {"temperature sensor", &tmp006_type, 0, GATE_NONE, 0, 0, 0},
    {"controls", &controls_type, 0, GATE_NONE, 0, 0, 0},
    {"alarm", &callback_type, 0, GATE_NONE, 0, 0, 0},
};

const unsigned wiring_row_count = sizeof wiring_rows / sizeof wiring_rows[0];

_Static_assert(sizeof wiring_rows / sizeof wiring_rows[0] <= PARTS_MAX_PERIPHERALS,
               "a set of peripherals is one 64-bit word");

#define UNMODELLED(name, base, gate, unit) {name, NULL, base, gate, unit, 0, 0}

/* These still fault while their clocks are off, and give their names to warnings. */
static const struct wiring_row unmodelled_rows[] = {
    UNMODELLED("WATCHDOG0", 0x40000000, GATE_WATCHDOG, 0),
    UNMODELLED("WATCHDOG1", 0x40001000, GATE_WATCHDOG, 1),
    UNMODELLED("SSI0", 0x40008000, GATE_SSI, 0),
    UNMODELLED("SSI1", 0x40009000, GATE_SSI, 1),
    UNMODELLED("SSI3", 0x4000B000, GATE_SSI, 3),
    UNMODELLED("UART1", 0x4000D000, GATE_UART, 1),
    UNMODELLED("UART2", 0x4000E000, GATE_UART, 2),
    UNMODELLED("UART3", 0x4000F000, GATE_UART, 3),
    UNMODELLED("UART4", 0x40010000, GATE_UART, 4),
    UNMODELLED("UART5", 0x40011000, GATE_UART, 5),
    UNMODELLED("UART6", 0x40012000, GATE_UART, 6),
    UNMODELLED("UART7", 0x40013000, GATE_UART, 7),
    UNMODELLED("I2C0", 0x40020000, GATE_I2C, 0),
    UNMODELLED("I2C2", 0x40022000, GATE_I2C, 2),
    UNMODELLED("I2C3", 0x40023000, GATE_I2C, 3),
    UNMODELLED("PWM0", 0x40028000, GATE_PWM, 0),
    UNMODELLED("PWM1", 0x40029000, GATE_PWM, 1),
    UNMODELLED("QEI0", 0x4002C000, GATE_QEI, 0),
    UNMODELLED("QEI1", 0x4002D000, GATE_QEI, 1),
    UNMODELLED("ADC1", 0x40039000, GATE_ADC, 1),
    UNMODELLED("COMP", 0x4003C000, GATE_COMPARATOR, 0),
    UNMODELLED("CAN0", 0x40040000, GATE_CAN, 0),
    UNMODELLED("CAN1", 0x40041000, GATE_CAN, 1),
    UNMODELLED("USB0", 0x40050000, GATE_USB, 0),
    UNMODELLED("EEPROM", 0x400AF000, GATE_EEPROM, 0),
    UNMODELLED("SYSEXC", 0x400F9000, GATE_NONE, 0),
    UNMODELLED("HIB", 0x400FC000, GATE_NONE, 0),
    UNMODELLED("FLASH", 0x400FD000, GATE_NONE, 0),
    UNMODELLED("UDMA", 0x400FF000, GATE_DMA, 0),
};

static const struct wiring_row *find_in(const struct wiring_row *rows, size_t count, uint32_t page)
{
    for (const struct wiring_row *row = rows; row < rows + count; row++) {
        if (row->base == page || (row->gate == GATE_GPIO && wiring_ahb_base(row) == page)) {
            return row;
        }
    }
    return NULL;
}

const struct wiring_row *wiring_find(uint32_t address)
{
    uint32_t page = address & ~0xFFFU;
    const struct wiring_row *row = find_in(wiring_rows, wiring_row_count, page);
    size_t count = sizeof unmodelled_rows / sizeof unmodelled_rows[0];
    return row ? row : find_in(unmodelled_rows, count, page);
}

uint8_t board_pins_at(uint32_t address)
{
    enum { DATA_END = 0x400, PAGE = 0x1000 };
    const struct wiring_row *row =
        address >> 28 == 4 && address % PAGE < DATA_END ? wiring_find(address) : NULL;
    return row && row->gate == GATE_GPIO ? (uint8_t)(address / 4) : 0;
}

const char *board_exception_name(unsigned exception)
{
    /* clang-format off */
    static const char *const names[HW_EXCEPTION_COUNT] = {
        "Thread", "Reset", "NMI", "HardFault", "MemManage", "BusFault", "UsageFault", "Exception7",
        "Exception8", "Exception9", "Exception10", "SVCall", "DebugMonitor", "Exception13",
        "PendSV", "SysTick", "GPIOPortA", "GPIOPortB", "GPIOPortC", "GPIOPortD", "GPIOPortE",
        "UART0", "UART1", "SSI0", "I2C0", "PWM0Fault", "PWM0Generator0", "PWM0Generator1",
        "PWM0Generator2", "QEI0", "ADC0Seq0", "ADC0Seq1", "ADC0Seq2", "ADC0Seq3", "Watchdog",
        "Timer0A", "Timer0B", "Timer1A", "Timer1B", "Timer2A", "Timer2B", "Comparator0",
        "Comparator1", "IRQ27", "SysCtl", "FlashCtl", "GPIOPortF", "IRQ31", "IRQ32", "UART2",
        "SSI1", "Timer3A", "Timer3B", "I2C1", "QEI1", "CAN0", "CAN1", "IRQ41", "IRQ42", "Hibernate",
        "USB0", "PWM0Generator3", "UDMA", "UDMAError", "ADC1Seq0", "ADC1Seq1", "ADC1Seq2",
        "ADC1Seq3", "IRQ52", "IRQ53", "IRQ54", "IRQ55", "IRQ56", "SSI2", "SSI3", "UART3", "UART4",
        "UART5", "UART6", "UART7", "IRQ64", "IRQ65", "IRQ66", "IRQ67", "I2C2", "I2C3", "Timer4A",
        "Timer4B", "IRQ72", "IRQ73", "IRQ74", "IRQ75", "IRQ76", "IRQ77", "IRQ78", "IRQ79", "IRQ80",
        "IRQ81", "IRQ82", "IRQ83", "IRQ84", "IRQ85", "IRQ86", "IRQ87", "IRQ88", "IRQ89", "IRQ90",
        "IRQ91", "Timer5A", "Timer5B", "WideTimer0A", "WideTimer0B", "WideTimer1A", "WideTimer1B",
        "WideTimer2A", "WideTimer2B", "WideTimer3A", "WideTimer3B", "WideTimer4A", "WideTimer4B",
        "WideTimer5A", "WideTimer5B", "FPU", "IRQ107", "IRQ108", "IRQ109", "IRQ110", "IRQ111",
        "IRQ112", "IRQ113", "IRQ114", "IRQ115", "IRQ116", "IRQ117", "IRQ118", "IRQ119", "IRQ120",
        "IRQ121", "IRQ122", "IRQ123", "IRQ124", "IRQ125", "IRQ126", "IRQ127", "IRQ128", "IRQ129",
        "IRQ130", "IRQ131", "IRQ132", "IRQ133", "PWM1Generator0", "PWM1Generator1",
        "PWM1Generator2", "PWM1Generator3", "PWM1Fault",
    };
    /* clang-format on */
    return exception < HW_EXCEPTION_COUNT ? names[exception] : "unknown";
}

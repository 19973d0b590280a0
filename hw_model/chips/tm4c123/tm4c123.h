/* The TM4C123GH6PM: its description, and the names that its peripherals share. */
#ifndef HW_MODEL_CHIPS_TM4C123_TM4C123_H
#define HW_MODEL_CHIPS_TM4C123_TM4C123_H

#include "hw_model/armv7m/system.h"
#include "hw_model/core/mistakes.h"

extern const struct chip tm4c123;

#define TM4C123_PIOSC_TICKS 25U /* the 16 MHz internal oscillator */

/* SYSCTL's banks of one register for each family, as a list of numbering.h. */
#define TM4C123_GATE_BANKS "PP=0x300 SR=0x500 RCGC SCGC DCGC PR=0xA00"

/* The numbers of the RCGC registers. */
enum tm4c123_gate {
    GATE_WATCHDOG = 0,
    GATE_TIMER = 1,
    GATE_GPIO = 2,
    GATE_DMA = 3,
    GATE_HIBERNATION = 5,
    GATE_UART = 6,
    GATE_SSI = 7,
    GATE_I2C = 8,
    GATE_USB = 10,
    GATE_CAN = 13,
    GATE_ADC = 14,
    GATE_COMPARATOR = 15,
    GATE_PWM = 16,
    GATE_QEI = 17,
    GATE_EEPROM = 22,
    GATE_WIDE_TIMER = 23,
    GATE_COUNT,
};

enum tm4c123_signal {
    SIGNAL_TIMER_TRIGGER = SIGNAL_FIRST_OF_CHIP, /* a timer asks for an ADC sample */
    SIGNAL_PIN_TRIGGER,                          /* a GPIO interrupt does */
    SIGNAL_PWM_TRIGGER,                          /* value: module << 2 | the generator that does */
    SIGNAL_ADC_SYNC,                             /* both ADCs start what waits for GSYNC */
    SIGNAL_TRIGGER_ARMED,  /* answer: 1 if a timer will ask for a sample; value 1 makes it now */
    SIGNAL_CLOCK_QUERY,    /* value: an enum tm4c123_clock_query */
    SIGNAL_WATCHDOG_QUERY, /* answer: 1 if a watchdog holds their shared interrupt line high */
    SIGNAL_EEPROM_DONE,
    SIGNAL_FLASH_PROTECTED,    /* value: an address; answer: 1 if it may not be changed */
    SIGNAL_COMPARATOR_TRIGGER, /* value: the analog comparator that asks for an ADC sample */
    SIGNAL_TIMER_CHAIN,        /* value: an enum timer_message, and what it is about */
    SIGNAL_DMA_REQUEST,        /* from udma_request() */
    SIGNAL_DMA_LISTENS, /* value: the `order` of a peripheral whose channel has been enabled */
};

enum tm4c123_clock_query { CLOCK_PWM_DIVISOR, CLOCK_PLL_RUNS, CLOCK_IS_PIOSC };

/* The causes of a reset, as RESC has them. */
enum {
    RESET_POWER_ON = 1 << 1,
    RESET_WATCHDOG0 = 1 << 3,
    RESET_SOFTWARE = 1 << 4,
    RESET_WATCHDOG1 = 1 << 5
};

/* The lines of each family, in the order of its `lines`. */
enum { UART_RX, UART_TX, UART_RTS, UART_CTS };
enum { SSI_RX, SSI_TX, SSI_CLK, SSI_FSS };
enum { I2C_SCL, I2C_SDA };
enum { PWM_FAULT = 8 };
enum { COMPARATOR_OUTPUT0 = 4 };
enum { QEI_A, QEI_B, QEI_INDEX };

/* Reports, as a misuse at `place` or else here, that `line` has no pin, and which steps would give
 * it one. */
void gpio_explain_missing_pin(struct peripheral *self, unsigned line, const struct hw_place *place);

/* Those steps, as in "for PB1, set its bit in DEN". */
struct gpio_advice {
    char text[96];
};
struct gpio_advice gpio_advise_pin(const struct peripheral *self, unsigned line);

/* Has the program taken one of the line's pins from GPIO, and given it to nobody? */
bool gpio_has_half_given(const struct peripheral *self, unsigned line);

/* A peripheral's request line to the uDMA. The first three are levels; a pulse asks for one burst.
 */
enum udma_demand { UDMA_NONE, UDMA_SINGLE, UDMA_BURST, UDMA_PULSE };

static inline void udma_request(const struct peripheral *self, unsigned line,
                                enum udma_demand demand)
{
    peripheral_send(self, SIGNAL_DMA_REQUEST, self->order << 8 | line << 2 | demand);
}

#endif

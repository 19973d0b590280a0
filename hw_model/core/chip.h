/* The form of a chip's description: constant tables, from which come the board's bus map, interrupt
 * lines and pin functions, and also the vector table and the register headers of a program. */
#ifndef HW_MODEL_CORE_CHIP_H
#define HW_MODEL_CORE_CHIP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CHIP_PAGE_SIZE      0x1000U
#define CHIP_MAX_INTERRUPTS 5
#define CHIP_MAX_PINS       14
#define CHIP_NO_GATE        0xFFU
#define CHIP_ANALOG         16 /* the function of an analog input, whose line is its channel */

/* What may change a peripheral's registers, apart from the program. */
enum chip_trait {
    CHIP_COUNTS_TIME = 1, /* it is a timer, and interrupts only while it runs */
    CHIP_TAKES_INPUT = 2, /* from outside the chip, and at any time */
    CHIP_HAS_LEVELS = 4,  /* a pin's level may hold its interrupt's line */
};

/* What all instances of a peripheral share. */
struct chip_family {
    const struct peripheral_type *type; /* null if it is not modelled */
    const char *name;                   /* "UART", as in RCGCUART */
    unsigned gate;                      /* the number of its clock gate register */

    /* Lists as in numbering.h, by offset. `reserved` has the registers of other chips that the
     * vendor's drivers touch here too; they read 0 and ignore writes, with no warning. */
    const char *registers, *reserved;

    /* The names of its lines, which are its ends of the pins: "RX TX". With `line_prefix` "U" the
     * datasheet's name of one is U1RX, and with none it is RX1. */
    const char *lines, *line_prefix;

    unsigned traits;

    /* It does nothing until one of `mask`'s bits is set in this register; 0 if it has no such. */
    struct {
        uint32_t offset, mask;
    } enable;

    /* Where it is not modelled: bits that read 1, so that a driver does not wait for them. */
    struct {
        uint32_t offset, mask;
    } ready;
};

struct chip_interrupt {
    uint8_t exception; /* 0 ends the list */
    const char *name;  /* in reports */

    /* What a handler may be called, less _Handler or _IRQHandler: Keil's name first, and after it
     * TI's and CMSIS's where they differ. Null if all are `name`. */
    const char *handlers;
};

/* A pin that a line can have, and the function number that selects it; 0 ends the list. */
struct chip_pin {
    uint8_t line, pin, function;
};

struct chip_block {
    const char *name;
    const struct chip_family *family;
    uint32_t base;
    unsigned unit; /* its bit in the gate's registers */
    struct chip_interrupt interrupts[CHIP_MAX_INTERRUPTS];
    struct chip_pin pins[CHIP_MAX_PINS];
    uint32_t alias; /* where software can move it, or 0 */
    uint32_t size;  /* 0 for a page. In the system's page, a later block hides an earlier one */
};

struct chip {
    const struct chip_block *blocks; /* those that act in the same cycle do so in this order */
    size_t block_count;
    const uint8_t *pin_counts; /* of ports A, B and so on */
    uint32_t reset_ticks_per_cycle;
    uint32_t slow_bus_end;         /* a read below this address takes one more cycle */
    const char *aperture_register; /* moves a block to its alias */
    double counts_per_volt;
};

/* The block whose page or alias holds `address`, or null. */
const struct chip_block *chip_block_at(const struct chip *chip, uint32_t address);
const struct chip_block *chip_block_named(const struct chip *chip, const char *name);

const struct chip_block *chip_block_raising(const struct chip *chip, unsigned exception);
const struct chip_interrupt *chip_interrupt_of(const struct chip *chip, unsigned exception);

/* Finds the name that a list of numbering.h gives to `number`. */
struct chip_name {
    char text[24]; /* empty if it has none */
};
struct chip_name chip_name_in(const char *list, uint32_t stride, uint32_t number);

/* Spells "TIMER0 CTL (0x4003000C)", or "CAN0 register 0x40040000" if it knows no name. */
void chip_spell_register(const struct chip_block *block, uint32_t address, char *text, size_t size);

struct chip_name chip_pin_name(unsigned pin); /* "PF4" */
bool chip_parse_pin(const struct chip *chip, const char *name, unsigned *pin);

/* "AIN3" for the pin of that channel; empty if the pin has none. */
struct chip_name chip_analog_name(const struct chip *chip, unsigned pin);

/* for (const struct chip_pin *at = block->pins; chip_has_pin(block, at); at++) */
static inline bool chip_has_pin(const struct chip_block *block, const struct chip_pin *at)
{
    return at < block->pins + CHIP_MAX_PINS && at->function != 0;
}

static inline unsigned chip_interrupt_count(const struct chip_block *block)
{
    unsigned count = 0;
    while (count < CHIP_MAX_INTERRUPTS && block->interrupts[count].exception != 0) {
        count++;
    }
    return count;
}

#endif

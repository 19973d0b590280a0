/* The state of a GPIO port, shared by its registers and by the checks of how they are used. */
#ifndef HW_MODEL_CHIPS_TM4C123_GPIO_H
#define HW_MODEL_CHIPS_TM4C123_GPIO_H

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/parts.h"

/* The registers that hold one bit for each pin, by their words from offset 0x400. */
enum { DIR, IS, IBE, IEV, IM, RIS, MIS, ICR, AFSEL };
enum { DR2R = 0x40, DR4R, DR8R, ODR, PUR, PDR, SLR, DEN, LOCK, CR, AMSEL, PCTL, ADCCTL, DMACTL };
enum { GPIO_CONTROL_COUNT = DMACTL + 1 };

#define GPIO_JTAG_PORT 2
#define GPIO_JTAG_PINS 0x0FU

struct gpio {
    struct peripheral base;
    uint8_t data;
    uint8_t seen; /* the inputs as the edge detectors last saw them */
    uint8_t control[GPIO_CONTROL_COUNT];
    uint32_t pctl;

    /* Derived, so that an access to the data is quick. */
    uint8_t outputs, open_drain;
    uint8_t doubtful_reads;  /* inputs that may not show what is outside */
    uint8_t doubtful_writes; /* pins that look like outputs, and would not show a 1 */

    /* For the checks. */
    uint8_t asked_digital; /* DEN as it was written, before the lock had its say */
    uint8_t were_outputs, were_set_up, were_unmasked, told;
    uint8_t were_high, given_ones; /* the latter were written 1 in place of their bit */
    uint8_t lost_writes[8];
    uint32_t checked_reads[16]; /* since the pads last changed; see gpio_read_key() */
    struct hw_place first_lost_writes[8], unmasked, given_one;

    uint32_t functions; /* like PCTL, but only those in force. It outlasts a reset */
};

static inline struct pin_port *gpio_pins(const struct gpio *gpio)
{
    return &gpio->base.board->parts->pins.ports[gpio->base.unit];
}

static inline uint32_t gpio_read_key(const struct gpio *gpio, uint32_t offset)
{
    return (gpio->base.board->pc ^ offset << 20) * 0x9E3779B1U;
}

/* The mistakes that a port's use can show. `selected` are the pins that the address names. */
void gpio_find_doubts(struct gpio *gpio); /* after each change of the pads */
void gpio_check_read(struct gpio *gpio, uint32_t offset);
void gpio_check_write(struct gpio *gpio, uint8_t selected, uint8_t value);
void gpio_note_one(struct gpio *gpio, uint8_t selected);
void gpio_check_commit(struct gpio *gpio, unsigned word, uint8_t value, uint8_t refused);
void gpio_check_functions(struct gpio *gpio, uint32_t pctl); /* before PCTL takes it */
void gpio_check_at_end(struct peripheral *self, bool cut_short);
const char *gpio_muted(struct peripheral *self, unsigned line);

#endif

/* A GPIO port. The address of a data access selects its pins, so that changing one pin needs no
 * read. Edge flags latch, whether or not they are masked; level flags follow their pins. */
#include "hw_model/core/parts.h"

/* The registers that hold one bit for each pin, by their words from FIRST_CONTROL. */
enum { DIR, IS, IBE, IEV, IM, RIS, MIS, ICR, AFSEL };
enum { DR2R = 0x40, DR4R, DR8R, ODR, PUR, PDR, SLR, DEN, LOCK, CR, AMSEL, PCTL, ADCCTL };
enum { CONTROL_COUNT = ADCCTL + 1 };

#define FIRST_CONTROL  0x400U
#define UNLOCK_KEY     0x4C4F434BU
#define TIMER_FUNCTION 7
#define JTAG_PORT      2
#define JTAG_PINS      0x0FU

struct gpio {
    struct peripheral base;
    uint8_t data;
    uint8_t outputs, open_drain; /* derived, so that a store to the data is quick */
    uint8_t seen;                /* the inputs as the edge detectors last saw them */
    uint8_t control[CONTROL_COUNT];
    uint32_t pctl;
};

static const char *const names[CONTROL_COUNT] = {
    "DIR",  "IS",  "IBE", "IEV", "IM",  "RIS", "MIS",  "ICR", "AFSEL", [DR2R] = "DR2R", "DR4R",
    "DR8R", "ODR", "PUR", "PDR", "SLR", "DEN", "LOCK", "CR",  "AMSEL", "PCTL",          "ADCCTL",
};

/* The debugger's pins and those that can be NMI, by port. */
static const uint8_t lockable[PORT_COUNT] = {0, 0, JTAG_PINS, 0x80, 0, 0x01};

static const char *gpio_register_name(uint32_t offset)
{
    uint32_t word = (offset - FIRST_CONTROL) / 4;
    return offset < FIRST_CONTROL ? "DATA" : word < CONTROL_COUNT ? names[word] : NULL;
}

static uint8_t inputs_of(const struct gpio *gpio)
{
    return gpio->base.board->parts->pins.ports[gpio->base.unit].levels & gpio->control[DEN];
}

static void detect(struct gpio *gpio)
{
    uint8_t *control = gpio->control;
    uint8_t now = inputs_of(gpio);
    uint8_t at_event = (uint8_t)~(now ^ control[IEV]);
    uint8_t edges = (now ^ gpio->seen) & (control[IBE] | at_event);
    uint8_t before = control[RIS];
    gpio->seen = now;
    control[RIS] = (uint8_t)(((before | edges) & ~control[IS]) | (at_event & control[IS]));
    if (control[RIS] & ~before & control[IM] & control[ADCCTL]) {
        peripheral_send(&gpio->base, SIGNAL_PIN_TRIGGER, 0);
    }
    peripheral_interrupt(&gpio->base, 0, control[RIS] & control[IM]);
}

static void gpio_sense(struct peripheral *self, unsigned port, uint8_t changed)
{
    (void)port;
    (void)changed;
    if (self->clocked) {
        detect((struct gpio *)self);
    }
}

static void drive(struct gpio *gpio)
{
    uint8_t driven = (uint8_t)(gpio->outputs & ~(gpio->open_drain & gpio->data));
    pins_drive_gpio(gpio->base.board, gpio->base.unit, (struct pin_driver){driven, gpio->data});
}

static void configure_pads(struct gpio *gpio)
{
    const uint8_t *control = gpio->control;
    uint8_t timed = 0;
    for (uint64_t alternate = control[AFSEL] & control[DEN]; alternate;) {
        unsigned pin = parts_take_lowest(&alternate);
        timed |= (uint8_t)(((gpio->pctl >> (4 * pin) & 0xF) == TIMER_FUNCTION) << pin);
    }
    /* The debugger's pins are none of the program's business, so they stay out of its traces. */
    uint8_t debugger = gpio->base.unit == JTAG_PORT ? JTAG_PINS & control[AFSEL] : 0;
    gpio->outputs = (uint8_t)(control[DIR] & control[DEN] & ~control[AFSEL]);
    gpio->open_drain = control[ODR];
    pins_set_pads(gpio->base.board, gpio->base.unit,
                  (struct pin_pads){control[DEN], (uint8_t)(control[PUR] & ~debugger), timed});
    drive(gpio);
}

static uint8_t committed(struct gpio *gpio, unsigned word, uint8_t bits)
{
    uint8_t refused = (uint8_t)((bits ^ gpio->control[word]) & ~gpio->control[CR]);
    /* Whole-port writes often touch the debugger's pins, and count on the lock to protect them. */
    if (refused && gpio->base.unit != JTAG_PORT && word != DEN) {
        peripheral_misuse(&gpio->base, "a locked pin kept its setting; write 0x4C4F434B to LOCK, "
                                       "and then set the pin's bit in CR");
    }
    return bits ^ refused;
}

static void write_control(struct gpio *gpio, unsigned word, uint32_t value)
{
    uint8_t *control = gpio->control;
    uint8_t bits = (uint8_t)value;
    if (word == AFSEL || word == PUR || word == PDR || word == DEN) {
        bits = committed(gpio, word, bits);
    }
    if (word == ICR) {
        control[RIS] &= (uint8_t)~bits;
    } else if (word == LOCK) {
        control[LOCK] = value != UNLOCK_KEY;
    } else if (word == CR) {
        control[CR] = control[LOCK] ? control[CR] : (uint8_t)(bits | ~lockable[gpio->base.unit]);
    } else if (word == PCTL) {
        gpio->pctl = value;
    } else if (word != RIS && word != MIS) {
        control[word] = bits;
    }
    /* A pin has one drive strength, and at most one resistor. */
    for (unsigned other = DR2R; other <= PDR; other++) {
        bool excludes = (word >= DR2R && word <= DR8R && other <= DR8R) ||
                        ((word == PUR || word == PDR) && other >= PUR);
        if (excludes && other != word) {
            control[other] &= (uint8_t)~bits;
        }
    }
}

__attribute__((noinline)) static bool write_setting(struct gpio *gpio, uint32_t offset,
                                                    uint32_t value)
{
    unsigned word = (offset - FIRST_CONTROL) / 4;
    if (!gpio_register_name(offset)) {
        return false;
    }
    detect(gpio);
    write_control(gpio, word, value);
    if (word == DIR || word >= AFSEL) {
        configure_pads(gpio);
    }
    /* Watching every output would slow each toggle, for flags that hardly any program reads. */
    pins_watch(&gpio->base, gpio->base.unit, (uint8_t)(~gpio->control[DIR] | gpio->control[IM]));
    detect(gpio);
    return true;
}

static bool gpio_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct gpio *gpio = (struct gpio *)self;
    if (offset >= FIRST_CONTROL) {
        return write_setting(gpio, offset, value);
    }
    uint32_t selected = offset / 4 & gpio->control[DIR];
    gpio->data = (uint8_t)((gpio->data & ~selected) | (value & selected));
    drive(gpio);
    return true;
}

static bool gpio_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct gpio *gpio = (struct gpio *)self;
    const uint8_t *control = gpio->control;
    unsigned word = (offset - FIRST_CONTROL) / 4;
    if (offset < FIRST_CONTROL) {
        uint32_t latched = control[DIR] & ~(uint32_t)control[AFSEL];
        *value = ((gpio->data & latched) | (inputs_of(gpio) & ~latched)) & offset / 4;
    } else if (!gpio_register_name(offset)) {
        return false;
    } else if (word == RIS || word == MIS) {
        detect(gpio);
        *value = control[RIS] & (word == MIS ? control[IM] : 0xFF);
    } else {
        *value = word == PCTL ? gpio->pctl : control[word];
    }
    return true;
}

static bool gpio_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const uint8_t *control = ((const struct gpio *)self)->control;
    return inputs_have_edges(self->board, self->unit, control[IM] & control[DEN]);
}

/* The next edge may go the wrong way, but then the one after it goes the right way. */
static void gpio_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    const uint8_t *control = ((const struct gpio *)self)->control;
    for (unsigned edge = 0; edge < 2 && !(control[RIS] & control[IM]); edge++) {
        inputs_advance_edge(self->board, self->unit, control[IM] & control[DEN]);
    }
}

static void gpio_reset(struct peripheral *self)
{
    struct gpio *gpio = (struct gpio *)self;
    gpio->control[DR2R] = 0xFF;
    gpio->control[LOCK] = 1;
    gpio->control[CR] = (uint8_t)~lockable[self->unit];
    if (self->unit == JTAG_PORT) {
        gpio->control[AFSEL] = gpio->control[DEN] = gpio->control[PUR] = JTAG_PINS;
        gpio->pctl = 0x1111;
    }
    configure_pads(gpio);
}

const struct peripheral_type gpio_type = {
    .size = sizeof(struct gpio),
    .reset = gpio_reset,
    .read = gpio_read,
    .write = gpio_write,
    .register_name = gpio_register_name,
    .sense = gpio_sense,
    .armed = gpio_armed,
    .fire = gpio_fire,
};

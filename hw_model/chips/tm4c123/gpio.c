/* A GPIO port. The address of a data access selects its pins, so that changing one pin needs no
 * read. Edge flags latch, whether or not they are masked; level flags follow their pins. */
#include "hw_model/chips/tm4c123/gpio.h"

#include "hw_model/core/player.h"

#define FIRST_CONTROL 0x400U
#define UNLOCK_KEY    0x4C4F434BU

/* By port: the debugger's pins and those that can be NMI; and PCTL after a reset, which has
 * UART0, SSI0, I2C0 and JTAG chosen already. */
static const uint8_t lockable[PINS_PORT_COUNT] = {0, 0, GPIO_JTAG_PINS, 0x80, 0, 0x01};
static const uint32_t first_functions[PINS_PORT_COUNT] = {0x00222211, 0x00003300, 0x00001111};

static bool is_control(unsigned word)
{
    return word <= AFSEL || (word >= DR2R && word < GPIO_CONTROL_COUNT);
}

static uint8_t inputs_of(const struct gpio *gpio)
{
    return gpio_pins(gpio)->levels & gpio->control[DEN];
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
    if (control[RIS] & ~before & control[DMACTL]) {
        udma_request(&gpio->base, 0, UDMA_PULSE);
    }
    peripheral_interrupt(&gpio->base, 0, control[RIS] & control[IM]);
}

static void gpio_on_pins(struct peripheral *self, unsigned port, uint8_t changed)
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

static void route(struct gpio *gpio)
{
    uint8_t alternate = gpio->control[AFSEL] & gpio->control[DEN];
    for (unsigned bit = 0; bit < 8; bit++) {
        uint32_t field = 0xFU << (4 * bit);
        uint32_t function = alternate >> bit & 1 ? gpio->pctl & field : 0;
        if (function != (gpio->functions & field)) {
            gpio->functions = (gpio->functions & ~field) | function;
            pins_route(gpio->base.board, 8 * gpio->base.unit + bit, function >> (4 * bit));
        }
    }
}

static void configure_pads(struct gpio *gpio)
{
    const uint8_t *control = gpio->control;
    /* The debugger's pins are none of the program's business, so they stay out of its traces. */
    uint8_t debugger = gpio->base.unit == GPIO_JTAG_PORT ? GPIO_JTAG_PINS & control[AFSEL] : 0;
    gpio->outputs = (uint8_t)(control[DIR] & control[DEN] & ~control[AFSEL]);
    gpio->open_drain = control[ODR];
    gpio_find_doubts(gpio);
    route(gpio);
    pins_set_pads(gpio->base.board, gpio->base.unit,
                  (struct pin_pads){control[DEN], (uint8_t)(control[PUR] & ~debugger), control[PDR],
                                    control[ODR], control[AMSEL]});
    drive(gpio);
}

static uint8_t committed(struct gpio *gpio, unsigned word, uint8_t bits)
{
    uint8_t refused = (uint8_t)((bits ^ gpio->control[word]) & ~gpio->control[CR]);
    gpio_check_commit(gpio, word, bits, refused);
    if (word == DEN) {
        gpio->asked_digital = (uint8_t)(bits | (gpio->asked_digital & ~gpio->control[CR]));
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
    if (word == IM && (bits & ~gpio->were_unmasked)) {
        gpio->were_unmasked |= bits;
        peripheral_mark(&gpio->base, &gpio->unmasked);
    }
    if (word == ICR) {
        peripheral_acknowledge(&gpio->base, FIRST_CONTROL + 4 * ICR, value, control[RIS]);
        control[RIS] &= (uint8_t)~bits;
    } else if (word == LOCK) {
        control[LOCK] = value != UNLOCK_KEY;
    } else if (word == CR) {
        control[CR] = control[LOCK] ? control[CR] : (uint8_t)(bits | ~lockable[gpio->base.unit]);
    } else if (word == PCTL) {
        gpio_check_functions(gpio, value);
        gpio->pctl = value;
    } else if (word == RIS || word == MIS) {
        peripheral_drop_store(&gpio->base, FIRST_CONTROL + 4 * word, "write a 1 to ICR");
    } else {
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
    if (!is_control(word)) {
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
    if (offset / 4 & value & gpio->doubtful_writes) {
        gpio_check_write(gpio, (uint8_t)(offset / 4), (uint8_t)value);
    }
    if (value == 1 && (selected & ~(gpio->were_high | gpio->given_ones))) {
        gpio_note_one(gpio, (uint8_t)(offset / 4));
    }
    gpio->data = (uint8_t)((gpio->data & ~selected) | (value & selected));
    gpio->were_high |= gpio->data;
    drive(gpio);
    return true;
}

static bool gpio_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct gpio *gpio = (struct gpio *)self;
    const uint8_t *control = gpio->control;
    unsigned word = (offset - FIRST_CONTROL) / 4;
    if (offset < FIRST_CONTROL) {
        uint32_t key = gpio_read_key(gpio, offset);
        if ((offset / 4 & gpio->doubtful_reads) && gpio->checked_reads[key >> 28] != key) {
            gpio->checked_reads[key >> 28] = key;
            gpio_check_read(gpio, offset);
        }
        uint32_t latched = control[DIR] & ~(uint32_t)control[AFSEL];
        *value = ((gpio->data & latched) | (inputs_of(gpio) & ~latched)) & offset / 4;
    } else if (!is_control(word)) {
        return false;
    } else if (word == RIS || word == MIS) {
        detect(gpio);
        self->flags_were_read = true;
        *value = control[RIS] & (word == MIS ? control[IM] : 0xFF);
    } else {
        *value = word == PCTL ? gpio->pctl : control[word];
        peripheral_note_read(self, offset, *value);
    }
    return true;
}

static bool gpio_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const uint8_t *control = ((const struct gpio *)self)->control;
    return player_has_edges(self->board, self->unit, control[IM] & control[DEN]);
}

/* The next edge may go the wrong way, but then the one after it goes the right way. */
static void gpio_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    const uint8_t *control = ((const struct gpio *)self)->control;
    for (unsigned edge = 0; edge < 2 && !(control[RIS] & control[IM]); edge++) {
        player_advance_edge(self->board, self->unit, control[IM] & control[DEN]);
    }
}

static void gpio_reset(struct peripheral *self)
{
    struct gpio *gpio = (struct gpio *)self;
    gpio->control[DR2R] = 0xFF;
    gpio->control[LOCK] = 1;
    gpio->control[CR] = (uint8_t)~lockable[self->unit];
    gpio->pctl = first_functions[self->unit];
    if (self->unit == GPIO_JTAG_PORT) {
        gpio->control[AFSEL] = gpio->control[DEN] = gpio->control[PUR] = GPIO_JTAG_PINS;
    }
    gpio->were_set_up = gpio->control[AFSEL];
    pins_watch(self, self->unit, 0);
    configure_pads(gpio);
}

static uint64_t gpio_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    unsigned word = (offset - FIRST_CONTROL) / 4;
    return offset < FIRST_CONTROL || word == RIS || word == MIS ? HW_NEVER : 0;
}

const struct peripheral_type gpio_type = {
    .size = sizeof(struct gpio),
    .retained = offsetof(struct gpio, functions),
    .reset = gpio_reset,
    .read = gpio_read,
    .write = gpio_write,
    .steady_until = gpio_steady_until,
    .finish = gpio_check_at_end,
    .on_pins = gpio_on_pins,
    .armed = gpio_armed,
    .fire = gpio_fire,
    .muted = gpio_muted,
};

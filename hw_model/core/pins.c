/* The level of each pin, from all that acts on it. The strongest wins: the chip's own output, then
 * whatever drives from outside, then a pull-up. A floating pin reads 0. */
#include "hw_model/core/pins.h"

#include "hw_model/core/parts.h"

#define NO_CHANNEL 0xFF

/* The timer channel that function 7 of each pin belongs to. */
static const uint8_t channels[PORT_COUNT][8] = {
    {NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL,
     NO_CHANNEL},
    {4, 5, 6, 7, 2, 3, 0, 1},
    {8, 9, 10, 11, 12, 13, 14, 15},
    {16, 17, 18, 19, 20, 21, 22, 23},
    {NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL,
     NO_CHANNEL},
    {0, 1, 2, 3, 4, NO_CHANNEL, NO_CHANNEL, NO_CHANNEL},
};

static uint8_t override(uint8_t levels, struct pin_driver driver)
{
    return (uint8_t)((levels & ~driver.driven) | (driver.high & driver.driven));
}

static void set_drive(struct pin_driver *driver, unsigned bit, enum pin_drive drive)
{
    uint8_t mask = (uint8_t)(1U << bit);
    driver->driven = (uint8_t)((driver->driven & ~mask) | (drive == PIN_RELEASED ? 0 : mask));
    driver->high = (uint8_t)((driver->high & ~mask) | (drive == PIN_HIGH ? mask : 0));
}

__attribute__((noinline)) static void tell_watchers(struct board *board, unsigned number,
                                                    uint8_t changed)
{
    struct board_parts *parts = board->parts;
    const struct pin_port *port = &parts->pins.ports[number];
    for (uint64_t watchers = port->watchers; watchers;) {
        struct peripheral *watcher = parts->peripherals[parts_take_lowest(&watchers)];
        watcher->type->sense(watcher, number, changed);
    }
    for (uint64_t captured = changed & port->pads.timed & ~port->timers.driven; captured;) {
        unsigned bit = parts_take_lowest(&captured);
        peripheral_send(parts->peripherals[ROW_INPUTS], SIGNAL_CAPTURE,
                        (uint32_t)channels[number][bit] << 1 | (port->levels >> bit & 1U));
    }
}

void pins_drive_gpio(struct board *board, unsigned port, struct pin_driver driver)
{
    struct pin_port *state = &board->parts->pins.ports[port];
    uint8_t levels = override(state->resting, driver);
    uint8_t changed = levels ^ state->levels;
    state->gpio = driver;
    state->levels = levels;
    for (uint64_t rest = changed; rest;) {
        unsigned bit = parts_take_lowest(&rest);
        parts_emit(board, HW_PIN, 8 * port + bit, levels >> bit & 1U);
    }
    if (changed & (state->watched_by_gpio | state->watched_outside | state->pads.timed)) {
        tell_watchers(board, port, changed);
    }
}

/* A resistor outside the chip shows only once the program looks at the pin, so that a program
 * which does not use the BoosterPack has no trace of it. */
static void settle(struct board *board, unsigned number)
{
    struct pin_port *port = &board->parts->pins.ports[number];
    uint8_t pulled_up = port->pads.pulled_up | (port->pulled_up_outside & port->pads.digital);
    struct pin_driver timers = {port->timers.driven & port->pads.timed, port->timers.high};
    port->resting = override(override(pulled_up, port->outside), timers);
    pins_drive_gpio(board, number, port->gpio);
}

void pins_set_pads(struct board *board, unsigned port, struct pin_pads pads)
{
    board->parts->pins.ports[port].pads = pads;
    settle(board, port);
}

void pins_drive_timer(struct board *board, unsigned channel, enum pin_drive drive)
{
    for (unsigned pin = 0; pin < HW_PIN_COUNT; pin++) {
        if (channels[pin / 8][pin % 8] == channel) {
            set_drive(&board->parts->pins.ports[pin / 8].timers, pin % 8, drive);
            settle(board, pin / 8);
        }
    }
}

void pins_watch(struct peripheral *self, unsigned port, uint8_t pins)
{
    struct pin_port *state = &self->board->parts->pins.ports[port];
    state->watched_by_gpio = pins;
    state->watchers |= 1ULL << self->index;
}

bool peripheral_pin(const struct peripheral *self, unsigned pin)
{
    return self->board->parts->pins.ports[pin / 8].levels >> (pin % 8) & 1;
}

void peripheral_drive_pin(struct peripheral *self, unsigned pin, enum pin_drive drive)
{
    set_drive(&self->board->parts->pins.ports[pin / 8].outside, pin % 8, drive);
    settle(self->board, pin / 8);
}

void peripheral_pull_up_pin(struct peripheral *self, unsigned pin)
{
    self->board->parts->pins.ports[pin / 8].pulled_up_outside |= (uint8_t)(1U << (pin % 8));
    settle(self->board, pin / 8);
}

void peripheral_watch_pin(struct peripheral *self, unsigned pin)
{
    struct pin_port *port = &self->board->parts->pins.ports[pin / 8];
    port->watched_outside |= (uint8_t)(1U << (pin % 8));
    port->watchers |= 1ULL << self->index;
}

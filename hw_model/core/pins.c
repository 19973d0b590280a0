/* The level of each pin, from all that acts on it. The strongest wins: the chip's own output, then
 * whatever drives from outside, then a pull-up. A floating pin reads 0. */
#include "hw_model/core/pins.h"

#include <stdio.h>

#include "hw_model/core/mistakes.h"
#include "hw_model/core/parts.h"

static struct pin_port *port_of(const struct board *board, unsigned pin)
{
    return &board->parts->pins.ports[pin / 8];
}

static uint8_t bit_of(unsigned pin)
{
    return (uint8_t)(1U << (pin % 8));
}

static uint8_t override(uint8_t levels, struct pin_driver driver)
{
    return (uint8_t)((levels & ~driver.driven) | (driver.high & driver.driven));
}

static void set_drive(struct pin_driver *driver, unsigned pin, enum pin_drive drive)
{
    uint8_t mask = bit_of(pin);
    driver->driven = (uint8_t)((driver->driven & ~mask) | (drive == PIN_RELEASED ? 0 : mask));
    driver->high = (uint8_t)((driver->high & ~mask) | (drive == PIN_HIGH ? mask : 0));
}

bool pins_level(const struct board *board, unsigned pin)
{
    return port_of(board, pin)->levels & bit_of(pin);
}

bool pins_is_output(const struct board *board, unsigned pin)
{
    const struct pin_port *port = port_of(board, pin);
    return (port->gpio.driven | port->lines.driven) & bit_of(pin);
}

enum pin_drive pins_outside_drive(const struct board *board, unsigned pin)
{
    struct pin_driver outside = port_of(board, pin)->outside;
    if (!(outside.driven & bit_of(pin))) {
        return PIN_RELEASED;
    }
    return outside.high & bit_of(pin) ? PIN_HIGH : PIN_LOW;
}

static void report_jumper(struct board *board, unsigned pin, const char *own, const char *other,
                          const struct hw_place *place)
{
    const struct pin *state = &board->parts->pins.each[pin];
    if (board_is_news(board, state->jumper, NULL, 0)) {
        char text[160];
        (void)snprintf(text, sizeof text,
                       "%s %s and %s drives %s, but %s on the board joins them; use another "
                       "pin, or remove %s",
                       chip_pin_name(pin).text, own, chip_pin_name(state->partner).text, other,
                       state->jumper, state->jumper);
        board_misuse_from(board, place, text);
    }
}

/* Unless a store has brought it about, the line to blame is the one that made the output. */
static void check_for_fight(struct board *board, unsigned pin, bool by_store)
{
    const struct hw_place *place = by_store ? NULL : &port_of(board, pin)->set_up;
    const struct pin *state = &board->parts->pins.each[pin];
    bool high = pins_level(board, pin);
    const char *own = high ? "high" : "low";
    const char *other = high ? "low" : "high";
    if ((pins_outside_drive(board, pin) == (high ? PIN_LOW : PIN_HIGH) ||
         (state->source && !high)) &&
        board_is_news(board, state, NULL, 0)) {
        char text[200];
        (void)snprintf(text, sizeof text,
                       "%s is an output and drives %s, while %s drives it %s; make it an input%s",
                       chip_pin_name(pin).text, own,
                       state->source ? state->source : "something outside the chip", other,
                       high ? ", or open drain" : "");
        board_misuse_from(board, place, text);
    }
    if (state->jumper && pins_is_output(board, state->partner) &&
        pins_level(board, state->partner) != high) {
        report_jumper(board, pin, high ? "drives high" : "drives low", other, place);
    }
}

void pins_check_line(struct peripheral *self, unsigned line, const struct hw_place *place)
{
    struct board *board = self->board;
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        const struct pin *state = &board->parts->pins.each[at->pin];
        if (at->line == line && state->owner == self && state->jumper &&
            pins_is_output(board, state->partner)) {
            report_jumper(board, at->pin, "carries a bus",
                          pins_level(board, state->partner) ? "high" : "low", place);
        }
    }
}

__attribute__((noinline)) static void tell_others(struct board *board, unsigned number,
                                                  uint8_t changed, bool by_store)
{
    struct pins *pins = &board->parts->pins;
    const struct pin_port *port = &pins->ports[number];
    for (uint64_t rest = port->contested & (port->gpio.driven | port->lines.driven); rest;) {
        check_for_fight(board, 8 * number + parts_take_lowest(&rest), by_store);
    }
    for (const struct pin_watch *watch = port->watches; watch; watch = watch->next) {
        if (changed & watch->pins) {
            watch->watcher->type->on_pins(watch->watcher, number, changed & watch->pins);
        }
    }
    for (uint64_t rest = changed & ~port->lines.driven; rest;) {
        unsigned pin = 8 * number + parts_take_lowest(&rest);
        struct peripheral *owner = pins->each[pin].owner;
        if (owner && owner->clocked && owner->type->on_line) {
            owner->type->on_line(owner, pins->each[pin].line, pins_level(board, pin));
        }
    }
}

static inline void set_levels(struct board *board, unsigned port, struct pin_driver driver,
                              bool by_store)
{
    struct pin_port *state = &board->parts->pins.ports[port];
    uint8_t levels = override(state->resting, driver);
    uint8_t changed = levels ^ state->levels;
    state->gpio = driver;
    state->levels = levels;
    for (uint64_t rest = changed; rest;) {
        unsigned bit = parts_take_lowest(&rest);
        board_emit_simple(board, HW_PIN, 8 * port + bit, levels >> bit & 1U);
    }
    if ((changed & state->watched) | ((driver.driven | state->lines.driven) & state->contested)) {
        tell_others(board, port, changed, by_store);
    }
}

void pins_drive_gpio(struct board *board, unsigned port, struct pin_driver driver)
{
    set_levels(board, port, driver, true);
}

/* A resistor outside the chip shows only once the program looks at the pin, so that a program
 * which does not use the device with that resistor has no trace of it. */
static void settle(struct board *board, unsigned number)
{
    struct pin_port *port = &board->parts->pins.ports[number];
    uint8_t pulled_up = port->pads.pulled_up | (port->pulled_up_outside & port->pads.digital);
    port->resting = override(override(pulled_up, port->outside), port->lines);
    port->contested = port->outside.driven | port->joined;
    set_levels(board, number, port->gpio, false);
}

void pins_set_pads(struct board *board, unsigned port, struct pin_pads pads)
{
    board->parts->pins.ports[port].pads = pads;
    settle(board, port);
}

static void find_watched(struct board *board, unsigned number)
{
    struct pins *pins = &board->parts->pins;
    uint8_t watched = 0;
    for (const struct pin_watch *watch = pins->ports[number].watches; watch; watch = watch->next) {
        watched |= watch->pins;
    }
    for (unsigned pin = 8 * number; pin < 8 * number + 8; pin++) {
        const struct peripheral *owner = pins->each[pin].owner;
        watched |= owner && owner->type->on_line ? bit_of(pin) : 0;
    }
    pins->ports[number].watched = watched;
}

static struct pin_watch *watch_of(struct peripheral *watcher, unsigned port)
{
    struct pin_watch **link = &watcher->board->parts->pins.ports[port].watches;
    while (*link && (*link)->watcher != watcher) {
        link = &(*link)->next;
    }
    if (!*link) {
        *link = board_allocate(watcher->board, sizeof **link);
        (*link)->watcher = watcher;
    }
    return *link;
}

void pins_watch(struct peripheral *watcher, unsigned port, uint8_t pins)
{
    struct pin_watch *watch = watch_of(watcher, port);
    if (watch->pins != pins) {
        watch->pins = pins;
        find_watched(watcher->board, port);
    }
}

uint8_t pins_watched_by(struct peripheral *watcher, unsigned port)
{
    return watch_of(watcher, port)->pins;
}

static enum pin_drive drive_of_line(const struct peripheral *owner, unsigned line)
{
    if (!owner || !(owner->driven >> line & 1)) {
        return PIN_RELEASED;
    }
    return owner->high >> line & 1 ? PIN_HIGH : PIN_LOW;
}

static void find_routed(struct peripheral *owner)
{
    const struct pin *each = owner->board->parts->pins.each;
    owner->routed = 0;
    for (const struct chip_pin *at = owner->block->pins; chip_has_pin(owner->block, at); at++) {
        if (each[at->pin].owner == owner) {
            owner->routed |= (uint16_t)(1U << each[at->pin].line);
        }
    }
    owner->were_routed |= owner->routed;
    if (owner->clocked && owner->type->refresh) {
        owner->type->refresh(owner);
    }
}

static void find_owner(const struct board *board, unsigned pin, unsigned function)
{
    struct pin *state = &board->parts->pins.each[pin];
    state->owner = NULL;
    for (struct peripheral *next = board->parts->peripherals; next; next = next->next) {
        const struct chip_block *block = next->block;
        for (size_t i = 0; block && chip_has_pin(block, &block->pins[i]); i++) {
            if (block->pins[i].pin == pin && block->pins[i].function == function) {
                state->owner = next;
                state->line = block->pins[i].line;
            }
        }
    }
}

void pins_route(struct board *board, unsigned pin, unsigned function)
{
    const struct pin *state = &board->parts->pins.each[pin];
    struct peripheral *former = state->owner;
    find_owner(board, pin, function);
    set_drive(&port_of(board, pin)->lines, pin, drive_of_line(state->owner, state->line));
    find_watched(board, pin / 8);
    if (former) {
        find_routed(former);
    }
    if (state->owner) {
        find_routed(state->owner);
    }
}

void peripheral_drive_line(struct peripheral *self, unsigned line, enum pin_drive drive)
{
    if (drive == drive_of_line(self, line)) {
        return;
    }
    uint16_t mask = (uint16_t)(1U << line);
    self->driven = (uint16_t)((self->driven & ~mask) | (drive == PIN_RELEASED ? 0 : mask));
    self->high = (uint16_t)((self->high & ~mask) | (drive == PIN_HIGH ? mask : 0));
    const struct pin *each = self->board->parts->pins.each;
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        if (each[at->pin].owner == self && each[at->pin].line == line) {
            set_drive(&port_of(self->board, at->pin)->lines, at->pin, drive);
            settle(self->board, at->pin / 8U);
        }
    }
}

bool peripheral_line_level(const struct peripheral *self, unsigned line)
{
    const struct pin *each = self->board->parts->pins.each;
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        if (each[at->pin].owner == self && each[at->pin].line == line) {
            return pins_level(self->board, at->pin);
        }
    }
    return false;
}

void pins_drive_outside(struct board *board, unsigned pin, enum pin_drive drive)
{
    if (drive == PIN_HIGH || !(port_of(board, pin)->switches & bit_of(pin))) {
        pins_add_wire(board, pin);
    }
    set_drive(&port_of(board, pin)->outside, pin, drive);
    settle(board, pin / 8);
}

void pins_pull_up(struct board *board, unsigned pin)
{
    port_of(board, pin)->pulled_up_outside |= bit_of(pin);
    settle(board, pin / 8);
}

void pins_add_switch(struct board *board, unsigned pin)
{
    port_of(board, pin)->switches |= bit_of(pin);
}

void pins_add_wire(struct board *board, unsigned pin)
{
    port_of(board, pin)->wired |= bit_of(pin);
}

void pins_add_source(struct board *board, unsigned pin, const char *name)
{
    board->parts->pins.each[pin].source = name;
    port_of(board, pin)->joined |= bit_of(pin);
    pins_add_wire(board, pin);
    settle(board, pin / 8);
}

void pins_join(struct board *board, unsigned pin, unsigned other, const char *jumper)
{
    for (unsigned end = 0; end < 2; end++) {
        unsigned near = end ? other : pin;
        board->parts->pins.each[near].partner = (uint8_t)(end ? pin : other);
        board->parts->pins.each[near].jumper = jumper;
        port_of(board, near)->joined |= bit_of(near);
        settle(board, near / 8);
    }
}

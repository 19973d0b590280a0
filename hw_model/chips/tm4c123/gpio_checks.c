/* Mistakes with pins, which the chip accepts in silence.
 *
 * An access to a whole port does not show which pins the program cares about, and programs often
 * set up all of a port and use part of it. So each check needs a sign that this pin is meant. */
#include <string.h>

#include "hw_model/chips/tm4c123/gpio.h"
#include "hw_model/core/player.h"

#define PATIENCE 8 /* fewer writes may only prepare a level, so the end of the run must tell */

#define HOW_TO_UNLOCK "write 0x4C4F434B to LOCK, and then set the pin's bit in CR"

static struct chip_name first_of(const struct gpio *gpio, uint8_t pins)
{
    return chip_pin_name(8 * gpio->base.unit + (unsigned)__builtin_ctz(pins));
}

static uint8_t all_pins(const struct gpio *gpio)
{
    return (uint8_t)((1U << gpio->base.board->parts->chip->pin_counts[gpio->base.unit]) - 1);
}

static bool is_whole_port(const struct gpio *gpio, uint8_t pins)
{
    return (pins & all_pins(gpio)) == all_pins(gpio);
}

static uint8_t plain_inputs(const struct gpio *gpio)
{
    return (uint8_t)(all_pins(gpio) & ~gpio->control[DIR] & ~gpio->control[AFSEL]);
}

static uint8_t locked_out(const struct gpio *gpio)
{
    return (uint8_t)(gpio->asked_digital & ~gpio->control[DEN]);
}

void gpio_find_doubts(struct gpio *gpio)
{
    const uint8_t *control = gpio->control;
    uint8_t unpulled = (uint8_t)(plain_inputs(gpio) & ~control[PUR] & ~control[PDR]);
    if ((gpio->outputs | control[AFSEL]) & ~gpio->were_set_up) {
        gpio->were_set_up |= gpio->outputs | control[AFSEL];
        peripheral_mark(&gpio->base, &gpio_pins(gpio)->set_up);
    }
    gpio->were_outputs |= gpio->outputs;
    gpio->doubtful_reads = (uint8_t)(plain_inputs(gpio) & ~(control[PUR] & control[DEN]));
    uint8_t dead_outputs = (uint8_t)(control[DIR] & ~gpio->outputs);
    uint8_t never_outputs = (uint8_t)(unpulled & control[DEN] & ~gpio->were_outputs);
    never_outputs |= plain_inputs(gpio) & ~(control[DEN] | control[AMSEL] | gpio->were_outputs);
    gpio->doubtful_writes =
        (uint8_t)((dead_outputs | never_outputs) & all_pins(gpio) & ~gpio->told);
    for (uint64_t rest = gpio->outputs; rest;) {
        gpio->lost_writes[parts_take_lowest(&rest)] = 0;
    }
    memset(gpio->checked_reads, 0, sizeof gpio->checked_reads);
}

/* Whatever a scenario connects may bring its own resistor, but a switch is only a switch. */
static uint8_t floating_inputs(const struct gpio *gpio)
{
    const struct board *board = gpio->base.board;
    const struct pin_port *port = gpio_pins(gpio);
    uint8_t floating = plain_inputs(gpio) & gpio->control[DEN];
    floating &= (uint8_t)~(gpio->control[PUR] | gpio->control[PDR] | port->pulled_up_outside);
    for (uint64_t rest = floating & ~port->switches; rest;) {
        unsigned bit = parts_take_lowest(&rest);
        const struct pin *pin = &board->parts->pins.each[8 * gpio->base.unit + bit];
        if ((port->wired >> bit & 1) || (pin->jumper && pins_is_output(board, pin->partner)) ||
            player_has_edges(board, gpio->base.unit, (uint8_t)(1U << bit))) {
            floating &= (uint8_t)~(1U << bit);
        }
    }
    return floating;
}

/* A scenario may also stand in for a switch by driving its pin both ways. */
static uint8_t open_inputs(const struct gpio *gpio)
{
    const struct pin_driver *outside = &gpio_pins(gpio)->outside;
    return (uint8_t)(floating_inputs(gpio) & ~(outside->driven & outside->high));
}

static const char *fault_of_input(const struct gpio *gpio, uint8_t pin)
{
    if (locked_out(gpio) & pin) {
        return "always reads 0, since it is a locked pin and DEN kept its 0; " HOW_TO_UNLOCK;
    }
    if (!(gpio->control[DEN] & pin)) {
        return "always reads 0, since its bit in DEN is clear";
    }
    if (gpio->control[PDR] & pin) {
        return "always reads 0, since PDR pulls it to ground as its switch does; use PUR";
    }
    return gpio_pins(gpio)->switches & pin
               ? "floats while its switch is open, so it reads 0 here and anything on a board; set "
                 "its bit in PUR"
               : "floats, so it reads 0 here and anything on a board; set its bit in PUR or PDR, "
                 "or if your circuit drives it, give it a level in \"inputs\"";
}

static uint8_t pressed_switches(const struct gpio *gpio, uint8_t pins)
{
    uint8_t pressed = pins & gpio_pins(gpio)->switches;
    for (uint64_t rest = pressed & ~gpio_pins(gpio)->outside.driven; rest;) {
        uint8_t pin = (uint8_t)(1U << parts_take_lowest(&rest));
        pressed &= player_has_edges(gpio->base.board, gpio->base.unit, pin) ? 0xFF : (uint8_t)~pin;
    }
    return pressed;
}

/* The address says which pins are meant, unless it names them all; then the code must. It takes
 * less to show that for a switch that the scenario presses, or on a port with no sound input. */
void gpio_check_read(struct gpio *gpio, uint32_t offset)
{
    struct peripheral *self = &gpio->base;
    const struct pin_port *port = gpio_pins(gpio);
    const uint8_t *control = gpio->control;
    uint8_t selected = (uint8_t)(offset / 4 & all_pins(gpio));
    uint8_t dead = (uint8_t)(plain_inputs(gpio) & ~control[DEN]);
    uint8_t faulty = open_inputs(gpio) | (plain_inputs(gpio) & control[PDR] & port->switches &
                                          (uint8_t)~(port->outside.high | port->wired));
    faulty |= dead & (locked_out(gpio) | control[PUR] | control[PDR] | port->outside.driven);
    uint8_t unused = (uint8_t)(dead & ~faulty); /* no fault, unless nothing else is read */
    uint8_t meant = selected & faulty ? selected & faulty : selected & ~unused ? 0 : selected;
    uint8_t suspects = selected & (faulty | unused);
    if (!is_whole_port(gpio, selected)) {
        suspects = meant & -meant;
    } else if ((plain_inputs(gpio) & control[DEN] & ~faulty) || !faulty ||
               (control[DIR] && is_whole_port(gpio, gpio->asked_digital))) {
        meant = pressed_switches(gpio, faulty);
    }
    if (!board_is_news(self->board, self, gpio->checked_reads,
                       gpio_read_key(gpio, offset) + suspects)) {
        return;
    }
    for (uint64_t rest = suspects & ~gpio->told; rest;) {
        uint8_t pin = (uint8_t)(1U << parts_take_lowest(&rest));
        struct hw_suspicion suspicion = {
            pin == (meant & -meant) ? HW_IF_LOOKED_AT : HW_IF_SINGLED_OUT, self->board->pc,
            self->address + offset, pin, unused & pin ? (uint8_t)~unused : 0};
        peripheral_suspect(self, suspicion, "%s %s", first_of(gpio, pin).text,
                           fault_of_input(gpio, pin));
    }
}

static const char *fault_of_output(const struct gpio *gpio, uint8_t pin)
{
    if (gpio->base.unit == GPIO_JTAG_PORT && (pin & GPIO_JTAG_PINS & ~gpio->control[CR])) {
        return "it is a locked pin, which belongs to the debugger; use another";
    }
    if (locked_out(gpio) & pin) {
        return "it is a locked pin, and DEN kept its 0; " HOW_TO_UNLOCK;
    }
    return gpio->control[AFSEL] & pin    ? "AFSEL gives it to a peripheral; clear its bit there"
           : gpio->control[DIR] & pin    ? "its bit in DEN is clear"
           : !(gpio->control[DEN] & pin) ? "its bits in DIR and DEN are clear"
                                         : "its bit in DIR is clear";
}

static void report_lost_write(struct gpio *gpio, unsigned bit)
{
    uint8_t pin = (uint8_t)(1U << bit);
    gpio->told |= pin;
    gpio->doubtful_writes &= (uint8_t)~pin;
    peripheral_misuse_from(&gpio->base, &gpio->first_lost_writes[bit], "%s does not move, since %s",
                           first_of(gpio, pin).text, fault_of_output(gpio, pin));
}

/* A 1 that was only read and written back is no attempt to move a pin. Nor is one of many in a
 * write that does move something, if the pin was only set up along with all of its port. */
void gpio_check_write(struct gpio *gpio, uint8_t selected, uint8_t value)
{
    const uint8_t *control = gpio->control;
    const struct pin_port *port = gpio_pins(gpio);
    uint8_t were_high = (uint8_t)((gpio->data & control[DIR]) | port->levels);
    uint8_t lost = (uint8_t)(selected & value & gpio->doubtful_writes & ~were_high);
    lost &= (uint8_t)(control[DIR] | ~(port->wired | port->switches));
    uint8_t named = locked_out(gpio) | (is_whole_port(gpio, control[DIR]) ? 0 : control[DIR]);
    named |= is_whole_port(gpio, gpio->asked_digital) ? 0 : (uint8_t)~control[DIR];
    if (is_whole_port(gpio, selected) && (gpio->outputs || is_whole_port(gpio, value))) {
        lost &= control[DIR] | gpio->asked_digital;
    }
    if (is_whole_port(gpio, selected & value) && gpio->outputs) {
        lost &= locked_out(gpio);
    } else if (selected & gpio->outputs & (value ^ gpio->data)) {
        lost &= named;
    }
    for (uint64_t rest = lost; rest;) {
        unsigned bit = parts_take_lowest(&rest);
        if (gpio->lost_writes[bit]++ == 0) {
            peripheral_mark(&gpio->base, &gpio->first_lost_writes[bit]);
        } else if (gpio->lost_writes[bit] == PATIENCE) {
            report_lost_write(gpio, bit);
        }
    }
}

void gpio_note_one(struct gpio *gpio, uint8_t selected)
{
    if (selected > 1 && __builtin_popcount(selected) == 1) {
        gpio->given_ones |= selected;
        peripheral_mark(&gpio->base, &gpio->given_one);
    }
}

static void report_debugger(struct gpio *gpio, uint8_t taken)
{
    peripheral_misuse(&gpio->base,
                      "%s is taken from the debugger, so the board may need TI's unlock procedure "
                      "before it can be flashed again; leave PC0 to PC3 alone",
                      first_of(gpio, taken).text);
}

/* Whole-port writes often touch the debugger's pins, and count on the lock to protect them. */
void gpio_check_commit(struct gpio *gpio, unsigned word, uint8_t value, uint8_t refused)
{
    uint8_t taken = gpio->control[word] & ~value & ~refused & GPIO_JTAG_PINS;
    if (gpio->base.unit != GPIO_JTAG_PORT) {
        if (refused && (word != DEN || !is_whole_port(gpio, value))) {
            gpio->told |= refused;
            peripheral_misuse(&gpio->base,
                              "%s is a locked pin, and kept its setting; " HOW_TO_UNLOCK,
                              first_of(gpio, refused).text);
        }
    } else if (taken && (word == AFSEL || word == DEN)) {
        report_debugger(gpio, taken);
    }
}

void gpio_check_functions(struct gpio *gpio, uint32_t pctl)
{
    uint8_t unlocked = gpio->base.unit == GPIO_JTAG_PORT ? gpio->control[CR] & GPIO_JTAG_PINS : 0;
    for (uint64_t rest = unlocked; rest;) {
        unsigned bit = parts_take_lowest(&rest);
        if ((pctl ^ gpio->pctl) >> (4 * bit) & 0xF) {
            report_debugger(gpio, (uint8_t)(1U << bit));
        }
    }
}

/* A pin may be set up after it is written or unmasked, so only the end can tell. */
void gpio_check_at_end(struct peripheral *self, bool cut_short)
{
    struct gpio *gpio = (struct gpio *)self;
    uint8_t deaf = open_inputs(gpio) | (uint8_t)(plain_inputs(gpio) & ~gpio->control[DEN]);
    deaf &= is_whole_port(gpio, gpio->control[IM]) ? gpio->control[DEN] : gpio->control[IM];
    deaf &= (uint8_t)~gpio->told;
    if (deaf && !cut_short) {
        peripheral_misuse_from(self, &gpio->unmasked, "%s may interrupt, but it %s",
                               first_of(gpio, deaf).text, fault_of_input(gpio, deaf & -deaf));
    }
    /* Where pin 0 has gone high, the 1 may be a pattern that is given to each pin in turn. */
    uint8_t low = (gpio->were_high & 1) ? 0 : (uint8_t)(gpio->given_ones & ~gpio->were_high);
    if (low && !cut_short) {
        peripheral_misuse_from(self, &gpio->given_one,
                               "%s never goes high, since it is written 1; write its bit, 0x%02X",
                               first_of(gpio, low).text, low & -low);
    }
    for (unsigned bit = 0; bit < 8 && !cut_short; bit++) {
        if (gpio->lost_writes[bit] > 0 && (gpio->doubtful_writes & ~gpio->told) >> bit & 1) {
            report_lost_write(gpio, bit);
        }
    }
}

const char *gpio_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    const struct gpio *gpio = (const struct gpio *)self;
    bool has_edge = gpio->control[RIS] & plain_inputs(gpio) & gpio->control[DEN];
    return has_edge && !gpio->were_unmasked ? "set the pin's bit in IM" : NULL;
}

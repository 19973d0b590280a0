/* Mistakes with pins, which the chip accepts in silence.
 *
 * An access to a whole port does not show which pins the program cares about, and programs often
 * set up all of a port and use part of it. So each check needs a sign that this pin is meant. */
#include <stdio.h>

#include "hw_model/chips/tm4c123/gpio.h"
#include "hw_model/core/player.h"

#define PATIENCE 3 /* a write or two may only prepare a level, before the pin is set up */

static struct chip_name first_of(const struct gpio *gpio, uint8_t pins)
{
    return chip_pin_name(8 * gpio->base.unit + (unsigned)__builtin_ctz(pins));
}

static bool is_whole_port(const struct gpio *gpio, uint8_t pins)
{
    unsigned all = (1U << gpio->base.board->parts->chip->pin_counts[gpio->base.unit]) - 1;
    return (pins & all) == all;
}

static uint8_t floating_switches(const struct gpio *gpio)
{
    return gpio->unpulled & gpio_pins(gpio)->switches &
           pins_floating(gpio->base.board, gpio->base.unit);
}

static void report_floating(struct gpio *gpio, uint8_t pins, uint32_t pc)
{
    if (board_is_news(gpio->base.board, gpio, &gpio->unpulled, pins & -pins)) {
        peripheral_misuse_at(&gpio->base, pc,
                             "%s floats while its switch is open, so it reads 0 here and anything "
                             "on a board; set its bit in PUR",
                             first_of(gpio, pins).text);
    }
}

void gpio_check_read(struct gpio *gpio, uint8_t selected)
{
    const struct pin_port *port = gpio_pins(gpio);
    uint8_t floating = selected & floating_switches(gpio);
    if (floating && (!is_whole_port(gpio, selected) || !is_whole_port(gpio, gpio->asked_digital) ||
                     player_has_edges(gpio->base.board, gpio->base.unit, floating))) {
        report_floating(gpio, floating, gpio->base.board->pc);
    }
    uint8_t pressed = port->switches & port->outside.driven;
    uint8_t deaf = selected & gpio->dead_inputs;
    deaf &= deaf == selected && !is_whole_port(gpio, selected) ? deaf : pressed;
    if (deaf) {
        peripheral_misuse(&gpio->base, "%s always reads 0, since its bit in DEN is clear",
                          first_of(gpio, deaf).text);
    }
}

static void report_locked(struct gpio *gpio, uint8_t pins)
{
    peripheral_misuse(&gpio->base,
                      "%s is a locked pin, and kept its setting; write 0x4C4F434B to LOCK, and "
                      "then set the pin's bit in CR",
                      first_of(gpio, pins).text);
}

void gpio_check_write(struct gpio *gpio, uint8_t selected, uint8_t value)
{
    const uint8_t *control = gpio->control;
    uint8_t changed = selected & control[DIR] & (value ^ gpio->data);
    uint8_t locked = changed & gpio->dead_outputs & gpio->asked_digital;
    uint8_t inputs = selected & value & control[DEN] & ~control[AFSEL] & ~gpio->were_outputs;
    if (locked && gpio->base.unit != GPIO_JTAG_PORT) {
        report_locked(gpio, locked);
    } else if (changed && !(changed & ~gpio->dead_outputs) && ++gpio->futile_writes >= PATIENCE) {
        peripheral_misuse(&gpio->base, "%s does not move, since its bit in DEN is clear",
                          first_of(gpio, changed).text);
    } else if (!(selected & control[DIR]) && inputs && ++gpio->futile_writes >= PATIENCE) {
        peripheral_misuse(&gpio->base, "a write to %s is lost, since its bit in DIR is clear",
                          first_of(gpio, inputs).text);
    }
}

/* Whole-port writes often touch the debugger's pins, and count on the lock to protect them. */
void gpio_check_commit(struct gpio *gpio, unsigned word, uint8_t value, uint8_t refused)
{
    uint8_t taken = gpio->control[word] & ~value & ~refused & GPIO_JTAG_PINS;
    if (gpio->base.unit != GPIO_JTAG_PORT) {
        if (refused && (word != DEN || !is_whole_port(gpio, value))) {
            report_locked(gpio, refused);
        }
    } else if (taken && (word == AFSEL || word == DEN)) {
        peripheral_misuse(&gpio->base,
                          "%s is taken from the debugger, so the board may need TI's unlock "
                          "procedure before it can be flashed again; leave PC0 to PC3 alone",
                          first_of(gpio, taken).text);
    }
}

/* The pull-up may be set after the interrupt is unmasked, so only the end can tell. */
void gpio_check_at_end(struct peripheral *self, bool cut_short)
{
    struct gpio *gpio = (struct gpio *)self;
    uint8_t floating = floating_switches(gpio) & gpio->control[IM];
    if (floating && !cut_short) {
        report_floating(gpio, floating, gpio->unmask_pc);
    }
}

enum { NEEDS_AFSEL = 1, NEEDS_DEN = 2, NEEDS_PCTL = 4 };

static unsigned steps_missing(const struct board *board, const struct chip_pin *option)
{
    char name[] = {'G', 'P', 'I', 'O', (char)('A' + option->pin / 8), '\0'};
    const struct gpio *gpio = (const struct gpio *)board_find(board, name);
    unsigned bit = option->pin % 8U;
    return (gpio->control[AFSEL] >> bit & 1 ? 0U : NEEDS_AFSEL) |
           (gpio->control[DEN] >> bit & 1 ? 0U : NEEDS_DEN) |
           ((gpio->pctl >> (4 * bit) & 0xF) == option->function ? 0U : NEEDS_PCTL);
}

/* Of the pins that the line can have, the one nearest to being set up is the one that was meant. */
void gpio_explain_missing_pin(struct peripheral *self, unsigned line, uint32_t pc)
{
    const struct chip_pin *best = NULL;
    unsigned missing = 0;
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        unsigned steps = at->line == line ? steps_missing(self->board, at) : 0;
        if (steps && (!best || __builtin_popcount(steps) < __builtin_popcount(missing))) {
            best = at;
            missing = steps;
        }
    }
    if (!best || !board_is_news(self->board, self, self->block->pins, line)) {
        return;
    }
    static const char *const bits[] = {"", "its bit in AFSEL", "its bit in DEN",
                                       "its bits in AFSEL and DEN"};
    char function[40] = "";
    if (missing & NEEDS_PCTL) {
        (void)snprintf(function, sizeof function, "%sits field of PCTL to %u",
                       missing == NEEDS_PCTL ? "" : ", and ", best->function);
    }
    peripheral_misuse_at(self, pc, "its line %s has no pin; for %s, set %s%s",
                         chip_name_in(self->block->family->lines, 1, line).text,
                         chip_pin_name(best->pin).text, bits[missing & ~(unsigned)NEEDS_PCTL],
                         function);
}

/* Why a peripheral's line has no pin, and which steps would give it one. */
#include <stdio.h>

#include "hw_model/chips/tm4c123/gpio.h"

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

bool gpio_has_half_given(const struct peripheral *self, unsigned line)
{
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        const struct pins *pins = &self->board->parts->pins;
        const struct peripheral *owner = pins->each[at->pin].owner;
        if (at->line == line && !(owner && owner->clocked) &&
            !(pins->ports[at->pin / 8].pads.analog >> at->pin % 8 & 1) &&
            !(steps_missing(self->board, at) & NEEDS_AFSEL)) {
            return true;
        }
    }
    return false;
}

/* Of the pins that the line can have, the one nearest to being set up is the one that was meant. */
struct gpio_advice gpio_advise_pin(const struct peripheral *self, unsigned line)
{
    static const char *const bits[] = {"", "its bit in AFSEL", "its bit in DEN",
                                       "its bits in AFSEL and DEN"};
    const struct chip_pin *best = NULL;
    unsigned missing = 0;
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        unsigned steps = at->line == line ? steps_missing(self->board, at) : 0;
        if (steps && (!best || __builtin_popcount(steps) < __builtin_popcount(missing))) {
            best = at;
            missing = steps;
        }
    }
    struct gpio_advice advice = {"give it one through AFSEL, DEN and PCTL"};
    char function[40] = "";
    if (missing & NEEDS_PCTL) {
        (void)snprintf(function, sizeof function, "%sits field of PCTL to %u",
                       missing == NEEDS_PCTL ? "" : ", and ", best->function);
    }
    if (best) {
        (void)snprintf(advice.text, sizeof advice.text, "for %.3s, set %s%s",
                       chip_pin_name(best->pin).text, bits[missing & ~(unsigned)NEEDS_PCTL],
                       function);
    }
    return advice;
}

void gpio_explain_missing_pin(struct peripheral *self, unsigned line, const struct hw_place *place)
{
    if (board_is_news(self->board, self, self->block->pins, line)) {
        char text[200];
        (void)snprintf(text, sizeof text, "%s: its line %s has no pin; %s", self->name,
                       chip_name_in(self->block->family->lines, 1, line).text,
                       gpio_advise_pin(self, line).text);
        board_misuse_from(self->board, place, text);
    }
}

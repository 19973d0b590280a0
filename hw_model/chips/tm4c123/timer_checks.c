/* Mistakes with a timer, which the chip accepts in silence. */
#include "hw_model/chips/tm4c123/timer.h"

/* Where the prescaler extends the count, it is usual to write all of a long period to ILR, and its
 * high bits to PR. */
void timer_check_running(struct timer *timer, unsigned side)
{
    const struct timer_half *half = &timer->halves[side];
    uint32_t prescale = timer->words[PR + side];
    if (half->mode == STOPPED) {
        return;
    }
    if (timer_joined(timer) && prescale > 0) {
        peripheral_misuse_from(&timer->base, &half->enabled,
                               "the prescaler does nothing while the halves are joined, so the "
                               "timer runs %u times too fast; write 4 to CFG, or put all of the "
                               "period in TAILR",
                               prescale + 1);
    } else if (!timer_joined(timer) && half->cut_load && half->cut_load >> 16 != prescale) {
        peripheral_misuse_from(&timer->base, &half->loaded,
                               "a half holds 16 bits, so the reload value %u became %u; join the "
                               "halves, or use the prescaler",
                               half->cut_load, half->cut_load & 0xFFFF);
    }
}

/* Pins may be set up after the timer has started, so only the end can miss them. A PWM that
 * interrupts may have no other purpose. */
void timer_finish(struct peripheral *self, bool cut_short)
{
    const struct timer *timer = (const struct timer *)self;
    for (unsigned side = 0; side < 2 && !cut_short; side++) {
        const struct timer_half *half = &timer->halves[side];
        bool interrupts = timer->were_unmasked >> (8 * side) & 0xFF;
        bool needs_pin = half->mode > PWM || (half->mode == PWM && !interrupts);
        if (needs_pin && !(self->were_routed >> side & 1)) {
            gpio_explain_missing_pin(self, side, &half->enabled);
        }
    }
}

const char *timer_muted(struct peripheral *self, unsigned side)
{
    static const char *const remedies[][2] = {
        {"set bit 0 of IMR", "set bit 8 of IMR"},
        {"set bit 1 of IMR", "set bit 9 of IMR"},
        {"set bit 2 of IMR", "set bit 10 of IMR"},
    };
    struct timer *timer = (struct timer *)self;
    timer_catch_up(timer);
    uint32_t flags = timer->words[RIS] >> (8 * side) & (RIS_TIMEOUT | RIS_COUNTED | RIS_EDGE);
    uint32_t own = flags << (8 * side) | (side ? RIS_MATCH_B : RIS_MATCH_A);
    bool has_use = timer->was_polled || timer->feeds_dma || timer->feeds_next ||
                   (timer->were_unmasked & own) || (timer->words[CTL] >> (8 * side) & CTL_TRIGGER);
    return flags && !has_use ? remedies[__builtin_ctz(flags)][side] : NULL;
}

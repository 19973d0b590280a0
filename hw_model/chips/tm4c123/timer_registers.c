/* The registers of a general-purpose timer. A value of joined halves is kept as B's part above A's;
 * on a 16-bit timer A's register also shows, and sets, all 32 bits. */
#include "hw_model/chips/tm4c123/timer.h"

#define PP 0xFC0U

/* RTCPD is left out. */
static bool is_modelled(unsigned word)
{
    return word < WORD_COUNT && (word <= SYNC || word >= IMR) && word != PS - 1;
}

static uint32_t half_mask(const struct timer *timer)
{
    return UINT32_MAX >> (32 - timer->width);
}

static bool spans_both(const struct timer *timer, unsigned side)
{
    return timer->width == 16 && side == 0 && timer_joined(timer);
}

static uint32_t read_count(const struct timer *timer, unsigned word, unsigned side)
{
    const struct timer_half *half = &timer->halves[timer_joined(timer) ? 0 : side];
    bool held = (word == R || word == PS) && (timer_configured_mode(timer, side) == EDGE_TIME ||
                                              (timer->words[MR + side] & MR_SNAPS));
    struct counter_value value = held ? half->captured : counter_value(&half->counter);
    if (word == PS || word == PV) {
        return value.prescale;
    }
    if (timer_joined(timer)) {
        return (uint32_t)(value.count >> (side * timer->width));
    }
    bool shows_prescaler = timer->width == 16 && (word == V || !half->counter.divides);
    return (uint32_t)value.count | (shows_prescaler ? value.prescale << 16 : 0);
}

static bool timer_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct timer *timer = (struct timer *)self;
    unsigned word = offset / 4;
    if (!is_modelled(word)) {
        *value = timer->width == 32;
        return offset == PP;
    }
    timer_catch_up(timer);
    self->flags_were_read |= word == RIS || word == MIS;
    peripheral_note_read(self, offset, 0); /* for ICR */
    if (word >= R) {
        timer->was_polled = true;
        unsigned side = (word >= PS ? word - PS : word) % 2;
        *value = read_count(timer, word - side, side);
    } else if (word == MIS) {
        *value = timer->words[RIS] & timer->words[IMR];
    } else if ((word == ILR || word == MATCHR) && spans_both(timer, 0)) {
        *value = timer->words[word + 1] << 16 | timer->words[word];
    } else {
        *value = timer->words[word];
    }
    return true;
}

static void write_control(struct timer *timer, uint32_t value)
{
    timer->words[CTL] = value & 0x6F7F;
    for (unsigned side = 0; side < 2; side++) {
        bool enabled = value >> (8 * side) & CTL_ENABLE;
        struct timer_half *half = &timer->halves[side];
        if (enabled && half->mode == STOPPED && half->enabled.calls[0] != timer->base.board->pc) {
            peripheral_mark(&timer->base, &half->enabled);
        }
        if (half->mode == STOPPED) {
            half->waits = enabled && (timer->words[MR + side] & MR_WOT);
        }
        half->mode = enabled ? timer_configured_mode(timer, side) : STOPPED;
        timer_check_running(timer, side);
        if (half->waits && side == 0) {
            timer_tell(timer, TIMER_WAITS, timer->base.order);
        }
        /* TI's own drivers enable both halves and configure one. */
        bool other_counts =
            (value >> (8 * !side) & CTL_ENABLE) && timer_configured_mode(timer, !side) != STOPPED;
        if (enabled && timer->halves[side].mode == STOPPED && !other_counts &&
            !(side && timer_joined(timer))) {
            peripheral_misuse(&timer->base, timer->words[CFG] == CFG_RTC
                                                ? "the real-time clock mode is not modelled"
                                                : "enabled in a mode in which it does not count");
        }
    }
}

static void write_mode(struct timer *timer, unsigned word, uint32_t value)
{
    uint32_t changed = timer->words[word] ^ value;
    timer->words[word] = value;
    for (unsigned side = 0; side < 2; side++) {
        if (word == CFG || word == MR + side) {
            timer_configure(timer, side);
            if (changed & (word == CFG ? 7 : MR_MODE | MR_EDGE_TIME | MR_PWM | MR_UP)) {
                counter_restart(&timer->halves[side].counter);
            }
        }
    }
    if (timer->words[CTL] & (CTL_ENABLE | CTL_ENABLE << 8)) {
        write_control(timer, timer->words[CTL]);
    }
}

/* ILR, MATCHR, PR or PMR. */
static void write_limit(struct timer *timer, unsigned word, unsigned side, uint32_t value)
{
    uint32_t mask = word < PR ? half_mask(timer) : half_mask(timer) >> (timer->width / 2);
    timer->words[word + side] = value & mask;
    if (word < PR && spans_both(timer, side)) {
        timer->words[word + 1] = value >> 16;
    } else if (word == PR && !timer_joined(timer)) {
        peripheral_fit(&timer->base, 4 * (word + side), value, mask);
    }
    struct timer_half *half = &timer->halves[side];
    if (word == ILR) {
        half->cut_load = value > mask && value != UINT32_MAX ? value : 0;
        if (half->cut_load && half->loaded.calls[0] != timer->base.board->pc) {
            peripheral_mark(&timer->base, &half->loaded);
        }
        if (half->cut_load && timer->words[PR + side] == 0) {
            timer_check_running(timer, side);
        }
    }
    if (timer_joined(timer) && side == 1) {
        return; /* the high part waits for the low one */
    }
    timer_configure(timer, side);
    bool stopped = half->mode == STOPPED;
    bool loads_now = word == ILR ? stopped || !(timer->words[MR + side] & MR_ILD)
                                 : word == PR && stopped && !timer_joined(timer);
    if (loads_now && !half->counter.up) {
        counter_restart(&half->counter);
    }
}

static void write_count(struct timer *timer, unsigned side, uint32_t value)
{
    struct counter *counter = &timer->halves[timer_joined(timer) ? 0 : side].counter;
    struct counter_value now = counter_value(counter);
    uint64_t mask = spans_both(timer, side) ? UINT32_MAX : half_mask(timer);
    unsigned shift = timer_joined(timer) ? side * timer->width : 0;
    now.count = (now.count & ~(mask << shift)) | (value & mask) << shift;
    counter->position = counter_position_of(counter, now);
}

static bool timer_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct timer *timer = (struct timer *)self;
    unsigned word = offset / 4;
    if (!is_modelled(word)) {
        return offset == PP;
    }
    timer_catch_up(timer);
    if (word == ICR) {
        peripheral_acknowledge(self, offset, value, timer->words[RIS]);
        timer->was_polled |= (timer->words[RIS] & value) != 0;
        timer->words[RIS] &= ~value;
    } else if (word == IMR) {
        timer->words[IMR] = value & 0x10F1F;
        timer->were_unmasked |= value;
    } else if (word == CTL) {
        write_control(timer, value);
    } else if (word == SYNC) {
        timer_tell(timer, TIMER_SYNCHRONISES, value & 0xFFFFFF);
    } else if (word < CTL) {
        write_mode(timer, word, value & (word == CFG ? 7 : 0xFFF));
    } else if (word >= ILR && word < R) {
        write_limit(timer, word - word % 2, word % 2, value);
    } else if (word == V || word == V + 1) {
        write_count(timer, word - V, value);
    } else if (word == RIS || word == MIS) {
        peripheral_drop_store(self, offset, "write a 1 to ICR");
    } else if (word == R || word == R + 1) {
        peripheral_drop_store(self, offset, "set the count through TAV or TBV");
    }
    timer_update(timer);
    return true;
}

static void reset(struct timer *timer, unsigned width)
{
    timer->width = width;
    timer->since = timer->base.board->cycle;
    for (unsigned side = 0; side < 2; side++) {
        timer->words[ILR + side] = timer->words[MATCHR + side] = half_mask(timer);
    }
    for (unsigned side = 0; side < 2; side++) {
        timer->halves[side].output = PIN_RELEASED;
        timer_configure(timer, side);
        counter_restart(&timer->halves[side].counter);
    }
}

static void narrow_reset(struct peripheral *self)
{
    reset((struct timer *)self, 16);
}

static void wide_reset(struct peripheral *self)
{
    reset((struct timer *)self, 32);
}

#define TIMER_TYPE(reset_function)                                                                 \
    {                                                                                              \
        .size = sizeof(struct timer),                                                              \
        .reset = (reset_function),                                                                 \
        .read = timer_read,                                                                        \
        .write = timer_write,                                                                      \
        .steady_until = timer_steady_until,                                                        \
        .wake = timer_wake,                                                                        \
        .gate = timer_gate,                                                                        \
        .signals =                                                                                 \
            1U << SIGNAL_DMA_LISTENS | 1U << SIGNAL_TRIGGER_ARMED | 1U << SIGNAL_TIMER_CHAIN,      \
        .on_line = timer_on_line,                                                                  \
        .muted = timer_muted,                                                                      \
        .finish = timer_finish,                                                                    \
        .on_signal = timer_on_signal,                                                              \
        .armed = timer_armed,                                                                      \
        .fire = timer_fire,                                                                        \
    }

const struct peripheral_type timer_type = TIMER_TYPE(narrow_reset);
const struct peripheral_type wide_timer_type = TIMER_TYPE(wide_reset);

/* A general-purpose timer: halves A and B, of 16 bits or on a wide timer 32, apart or joined.
 *
 * Every access first brings the counters up to date. An alarm is set only for what shows outside:
 * an unmasked interrupt, an ADC trigger or a PWM edge. */
#include "hw_model/chips/tm4c123/timer.h"

static uint32_t control_of(const struct timer *timer, unsigned side)
{
    return timer->words[CTL] >> (8 * side) & 0xFF;
}

static uint32_t match_flag(const struct timer *timer, unsigned side)
{
    return timer->words[MR + side] & MR_MIE ? (side ? RIS_MATCH_B : RIS_MATCH_A) : 0;
}

enum timer_mode timer_configured_mode(const struct timer *timer, unsigned side)
{
    uint32_t mr = timer->words[MR + side];
    if (timer_joined(timer)) {
        bool timing = (mr & MR_MODE) == MR_ONE_SHOT || (mr & MR_MODE) == MR_PERIODIC;
        return side == 0 && timer->words[CFG] == CFG_JOINED && timing ? TIMING : STOPPED;
    }
    if ((mr & MR_MODE) == MR_CAPTURE) {
        return mr & MR_EDGE_TIME ? EDGE_TIME : EDGE_COUNT;
    }
    return !(mr & MR_MODE) ? STOPPED : mr & MR_PWM ? PWM : TIMING;
}

/* The value of the ILR or MATCHR pair, with the prescale register that goes with it. */
static struct counter_value setting(const struct timer *timer, unsigned side, unsigned word,
                                    unsigned prescale_word)
{
    const uint32_t *words = timer->words;
    if (timer_joined(timer)) {
        return (struct counter_value){(uint64_t)words[word + 1] << timer->width | words[word], 0};
    }
    return (struct counter_value){words[word + side], words[prescale_word + side]};
}

void timer_configure(struct timer *timer, unsigned side)
{
    struct counter *counter = &timer->halves[side].counter;
    struct counter_value value = counter_value(counter);
    uint32_t mr = timer->words[MR + side];
    enum timer_mode mode = timer_configured_mode(timer, side);
    counter->width = timer_joined(timer) ? 2 * timer->width : timer->width;
    counter->up = (mr & MR_UP) && mode != PWM;
    counter->one_shot = (mr & MR_MODE) == MR_ONE_SHOT;
    counter->divides = !counter->up && !timer_joined(timer) && mode <= TIMING;
    counter->load = setting(timer, side, ILR, PR);
    if (!(mr & MR_MRSU) || timer->halves[side].mode == STOPPED) {
        counter->match = setting(timer, side, MATCHR, PMR);
    }
    if (counter->divides && value.prescale > counter->load.prescale) {
        value.prescale = counter->load.prescale;
    }
    counter->position = counter_position_of(counter, value);
}

static void stop(struct timer *timer, unsigned side)
{
    timer->words[CTL] &= ~((uint32_t)CTL_ENABLE << (8 * side));
    timer->halves[side].mode = STOPPED;
}

void timer_tell(struct timer *timer, enum timer_message message, uint32_t value)
{
    peripheral_send(&timer->base, SIGNAL_TIMER_CHAIN, value << TIMER_MESSAGE_BITS | message);
}

static void time_out(struct timer *timer, unsigned side)
{
    uint32_t flag = (uint32_t)RIS_TIMEOUT << (8 * side);
    unsigned exception = timer->base.block->interrupts[side].exception;
    struct board *board = timer->base.board;
    if ((timer->words[RIS] & timer->words[IMR] & flag) &&
        board_exception_enabled(board, exception)) {
        board_emit_simple(board, HW_OVERRUN, exception, 0);
    }
    timer->words[RIS] |= flag;
    timer->halves[side].captured = counter_value(&timer->halves[side].counter);
    if (timer->halves[side].counter.one_shot) {
        stop(timer, side);
    }
    if (control_of(timer, side) & CTL_TRIGGER) {
        peripheral_send(&timer->base, SIGNAL_TIMER_TRIGGER, 0);
    }
    if (timer->feeds_dma) {
        udma_request(&timer->base, side, UDMA_PULSE);
    }
    if (side == 0 && !timer_joined(timer)) {
        timer->halves[1].waits = false;
    } else if (timer->feeds_next) {
        timer_tell(timer, TIMER_TIMED_OUT, timer->base.order);
    }
}

static void run(struct timer *timer, unsigned side, uint64_t clocks)
{
    struct timer_half *half = &timer->halves[side];
    uint64_t to_timeout = counter_clocks_to(&half->counter, COUNTER_TIMEOUT);
    uint64_t first = clocks < to_timeout ? clocks : to_timeout;
    unsigned events = counter_run(&half->counter, first);
    if ((events & COUNTER_TIMEOUT) && !half->counter.one_shot) {
        half->counter.match = setting(timer, side, MATCHR, PMR);
        events |= counter_run(&half->counter, clocks - first);
    }
    if (half->mode == TIMING) {
        timer->words[RIS] |= events & COUNTER_MATCH ? match_flag(timer, side) : 0;
        if (events & COUNTER_TIMEOUT) {
            time_out(timer, side);
        }
    }
}

static bool counts_clocks(const struct timer_half *half)
{
    return half->mode != STOPPED && half->mode != EDGE_COUNT && !half->waits;
}

void timer_catch_up(struct timer *timer)
{
    uint64_t clocks = timer->base.board->cycle - timer->since;
    timer->since += clocks;
    bool b_has_waited = timer->halves[1].waits;
    for (unsigned side = 0; side < 2 - (unsigned)b_has_waited && clocks > 0; side++) {
        if (counts_clocks(&timer->halves[side])) {
            run(timer, side, clocks);
        }
    }
}

static bool edge_selected(const struct timer *timer, unsigned side, bool level)
{
    enum timer_edge edge = control_of(timer, side) >> CTL_EVENT_SHIFT & 3;
    return edge == BOTH || edge == (level ? RISING : FALLING);
}

/* A match that the count never passes on its way down leaves a PWM output high. */
static bool pwm_stays_high(const struct counter *counter, struct counter_value match)
{
    uint64_t position = counter_position_of(counter, match);
    return position == 0 || position > counter_position_of(counter, counter->load);
}

static bool pwm_has_edges(const struct timer *timer, unsigned side)
{
    const struct counter *counter = &timer->halves[side].counter;
    return timer->halves[side].mode == PWM &&
           !(pwm_stays_high(counter, counter->match) &&
             pwm_stays_high(counter, setting(timer, side, MATCHR, PMR)));
}

/* The PWM output is high from the start of a period until the match. */
static void drive_output(struct timer *timer, unsigned side)
{
    struct timer_half *half = &timer->halves[side];
    const struct counter *counter = &half->counter;
    enum pin_drive output = PIN_RELEASED;
    if (half->mode == PWM) {
        bool high = counter->position > counter_position_of(counter, counter->match) ||
                    pwm_stays_high(counter, counter->match);
        output = high != !!(control_of(timer, side) & CTL_INVERT) ? PIN_HIGH : PIN_LOW;
    }
    if (output != half->output) {
        if (half->mode == PWM && (timer->words[MR + side] & MR_PWMIE) &&
            edge_selected(timer, side, output == PIN_HIGH)) {
            timer->words[RIS] |= (uint32_t)RIS_EDGE << (8 * side);
        }
        half->output = output;
        peripheral_drive_line(&timer->base, side, output);
    }
}

/* Clocks until the half next does something that shows; UINT64_MAX for never. */
static uint64_t clocks_to_act(const struct timer *timer, unsigned side, bool triggers_count)
{
    const struct timer_half *half = &timer->halves[side];
    bool timing = half->mode == TIMING;
    bool pwm = pwm_has_edges(timer, side);
    bool timeout_shows =
        (timer->words[IMR] >> (8 * side) & RIS_TIMEOUT) ||
        (triggers_count && (timer->feeds_dma || timer->feeds_next || timer->halves[1].waits ||
                            (control_of(timer, side) & CTL_TRIGGER)));
    uint64_t clocks = UINT64_MAX;
    if (half->waits) {
        return clocks;
    }
    if (pwm || (timing && timeout_shows)) {
        clocks = counter_clocks_to(&half->counter, COUNTER_TIMEOUT);
    }
    if (pwm || (timing && (timer->words[IMR] & match_flag(timer, side)))) {
        uint64_t to_match = counter_clocks_to(&half->counter, COUNTER_MATCH);
        clocks = to_match < clocks ? to_match : clocks;
    }
    return clocks;
}

void timer_update(struct timer *timer)
{
    uint64_t clocks = UINT64_MAX;
    for (unsigned side = 0; side < 2; side++) {
        uint64_t to_act = clocks_to_act(timer, side, true);
        clocks = to_act < clocks ? to_act : clocks;
        drive_output(timer, side);
    }
    bool never = clocks > HW_NEVER - timer->since;
    peripheral_wake_at(&timer->base, never ? HW_NEVER : timer->since + clocks);
    uint32_t masked = timer->words[RIS] & timer->words[IMR];
    peripheral_interrupt(&timer->base, 0, masked & 0x00FF);
    peripheral_interrupt(&timer->base, 1, masked & 0xFF00);
}

/* A flag whose interrupt is masked is set with no alarm, at a timeout or a match, and a one-shot
 * timer stops in the same way. */
uint64_t timer_steady_until(struct peripheral *self, uint32_t offset)
{
    struct timer *timer = (struct timer *)self;
    if (offset != 4 * RIS && offset != 4 * MIS && offset != 4 * CTL) {
        return 0;
    }
    timer_catch_up(timer);
    uint64_t clocks = UINT64_MAX;
    for (unsigned side = 0; side < 2; side++) {
        const struct counter *counter = &timer->halves[side].counter;
        if (counts_clocks(&timer->halves[side])) {
            uint64_t to_timeout = counter_clocks_to(counter, COUNTER_TIMEOUT);
            uint64_t to_match = counter_clocks_to(counter, COUNTER_MATCH);
            clocks = to_timeout < clocks ? to_timeout : clocks;
            clocks = to_match < clocks ? to_match : clocks;
        }
    }
    return clocks > HW_NEVER - timer->since ? HW_NEVER : timer->since + clocks;
}

void timer_wake(struct peripheral *self)
{
    timer_catch_up((struct timer *)self);
    timer_update((struct timer *)self);
}

static void capture_edge(struct timer *timer, unsigned side)
{
    struct timer_half *half = &timer->halves[side];
    if (half->mode == EDGE_TIME) {
        half->captured = counter_value(&half->counter);
        timer->words[RIS] |= (uint32_t)RIS_EDGE << (8 * side);
    } else if (half->mode == EDGE_COUNT && (counter_run(&half->counter, 1) & COUNTER_MATCH)) {
        timer->words[RIS] |= (uint32_t)RIS_COUNTED << (8 * side);
        counter_restart(&half->counter);
        if (!half->counter.up) {
            stop(timer, side);
        }
    }
}

bool timer_armed(const struct peripheral *self, unsigned line)
{
    const struct timer *timer = (const struct timer *)self;
    return timer->halves[line].mode == TIMING && clocks_to_act(timer, line, false) != UINT64_MAX;
}

void timer_fire(struct peripheral *self, unsigned line)
{
    struct timer *timer = (struct timer *)self;
    timer_catch_up(timer);
    run(timer, line, clocks_to_act(timer, line, !timer_armed(self, line)));
    timer_update(timer);
}

void timer_on_line(struct peripheral *self, unsigned side, bool level)
{
    struct timer *timer = (struct timer *)self;
    if (edge_selected(timer, side, level)) {
        timer_catch_up(timer);
        capture_edge(timer, side);
        timer_update(timer);
    }
}

/* A timer has no switch for its uDMA requests, so the uDMA says when it listens. */
static void start_feeding_dma(struct timer *timer)
{
    timer_catch_up(timer);
    timer->feeds_dma = true;
    timer_update(timer);
}

/* The timers form a chain in their order, and SYNC has two bits for each. */
static void on_message(struct timer *timer, enum timer_message message, uint32_t value)
{
    const struct peripheral *self = &timer->base;
    unsigned sides = value >> 2 * (self->unit + (timer->width == 32 ? 6 : 0)) & 3;
    if (message == TIMER_SYNCHRONISES
            ? !sides
            : value != (message == TIMER_WAITS ? self->order + 1 : self->order - 1)) {
        return;
    }
    timer_catch_up(timer);
    timer->feeds_next |= message == TIMER_WAITS;
    timer->halves[0].waits &= message != TIMER_TIMED_OUT;
    for (unsigned side = 0; side < 2 && message == TIMER_SYNCHRONISES; side++) {
        if (sides >> side & 1) {
            counter_restart(&timer->halves[side].counter);
        }
    }
    timer_update(timer);
}

uint32_t timer_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    struct timer *timer = (struct timer *)self;
    if (signal == SIGNAL_TIMER_CHAIN) {
        on_message(timer, value & 3, value >> TIMER_MESSAGE_BITS);
        return 0;
    }
    if (signal == SIGNAL_DMA_LISTENS) {
        if (value == self->order) {
            start_feeding_dma(timer);
        }
        return 0;
    }
    for (unsigned side = 0; side < 2; side++) {
        if (timer->halves[side].mode == TIMING && (control_of(timer, side) & CTL_TRIGGER)) {
            if (value) {
                timer_fire(self, side);
            }
            return 1;
        }
    }
    return 0;
}

void timer_gate(struct peripheral *self, bool on)
{
    struct timer *timer = (struct timer *)self;
    if (on) {
        timer->since = self->board->cycle;
        timer_update(timer);
    } else {
        timer_catch_up(timer);
        peripheral_wake_at(self, HW_NEVER);
    }
}

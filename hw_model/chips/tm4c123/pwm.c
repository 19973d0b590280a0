/* A PWM module: four generators, each with a counter, two comparators and two outputs.
 *
 * A counter jumps from event to event: zero, load, and a match of A or of B. Counting down, a
 * period is LOAD + 1 clocks; counting up and down, it is 2 * LOAD. */
#include "hw_model/chips/tm4c123/pwm.h"

/* An event's bit in a generator's INTEN, and half the place of its action in GENA and GENB. */
enum { AT_ZERO, AT_LOAD, A_UP, A_DOWN, B_UP, B_DOWN };
enum { NOTHING, TOGGLE, GO_LOW, GO_HIGH };
enum pwm_moment { AT_ONCE = 0, NEXT_ZERO = 2, ZERO_AFTER_SYNC = 3 };

#define EVENT_BITS    0x3FU
#define TRIGGER_SHIFT 8

static enum pwm_moment moment_of(uint32_t control, unsigned word)
{
    if (word <= CMPB) {
        return control >> (word == LOAD ? 3 : word - CMPA + 4) & 1 ? ZERO_AFTER_SYNC : NEXT_ZERO;
    }
    return control >> (6 + 2 * (word - GENA)) & 3;
}

static bool has_come(enum pwm_moment moment, bool at_zero, bool synchronised)
{
    return moment < NEXT_ZERO || (at_zero && (moment == NEXT_ZERO || synchronised));
}

void pwm_apply(struct pwm *pwm, unsigned number, bool at_zero)
{
    struct pwm_generator *generator = &pwm->generators[number];
    bool synchronised = pwm->words[CTL] >> number & 1;
    for (unsigned word = LOAD; word <= DBFALL; word++) {
        if (word != COUNT &&
            has_come(moment_of(generator->words[G_CTL], word), at_zero, synchronised)) {
            generator->active[word] = generator->words[word];
        }
    }
    for (unsigned output = 2 * number; output < 2 * number + 2; output++) {
        if (has_come(pwm->words[ENUPD] >> (2 * output) & 3, at_zero, synchronised)) {
            pwm->enabled = (pwm->enabled & ~(1U << output)) | (pwm->words[ENABLE] & 1U << output);
        }
    }
    pwm->words[CTL] &= at_zero ? ~(1U << number) : UINT32_MAX;
}

/* Zero and load win over a match. Of two matches, each output heeds its own comparator's. */
static void act(struct pwm_generator *generator, unsigned side, unsigned events)
{
    static const uint8_t precedence[2][6] = {{AT_ZERO, AT_LOAD, A_UP, A_DOWN, B_UP, B_DOWN},
                                             {AT_ZERO, AT_LOAD, B_UP, B_DOWN, A_UP, A_DOWN}};
    unsigned action = NOTHING;
    for (unsigned i = 0; i < 6 && action == NOTHING; i++) {
        unsigned event = precedence[side][i];
        action = events >> event & 1 ? generator->active[GENA + side] >> (2 * event) & 3 : NOTHING;
    }
    bool *signal = &generator->signals[side];
    bool level = action == TOGGLE ? !*signal : action == NOTHING ? *signal : action == GO_HIGH;
    if (side == 0 && level != *signal) {
        generator->edge_cycle = generator->since;
    }
    *signal = level;
}

static void arrive(struct pwm *pwm, unsigned number)
{
    struct pwm_generator *generator = &pwm->generators[number];
    const uint32_t *active = generator->active;
    uint32_t count = generator->count;
    unsigned down = !generator->rising;
    unsigned events = (unsigned)(count == 0) << AT_ZERO |
                      (unsigned)(count == active[LOAD] && count > 0) << AT_LOAD |
                      (unsigned)(count == active[CMPA]) << (A_UP + down) |
                      (unsigned)(count == active[CMPB]) << (B_UP + down);
    act(generator, 0, events);
    act(generator, 1, events);
    generator->words[G_RIS] |= events;
    if (events & generator->words[G_INTEN] >> TRIGGER_SHIFT) {
        peripheral_send(&pwm->base, SIGNAL_PWM_TRIGGER, pwm->base.unit << 2 | number);
    }
    if (count == 0) {
        pwm_apply(pwm, number, true);
        generator->rising = generator->words[G_CTL] & G_CTL_UP_DOWN;
    } else if (count >= active[LOAD]) {
        generator->rising = false;
    }
}

void pwm_restart(struct pwm *pwm, unsigned number)
{
    struct pwm_generator *generator = &pwm->generators[number];
    generator->count = 0;
    generator->rising = false;
    generator->since = pwm->base.board->cycle;
    if (generator->words[G_CTL] & G_CTL_ENABLE) {
        pwm_apply(pwm, number, true);
        arrive(pwm, number);
    }
}

static uint32_t clocks_to_event(const struct pwm_generator *generator)
{
    uint32_t count = generator->count;
    uint32_t clocks = generator->rising ? generator->active[LOAD] - count : count > 0 ? count : 1;
    for (unsigned word = CMPA; word <= CMPB; word++) {
        uint32_t match = generator->active[word];
        uint32_t distance = generator->rising ? match - count : count - match;
        clocks = distance > 0 && distance < clocks ? distance : clocks;
    }
    return clocks;
}

static void count_on(struct pwm_generator *generator, uint32_t clocks)
{
    if (generator->rising) {
        generator->count += clocks;
    } else if (clocks > 0) {
        generator->count =
            generator->count > 0 ? generator->count - clocks : generator->active[LOAD];
    }
}

void pwm_catch_up(struct pwm *pwm)
{
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        struct pwm_generator *generator = &pwm->generators[number];
        for (bool arrives = true; arrives && pwm_counts(generator);) {
            uint64_t elapsed = (pwm->base.board->cycle - generator->since) / pwm->divisor;
            uint32_t clocks = clocks_to_event(generator);
            arrives = elapsed >= clocks;
            clocks = arrives ? clocks : (uint32_t)elapsed;
            count_on(generator, clocks);
            generator->since += (uint64_t)clocks * pwm->divisor;
            if (arrives) {
                arrive(pwm, number);
            }
        }
    }
}

/* With the dead band on, A and its inverse are the outputs, and each rises only after its delay. */
static uint64_t dead_band_end(const struct pwm *pwm, const struct pwm_generator *generator)
{
    uint32_t delay = generator->active[generator->signals[0] ? DBRISE : DBFALL];
    return generator->active[DBCTL] ? generator->edge_cycle + (uint64_t)delay * pwm->divisor : 0;
}

static bool output_level(const struct pwm *pwm, unsigned output)
{
    const struct pwm_generator *generator = &pwm->generators[output / 2];
    bool level = generator->signals[output % 2];
    if (generator->active[DBCTL]) {
        level = generator->signals[0] != output % 2 &&
                pwm->base.board->cycle >= dead_band_end(pwm, generator);
    }
    if (generator->is_faulted && (pwm->words[FAULT] >> output & 1)) {
        return pwm->words[FAULTVAL] >> output & 1;
    }
    return (level && (pwm->enabled >> output & 1)) != (pwm->words[INVERT] >> output & 1);
}

uint32_t pwm_raw_flags(const struct pwm *pwm)
{
    uint32_t flags = pwm->words[RIS];
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        const uint32_t *words = pwm->generators[number].words;
        flags |= (uint32_t)((words[G_RIS] & words[G_INTEN]) != 0) << number;
    }
    return flags;
}

bool pwm_fault_is_asserted(const struct pwm *pwm)
{
    return peripheral_has_pin(&pwm->base, PWM_FAULT) &&
           peripheral_line_level(&pwm->base, PWM_FAULT) != pwm->fault_is_low;
}

static void follow_fault(struct pwm *pwm, struct pwm_generator *generator, bool is_asserted)
{
    uint32_t control = generator->words[G_CTL];
    uint64_t now = pwm->base.board->cycle;
    is_asserted &= !(control & G_CTL_CHOOSES_FAULTS) || (generator->words[FLTSRC0] & 1);
    generator->has_latched |= is_asserted && (control & G_CTL_LATCHES);
    if (is_asserted && !generator->is_faulted) {
        pwm->words[RIS] |= RIS_FAULT;
        generator->fault_end = control & G_CTL_STRETCHES_FAULTS
                                   ? now + (uint64_t)generator->words[MINFLTPER] * pwm->divisor
                                   : 0;
    }
    generator->is_faulted = is_asserted || generator->has_latched || now < generator->fault_end;
    pwm->words[STATUS] |= generator->is_faulted;
}

void pwm_update(struct pwm *pwm)
{
    struct peripheral *self = &pwm->base;
    uint64_t next = HW_NEVER;
    pwm->divisor = peripheral_send(self, SIGNAL_CLOCK_QUERY, CLOCK_PWM_DIVISOR);
    bool is_asserted = pwm_fault_is_asserted(pwm);
    bool has_fault = is_asserted || pwm->words[STATUS];
    pwm->words[STATUS] = 0;
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        struct pwm_generator *generator = &pwm->generators[number];
        if (has_fault) {
            follow_fault(pwm, generator, is_asserted);
            next = generator->fault_end > self->board->cycle && generator->fault_end < next
                       ? generator->fault_end
                       : next;
        }
        uint64_t event = generator->since + (uint64_t)clocks_to_event(generator) * pwm->divisor;
        uint64_t band_end = dead_band_end(pwm, generator);
        next = pwm_counts(generator) && event < next ? event : next;
        next = band_end > self->board->cycle && band_end < next ? band_end : next;
    }
    peripheral_wake_at(self, next);
    for (unsigned output = 0; output < 2 * PWM_GENERATORS; output++) {
        peripheral_drive_line(self, output, output_level(pwm, output) ? PIN_HIGH : PIN_LOW);
    }
    uint32_t masked = pwm_raw_flags(pwm) & pwm->words[INTEN];
    for (unsigned line = 0; line < PWM_GENERATORS; line++) {
        peripheral_interrupt(self, line, masked >> line & 1);
    }
    peripheral_interrupt(self, PWM_GENERATORS, masked & RIS_FAULT);
}

void pwm_wake(struct peripheral *self)
{
    pwm_catch_up((struct pwm *)self);
    pwm_update((struct pwm *)self);
}

bool pwm_armed(const struct peripheral *self, unsigned line)
{
    const struct pwm *pwm = (const struct pwm *)self;
    return line < PWM_GENERATORS && (pwm->words[INTEN] >> line & 1) &&
           pwm_counts(&pwm->generators[line]) &&
           (pwm->generators[line].words[G_INTEN] & EVENT_BITS);
}

/* A period has at most six events. */
void pwm_fire(struct peripheral *self, unsigned line)
{
    struct pwm *pwm = (struct pwm *)self;
    struct pwm_generator *generator = &pwm->generators[line];
    pwm_catch_up(pwm);
    for (unsigned i = 0; i < 6 && pwm_counts(generator) && !(pwm_raw_flags(pwm) >> line & 1); i++) {
        count_on(generator, clocks_to_event(generator));
        generator->since = self->board->cycle;
        arrive(pwm, line);
    }
    pwm_update(pwm);
}

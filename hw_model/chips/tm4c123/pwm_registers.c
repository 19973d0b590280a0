/* The registers of a PWM module. */
#include "hw_model/chips/tm4c123/pwm.h"

enum { FIRST_GENERATOR = 0x40, GENERATOR_STRIDE = 0x40, PP = 0xFC0 };
enum { FIRST_FAULTS = 0x800, FAULTS_STRIDE = 0x80, FLTSEN = 0, FLTSTAT0 = 4, FLTSTAT1 = 8 };

#define PROPERTIES 0x314U /* four generators and one fault input, with the extensions */

static bool in_generator(uint32_t offset)
{
    return offset - FIRST_GENERATOR < PWM_GENERATORS * GENERATOR_STRIDE;
}

static bool in_faults(uint32_t offset)
{
    return offset - FIRST_FAULTS < PWM_GENERATORS * FAULTS_STRIDE &&
           offset % FAULTS_STRIDE <= FLTSTAT1;
}

static uint32_t read_faults(const struct pwm *pwm, uint32_t offset)
{
    const struct pwm_generator *generator =
        &pwm->generators[(offset - FIRST_FAULTS) / FAULTS_STRIDE];
    bool is_latched = generator->words[G_CTL] & G_CTL_LATCHES;
    return offset % FAULTS_STRIDE == FLTSEN
               ? pwm->fault_is_low
               : offset % FAULTS_STRIDE == FLTSTAT0 &&
                     (is_latched ? generator->has_latched : pwm_fault_is_asserted(pwm));
}

/* A module has one fault pin, and so one sense. */
static void write_faults(struct pwm *pwm, uint32_t offset, uint32_t value)
{
    if (offset % FAULTS_STRIDE == FLTSEN) {
        pwm->fault_is_low = value & 1;
    } else if (offset % FAULTS_STRIDE == FLTSTAT0 && (value & 1)) {
        pwm->generators[(offset - FIRST_FAULTS) / FAULTS_STRIDE].has_latched = false;
    }
}

static bool pwm_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct pwm *pwm = (struct pwm *)self;
    unsigned word = offset % GENERATOR_STRIDE / 4;
    if (in_generator(offset)) {
        const struct pwm_generator *generator = &pwm->generators[offset / GENERATOR_STRIDE - 1];
        const uint32_t *words = generator->words;
        pwm_catch_up(pwm);
        self->flags_were_read |= word == G_RIS || word == G_ISC;
        *value = word == COUNT   ? generator->count
                 : word == G_ISC ? words[G_RIS] & words[G_INTEN]
                                 : words[word];
    } else if (in_faults(offset)) {
        *value = read_faults(pwm, offset);
    } else if (offset / 4 == RIS || offset / 4 == ISC) {
        self->flags_were_read = true;
        *value = pwm_raw_flags(pwm) & (word == ISC ? pwm->words[INTEN] : UINT32_MAX);
    } else {
        *value = offset / 4 < MODULE_WORDS ? pwm->words[word] : PROPERTIES;
        return offset / 4 < MODULE_WORDS || offset == PP;
    }
    peripheral_note_read(self, offset, *value);
    return true;
}

static void write_generator(struct pwm *pwm, unsigned number, unsigned word, uint32_t value)
{
    static const uint32_t writable[GENERATOR_WORDS] = {
        [G_CTL] = 0x7FFFF,   [G_INTEN] = 0x3F3F, [LOAD] = 0xFFFF, [CMPA] = 0xFFFF,
        [CMPB] = 0xFFFF,     [GENA] = 0xFFF,     [GENB] = 0xFFF,  [DBCTL] = 1,
        [DBRISE] = 0xFFF,    [DBFALL] = 0xFFF,   [FLTSRC0] = 3,   [FLTSRC1] = 0xFF,
        [MINFLTPER] = 0xFFFF};
    struct pwm_generator *generator = &pwm->generators[number];
    uint32_t offset = FIRST_GENERATOR + number * GENERATOR_STRIDE + 4 * word;
    if (word == CMPA || word == CMPB || word == DBRISE || word == DBFALL) {
        peripheral_fit(&pwm->base, offset, value, writable[word]);
    }
    if (word == G_ISC) {
        peripheral_acknowledge(&pwm->base, offset, value, generator->words[G_RIS]);
        generator->words[G_RIS] &= ~value;
    } else if (word == G_RIS) {
        peripheral_drop_store(&pwm->base, offset, "write a 1 to the generator's ISC");
    } else {
        generator->words[word] = value & writable[word];
    }
    if (word == LOAD && value > writable[LOAD]) {
        peripheral_misuse(&pwm->base,
                          "LOAD holds 16 bits, so %u became %u; divide the PWM's clock in RCC",
                          value, generator->words[LOAD]);
    }
    if (word == FLTSRC1 && value) {
        peripheral_misuse(&pwm->base, "faults from the ADC's comparators are not modelled");
    }
    pwm_apply(pwm, number, false);
}

static void write_module(struct pwm *pwm, unsigned word, uint32_t value)
{
    static const uint32_t writable[MODULE_WORDS] = {
        [ENABLE] = 0xFF,   [INVERT] = 0xFF,   [FAULT] = 0xFF,
        [INTEN] = 0x3000F, [FAULTVAL] = 0xFF, [ENUPD] = 0xFFFF};
    if (word == CTL) {
        pwm->words[CTL] |= value & 0xF;
    } else if (word == ISC) {
        peripheral_acknowledge(&pwm->base, 4 * ISC, value, pwm->words[RIS]);
        pwm->words[RIS] &= ~value;
    } else if (writable[word]) {
        pwm->words[word] = value & writable[word];
    }
    if (pwm->words[ENABLE] & ~pwm->were_enabled) {
        pwm->were_enabled |= pwm->words[ENABLE];
        peripheral_mark(&pwm->base, &pwm->enabling);
    }
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        pwm_apply(pwm, number, false);
        if (word == SYNC && (value >> number & 1)) {
            pwm_restart(pwm, number);
        }
    }
}

static bool pwm_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct pwm *pwm = (struct pwm *)self;
    bool were_counting[PWM_GENERATORS];
    pwm_catch_up(pwm);
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        were_counting[number] = pwm_counts(&pwm->generators[number]);
    }
    if (in_generator(offset)) {
        write_generator(pwm, offset / GENERATOR_STRIDE - 1, offset % GENERATOR_STRIDE / 4, value);
    } else if (in_faults(offset)) {
        write_faults(pwm, offset, value);
    } else if (offset / 4 < MODULE_WORDS) {
        write_module(pwm, offset / 4, value);
    } else {
        return offset == PP;
    }
    /* A counter with a LOAD of 0 sits at zero, where what is written takes effect. */
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        struct pwm_generator *generator = &pwm->generators[number];
        if (!were_counting[number] && generator->count == 0) {
            pwm_restart(pwm, number);
        } else if (!were_counting[number]) {
            generator->since = self->board->cycle;
        }
    }
    pwm_update(pwm);
    return true;
}

static bool pwm_has_side_effects(uint32_t offset)
{
    return offset / 4 == ISC || in_faults(offset) ||
           (in_generator(offset) && offset % GENERATOR_STRIDE / 4 == G_ISC);
}

static void pwm_on_line(struct peripheral *self, unsigned line, bool level)
{
    (void)level;
    if (line == PWM_FAULT) {
        pwm_wake(self);
    }
}

static void pwm_gate(struct peripheral *self, bool on)
{
    struct pwm *pwm = (struct pwm *)self;
    if (!on) {
        pwm_catch_up(pwm);
        peripheral_wake_at(self, HW_NEVER);
        return;
    }
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        pwm->generators[number].since = self->board->cycle;
    }
    pwm_update(pwm);
}

/* An output that is ready may stay off on purpose, but not while one that has nothing is on. */
static void check_enabled_bits(struct peripheral *self)
{
    const struct pwm *pwm = (const struct pwm *)self;
    uint32_t counting = 0;
    for (unsigned number = 0; number < PWM_GENERATORS; number++) {
        counting |= pwm_counts(&pwm->generators[number]) ? 3U << 2 * number : 0;
    }
    uint32_t ready = counting & self->were_routed & ~pwm->were_enabled;
    uint32_t idle = pwm->were_enabled & ~counting & ~self->were_routed;
    if (ready && idle) {
        peripheral_misuse_from(self, &pwm->enabling,
                               "output %d is enabled, which has no pin, and output %d, which has "
                               "one, is not; its bit in ENABLE is 0x%02X",
                               __builtin_ctz(idle), __builtin_ctz(ready), ready & -ready);
    }
}

/* Pins may be set up after their outputs, so only the end can miss them. A program may enable both
 * outputs of a generator and use one, but then it gives the other no pulse width. */
static void pwm_finish(struct peripheral *self, bool cut_short)
{
    const struct pwm *pwm = (const struct pwm *)self;
    if (!cut_short) {
        check_enabled_bits(self);
    }
    for (unsigned output = 0; output < 2 * PWM_GENERATORS && !cut_short; output++) {
        const struct pwm_generator *generator = &pwm->generators[output / 2];
        bool is_meant =
            !((self->were_routed & pwm->enabled) >> (output ^ 1) & 1) || generator->words[DBCTL] ||
            (generator->words[CMPA + output % 2] && generator->words[GENA + output % 2]);
        if ((pwm->enabled >> output & 1) && pwm_counts(generator) && is_meant &&
            !(self->were_routed >> output & 1)) {
            gpio_explain_missing_pin(self, output, &pwm->enabling);
        }
    }
}

static const char *pwm_muted(struct peripheral *self, unsigned line)
{
    const struct pwm *pwm = (const struct pwm *)self;
    if (line >= PWM_GENERATORS || !pwm_counts(&pwm->generators[line])) {
        return NULL;
    }
    return !(pwm->generators[line].words[G_INTEN] & 0x3F)
               ? "choose an event in the generator's INTEN"
           : !(pwm->words[INTEN] >> line & 1) ? "set the generator's bit in the module's INTEN"
                                              : NULL;
}

static void pwm_reset(struct peripheral *self)
{
    ((struct pwm *)self)->divisor = 1;
}

const struct peripheral_type pwm_type = {
    .size = sizeof(struct pwm),
    .reset = pwm_reset,
    .read = pwm_read,
    .write = pwm_write,
    .has_side_effects = pwm_has_side_effects,
    .wake = pwm_wake,
    .gate = pwm_gate,
    .on_line = pwm_on_line,
    .finish = pwm_finish,
    .armed = pwm_armed,
    .fire = pwm_fire,
    .muted = pwm_muted,
};

/* ADC0: four sequencers that share one converter. A triggered sequencer waits its turn, by SSPRI,
 * and then runs to its end. Each sample is taken when its conversion starts. */
#include <math.h>

#include "hw_model/core/peripheral.h"

/* By word. */
enum { ACTSS, RIS, IM, ISC, OSTAT, EMUX, USTAT, SSPRI = 8, PSSI = 10, SAC = 12, WORD_COUNT };
enum { SSMUX, SSCTL, SSFIFO, SSFSTAT, SEQUENCER_WORDS };
enum { FIRST_SEQUENCER = 0x40, SEQUENCER_STRIDE = 0x20, PC = 0xFC4, CC = 0xFC8 };

enum adc_trigger { BY_SOFTWARE = 0, BY_PIN = 4, BY_TIMER = 5, ALWAYS = 15 };
enum { STEP_DIFFERENTIAL = 1, STEP_END = 2, STEP_INTERRUPT = 4, STEP_TEMPERATURE = 8 };
enum { ACTSS_BUSY = 1 << 16, FSTAT_EMPTY = 1 << 8, FSTAT_FULL = 1 << 12 };

#define SEQUENCER_COUNT 4U
#define NONE            SEQUENCER_COUNT
#define FULL_SCALE      4095
#define ANALOG_PINS     12

struct sequencer {
    uint32_t mux, ctl;
    uint16_t fifo[8];
    unsigned first, count;
};

struct adc {
    struct peripheral base;
    uint32_t words[WORD_COUNT], pc, cc;
    struct sequencer sequencers[SEQUENCER_COUNT];
    unsigned waiting;       /* one bit for each sequencer */
    unsigned running, step; /* the conversion under way, or NONE */
    uint16_t sample;
    uint64_t done_time;
};

static const unsigned depths[SEQUENCER_COUNT] = {8, 4, 4, 1};

static uint32_t nibble(uint32_t word, unsigned index)
{
    return word >> (4 * index) & 0xF;
}

/* The enabled sequencers that this trigger starts. */
static unsigned triggered_by(const struct adc *adc, enum adc_trigger trigger)
{
    unsigned set = 0;
    for (unsigned i = 0; i < SEQUENCER_COUNT; i++) {
        set |= (unsigned)(nibble(adc->words[EMUX], i) == trigger) << i;
    }
    return set & adc->words[ACTSS];
}

static uint16_t take_sample(struct adc *adc, uint32_t channel, uint32_t flags)
{
    double counts = 0;
    if (flags & STEP_TEMPERATURE) {
        /* The sensor gives 147.5 degrees less 75 for each volt, and full scale is 3.3 V. */
        double degrees = peripheral_analog(&adc->base, INPUT_CHIP_TEMPERATURE);
        counts = (147.5 - degrees) / (75 * 3.3) * (FULL_SCALE + 1);
    } else if (flags & STEP_DIFFERENTIAL) {
        peripheral_misuse(&adc->base, "differential sampling is not modelled");
    } else if (channel >= ANALOG_PINS) {
        peripheral_misuse(&adc->base, "the chip has no analog input above AIN11");
    } else {
        counts = peripheral_analog(&adc->base, INPUT_AIN0 + channel);
    }
    return (uint16_t)lround(fmin(fmax(counts, 0), FULL_SCALE));
}

/* PC is 1, 3, 5 or 7 for 8, 4, 2 or 1 us, and averaging takes 2^SAC conversions. */
static void start_conversion(struct adc *adc, uint64_t time)
{
    const struct sequencer *sequencer = &adc->sequencers[adc->running];
    adc->sample =
        take_sample(adc, nibble(sequencer->mux, adc->step), nibble(sequencer->ctl, adc->step));
    adc->done_time =
        time + ((uint64_t)HW_TICKS_PER_US * (8U >> (adc->pc / 2 % 4)) << adc->words[SAC]);
}

static void start_sequence(struct adc *adc, uint64_t time)
{
    adc->waiting = (adc->waiting & adc->words[ACTSS]) | triggered_by(adc, ALWAYS);
    for (unsigned i = 0; i < SEQUENCER_COUNT; i++) {
        if ((adc->waiting >> i & 1) &&
            (adc->running == NONE ||
             nibble(adc->words[SSPRI], i) < nibble(adc->words[SSPRI], adc->running))) {
            adc->running = i;
        }
    }
    if (adc->running != NONE) {
        adc->waiting &= ~(1U << adc->running);
        adc->step = 0;
        start_conversion(adc, time);
    }
}

static void finish_conversion(struct adc *adc, uint64_t time)
{
    unsigned number = adc->running;
    struct sequencer *sequencer = &adc->sequencers[number];
    uint32_t flags = nibble(sequencer->ctl, adc->step);
    if (sequencer->count < depths[number]) {
        sequencer->fifo[(sequencer->first + sequencer->count++) % depths[number]] = adc->sample;
    } else {
        adc->words[OSTAT] |= 1U << number;
    }
    adc->words[RIS] |= flags & STEP_INTERRUPT ? 1U << number : 0;
    if (!(flags & STEP_END) && ++adc->step < depths[number]) {
        start_conversion(adc, time);
    } else {
        adc->running = NONE;
        start_sequence(adc, time);
    }
}

static void update(struct adc *adc)
{
    if (adc->running == NONE) {
        start_sequence(adc, board_time(adc->base.board));
    }
    peripheral_wake_at_time(&adc->base, adc->running == NONE ? HW_NEVER : adc->done_time);
    for (unsigned i = 0; i < SEQUENCER_COUNT; i++) {
        peripheral_interrupt(&adc->base, i, (adc->words[RIS] & adc->words[IM]) >> i & 1);
    }
}

static void adc_wake(struct peripheral *self)
{
    struct adc *adc = (struct adc *)self;
    finish_conversion(adc, adc->done_time);
    update(adc);
}

static uint32_t adc_on_signal(struct peripheral *self, enum peripheral_signal signal,
                              uint32_t value)
{
    (void)value;
    struct adc *adc = (struct adc *)self;
    adc->waiting |= triggered_by(adc, signal == SIGNAL_TIMER_TRIGGER ? BY_TIMER : BY_PIN);
    update(adc);
    return 0;
}

static bool under_way(const struct adc *adc, unsigned number)
{
    return adc->running == number || (adc->waiting >> number & 1);
}

static bool adc_armed(const struct peripheral *self, unsigned line)
{
    const struct adc *adc = (const struct adc *)self;
    return (adc->words[IM] >> line & 1) &&
           (under_way(adc, line) || ((triggered_by(adc, BY_TIMER) >> line & 1) &&
                                     peripheral_send(self, SIGNAL_TRIGGER_ARMED, 0)));
}

/* No sequencer can be further from its end than all four are long. */
static void adc_fire(struct peripheral *self, unsigned line)
{
    struct adc *adc = (struct adc *)self;
    if (!under_way(adc, line)) {
        peripheral_send(self, SIGNAL_TRIGGER_ARMED, 1);
    }
    for (unsigned i = 0; i < 17 && adc->running != NONE && !(adc->words[RIS] >> line & 1); i++) {
        finish_conversion(adc, board_time(self->board));
    }
    update(adc);
}

static uint32_t read_sequencer(struct adc *adc, unsigned number, unsigned word)
{
    struct sequencer *sequencer = &adc->sequencers[number];
    unsigned depth = depths[number];
    if (word == SSMUX || word == SSCTL) {
        return word == SSMUX ? sequencer->mux : sequencer->ctl;
    }
    if (word == SSFSTAT) {
        return sequencer->first | (sequencer->first + sequencer->count) % depth << 4 |
               (sequencer->count == 0 ? FSTAT_EMPTY : 0U) |
               (sequencer->count == depth ? FSTAT_FULL : 0U);
    }
    if (sequencer->count == 0) {
        adc->words[USTAT] |= 1U << number;
        return 0;
    }
    uint16_t sample = sequencer->fifo[sequencer->first];
    sequencer->first = (sequencer->first + 1) % depth;
    sequencer->count--;
    return sample;
}

static const char *adc_register_name(uint32_t offset)
{
    static const char *const names[WORD_COUNT] = {"ACTSS", "RIS",   "IM", "ISC",   "OSTAT",
                                                  "EMUX",  "USTAT", NULL, "SSPRI", NULL,
                                                  "PSSI",  NULL,    "SAC"};
    static const char *const sequencer_names[SEQUENCER_WORDS] = {"SSMUX", "SSCTL", "SSFIFO",
                                                                 "SSFSTAT"};
    if (offset - FIRST_SEQUENCER < SEQUENCER_COUNT * SEQUENCER_STRIDE) {
        uint32_t word = offset % SEQUENCER_STRIDE / 4;
        return word < SEQUENCER_WORDS ? sequencer_names[word] : NULL;
    }
    if (offset == PC || offset == CC) {
        return offset == PC ? "PC" : "CC";
    }
    return offset / 4 < WORD_COUNT ? names[offset / 4] : NULL;
}

static bool adc_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct adc *adc = (struct adc *)self;
    if (!adc_register_name(offset)) {
        return false;
    }
    if (offset >= PC) {
        *value = offset == PC ? adc->pc : adc->cc;
    } else if (offset >= FIRST_SEQUENCER) {
        *value = read_sequencer(adc, (offset - FIRST_SEQUENCER) / SEQUENCER_STRIDE,
                                offset % SEQUENCER_STRIDE / 4);
    } else if (offset / 4 == ISC) {
        *value = adc->words[RIS] & adc->words[IM];
    } else {
        bool busy = offset / 4 == ACTSS && adc->running != NONE;
        *value = adc->words[offset / 4] | (busy ? ACTSS_BUSY : 0);
    }
    return true;
}

static void write_control(struct adc *adc, unsigned word, uint32_t value)
{
    static const uint32_t writable[WORD_COUNT] = {
        [ACTSS] = 0xF, [IM] = 0xF, [EMUX] = 0xFFFF, [SSPRI] = 0x3333, [SAC] = 7};
    if (word == PSSI) {
        adc->waiting |= value & adc->words[ACTSS];
    } else if (word == ISC || word == OSTAT || word == USTAT) {
        adc->words[word == ISC ? RIS : word] &= ~value;
    } else if (word != RIS) {
        adc->words[word] = value & writable[word];
    }
    if (word == ACTSS &&
        adc->words[ACTSS] != (triggered_by(adc, BY_SOFTWARE) | triggered_by(adc, BY_PIN) |
                              triggered_by(adc, BY_TIMER) | triggered_by(adc, ALWAYS))) {
        peripheral_misuse(&adc->base, "comparator and PWM triggers are not modelled");
    }
}

static bool adc_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct adc *adc = (struct adc *)self;
    if (!adc_register_name(offset)) {
        return false;
    }
    if (offset >= PC) {
        *(offset == PC ? &adc->pc : &adc->cc) = value & 0xF;
    } else if (offset < FIRST_SEQUENCER) {
        write_control(adc, offset / 4, value);
    } else if (offset % SEQUENCER_STRIDE / 4 <= SSCTL) {
        unsigned number = (offset - FIRST_SEQUENCER) / SEQUENCER_STRIDE;
        struct sequencer *sequencer = &adc->sequencers[number];
        *(offset % SEQUENCER_STRIDE == 0 ? &sequencer->mux : &sequencer->ctl) =
            value & UINT32_MAX >> (32 - 4 * depths[number]);
    }
    update(adc);
    return true;
}

static bool adc_has_side_effects(uint32_t offset)
{
    return offset / 4 == ISC || offset / 4 == OSTAT || offset / 4 == USTAT ||
           (offset >= FIRST_SEQUENCER && offset < PC && offset % SEQUENCER_STRIDE / 4 == SSFIFO);
}

static void adc_reset(struct peripheral *self)
{
    struct adc *adc = (struct adc *)self;
    adc->words[SSPRI] = 0x3210;
    adc->pc = 7;
    adc->running = NONE;
}

const struct peripheral_type adc_type = {
    .size = sizeof(struct adc),
    .reset = adc_reset,
    .read = adc_read,
    .write = adc_write,
    .has_side_effects = adc_has_side_effects,
    .register_name = adc_register_name,
    .wake = adc_wake,
    .signals = 1U << SIGNAL_TIMER_TRIGGER | 1U << SIGNAL_PIN_TRIGGER,
    .on_signal = adc_on_signal,
    .armed = adc_armed,
    .fire = adc_fire,
};

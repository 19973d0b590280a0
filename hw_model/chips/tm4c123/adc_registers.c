/* The registers of an ADC. */
#include "hw_model/chips/tm4c123/adc.h"

enum { FIRST_SEQUENCER = 0x40, SEQUENCER_STRIDE = 0x20 };
enum { DCRIC = 0xD00, DCCTL = 0xE00, DCCMP = 0xE40, PP = 0xFC0, PC = 0xFC4, CC = 0xFC8 };
enum { ACTSS_BUSY = 1 << 16, FSTAT_EMPTY = 1 << 8, FSTAT_FULL = 1 << 12 };

#define PSSI_SYNCWAIT    (1U << 27)
#define PSSI_GSYNC       (1U << 31)
#define PROPERTIES       0x00B020C7U /* a sensor, 12 bits, 8 comparators, 12 channels, 1 MHz */
#define ROOM_TEMPERATURE 25.0

static bool is_control(uint32_t offset)
{
    return offset / 4 < WORD_COUNT && offset / 4 != PSSI + 1;
}

static bool in_sequencer(uint32_t offset)
{
    return offset - FIRST_SEQUENCER < ADC_SEQUENCERS * SEQUENCER_STRIDE &&
           offset % SEQUENCER_STRIDE / 4 < SEQUENCER_WORDS;
}

static struct peripheral_setting find_setting(struct adc *adc, uint32_t offset)
{
    struct adc_comparator *comparator = &adc->comparators[offset / 4 % ADC_COMPARATORS];
    if (offset - DCCTL < 4 * ADC_COMPARATORS) {
        return (struct peripheral_setting){offset, &comparator->control, 0x1F1F};
    }
    if (offset - DCCMP < 4 * ADC_COMPARATORS) {
        return (struct peripheral_setting){offset, &comparator->limits, 0x0FFF0FFF};
    }
    return (struct peripheral_setting){offset,
                                       offset == PC   ? &adc->pc
                                       : offset == CC ? &adc->cc
                                                      : NULL,
                                       0xF};
}

static uint32_t read_sequencer(struct adc *adc, unsigned number, unsigned word)
{
    struct adc_sequencer *sequencer = &adc->sequencers[number];
    unsigned depth = adc_depth(number);
    if (word == SSFSTAT) {
        return sequencer->first | (sequencer->first + sequencer->count) % depth << 4 |
               (sequencer->count == 0 ? FSTAT_EMPTY : 0U) |
               (sequencer->count == depth ? FSTAT_FULL : 0U);
    }
    if (word != SSFIFO) {
        return sequencer->words[word];
    }
    if (sequencer->count == 0) {
        adc->words[USTAT] |= 1U << number;
        return 0;
    }
    uint16_t sample = sequencer->fifo[sequencer->first];
    sequencer->was_read = true;
    sequencer->first = (sequencer->first + 1) % depth;
    sequencer->count--;
    return sample;
}

static uint32_t read_control(struct adc *adc, unsigned word)
{
    adc->base.flags_were_read |= word == RIS || word == ISC;
    if (word == ISC) {
        return adc_masked_flags(adc);
    }
    return adc->words[word] | (word == ACTSS && adc->running != ADC_IDLE ? ACTSS_BUSY : 0U) |
           (word == RIS && adc->words[DCISC] ? RIS_COMPARATOR : 0U);
}

static bool adc_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct adc *adc = (struct adc *)self;
    if (is_control(offset)) {
        *value = read_control(adc, offset / 4);
        peripheral_note_read(self, offset, *value);
    } else if (in_sequencer(offset)) {
        *value = read_sequencer(adc, (offset - FIRST_SEQUENCER) / SEQUENCER_STRIDE,
                                offset % SEQUENCER_STRIDE / 4);
    } else {
        const uint32_t *word = find_setting(adc, offset).word;
        *value = word ? *word : offset == PP ? PROPERTIES : 0;
        return word || offset == PP || offset == DCRIC;
    }
    return true;
}

static void start_by_software(struct adc *adc, uint32_t value)
{
    unsigned chosen = value & adc->words[ACTSS];
    *(value & PSSI_SYNCWAIT ? &adc->awaiting_sync : &adc->waiting) |= chosen;
    for (unsigned i = 0; i < ADC_SEQUENCERS; i++) {
        if ((chosen >> i & 1) && adc->sequencers[i].place.calls[0] != adc->base.board->pc) {
            peripheral_mark(&adc->base, &adc->sequencers[i].place);
        }
    }
    if (value & PSSI_GSYNC) {
        peripheral_send(&adc->base, SIGNAL_ADC_SYNC, 0);
    }
}

static void write_control(struct adc *adc, unsigned word, uint32_t value)
{
    static const uint32_t writable[WORD_COUNT] = {
        [ACTSS] = 0xF,    [IM] = 0xF000F, [EMUX] = 0xFFFF, [TSSEL] = 0x30303030,
        [SSPRI] = 0x3333, [SPC] = 0xF,    [SAC] = 7,       [CTL] = 0x41};
    if (word == PSSI) {
        start_by_software(adc, value);
    } else if (word == ISC || word == OSTAT || word == USTAT || word == DCISC) {
        uint32_t *flags = &adc->words[word == ISC ? RIS : word];
        peripheral_acknowledge(&adc->base, 4 * word, value, *flags);
        *flags &= ~value;
    } else if (word == RIS) {
        peripheral_drop_store(&adc->base, 4 * word, "write a 1 to ISC");
    } else {
        adc->words[word] = value & writable[word];
    }
}

static void write_sequencer(struct adc *adc, unsigned number, unsigned word, uint32_t value)
{
    struct adc_sequencer *sequencer = &adc->sequencers[number];
    sequencer->words[word] = value & UINT32_MAX >> (32 - 4 * adc_depth(number));
    if (word == SSMUX || sequencer->place.depth == 0) {
        peripheral_mark(&adc->base, &sequencer->place);
    }
}

static bool adc_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct adc *adc = (struct adc *)self;
    struct peripheral_setting setting = find_setting(adc, offset);
    if (is_control(offset)) {
        write_control(adc, offset / 4, value);
    } else if (in_sequencer(offset)) {
        write_sequencer(adc, (offset - FIRST_SEQUENCER) / SEQUENCER_STRIDE,
                        offset % SEQUENCER_STRIDE / 4, value);
    } else if (offset == DCRIC) {
        for (unsigned i = 0; i < ADC_COMPARATORS; i++) {
            adc->comparators[i].was_inside &= !(value >> i & 1);
        }
    } else if (setting.word) {
        *setting.word = value & setting.mask;
    } else {
        return offset == PP;
    }
    adc_update(adc);
    return true;
}

static bool adc_has_side_effects(uint32_t offset)
{
    unsigned word = offset / 4;
    return word == ISC || word == OSTAT || word == USTAT || word == DCISC ||
           (in_sequencer(offset) && offset % SEQUENCER_STRIDE / 4 == SSFIFO);
}

static void adc_power_on(struct peripheral *self)
{
    struct adc *adc = (struct adc *)self;
    for (unsigned i = 0; i < ADC_CHANNELS; i++) {
        adc->channels[i] =
            analog_port_named(self->board, chip_name_in(self->block->family->lines, 1, i).text);
    }
    struct analog_port *temperature = analog_port_named(self->board, "chip_temperature");
    temperature->resting = ROOM_TEMPERATURE;
    adc->temperature = temperature;
}

static void adc_reset(struct peripheral *self)
{
    struct adc *adc = (struct adc *)self;
    adc->words[SSPRI] = 0x3210;
    adc->pc = 7;
    adc->running = ADC_IDLE;
}

/* The driver of a touch screen drives its pins now and then, and throws those samples away. */
static void adc_finish(struct peripheral *self, bool cut_short)
{
    const struct adc *adc = (const struct adc *)self;
    for (unsigned channel = 0; channel < ADC_CHANNELS && !cut_short; channel++) {
        if (adc->outputs_in_a_row[channel] <= (adc->sampled_inputs >> channel & 1 ? 4 : 0)) {
            continue;
        }
        peripheral_misuse_from(self, &adc->sequencers[adc->sampler_of_outputs].place,
                               "AIN%u is sampled, but %s is an output; clear its bits in DIR and "
                               "DEN, and set it in AMSEL",
                               channel, chip_pin_name(self->block->pins[channel].pin).text);
    }
}

static const char *adc_muted(struct peripheral *self, unsigned line)
{
    const struct adc *adc = (const struct adc *)self;
    const struct adc_sequencer *sequencer = &adc->sequencers[line];
    if (sequencer->count == 0 || sequencer->was_read) {
        return NULL;
    }
    return !(adc->words[IM] >> line & 1)             ? "set the sequencer's bit in IM"
           : !(sequencer->words[SSCTL] & 0x44444444) ? "set IE for its last step in SSCTL"
                                                     : NULL;
}

static uint64_t adc_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    bool is_fifo_status = in_sequencer(offset) && offset % SEQUENCER_STRIDE / 4 == SSFSTAT;
    return offset == 4 * RIS || offset == 4 * ISC || offset == 4 * ACTSS || is_fifo_status
               ? HW_NEVER
               : 0;
}

const struct peripheral_type adc_type = {
    .size = sizeof(struct adc),
    .retained = offsetof(struct adc, channels),
    .power_on = adc_power_on,
    .reset = adc_reset,
    .read = adc_read,
    .write = adc_write,
    .steady_until = adc_steady_until,
    .has_side_effects = adc_has_side_effects,
    .wake = adc_wake,
    .signals = 1U << SIGNAL_TIMER_TRIGGER | 1U << SIGNAL_PIN_TRIGGER | 1U << SIGNAL_PWM_TRIGGER |
               1U << SIGNAL_ADC_SYNC | 1U << SIGNAL_COMPARATOR_TRIGGER,
    .on_signal = adc_on_signal,
    .armed = adc_armed,
    .fire = adc_fire,
    .muted = adc_muted,
    .finish = adc_finish,
};

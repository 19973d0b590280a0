/* An ADC: four sequencers that share one converter. A triggered sequencer waits its turn, by SSPRI,
 * and then runs to its end. Each sample is taken when its conversion starts. */
#include "hw_model/chips/tm4c123/adc.h"

#include <math.h>

#include "hw_model/core/parts.h"

enum { STEP_DIFFERENTIAL = 1, STEP_END = 2, STEP_INTERRUPT = 4, STEP_TEMPERATURE = 8 };
enum { COMPARE_ONCE = 1, COMPARE_HYSTERESIS = 2, COMPARE_INTERRUPT = 1 << 4 };
enum { BAND_LOW = 0, BAND_MIDDLE = 1, BAND_HIGH = 3, CC_PIOSC = 1 };

#define FULL_SCALE 4095

/* The enabled sequencers that this trigger starts. */
static unsigned triggered_by(const struct adc *adc, unsigned trigger)
{
    unsigned set = 0;
    for (unsigned i = 0; i < ADC_SEQUENCERS; i++) {
        set |= (unsigned)(adc_nibble(adc->words[EMUX], i) == trigger) << i;
    }
    return set & adc->words[ACTSS];
}

static double read_channel(struct adc *adc, uint32_t channel)
{
    struct peripheral *self = &adc->base;
    const struct hw_place *place = &adc->sequencers[adc->running].place;
    if (channel >= ADC_CHANNELS) {
        peripheral_misuse_from(self, place, "the chip has no analog input above AIN11");
        return 0;
    }
    unsigned pin = self->block->pins[channel].pin;
    bool is_output = pins_is_output(self->board, pin);
    adc->sampled_inputs |= (unsigned)!is_output << channel;
    adc->outputs_in_a_row[channel] = is_output ? adc->outputs_in_a_row[channel] + 1 : 0;
    if (is_output) {
        adc->sampler_of_outputs = adc->running;
    } else if (!(self->board->parts->pins.ports[pin / 8].pads.analog >> (pin % 8) & 1)) {
        peripheral_misuse_from(
            self, place,
            "AIN%u is sampled, but %s is not an analog pin; set its bit in AMSEL, "
            "and clear it in DEN",
            channel, chip_pin_name(pin).text);
    }
    return analog_port_value(self->board, adc->channels[channel]);
}

static uint16_t take_sample(struct adc *adc, uint32_t channel, uint32_t flags)
{
    double counts = 0;
    if (flags & STEP_TEMPERATURE) {
        /* The sensor gives 147.5 degrees less 75 for each volt, and full scale is 3.3 V. */
        double degrees = analog_port_value(adc->base.board, adc->temperature);
        counts = (147.5 - degrees) / (75 * 3.3) * (FULL_SCALE + 1);
    } else if (flags & STEP_DIFFERENTIAL) {
        double even = read_channel(adc, 2 * channel);
        counts = (FULL_SCALE + 1 + even - read_channel(adc, 2 * channel + 1)) / 2;
    } else {
        counts = read_channel(adc, channel);
    }
    return (uint16_t)lround(fmin(fmax(counts, 0), FULL_SCALE));
}

/* PC is 1, 3, 5 or 7 for 8, 4, 2 or 1 us, and averaging takes 2^SAC conversions. */
static void start_conversion(struct adc *adc, uint64_t time)
{
    const uint32_t *words = adc->sequencers[adc->running].words;
    adc->sample =
        take_sample(adc, adc_nibble(words[SSMUX], adc->step), adc_nibble(words[SSCTL], adc->step));
    adc->done_time =
        time + ((uint64_t)HW_TICKS_PER_US * (8U >> (adc->pc / 2 % 4)) << adc->words[SAC]);
}

static void check_clock(struct adc *adc)
{
    struct peripheral *self = &adc->base;
    bool shares_oscillator = adc->cc == CC_PIOSC
                                 ? peripheral_send(self, SIGNAL_CLOCK_QUERY, CLOCK_IS_PIOSC)
                                 : !peripheral_send(self, SIGNAL_CLOCK_QUERY, CLOCK_PLL_RUNS);
    if (shares_oscillator && board_is_news(self->board, self, &adc->cc, 0)) {
        peripheral_misuse_from(self, &adc->sequencers[adc->running].place,
                               "it shares an oscillator with the CPU, and by TI's erratum ADC#08 a "
                               "board may then give no samples; start the PLL first");
    }
}

static void start_sequence(struct adc *adc, uint64_t time)
{
    adc->waiting = (adc->waiting & adc->words[ACTSS]) | triggered_by(adc, ALWAYS);
    for (unsigned i = 0; i < ADC_SEQUENCERS; i++) {
        if ((adc->waiting >> i & 1) &&
            (adc->running == ADC_IDLE ||
             adc_nibble(adc->words[SSPRI], i) < adc_nibble(adc->words[SSPRI], adc->running))) {
            adc->running = i;
        }
    }
    if (adc->running != ADC_IDLE) {
        adc->waiting &= ~(1U << adc->running);
        adc->step = 0;
        check_clock(adc);
        start_conversion(adc, time);
    }
}

/* With hysteresis a comparator stays on, through the middle band, until the opposite one. */
static void compare(struct adc *adc, unsigned number)
{
    struct adc_comparator *comparator = &adc->comparators[number];
    uint32_t control = comparator->control;
    unsigned band = adc->sample < (comparator->limits & FULL_SCALE) ? BAND_LOW
                    : adc->sample < comparator->limits >> 16        ? BAND_MIDDLE
                                                                    : BAND_HIGH;
    bool inside = band == (control >> 2 & 3) ||
                  ((control & COMPARE_HYSTERESIS) && comparator->was_inside && band == BAND_MIDDLE);
    if (inside && (control & COMPARE_INTERRUPT) &&
        !((control & COMPARE_ONCE) && comparator->was_inside)) {
        adc->words[DCISC] |= 1U << number;
    }
    comparator->was_inside = inside;
}

static void finish_conversion(struct adc *adc, uint64_t time)
{
    unsigned number = adc->running;
    unsigned depth = adc_depth(number);
    struct adc_sequencer *sequencer = &adc->sequencers[number];
    uint32_t flags = adc_nibble(sequencer->words[SSCTL], adc->step);
    if (adc_nibble(sequencer->words[SSOP], adc->step) & 1) {
        compare(adc, adc_nibble(sequencer->words[SSDC], adc->step) % ADC_COMPARATORS);
    } else if (sequencer->count < depth) {
        sequencer->fifo[(sequencer->first + sequencer->count++) % depth] = adc->sample;
    } else {
        adc->words[OSTAT] |= 1U << number;
    }
    if (flags & STEP_INTERRUPT) {
        adc->words[RIS] |= 1U << number;
        udma_request(&adc->base, number, UDMA_PULSE);
    }
    if (!(flags & STEP_END) && ++adc->step < depth) {
        start_conversion(adc, time);
    } else {
        adc->running = ADC_IDLE;
        start_sequence(adc, time);
    }
}

uint32_t adc_masked_flags(const struct adc *adc)
{
    return (adc->words[RIS] | (adc->words[DCISC] ? 0xFU * RIS_COMPARATOR : 0)) & adc->words[IM];
}

void adc_update(struct adc *adc)
{
    if (adc->running == ADC_IDLE) {
        start_sequence(adc, board_time(adc->base.board));
    }
    peripheral_wake_at_time(&adc->base, adc->running == ADC_IDLE ? HW_NEVER : adc->done_time);
    uint32_t flags = adc_masked_flags(adc);
    for (unsigned i = 0; i < ADC_SEQUENCERS; i++) {
        peripheral_interrupt(&adc->base, i, flags >> i & (1 | RIS_COMPARATOR));
    }
}

void adc_wake(struct peripheral *self)
{
    struct adc *adc = (struct adc *)self;
    finish_conversion(adc, adc->done_time);
    adc_update(adc);
}

/* TSSEL says which module each of the four PWM triggers comes from. */
uint32_t adc_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    struct adc *adc = (struct adc *)self;
    if (signal == SIGNAL_ADC_SYNC) {
        adc->waiting |= adc->awaiting_sync;
        adc->awaiting_sync = 0;
    } else if (signal == SIGNAL_COMPARATOR_TRIGGER) {
        adc->waiting |= triggered_by(adc, BY_COMPARATOR + value);
    } else if (signal != SIGNAL_PWM_TRIGGER) {
        adc->waiting |= triggered_by(adc, signal == SIGNAL_TIMER_TRIGGER ? BY_TIMER : BY_PIN);
    } else if ((adc->words[TSSEL] >> (8 * (value % 4) + 4) & 3) == value / 4) {
        adc->waiting |= triggered_by(adc, BY_PWM + value % 4);
    }
    adc_update(adc);
    return 0;
}

static bool under_way(const struct adc *adc, unsigned number)
{
    return adc->running == number || (adc->waiting >> number & 1);
}

bool adc_armed(const struct peripheral *self, unsigned line)
{
    const struct adc *adc = (const struct adc *)self;
    return (adc->words[IM] >> line & 1) &&
           (under_way(adc, line) || ((triggered_by(adc, BY_TIMER) >> line & 1) &&
                                     peripheral_send(self, SIGNAL_TRIGGER_ARMED, 0)));
}

/* No sequencer can be further from its end than all four are long. */
void adc_fire(struct peripheral *self, unsigned line)
{
    struct adc *adc = (struct adc *)self;
    if (!under_way(adc, line)) {
        peripheral_send(self, SIGNAL_TRIGGER_ARMED, 1);
    }
    for (unsigned i = 0; i < 17 && adc->running != ADC_IDLE && !(adc->words[RIS] >> line & 1);
         i++) {
        finish_conversion(adc, board_time(self->board));
    }
    adc_update(adc);
}

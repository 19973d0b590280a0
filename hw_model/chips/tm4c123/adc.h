/* The state of an ADC, shared by its converter and its registers. */
#ifndef HW_MODEL_CHIPS_TM4C123_ADC_H
#define HW_MODEL_CHIPS_TM4C123_ADC_H

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/ports.h"

#define ADC_SEQUENCERS  4U
#define ADC_IDLE        ADC_SEQUENCERS
#define ADC_CHANNELS    12U
#define ADC_COMPARATORS 8U

/* By word. */
enum {
    ACTSS,
    RIS,
    IM,
    ISC,
    OSTAT,
    EMUX,
    USTAT,
    TSSEL,
    SSPRI,
    SPC,
    PSSI,
    SAC = 12,
    DCISC,
    CTL,
    WORD_COUNT
};
enum { SSMUX, SSCTL, SSFIFO, SSFSTAT, SSOP, SSDC, SEQUENCER_WORDS };

enum adc_trigger {
    BY_SOFTWARE = 0,
    BY_COMPARATOR = 1,
    BY_PIN = 4,
    BY_TIMER = 5,
    BY_PWM = 6,
    ALWAYS = 15
};
enum { RIS_COMPARATOR = 1 << 16 };

struct adc_sequencer {
    uint32_t words[SEQUENCER_WORDS];
    uint16_t fifo[8];
    unsigned first, count;
    struct hw_place place; /* of the store that last set it up or started it */
    bool was_read;
};

struct adc_comparator {
    uint32_t control, limits;
    bool was_inside;
};

struct adc {
    struct peripheral base;
    uint32_t words[WORD_COUNT], pc, cc;
    struct adc_sequencer sequencers[ADC_SEQUENCERS];
    struct adc_comparator comparators[ADC_COMPARATORS];
    unsigned waiting, awaiting_sync; /* one bit for each sequencer */
    unsigned running, step;          /* the conversion under way, or ADC_IDLE */
    uint16_t sample;
    uint64_t done_time;

    /* For the check that a pin is no output. */
    unsigned sampled_inputs, sampler_of_outputs; /* a bit for each channel; a sequencer */
    unsigned outputs_in_a_row[ADC_CHANNELS];

    const struct analog_port *channels[ADC_CHANNELS], *temperature; /* these outlast a reset */
};

static inline unsigned adc_depth(unsigned sequencer)
{
    return sequencer == 0 ? 8 : sequencer == 3 ? 1 : 4;
}

static inline uint32_t adc_nibble(uint32_t word, unsigned index)
{
    return word >> (4 * index) & 0xF;
}

/* The flags that IM lets through, as ISC reads. */
uint32_t adc_masked_flags(const struct adc *adc);

/* Starts what can start, and sets the alarm and the interrupts. */
void adc_update(struct adc *adc);

/* For its peripheral_type. */
void adc_wake(struct peripheral *self);
uint32_t adc_on_signal(struct peripheral *self, unsigned signal, uint32_t value);
bool adc_armed(const struct peripheral *self, unsigned line);
void adc_fire(struct peripheral *self, unsigned line);

#endif

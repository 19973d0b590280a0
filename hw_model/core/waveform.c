/* The shapes of analog inputs. A value is worked out only when it is sampled. */
#include <math.h>

#include "hw_model/core/player.h"

/* SplitMix64's finaliser. */
static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

double waveform_random(uint64_t seed, uint64_t index)
{
    return (double)(mix(mix(seed + 0x9E3779B97F4A7C15U) ^ index) >> 11) / 0x1p53;
}

/* Box and Muller's transform, to a deviation of 1. */
static double gaussian(uint64_t seed, uint64_t time)
{
    return sqrt(-2 * log(1 - waveform_random(seed, 2 * time))) *
           cos(2 * M_PI * waveform_random(seed, 2 * time + 1));
}

static double held_sample(const struct input *input, uint64_t elapsed)
{
    size_t low = 0;
    for (size_t high = input->sample_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(input->samples[middle].time <= elapsed ? &low : &high) = middle;
    }
    return input->samples[low].value;
}

static double shape_value(const struct input *input, uint64_t elapsed)
{
    if (input->shape == INPUT_RAMP) {
        double done = elapsed < input->duration ? (double)elapsed / (double)input->duration : 1;
        return input->value + (input->target - input->value) * done;
    }
    if (input->shape == INPUT_SINE && input->duration > 0) {
        double turn = (double)(elapsed % input->duration) / (double)input->duration;
        return input->value + input->amplitude * sin(2 * M_PI * turn);
    }
    return input->shape == INPUT_SAMPLES ? held_sample(input, elapsed) : input->value;
}

double waveform_value(const struct input *input, uint64_t since, uint64_t now)
{
    double value = shape_value(input, now - since);
    return input->noise > 0 ? value + input->noise * gaussian(input->seed, now) : value;
}

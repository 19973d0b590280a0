/* The light sensor, an OPT3001. A conversion takes 100 or 800 ms, and gives the light at its end.
 * Its interrupt pin marks the end of a conversion, or else a result outside its limits; it stays
 * active until the configuration is read, as in the chip's latched mode. */
#include "hw_model/devices/sensor.h"

enum { RESULT, CONFIGURATION, LOW_LIMIT, HIGH_LIMIT, MAKER_ID = 0x7E, DEVICE_ID };
enum {
    ACTIVE_HIGH = 1 << 3,
    TOO_DARK = 1 << 5,
    TOO_BRIGHT = 1 << 6,
    READY = 1 << 7,
    OVERFLOW = 1 << 8,
    FLAGS = TOO_DARK | TOO_BRIGHT | READY | OVERFLOW,
    SINGLE_SHOT = 1 << 9,
    CONTINUOUS = 1 << 10,
    SLOW = 1 << 11,
};

#define PIN_INTERRUPT     HW_PIN_OF('A', 5)
#define ROOM_LUX          300
#define MAX_MANTISSA      0xFFFU
#define MAX_EXPONENT      11U     /* a larger range in the configuration means "choose one" */
#define END_OF_CONVERSION 0xC000U /* in the low limit */

struct opt3001 {
    struct sensor sensor;
    uint16_t registers[HIGH_LIMIT + 1];
    bool interrupting;
};

static uint32_t hundredths_of_lux(uint16_t value)
{
    return (value & MAX_MANTISSA) << (value >> 12);
}

static void set_interrupt(struct opt3001 *light, bool active)
{
    bool active_high = light->registers[CONFIGURATION] & ACTIVE_HIGH;
    light->interrupting = active;
    peripheral_drive_pin(&light->sensor.base, PIN_INTERRUPT,
                         active == active_high ? PIN_RELEASED : PIN_LOW);
}

static void schedule_conversion(struct opt3001 *light)
{
    uint16_t configuration = light->registers[CONFIGURATION];
    struct peripheral *self = &light->sensor.base;
    uint64_t end =
        board_time(self->board) + (configuration & SLOW ? 800 : 100) * SENSOR_TICKS_PER_MS;
    peripheral_wake_at_time(self, configuration & (SINGLE_SHOT | CONTINUOUS) ? end : HW_NEVER);
}

/* Stores the result, and returns OVERFLOW or 0. */
static uint32_t measure_light(struct opt3001 *light)
{
    unsigned range = light->registers[CONFIGURATION] >> 12;
    unsigned exponent = range > MAX_EXPONENT ? 0 : range;
    double steps = 100 * peripheral_analog(&light->sensor.base, INPUT_LIGHT) / (1U << exponent);
    for (; range > MAX_EXPONENT && exponent < MAX_EXPONENT && steps > MAX_MANTISSA; exponent++) {
        steps /= 2;
    }
    uint32_t mantissa = steps > MAX_MANTISSA ? MAX_MANTISSA
                        : steps > 0          ? (uint32_t)(steps + 0.5)
                                             : 0;
    light->registers[RESULT] = (uint16_t)(exponent << 12 | mantissa);
    return steps > MAX_MANTISSA ? OVERFLOW : 0;
}

static void opt3001_wake(struct peripheral *self)
{
    struct opt3001 *light = (struct opt3001 *)self;
    uint16_t *registers = light->registers;
    uint32_t flags = READY | measure_light(light);
    uint32_t result = hundredths_of_lux(registers[RESULT]);
    bool marks_end = (registers[LOW_LIMIT] & END_OF_CONVERSION) == END_OF_CONVERSION;
    flags |= result > hundredths_of_lux(registers[HIGH_LIMIT]) ? TOO_BRIGHT : 0;
    flags |= !marks_end && result < hundredths_of_lux(registers[LOW_LIMIT]) ? TOO_DARK : 0;

    uint32_t ended = OVERFLOW | (registers[CONFIGURATION] & CONTINUOUS ? 0 : SINGLE_SHOT);
    registers[CONFIGURATION] = (uint16_t)((registers[CONFIGURATION] & ~ended) | flags);
    set_interrupt(light, light->interrupting || marks_end || (flags & (TOO_DARK | TOO_BRIGHT)));
    schedule_conversion(light);
}

static uint16_t opt3001_read(struct sensor *sensor, uint8_t pointer)
{
    struct opt3001 *light = (struct opt3001 *)sensor;
    if (pointer > HIGH_LIMIT) {
        return pointer == MAKER_ID ? SENSOR_MAKER_ID : pointer == DEVICE_ID ? 0x3001 : 0;
    }
    uint16_t value = light->registers[pointer];
    if (pointer == CONFIGURATION) {
        light->registers[CONFIGURATION] &= (uint16_t)~(READY | TOO_DARK | TOO_BRIGHT);
        set_interrupt(light, false);
    }
    return value;
}

static void opt3001_write(struct sensor *sensor, uint8_t pointer, uint16_t value)
{
    struct opt3001 *light = (struct opt3001 *)sensor;
    if (pointer == CONFIGURATION) {
        uint32_t kept = value & (SINGLE_SHOT | CONTINUOUS) ? FLAGS & ~READY : FLAGS;
        light->registers[pointer] =
            (uint16_t)((value & ~(uint32_t)FLAGS) | (light->registers[pointer] & kept));
        set_interrupt(light, light->interrupting);
        schedule_conversion(light);
    } else if (pointer == LOW_LIMIT || pointer == HIGH_LIMIT) {
        light->registers[pointer] = value;
    }
}

static void opt3001_reset(struct peripheral *self)
{
    struct opt3001 *light = (struct opt3001 *)self;
    light->sensor.address = 0x44;
    light->sensor.read = opt3001_read;
    light->sensor.write = opt3001_write;
    light->registers[CONFIGURATION] = 0xC810;
    light->registers[HIGH_LIMIT] = 0xBFFF;
    peripheral_pull_up_pin(self, PIN_INTERRUPT);
    peripheral_analog_default(self, INPUT_LIGHT, ROOM_LUX);
}

const struct peripheral_type opt3001_type = {
    .size = sizeof(struct opt3001),
    .reset = opt3001_reset,
    .wake = opt3001_wake,
    .signals = SENSOR_SIGNALS,
    .on_signal = sensor_on_signal,
};

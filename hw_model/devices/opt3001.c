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
    device_drive_pin(light->sensor.device, light->sensor.pin,
                     active == active_high ? DEVICE_RELEASED : DEVICE_LOW);
}

static void schedule_conversion(struct opt3001 *light)
{
    uint16_t configuration = light->registers[CONFIGURATION];
    struct device *device = light->sensor.device;
    uint64_t end = device_time(device) + (configuration & SLOW ? 800 : 100) * DEVICE_MS;
    device_wake_at(device, configuration & (SINGLE_SHOT | CONTINUOUS) ? end : DEVICE_NEVER);
}

/* Stores the result, and returns OVERFLOW or 0. */
static uint32_t measure_light(struct opt3001 *light)
{
    unsigned range = light->registers[CONFIGURATION] >> 12;
    unsigned exponent = range > MAX_EXPONENT ? 0 : range;
    double steps = 100 * device_input(light->sensor.device, "light") / (1U << exponent);
    for (; range > MAX_EXPONENT && exponent < MAX_EXPONENT && steps > MAX_MANTISSA; exponent++) {
        steps /= 2;
    }
    uint32_t mantissa = steps > MAX_MANTISSA ? MAX_MANTISSA
                        : steps > 0          ? (uint32_t)(steps + 0.5)
                                             : 0;
    light->registers[RESULT] = (uint16_t)(exponent << 12 | mantissa);
    return steps > MAX_MANTISSA ? OVERFLOW : 0;
}

static void opt3001_on_timer(struct device *device)
{
    struct opt3001 *light = device_state(device);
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

static void opt3001_start(struct device *device)
{
    struct opt3001 *light = device_state(device);
    light->sensor = (struct sensor){device, opt3001_read, opt3001_write,
                                    .pin = device_optional_pin(device, "interrupt")};
    light->registers[CONFIGURATION] = 0xC810;
    light->registers[HIGH_LIMIT] = 0xBFFF;
    device_pull_up(device, light->sensor.pin);
    device_add_input(device, "light", ROOM_LUX);
}

const struct device_type opt3001_type = {
    .state_size = sizeof(struct opt3001),
    .start = opt3001_start,
    .on_timer = opt3001_on_timer,
    .on_i2c_start = sensor_on_start,
    .on_i2c_write = sensor_on_write,
    .on_i2c_read = sensor_on_read,
};

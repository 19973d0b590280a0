/* The temperature sensor, a TMP006. It converts without pause, in 0.25 to 4 s, and pulls its pin
 * low while a result is unread. All that it faces is as warm as itself, so its thermopile gives 0
 * V.
 *
 * The chip converts from power-on. The model starts when it is first spoken to, in step with those
 * conversions, so that a program which ignores it is never woken by it. */
#include <math.h>

#include "hw_model/devices/sensor.h"

enum { VOLTAGE, TEMPERATURE, CONFIGURATION, MAKER_ID = 0xFE, DEVICE_ID };
enum { READY = 1 << 7, PIN_ENABLE = 1 << 8, CONVERTING = 7 << 12, RESET = 1 << 15 };
enum { SETTINGS = 0x7F00, CONFIGURATION_AT_RESET = 0x7400 };

#define PIN_READY         HW_PIN_OF('A', 2)
#define ROOM_CELSIUS      22
#define STEPS_PER_CELSIUS 32
#define MAX_STEPS         8191 /* 14 bits with a sign, at the top of the register */

struct tmp006 {
    struct sensor sensor;
    uint16_t configuration, temperature;
    bool started;
};

static void set_ready(struct tmp006 *heat, bool ready)
{
    heat->configuration = (uint16_t)((heat->configuration & SETTINGS) | (ready ? READY : 0));
    peripheral_drive_pin(&heat->sensor.base, PIN_READY,
                         ready && (heat->configuration & PIN_ENABLE) ? PIN_LOW : PIN_RELEASED);
}

static uint64_t conversion_ticks(const struct tmp006 *heat)
{
    unsigned rate = heat->configuration >> 9 & 7;
    return 250 * SENSOR_TICKS_PER_MS << (rate < 4 ? rate : 4);
}

static void convert_from(struct tmp006 *heat, uint64_t time)
{
    bool converting = (heat->configuration & CONVERTING) == CONVERTING;
    heat->started = true;
    peripheral_wake_at_time(&heat->sensor.base,
                            converting ? time + conversion_ticks(heat) : HW_NEVER);
}

static void measure_temperature(struct tmp006 *heat)
{
    double steps = peripheral_analog(&heat->sensor.base, INPUT_TEMPERATURE) * STEPS_PER_CELSIUS;
    heat->temperature = (uint16_t)(4 * lround(fmax(-MAX_STEPS, fmin(MAX_STEPS, steps))));
    set_ready(heat, true);
}

static void tmp006_wake(struct peripheral *self)
{
    measure_temperature((struct tmp006 *)self);
    convert_from((struct tmp006 *)self, board_time(self->board));
}

static void join_conversions(struct tmp006 *heat)
{
    uint64_t now = board_time(heat->sensor.base.board);
    if (now >= conversion_ticks(heat)) {
        measure_temperature(heat);
    }
    convert_from(heat, now - now % conversion_ticks(heat));
}

static uint16_t tmp006_read(struct sensor *sensor, uint8_t pointer)
{
    struct tmp006 *heat = (struct tmp006 *)sensor;
    if (!heat->started) {
        join_conversions(heat);
    }
    switch (pointer) {
    case VOLTAGE:
    case TEMPERATURE:
        set_ready(heat, false);
        return pointer == TEMPERATURE ? heat->temperature : 0;
    case CONFIGURATION:
        return heat->configuration;
    default:
        return pointer == MAKER_ID ? SENSOR_MAKER_ID : pointer == DEVICE_ID ? 0x0067 : 0;
    }
}

static void tmp006_write(struct sensor *sensor, uint8_t pointer, uint16_t value)
{
    struct tmp006 *heat = (struct tmp006 *)sensor;
    if (pointer == CONFIGURATION) {
        heat->configuration = value & RESET ? CONFIGURATION_AT_RESET : value;
        set_ready(heat, false);
        convert_from(heat, board_time(sensor->base.board));
    }
}

static void tmp006_reset(struct peripheral *self)
{
    struct tmp006 *heat = (struct tmp006 *)self;
    heat->sensor.address = 0x40;
    heat->sensor.read = tmp006_read;
    heat->sensor.write = tmp006_write;
    heat->configuration = CONFIGURATION_AT_RESET;
    peripheral_pull_up_pin(self, PIN_READY);
    peripheral_analog_default(self, INPUT_TEMPERATURE, ROOM_CELSIUS);
}

const struct peripheral_type tmp006_type = {
    .size = sizeof(struct tmp006),
    .reset = tmp006_reset,
    .wake = tmp006_wake,
    .signals = SENSOR_SIGNALS,
    .on_signal = sensor_on_signal,
};

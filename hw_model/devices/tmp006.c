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
    device_drive_pin(heat->sensor.device, heat->sensor.pin,
                     ready && (heat->configuration & PIN_ENABLE) ? DEVICE_LOW : DEVICE_RELEASED);
}

static uint64_t conversion_ticks(const struct tmp006 *heat)
{
    unsigned rate = heat->configuration >> 9 & 7;
    return 250 * DEVICE_MS << (rate < 4 ? rate : 4);
}

static void convert_from(struct tmp006 *heat, uint64_t time)
{
    bool converting = (heat->configuration & CONVERTING) == CONVERTING;
    heat->started = true;
    device_wake_at(heat->sensor.device, converting ? time + conversion_ticks(heat) : DEVICE_NEVER);
}

static void measure_temperature(struct tmp006 *heat)
{
    double steps = device_input(heat->sensor.device, "temperature") * STEPS_PER_CELSIUS;
    heat->temperature = (uint16_t)(4 * lround(fmax(-MAX_STEPS, fmin(MAX_STEPS, steps))));
    set_ready(heat, true);
}

static void tmp006_on_timer(struct device *device)
{
    measure_temperature(device_state(device));
    convert_from(device_state(device), device_time(device));
}

static void join_conversions(struct tmp006 *heat)
{
    uint64_t now = device_time(heat->sensor.device);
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
        convert_from(heat, device_time(sensor->device));
    }
}

static void tmp006_start(struct device *device)
{
    struct tmp006 *heat = device_state(device);
    heat->sensor = (struct sensor){device, tmp006_read, tmp006_write,
                                   .pin = device_optional_pin(device, "ready")};
    heat->configuration = CONFIGURATION_AT_RESET;
    device_pull_up(device, heat->sensor.pin);
    device_add_input(device, "temperature", ROOM_CELSIUS);
}

const struct device_type tmp006_type = {
    .state_size = sizeof(struct tmp006),
    .start = tmp006_start,
    .on_timer = tmp006_on_timer,
    .on_i2c_start = sensor_on_start,
    .on_i2c_write = sensor_on_write,
    .on_i2c_read = sensor_on_read,
};

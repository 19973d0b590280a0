/* A device: a small heater with a thermometer on it. The program's PWM powers it, it cools towards
 * the room, and its sensor gives 10 mV for each degree. This file runs on the host, not on the
 * chip. */
#include "device.h"

#define STEP DEVICE_MS

struct heater {
    unsigned power_pin, sensor_pin;
    double rise, time_constant_s; /* `rise` is how far above the room full power would take it */
    double celsius;
};

static void on_timer(struct device *device)
{
    struct heater *heater = device_state(device);
    double power = device_duty(device, heater->power_pin);
    double aim = device_input(device, "room") + heater->rise * power;
    heater->celsius += (aim - heater->celsius) * STEP / DEVICE_SECOND / heater->time_constant_s;
    device_set_volts(device, heater->sensor_pin, 0.01 * heater->celsius);
    device_show(device, "celsius", heater->celsius);
    device_show(device, "power", power);
    device_wake_at(device, device_time(device) + STEP);
}

static void start(struct device *device)
{
    struct heater *heater = device_state(device);
    heater->power_pin = device_pin(device, "power");
    heater->sensor_pin = device_pin(device, "sensor");
    heater->rise = device_setting(device, "rise", 100);
    heater->time_constant_s = device_setting(device, "time_constant_s", 0.2);
    heater->celsius = 20;
    device_add_input(device, "room", heater->celsius);
    on_timer(device);
}

const struct device_type device_type = {
    .state_size = sizeof(struct heater),
    .start = start,
    .on_timer = on_timer,
};

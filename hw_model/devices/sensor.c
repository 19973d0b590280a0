/* The high byte travels first. A register is read once, as its first byte is asked for. */
#include "hw_model/devices/sensor.h"

bool sensor_on_start(struct device *device, bool reading)
{
    (void)reading;
    ((struct sensor *)device_state(device))->bytes = 0;
    return true;
}

bool sensor_on_write(struct device *device, uint8_t byte)
{
    struct sensor *sensor = device_state(device);
    sensor->word = (uint16_t)(sensor->word << 8 | byte);
    if (++sensor->bytes == 1) {
        sensor->pointer = byte;
    } else if (sensor->bytes == 3) {
        sensor->write(sensor, sensor->pointer, sensor->word);
    }
    return true;
}

uint8_t sensor_on_read(struct device *device)
{
    struct sensor *sensor = device_state(device);
    if (sensor->bytes++ % 2 == 1) {
        return (uint8_t)sensor->word;
    }
    sensor->word = sensor->read(sensor, sensor->pointer);
    return (uint8_t)(sensor->word >> 8);
}

/* The high byte travels first. A register is read once, as its first byte is asked for. */
#include "hw_model/devices/sensor.h"

static void take_byte(struct sensor *sensor, uint8_t byte)
{
    sensor->word = (uint16_t)(sensor->word << 8 | byte);
    if (++sensor->bytes == 1) {
        sensor->pointer = byte;
    } else if (sensor->bytes == 3) {
        sensor->write(sensor, sensor->pointer, sensor->word);
    }
}

static uint32_t give_byte(struct sensor *sensor)
{
    if (sensor->bytes++ % 2 == 1) {
        return sensor->word & 0xFFU;
    }
    sensor->word = sensor->read(sensor, sensor->pointer);
    return (uint32_t)sensor->word >> 8;
}

uint32_t sensor_on_signal(struct peripheral *self, enum peripheral_signal signal, uint32_t value)
{
    struct sensor *sensor = (struct sensor *)self;
    if (signal == SIGNAL_I2C_START || signal == SIGNAL_I2C_STOP) {
        sensor->addressed = signal == SIGNAL_I2C_START && value >> 1 == sensor->address;
        sensor->bytes = 0;
    } else if (sensor->addressed && signal == SIGNAL_I2C_READ) {
        return give_byte(sensor);
    } else if (sensor->addressed) {
        take_byte(sensor, (uint8_t)value);
    }
    return sensor->addressed;
}

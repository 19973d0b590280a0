/* What TI's small sensors share: 16-bit registers on I2C. A write sets a pointer with its first
 * byte and a register with the next two; a read gives the register pointed at. */
#ifndef HW_MODEL_DEVICES_SENSOR_H
#define HW_MODEL_DEVICES_SENSOR_H

#include "hw_model/devices/device.h"

#define SENSOR_MAKER_ID 0x5449 /* "TI" */

/* A sensor's state starts with this, and its `start` fills in the first four fields. */
struct sensor {
    struct device *device;
    uint16_t (*read)(struct sensor *sensor, uint8_t pointer);
    void (*write)(struct sensor *sensor, uint8_t pointer, uint16_t value);
    unsigned pin; /* its open-drain output */

    unsigned bytes; /* of this transfer */
    uint8_t pointer;
    uint16_t word;
};

bool sensor_on_start(struct device *device, bool reading);
bool sensor_on_write(struct device *device, uint8_t byte);
uint8_t sensor_on_read(struct device *device);

#endif

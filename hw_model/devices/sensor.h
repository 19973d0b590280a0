/* What the BoosterPack's two sensors share: 16-bit registers on I2C. A write sets a pointer with
 * its first byte and a register with the next two; a read gives the register pointed at. */
#ifndef HW_MODEL_DEVICES_SENSOR_H
#define HW_MODEL_DEVICES_SENSOR_H

#include "hw_model/core/peripheral.h"

#define SENSOR_SIGNALS                                                                             \
    (1U << SIGNAL_I2C_START | 1U << SIGNAL_I2C_WRITE | 1U << SIGNAL_I2C_READ |                     \
     1U << SIGNAL_I2C_STOP)

#define SENSOR_MAKER_ID     0x5449 /* "TI" */
#define SENSOR_TICKS_PER_MS (HW_TICKS_PER_SECOND / 1000)

/* A sensor's struct starts with this one, and its reset fills in the first three fields. */
struct sensor {
    struct peripheral base;
    uint32_t address;
    uint16_t (*read)(struct sensor *sensor, uint8_t pointer);
    void (*write)(struct sensor *sensor, uint8_t pointer, uint16_t value);

    bool addressed;
    unsigned bytes; /* of this transfer */
    uint8_t pointer;
    uint16_t word;
};

uint32_t sensor_on_signal(struct peripheral *self, enum peripheral_signal signal, uint32_t value);

#endif

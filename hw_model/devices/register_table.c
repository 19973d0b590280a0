/* A device that is only a table of registers, on an I2C or an SSI. The first byte of a write, or of
 * a selection, names a register; on an SSI its `read_bit` also gives the direction. */
#include <string.h>

#include "hw_model/devices/wiring.h"

struct table_state {
    uint8_t *bytes;
    unsigned place, pointer; /* in `bytes`: the next to travel, and the one last named */
    unsigned read_bit, address_mask;
    bool is_named, is_reading;
};

static void table_start(struct device *device)
{
    struct table_state *state = device_state(device);
    const struct register_table *table = wiring_of(device)->table;
    state->bytes = memcpy(device_allocate(device, table->size), table->bytes, table->size);
    state->read_bit = (unsigned)(int)device_setting(device, "read_bit", 0x80);
    state->address_mask = (unsigned)(int)device_setting(device, "address_mask", 0x7F);
}

static void name_register(struct device *device, uint8_t number)
{
    struct table_state *state = device_state(device);
    state->place = state->pointer = wiring_of(device)->table->starts[number];
    state->is_named = true;
}

static uint8_t *next_byte(struct device *device)
{
    struct table_state *state = device_state(device);
    uint8_t *byte = &state->bytes[state->place];
    state->place = (state->place + 1) % wiring_of(device)->table->size;
    return byte;
}

static bool table_on_i2c_start(struct device *device, bool reading)
{
    struct table_state *state = device_state(device);
    state->is_named = reading;
    state->place = state->pointer;
    return true;
}

static bool table_on_i2c_write(struct device *device, uint8_t byte)
{
    if (((struct table_state *)device_state(device))->is_named) {
        *next_byte(device) = byte;
    } else {
        name_register(device, byte);
    }
    return true;
}

static uint8_t table_on_i2c_read(struct device *device)
{
    return *next_byte(device);
}

static void table_on_select(struct device *device, bool selected)
{
    (void)selected;
    ((struct table_state *)device_state(device))->is_named = false;
}

static uint8_t exchange_byte(struct device *device, uint8_t byte)
{
    struct table_state *state = device_state(device);
    if (!state->is_named) {
        state->is_reading = byte & state->read_bit;
        name_register(device, byte & (uint8_t)state->address_mask);
    } else if (state->is_reading) {
        return *next_byte(device);
    } else {
        *next_byte(device) = byte;
    }
    return 0;
}

static uint16_t table_on_spi(struct device *device, uint16_t frame)
{
    unsigned high =
        device_frame_bits(device) > 8 ? exchange_byte(device, (uint8_t)(frame >> 8)) : 0;
    return (uint16_t)(high << 8 | exchange_byte(device, (uint8_t)frame));
}

const struct device_type register_table_type = {
    .state_size = sizeof(struct table_state),
    .start = table_start,
    .on_select = table_on_select,
    .on_spi = table_on_spi,
    .on_i2c_start = table_on_i2c_start,
    .on_i2c_write = table_on_i2c_write,
    .on_i2c_read = table_on_i2c_read,
};

/* The state of an I2C, shared by its master and its slave. */
#ifndef HW_MODEL_CHIPS_TM4C123_I2C_H
#define HW_MODEL_CHIPS_TM4C123_I2C_H

#include "hw_model/chips/tm4c123/tm4c123.h"

#define I2C_SLAVE_REGISTERS 0x800U

enum { MCR_LOOPBACK = 1 << 0, MCR_MASTER = 1 << 4, MCR_SLAVE = 1 << 5 };

struct i2c_slave {
    uint32_t soar, soar2, sdr, simr, sris, sackctl;
    uint32_t status; /* as SCSR reads */
    bool is_active, is_addressed, expects_first, was_polled;
    struct hw_place enabled;
};

struct i2c {
    struct peripheral base;
    uint32_t msa, mdr, mtpr, mimr, mris, mcr, mclkocnt, mcr2;
    uint32_t command; /* in progress, or 0 */
    uint32_t errors;
    uint64_t command_time;
    bool holds_bus, receiving, has_pins, was_polled;
    bool is_address_cut; /* MSA was given more bits than it holds */
    struct i2c_slave slave;
};

void i2c_update_interrupt(struct i2c *i2c);

/* The slave has let go of the clock, and so the master's command ends. */
void i2c_end_stretch(struct i2c *i2c, bool is_acknowledged);

/* From the master, in loopback. After a request the slave holds the clock, until its program has
 * read or written SDR. */
bool i2c_slave_start(struct i2c *i2c, uint32_t header);
void i2c_slave_request(struct i2c *i2c);
void i2c_slave_stop(struct i2c *i2c);

bool i2c_slave_read(struct i2c *i2c, uint32_t offset, uint32_t *value);
bool i2c_slave_write(struct i2c *i2c, uint32_t offset, uint32_t value);
bool i2c_slave_has_side_effects(uint32_t offset);
void i2c_slave_finish(struct peripheral *self, bool cut_short);

#endif

/* The slave of an I2C. No device is a master, so it hears only its own, in loopback. */
#include "hw_model/chips/tm4c123/i2c.h"

enum { SOAR = I2C_SLAVE_REGISTERS, SCSR = 0x804, SDR = 0x808, SIMR = 0x80C, SRIS = 0x810 };
enum { SMIS = 0x814, SICR = 0x818, SOAR2 = 0x81C, SACKCTL = 0x820 };
enum { HAS_RECEIVED = 1, MUST_SEND = 2, IS_FIRST_BYTE = 4, BY_SECOND_ADDRESS = 8 };
enum { RIS_DATA = 1, RIS_START = 2, RIS_STOP = 4, SOAR2_ENABLE = 0x80, SACKCTL_REFUSES = 3 };

bool i2c_slave_start(struct i2c *i2c, uint32_t header)
{
    struct i2c_slave *slave = &i2c->slave;
    bool is_second = slave->soar2 == (SOAR2_ENABLE | header >> 1) && slave->soar != header >> 1;
    slave->is_addressed =
        (i2c->mcr & MCR_SLAVE) && slave->is_active && (is_second || slave->soar == header >> 1);
    if (slave->is_addressed) {
        slave->status = is_second ? BY_SECOND_ADDRESS : 0;
        slave->expects_first = true;
        slave->sris |= RIS_START;
    }
    return slave->is_addressed;
}

void i2c_slave_request(struct i2c *i2c)
{
    struct i2c_slave *slave = &i2c->slave;
    if (i2c->receiving) {
        slave->status |= MUST_SEND;
    } else {
        slave->sdr = i2c->mdr;
        slave->status |= HAS_RECEIVED | (slave->expects_first ? IS_FIRST_BYTE : 0U);
    }
    slave->expects_first = false;
    slave->sris |= RIS_DATA;
}

void i2c_slave_stop(struct i2c *i2c)
{
    i2c->slave.sris |= i2c->slave.is_addressed ? RIS_STOP : 0;
    i2c->slave.is_addressed = false;
}

bool i2c_slave_read(struct i2c *i2c, uint32_t offset, uint32_t *value)
{
    struct i2c_slave *slave = &i2c->slave;
    const uint32_t registers[][2] = {
        {SOAR, slave->soar}, {SCSR, slave->status}, {SDR, slave->sdr},
        {SIMR, slave->simr}, {SRIS, slave->sris},   {SMIS, slave->sris & slave->simr},
        {SICR, 0},           {SOAR2, slave->soar2}, {SACKCTL, slave->sackctl},
    };
    i2c->base.flags_were_read |= offset == SCSR || offset == SRIS || offset == SMIS;
    slave->was_polled |= offset == SCSR;
    if (offset == SDR && (slave->status & HAS_RECEIVED)) {
        slave->status &= BY_SECOND_ADDRESS;
        i2c_end_stretch(i2c, slave->sackctl != SACKCTL_REFUSES);
    }
    return peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

bool i2c_slave_write(struct i2c *i2c, uint32_t offset, uint32_t value)
{
    struct i2c_slave *slave = &i2c->slave;
    const struct peripheral_setting settings[] = {
        {SOAR, &slave->soar, 0x7F},   {SDR, &slave->sdr, 0xFF},      {SIMR, &slave->simr, 7},
        {SOAR2, &slave->soar2, 0xFF}, {SACKCTL, &slave->sackctl, 3},
    };
    if (offset == SCSR) {
        slave->is_active = value & 1;
        peripheral_mark(&i2c->base, &slave->enabled);
    } else if (offset == SICR) {
        peripheral_acknowledge(&i2c->base, offset, value, slave->sris);
        slave->sris &= ~value;
    } else if (!peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value)) {
        return offset == SRIS || offset == SMIS;
    } else if (offset == SDR && (slave->status & MUST_SEND)) {
        slave->status &= BY_SECOND_ADDRESS;
        i2c->mdr = slave->sdr;
        i2c_end_stretch(i2c, true);
    }
    i2c_update_interrupt(i2c);
    return true;
}

bool i2c_slave_has_side_effects(uint32_t offset)
{
    return offset == SDR || offset == SICR;
}

void i2c_slave_finish(struct peripheral *self, bool cut_short)
{
    const struct i2c *i2c = (const struct i2c *)self;
    const struct i2c_slave *slave = &i2c->slave;
    if (!cut_short && slave->is_active && (slave->was_polled || slave->simr) &&
        !(i2c->mcr & MCR_LOOPBACK)) {
        peripheral_misuse_from(self, &slave->enabled,
                               "its slave hears nothing here, since another master is not "
                               "modelled; try it in loopback, with LPBK in MCR");
    }
}

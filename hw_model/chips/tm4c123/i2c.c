/* An I2C master, alone on its bus. A command written to MCS keeps it busy for the time of its bits,
 * and the devices on its port get all of it at the end. */
#include "hw_model/chips/tm4c123/i2c.h"

#include "hw_model/core/parts.h"
#include "hw_model/core/ports.h"

enum {
    MSA = 0x00,
    MCS = 0x04,
    MDR = 0x08,
    MTPR = 0x0C,
    MIMR = 0x10,
    MRIS = 0x14,
    MMIS = 0x18,
    MICR = 0x1C,
    MCR = 0x20,
    MCLKOCNT = 0x24,
    MBMON = 0x2C,
    MCR2 = 0x38,
    PP = 0xFC0,
    PC = 0xFC4,
};
enum { MSA_RECEIVE = 1, MTPR_HIGH_SPEED = 1 << 7, MBMON_IDLE = 3 };
enum { RUN = 1 << 0, START = 1 << 1, STOP = 1 << 2, ACK = 1 << 3 }; /* MCS, written */
enum { BUSY = 1 << 0, ERROR = 1 << 1, NO_ADDRESS_ACK = 1 << 2, NO_DATA_ACK = 1 << 3 };
enum { IDLE = 1 << 5, BUS_BUSY = 1 << 6 };

#define CLOCKS_PER_BIT 20 /* times MTPR + 1: six periods low and four high, of two clocks each */
#define BITS_PER_BYTE  9U /* with the acknowledgement */

static bool check_pins(struct peripheral *self)
{
    for (const struct chip_pin *at = self->block->pins; chip_has_pin(self->block, at); at++) {
        const struct pin_pads *pads = &self->board->parts->pins.ports[at->pin / 8].pads;
        if (!peripheral_has_pin(self, at->line)) {
            gpio_explain_missing_pin(self, at->line, NULL);
            return false;
        }
        bool is_open_drain = pads->open_drain >> (at->pin % 8) & 1;
        pins_check_line(self, at->line, &self->port->place);
        if (at->line == I2C_SCL && is_open_drain) {
            peripheral_misuse(self,
                              "SCL has its own driver, and may not work as an open drain; clear "
                              "%s's bit in ODR, or use GPIOPinTypeI2CSCL",
                              chip_pin_name(at->pin).text);
        } else if (at->line == I2C_SDA && !is_open_drain) {
            peripheral_misuse(
                self, "SDA drives high against any device that answers; set %s's bit in ODR",
                chip_pin_name(at->pin).text);
        }
    }
    return true;
}

static void start_command(struct i2c *i2c, uint32_t command)
{
    if (i2c->command) {
        peripheral_misuse(&i2c->base, "a command written while it was busy was lost; do two "
                                      "threads use the bus with no mutex?");
        return;
    }
    bool starts = (command & (START | RUN)) == (START | RUN);
    if (!(i2c->mcr & MCR_MASTER)) {
        peripheral_misuse(&i2c->base,
                          "a command is ignored, since it is no master; set MFE in MCR");
    }
    if (!(i2c->mcr & MCR_MASTER) || !(starts || i2c->holds_bus)) {
        return;
    }
    i2c->command = command & (RUN | STOP | (starts ? START : 0));
    i2c->command |= i2c->command ? command & ACK : 0;
    i2c->command_time = board_time(i2c->base.board);
    peripheral_mark(&i2c->base, &i2c->base.port->place);
    if (starts) {
        i2c->has_pins = !(i2c->mcr & MCR_LOOPBACK) && check_pins(&i2c->base);
    }
    unsigned bits = (starts ? 1 + BITS_PER_BYTE : 0) + (command & RUN ? BITS_PER_BYTE : 0) +
                    (command & STOP ? 1U : 0U);
    if (bits > 0) {
        uint64_t cycles = (uint64_t)bits * CLOCKS_PER_BIT * (i2c->mtpr + 1);
        peripheral_wake_at(&i2c->base, i2c->base.board->cycle + cycles);
    }
}

static uint32_t send_address(struct i2c *i2c, uint64_t end)
{
    struct port *port = i2c->base.port;
    if (i2c->mcr & MCR_LOOPBACK) {
        return i2c_slave_start(i2c, i2c->msa) ? 0 : ERROR | NO_ADDRESS_ACK;
    }
    if (!i2c->has_pins) {
        return ERROR | NO_ADDRESS_ACK;
    }
    if (port_i2c_start(port, end, (uint8_t)i2c->msa)) {
        return 0;
    }
    if (i2c->is_address_cut) {
        peripheral_misuse_from(&i2c->base, &port->place,
                               "MSA lost the top of an address of 8 bits, and nobody acknowledged "
                               "0x%02X; the address was probably shifted twice",
                               i2c->msa >> 1);
    } else if (!port->addressed) {
        peripheral_misuse_from(
            &i2c->base, &port->place,
            "nobody acknowledged address 0x%02X; MSA takes it shifted left by 1, "
            "and a scenario's \"devices\" can put something there",
            i2c->msa >> 1);
    }
    return ERROR | NO_ADDRESS_ACK;
}

void i2c_update_interrupt(struct i2c *i2c)
{
    peripheral_interrupt(&i2c->base, 0,
                         (i2c->mris & i2c->mimr) || (i2c->slave.sris & i2c->slave.simr));
}

static void end_command(struct i2c *i2c)
{
    if (i2c->command & STOP) {
        i2c->holds_bus = false;
        i2c_slave_stop(i2c);
    }
    i2c->command = 0;
    i2c->mris = 1;
    i2c_update_interrupt(i2c);
}

void i2c_end_stretch(struct i2c *i2c, bool is_acknowledged)
{
    i2c->errors = is_acknowledged ? 0 : ERROR | NO_DATA_ACK;
    end_command(i2c);
}

static void i2c_wake(struct peripheral *self)
{
    struct i2c *i2c = (struct i2c *)self;
    struct port *port = self->port;
    uint64_t bit = (uint64_t)CLOCKS_PER_BIT * (i2c->mtpr + 1) * self->board->ticks_per_cycle;
    uint64_t time = i2c->command_time;
    port->bit_ticks = (double)bit;
    port->bits = 8;
    if (i2c->command & START) {
        time += (1 + BITS_PER_BYTE) * bit;
        i2c->holds_bus = true;
        i2c->receiving = i2c->msa & MSA_RECEIVE;
        i2c->errors = send_address(i2c, time);
    }
    if ((i2c->command & RUN) && !i2c->errors && i2c->slave.is_addressed) {
        i2c_slave_request(i2c);
        i2c_update_interrupt(i2c);
        return;
    }
    if ((i2c->command & RUN) && !i2c->errors) {
        time += BITS_PER_BYTE * bit;
        if (i2c->receiving) {
            i2c->mdr = port_i2c_read(port, time, i2c->command & ACK);
        } else if (!port_i2c_write(port, time, (uint8_t)i2c->mdr)) {
            i2c->errors = ERROR | NO_DATA_ACK;
        }
    }
    if ((i2c->command & STOP) && i2c->has_pins) {
        port_i2c_stop(port, time + bit);
    }
    end_command(i2c);
}

static bool i2c_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct i2c *i2c = (struct i2c *)self;
    self->flags_were_read |= offset == MRIS || offset == MMIS;
    peripheral_note_read(self, offset, 0); /* for MICR */
    if (offset == MCS) {
        i2c->was_polled = true;
        *value = i2c->command ? BUSY | BUS_BUSY : i2c->errors | (i2c->holds_bus ? BUS_BUSY : IDLE);
        return true;
    }
    const uint32_t registers[][2] = {
        {MSA, i2c->msa},
        {MDR, i2c->mdr},
        {MTPR, i2c->mtpr},
        {MIMR, i2c->mimr},
        {MRIS, i2c->mris},
        {MICR, 0},
        {MCR, i2c->mcr},
        {MMIS, i2c->mris & i2c->mimr},
        {MCLKOCNT, i2c->mclkocnt},
        {MBMON, MBMON_IDLE},
        {MCR2, i2c->mcr2},
        {PP, 1},
        {PC, 1},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value) ||
           i2c_slave_read(i2c, offset, value);
}

static bool i2c_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct i2c *i2c = (struct i2c *)self;
    const struct peripheral_setting settings[] = {
        {MSA, &i2c->msa, 0xFF},   {MDR, &i2c->mdr, 0xFF}, {MTPR, &i2c->mtpr, 0x7F},
        {MIMR, &i2c->mimr, 3},    {MCR, &i2c->mcr, 0x71}, {MCLKOCNT, &i2c->mclkocnt, 0xFF},
        {MCR2, &i2c->mcr2, 0x70},
    };
    if (offset == MSA) {
        i2c->is_address_cut = value > 0xFF;
    }
    if (offset == MCS) {
        start_command(i2c, value);
    } else if (offset == MICR) {
        peripheral_acknowledge(self, offset, value, i2c->mris);
        i2c->mris &= ~value;
    } else if (offset == MRIS || offset == MMIS) {
        peripheral_drop_store(self, offset, "write a 1 to MICR");
    } else if (offset == MTPR && (value & ~0x7FU) && (value & ~0x1FU) != MTPR_HIGH_SPEED) {
        i2c->mtpr = peripheral_fit(self, offset, value, 0x7F);
    } else if (offset == MTPR && (value & MTPR_HIGH_SPEED)) {
        return true; /* the high-speed mode has a period of its own */
    } else if (!peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value)) {
        return offset == PC || i2c_slave_write(i2c, offset, value);
    }
    i2c_update_interrupt(i2c);
    return true;
}

static bool i2c_has_side_effects(uint32_t offset)
{
    return offset == MCS || i2c_slave_has_side_effects(offset);
}

static bool i2c_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct i2c *i2c = (const struct i2c *)self;
    return self->wake_cycle != HW_NEVER && (i2c->mimr & 1);
}

static void i2c_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    peripheral_wake_at(self, HW_NEVER);
    i2c_wake(self);
}

static const char *i2c_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    const struct i2c *i2c = (const struct i2c *)self;
    return i2c->mris && !i2c->mimr && !i2c->slave.simr && !i2c->was_polled ? "set bit 0 of MIMR"
                                                                           : NULL;
}

static void i2c_reset(struct peripheral *self)
{
    ((struct i2c *)self)->mtpr = 1;
}

static uint64_t i2c_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset == MCS || offset == MRIS || offset == MMIS ? HW_NEVER : 0;
}

const struct peripheral_type i2c_type = {
    .size = sizeof(struct i2c),
    .port = PORT_I2C,
    .reset = i2c_reset,
    .read = i2c_read,
    .write = i2c_write,
    .steady_until = i2c_steady_until,
    .has_side_effects = i2c_has_side_effects,
    .wake = i2c_wake,
    .armed = i2c_armed,
    .fire = i2c_fire,
    .muted = i2c_muted,
    .finish = i2c_slave_finish,
};

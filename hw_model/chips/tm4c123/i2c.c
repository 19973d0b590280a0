/* An I2C master, alone on its bus. A command written to MCS keeps it busy for the time of its bits,
 * and the devices hear all of it at the end. The clock and data pins themselves are not driven. */
#include "hw_model/core/peripheral.h"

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
};
enum { MSA_RECEIVE = 1, MCR_MASTER = 1 << 4 };
enum { RUN = 1 << 0, START = 1 << 1, STOP = 1 << 2 }; /* MCS, written */
enum { BUSY = 1 << 0, ERROR = 1 << 1, NO_ADDRESS_ACK = 1 << 2, NO_DATA_ACK = 1 << 3 };
enum { IDLE = 1 << 5, BUS_BUSY = 1 << 6 };

#define CLOCKS_PER_BIT 20 /* times MTPR + 1: six periods low and four high, of two clocks each */
#define BITS_PER_BYTE  9U /* with the acknowledgement */

struct i2c {
    struct peripheral base;
    uint32_t msa, mdr, mtpr, mimr, mris, mcr;
    uint32_t command; /* in progress, or 0 */
    uint32_t errors;
    bool holds_bus, receiving;
};

static void start_command(struct i2c *i2c, uint32_t command)
{
    if (i2c->command) {
        peripheral_misuse(&i2c->base, "a command written while it was busy was lost; do two "
                                      "threads use the bus with no mutex?");
        return;
    }
    bool starts = (command & (START | RUN)) == (START | RUN);
    if (!(i2c->mcr & MCR_MASTER) || !(starts || i2c->holds_bus)) {
        return;
    }
    i2c->command = command & (RUN | STOP | (starts ? START : 0));
    unsigned bits = (starts ? 1 + BITS_PER_BYTE : 0) + (command & RUN ? BITS_PER_BYTE : 0) +
                    (command & STOP ? 1U : 0U);
    if (bits > 0) {
        uint64_t cycles = (uint64_t)bits * CLOCKS_PER_BIT * (i2c->mtpr + 1);
        peripheral_wake_at(&i2c->base, i2c->base.board->cycle + cycles);
    }
}

static void i2c_wake(struct peripheral *self)
{
    struct i2c *i2c = (struct i2c *)self;
    if (i2c->command & START) {
        i2c->holds_bus = true;
        i2c->receiving = i2c->msa & MSA_RECEIVE;
        i2c->errors =
            peripheral_send(self, SIGNAL_I2C_START, i2c->msa) ? 0 : ERROR | NO_ADDRESS_ACK;
    }
    if ((i2c->command & RUN) && !i2c->errors) {
        if (i2c->receiving) {
            i2c->mdr = peripheral_send(self, SIGNAL_I2C_READ, 0);
        } else if (!peripheral_send(self, SIGNAL_I2C_WRITE, i2c->mdr)) {
            i2c->errors = ERROR | NO_DATA_ACK;
        }
    }
    if (i2c->command & STOP) {
        i2c->holds_bus = false;
        peripheral_send(self, SIGNAL_I2C_STOP, 0);
    }
    i2c->command = 0;
    i2c->mris = 1;
    peripheral_interrupt(self, 0, i2c->mimr);
}

static bool i2c_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct i2c *i2c = (const struct i2c *)self;
    if (offset == MCS) {
        *value = i2c->command ? BUSY | BUS_BUSY : i2c->errors | (i2c->holds_bus ? BUS_BUSY : IDLE);
        return true;
    }
    const uint32_t registers[][2] = {
        {MSA, i2c->msa},   {MDR, i2c->mdr}, {MTPR, i2c->mtpr}, {MIMR, i2c->mimr},
        {MRIS, i2c->mris}, {MICR, 0},       {MCR, i2c->mcr},   {MMIS, i2c->mris & i2c->mimr},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value);
}

static bool i2c_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct i2c *i2c = (struct i2c *)self;
    switch (offset) {
    case MSA:
        i2c->msa = value & 0xFF;
        break;
    case MCS:
        start_command(i2c, value);
        break;
    case MDR:
        i2c->mdr = value & 0xFF;
        break;
    case MTPR:
        i2c->mtpr = value & 0x7F;
        break;
    case MIMR:
        i2c->mimr = value & 1;
        break;
    case MICR:
        i2c->mris &= ~value;
        break;
    case MCR:
        i2c->mcr = value;
        break;
    default:
        return offset == MRIS || offset == MMIS;
    }
    peripheral_interrupt(self, 0, i2c->mris & i2c->mimr);
    return true;
}

static bool i2c_has_side_effects(uint32_t offset)
{
    return offset == MCS;
}

static bool i2c_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct i2c *i2c = (const struct i2c *)self;
    return i2c->command && i2c->mimr;
}

static void i2c_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    peripheral_wake_at(self, HW_NEVER);
    i2c_wake(self);
}

static const char *i2c_register_name(uint32_t offset)
{
    static const char *const names[] = {"MSA",  "MCS",  "MDR",  "MTPR", "MIMR",
                                        "MRIS", "MMIS", "MICR", "MCR"};
    return offset <= MCR ? names[offset / 4] : NULL;
}

static void i2c_reset(struct peripheral *self)
{
    ((struct i2c *)self)->mtpr = 1;
}

const struct peripheral_type i2c_type = {
    .size = sizeof(struct i2c),
    .reset = i2c_reset,
    .read = i2c_read,
    .write = i2c_write,
    .has_side_effects = i2c_has_side_effects,
    .register_name = i2c_register_name,
    .wake = i2c_wake,
    .armed = i2c_armed,
    .fire = i2c_fire,
};

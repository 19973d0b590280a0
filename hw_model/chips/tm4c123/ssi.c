/* A synchronous serial interface, as master. A frame leaves an 8-deep FIFO, takes its bits' time on
 * the wire, and is then heard by the devices, whose answer enters the receive FIFO. The clock and
 * data pins themselves are not driven. */
#include "hw_model/core/peripheral.h"

enum {
    CR0 = 0x000,
    CR1 = 0x004,
    DR = 0x008,
    SR = 0x00C,
    CPSR = 0x010,
    IM = 0x014,
    RIS = 0x018,
    MIS = 0x01C,
    ICR = 0x020,
    CC = 0xFC8,
};
enum { CR1_LOOPBACK = 1 << 0, CR1_ENABLE = 1 << 1, CR1_SLAVE = 1 << 2, CR1_EOT = 1 << 4 };
enum { SR_TFE = 1 << 0, SR_TNF = 1 << 1, SR_RNE = 1 << 2, SR_RFF = 1 << 3, SR_BSY = 1 << 4 };
enum { RIS_OVERRUN = 1 << 0, RIS_TIMEOUT = 1 << 1, RIS_RX = 1 << 2, RIS_TX = 1 << 3 };
enum { CC_PIOSC = 5 };

#define FIFO_SIZE   8
#define PIOSC_TICKS (HW_TICKS_PER_US / 16)

struct frame_fifo {
    uint16_t frames[FIFO_SIZE];
    unsigned first, count;
};

struct ssi {
    struct peripheral base;
    uint32_t cr0, cr1, cpsr, im, cc;
    struct frame_fifo tx, rx;
    uint16_t shifting;
    bool busy, overran;
};

static void enqueue(struct frame_fifo *fifo, uint32_t frame)
{
    fifo->frames[(fifo->first + fifo->count++) % FIFO_SIZE] = (uint16_t)frame;
}

static uint16_t dequeue(struct frame_fifo *fifo)
{
    fifo->count--;
    return fifo->frames[fifo->first++ % FIFO_SIZE];
}

static unsigned frame_bits(const struct ssi *ssi)
{
    return (ssi->cr0 & 0xF) + 1;
}

static uint32_t raw_interrupts(const struct ssi *ssi)
{
    bool wants_data =
        ssi->cr1 & CR1_EOT ? ssi->tx.count == 0 && !ssi->busy : ssi->tx.count <= FIFO_SIZE / 2;
    return (ssi->overran ? RIS_OVERRUN : 0U) | (ssi->rx.count >= FIFO_SIZE / 2 ? RIS_RX : 0U) |
           (wants_data ? RIS_TX : 0U);
}

static void ssi_update(struct ssi *ssi)
{
    if (!ssi->busy && ssi->tx.count > 0 && (ssi->cr1 & (CR1_ENABLE | CR1_SLAVE)) == CR1_ENABLE &&
        ssi->cpsr >= 2) {
        const struct board *board = ssi->base.board;
        uint64_t clock_ticks = ssi->cc == CC_PIOSC ? PIOSC_TICKS : board->ticks_per_cycle;
        uint64_t bit_ticks = clock_ticks * ssi->cpsr * (1 + (ssi->cr0 >> 8));
        ssi->shifting = (uint16_t)(dequeue(&ssi->tx) & ((1U << frame_bits(ssi)) - 1));
        ssi->busy = true;
        peripheral_wake_at_time(&ssi->base, board_time(board) + frame_bits(ssi) * bit_ticks);
    }
    peripheral_interrupt(&ssi->base, 0, raw_interrupts(ssi) & ssi->im);
}

/* A driver that only sends never empties the receive FIFO, so an overrun is no misuse. */
static void ssi_wake(struct peripheral *self)
{
    struct ssi *ssi = (struct ssi *)self;
    uint32_t answer = ssi->cr1 & CR1_LOOPBACK
                          ? ssi->shifting
                          : peripheral_send(self, SIGNAL_SSI_FRAME, ssi->shifting);
    if (ssi->rx.count < FIFO_SIZE) {
        enqueue(&ssi->rx, answer);
    } else {
        ssi->overran = true;
    }
    ssi->busy = false;
    ssi_update(ssi);
}

static uint32_t ssi_status(const struct ssi *ssi)
{
    return (ssi->tx.count == 0 ? SR_TFE : 0U) | (ssi->tx.count < FIFO_SIZE ? SR_TNF : 0U) |
           (ssi->rx.count > 0 ? SR_RNE : 0U) | (ssi->rx.count == FIFO_SIZE ? SR_RFF : 0U) |
           (ssi->busy || ssi->tx.count > 0 ? SR_BSY : 0U);
}

static bool ssi_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct ssi *ssi = (struct ssi *)self;
    if (offset == SR) {
        *value = ssi_status(ssi);
        return true;
    }
    if (offset == DR) {
        *value = ssi->rx.count > 0 ? dequeue(&ssi->rx) : 0;
        ssi_update(ssi);
        return true;
    }
    const uint32_t registers[][2] = {
        {CR0, ssi->cr0},
        {CR1, ssi->cr1},
        {CPSR, ssi->cpsr},
        {IM, ssi->im},
        {RIS, raw_interrupts(ssi)},
        {MIS, raw_interrupts(ssi) & ssi->im},
        {ICR, 0},
        {CC, ssi->cc},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value);
}

static bool ssi_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct ssi *ssi = (struct ssi *)self;
    switch (offset) {
    case DR:
        if (ssi->tx.count < FIFO_SIZE) {
            enqueue(&ssi->tx, value);
        } else {
            peripheral_misuse(self, "a frame written to the full transmit FIFO was lost");
        }
        break;
    case CR0:
        ssi->cr0 = value & 0xFFFF;
        break;
    case CR1:
        ssi->cr1 = value & 0x1F;
        break;
    case CPSR:
        ssi->cpsr = value & 0xFE;
        break;
    case IM:
        ssi->im = value & 0xF;
        if (value & RIS_TIMEOUT) {
            peripheral_misuse(self, "the receive timeout interrupt is not modelled");
        }
        break;
    case ICR:
        ssi->overran &= !(value & RIS_OVERRUN);
        break;
    case CC:
        ssi->cc = value & 0xF;
        break;
    default:
        return offset == SR || offset == RIS || offset == MIS;
    }
    ssi_update(ssi);
    return true;
}

static bool ssi_has_side_effects(uint32_t offset)
{
    return offset == DR;
}

static bool ssi_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct ssi *ssi = (const struct ssi *)self;
    return ssi->busy && ssi->im != 0;
}

static void ssi_fire(struct peripheral *self, unsigned line)
{
    struct ssi *ssi = (struct ssi *)self;
    while (ssi_armed(self, line) && !(raw_interrupts(ssi) & ssi->im)) {
        peripheral_wake_at_time(self, HW_NEVER);
        ssi_wake(self);
    }
}

static const char *ssi_register_name(uint32_t offset)
{
    static const char *const names[] = {"CR0", "CR1", "DR",  "SR", "CPSR",
                                        "IM",  "RIS", "MIS", "ICR"};
    return offset <= ICR ? names[offset / 4] : offset == CC ? "CC" : NULL;
}

const struct peripheral_type ssi_type = {
    .size = sizeof(struct ssi),
    .read = ssi_read,
    .write = ssi_write,
    .has_side_effects = ssi_has_side_effects,
    .register_name = ssi_register_name,
    .wake = ssi_wake,
    .armed = ssi_armed,
    .fire = ssi_fire,
};

/* A synchronous serial interface, as master. A frame leaves an 8-deep FIFO, takes its bits' time on
 * the wire, and then reaches the devices on its port, whose answer enters the receive FIFO. */
#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/pins.h"
#include "hw_model/core/ports.h"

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
    DMACTL = 0x024,
    CC = 0xFC8,
};
enum { CR1_LOOPBACK = 1 << 0, CR1_ENABLE = 1 << 1, CR1_SLAVE = 1 << 2, CR1_EOT = 1 << 4 };
enum { SR_TFE = 1 << 0, SR_TNF = 1 << 1, SR_RNE = 1 << 2, SR_RFF = 1 << 3, SR_BSY = 1 << 4 };
enum { RIS_OVERRUN = 1 << 0, RIS_TIMEOUT = 1 << 1, RIS_RX = 1 << 2, RIS_TX = 1 << 3 };
enum { CR0_SPO = 1 << 6, CR0_SPH = 1 << 7, DMA_RX = 1, DMA_TX = 2, CC_PIOSC = 5 };

_Static_assert(SSI_FSS == PORT_SPI_SELECT_LINE, "devices look for it there");

#define FIFO_SIZE    8
#define TIMEOUT_BITS 32

struct frame_fifo {
    uint16_t frames[FIFO_SIZE];
    unsigned first, count;
};

struct ssi {
    struct peripheral base;
    uint32_t cr0, cr1, cpsr, im, cc, dmactl;
    struct frame_fifo tx, rx;
    uint16_t shifting;
    bool busy, overran;
    bool has_sent, was_read, was_unmasked;
    bool answer_was_lost;  /* a device spoke while RX had no pin */
    uint64_t timeout_time; /* of what lies in the receive FIFO */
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
    bool timed_out = ssi->rx.count > 0 && board_time(ssi->base.board) >= ssi->timeout_time;
    return (timed_out ? RIS_TIMEOUT : 0U) | (ssi->overran ? RIS_OVERRUN : 0U) |
           (ssi->rx.count >= FIFO_SIZE / 2 ? RIS_RX : 0U) | (wants_data ? RIS_TX : 0U);
}

static uint64_t bit_ticks(const struct ssi *ssi)
{
    uint64_t clock = ssi->cc == CC_PIOSC ? TM4C123_PIOSC_TICKS : ssi->base.board->ticks_per_cycle;
    return clock * ssi->cpsr * (1 + (ssi->cr0 >> 8));
}

static void request_dma(const struct ssi *ssi)
{
    bool receives = (ssi->dmactl & DMA_RX) && ssi->rx.count > 0;
    bool sends = (ssi->dmactl & DMA_TX) && ssi->tx.count < FIFO_SIZE;
    udma_request(&ssi->base, SSI_RX,
                 !receives                        ? UDMA_NONE
                 : ssi->rx.count >= FIFO_SIZE / 2 ? UDMA_BURST
                                                  : UDMA_SINGLE);
    udma_request(&ssi->base, SSI_TX,
                 !sends                           ? UDMA_NONE
                 : ssi->tx.count <= FIFO_SIZE / 2 ? UDMA_BURST
                                                  : UDMA_SINGLE);
}

static void ssi_update(struct peripheral *self)
{
    struct ssi *ssi = (struct ssi *)self;
    uint64_t now = board_time(self->board);
    if (!ssi->busy && ssi->tx.count > 0 && (ssi->cr1 & (CR1_ENABLE | CR1_SLAVE)) == CR1_ENABLE &&
        ssi->cpsr >= 2) {
        ssi->shifting = (uint16_t)(dequeue(&ssi->tx) & ((1U << frame_bits(ssi)) - 1));
        ssi->busy = true;
        peripheral_wake_at_time(self, now + frame_bits(ssi) * bit_ticks(ssi));
    } else if (!ssi->busy && (ssi->im & RIS_TIMEOUT) && ssi->timeout_time > now) {
        peripheral_wake_at_time(self, ssi->timeout_time);
    }
    peripheral_interrupt(self, 0, ssi->im && (raw_interrupts(ssi) & ssi->im));
    if (ssi->dmactl) {
        request_dma(ssi);
    }
}

/* A line may be left out on purpose: an LED strip has only TX, and a converter that only speaks
 * is sent blanks. */
static bool reaches_the_pins(struct ssi *ssi)
{
    struct peripheral *self = &ssi->base;
    const struct hw_place *place = &self->port->place;
    bool has_tx = peripheral_has_pin(self, SSI_TX);
    bool is_blank =
        ssi->shifting == 0 || ssi->shifting == 0xFF || ssi->shifting == (1U << frame_bits(ssi)) - 1;
    if (!peripheral_has_pin(self, SSI_CLK) &&
        (self->routed != 1U << SSI_TX || port_has_device(self->port) ||
         gpio_has_half_given(self, SSI_CLK))) {
        gpio_explain_missing_pin(self, SSI_CLK, place);
        return false;
    }
    if (!has_tx && (!is_blank || !peripheral_has_pin(self, SSI_RX))) {
        gpio_explain_missing_pin(self, SSI_TX, place);
    }
    return has_tx || peripheral_has_pin(self, SSI_RX);
}

/* With SPH clear, FSS rises after each frame; with it set, only once the FIFO has run dry. */
static uint16_t exchange(struct ssi *ssi)
{
    struct peripheral *self = &ssi->base;
    struct port *port = self->port;
    uint16_t answer = 0;
    if (!reaches_the_pins(ssi)) {
        return 0;
    }
    port->bit_ticks = (double)bit_ticks(ssi);
    port->bits = (uint8_t)frame_bits(ssi);
    port->format = (ssi->cr0 & CR0_SPO ? HW_SPI_IDLES_HIGH : 0) |
                   (ssi->cr0 & CR0_SPH ? HW_SPI_SECOND_EDGE : 0);
    port_spi_exchange(port, peripheral_has_pin(self, SSI_TX) ? ssi->shifting : 0, &answer);
    if (peripheral_has_pin(self, SSI_FSS) && (!(ssi->cr0 & CR0_SPH) || ssi->tx.count == 0)) {
        port_spi_release(port);
    }
    ssi->answer_was_lost |= answer && !peripheral_has_pin(self, SSI_RX);
    return peripheral_has_pin(self, SSI_RX) ? answer : 0;
}

/* A driver that only sends never empties the receive FIFO, so an overrun is no misuse. */
static void ssi_wake(struct peripheral *self)
{
    struct ssi *ssi = (struct ssi *)self;
    if (ssi->busy) {
        uint16_t answer = ssi->cr1 & CR1_LOOPBACK ? ssi->shifting : exchange(ssi);
        if (ssi->rx.count < FIFO_SIZE) {
            enqueue(&ssi->rx, answer);
        } else {
            ssi->overran = true;
        }
        ssi->busy = false;
        ssi->has_sent = true;
        ssi->timeout_time = board_time(self->board) + TIMEOUT_BITS * bit_ticks(ssi);
    }
    ssi_update(self);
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
        ssi->was_read = true;
        if (ssi->answer_was_lost) {
            gpio_explain_missing_pin(self, SSI_RX, NULL);
        }
        ssi_update(self);
        return true;
    }
    self->flags_were_read |= offset == RIS || offset == MIS;
    peripheral_note_read(self, offset, 0); /* for ICR */
    const uint32_t registers[][2] = {
        {CR0, ssi->cr0},
        {CR1, ssi->cr1},
        {CPSR, ssi->cpsr},
        {IM, ssi->im},
        {RIS, raw_interrupts(ssi)},
        {MIS, raw_interrupts(ssi) & ssi->im},
        {ICR, 0},
        {CC, ssi->cc},
        {DMACTL, ssi->dmactl},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value);
}

static void write_data(struct ssi *ssi, uint32_t frame)
{
    struct peripheral *self = &ssi->base;
    if (self->port->place.calls[0] != self->board->pc) {
        peripheral_mark(self, &self->port->place);
    }
    if (ssi->tx.count == FIFO_SIZE) {
        peripheral_misuse(self, "a frame written to the full transmit FIFO was lost");
        return;
    }
    enqueue(&ssi->tx, frame);
    if ((ssi->cr1 & CR1_ENABLE) && ssi->cpsr < 2) {
        peripheral_misuse(self, "it cannot send with no clock; write an even number to CPSR");
    }
}

static bool ssi_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct ssi *ssi = (struct ssi *)self;
    const struct peripheral_setting settings[] = {
        {CR0, &ssi->cr0, 0xFFFF}, {CR1, &ssi->cr1, 0x1F}, {CPSR, &ssi->cpsr, 0xFE},
        {IM, &ssi->im, 0xF},      {CC, &ssi->cc, 0xF},    {DMACTL, &ssi->dmactl, 3},
    };
    if (offset == DR) {
        write_data(ssi, value);
    } else if (offset == ICR) {
        peripheral_acknowledge(self, offset, value,
                               raw_interrupts(ssi) & (RIS_OVERRUN | RIS_TIMEOUT));
        ssi->overran &= !(value & RIS_OVERRUN);
        ssi->timeout_time = value & RIS_TIMEOUT ? HW_NEVER : ssi->timeout_time;
    } else if (!peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value)) {
        if (offset == RIS || offset == MIS) {
            peripheral_drop_store(self, offset, "write a 1 to ICR");
        }
        return offset == SR || offset == RIS || offset == MIS;
    } else if (offset == CPSR) {
        peripheral_fit(self, offset, value, 0xFE);
    } else if (offset == IM) {
        ssi->was_unmasked |= value != 0;
    } else if (offset == DMACTL) {
        request_dma(ssi);
    } else if (offset == CR1 && (value & CR1_ENABLE) && (value & CR1_SLAVE)) {
        peripheral_misuse(self, "the slave mode is not modelled");
    }
    ssi_update(self);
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

static void ssi_finish(struct peripheral *self, bool cut_short)
{
    const struct ssi *ssi = (const struct ssi *)self;
    if (!cut_short && ssi->tx.count > 0 && !ssi->has_sent && !(ssi->cr1 & CR1_ENABLE)) {
        peripheral_misuse_from(self, &self->port->place,
                               "what was written is never sent, since it is not enabled; set SSE "
                               "in CR1");
    }
    for (unsigned line = SSI_TX; ssi->has_sent && line <= SSI_FSS; line++) {
        pins_check_line(self, line, &self->port->place);
    }
    if (ssi->has_sent && port_has_device(self->port)) {
        pins_check_line(self, SSI_RX, &self->port->place);
    }
}

static const char *ssi_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    const struct ssi *ssi = (const struct ssi *)self;
    return ssi->has_sent && !ssi->was_read && !ssi->was_unmasked && !ssi->dmactl ? "set a bit of IM"
                                                                                 : NULL;
}

static uint64_t ssi_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset == SR ? HW_NEVER : 0;
}

const struct peripheral_type ssi_type = {
    .size = sizeof(struct ssi),
    .port = PORT_SPI,
    .refresh = ssi_update,
    .read = ssi_read,
    .write = ssi_write,
    .steady_until = ssi_steady_until,
    .has_side_effects = ssi_has_side_effects,
    .wake = ssi_wake,
    .armed = ssi_armed,
    .fire = ssi_fire,
    .finish = ssi_finish,
    .muted = ssi_muted,
};

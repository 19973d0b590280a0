/* UART0, wired to a terminal that always keeps up, and that types at the UART's own rate.
 *
 * Each direction has a FIFO of 16 bytes, or of 1, and a shift register that takes one frame's time.
 * The interrupts mark the moment when a FIFO's fill passes its level, not the state of it. */
#include "hw_model/core/parts.h"

enum {
    DR = 0x000,
    RSR = 0x004,
    FR = 0x018,
    IBRD = 0x024,
    FBRD = 0x028,
    LCRH = 0x02C,
    CTL = 0x030,
    IFLS = 0x034,
    IM = 0x038,
    RIS = 0x03C,
    MIS = 0x040,
    ICR = 0x044,
    CC = 0xFC8,
};
enum { FR_BUSY = 1 << 3, FR_RXFE = 1 << 4, FR_TXFF = 1 << 5, FR_RXFF = 1 << 6, FR_TXFE = 1 << 7 };
enum { LCRH_PEN = 1 << 1, LCRH_STP2 = 1 << 3, LCRH_FEN = 1 << 4 };
enum { CTL_EN = 1, CTL_EOT = 1 << 4, CTL_HSE = 1 << 5, CTL_LBE = 1 << 7 };
enum { CTL_TXE = 1 << 8, CTL_RXE = 1 << 9 };
enum { RIS_RX = 1 << 4, RIS_TX = 1 << 5, RIS_TIMEOUT = 1 << 6, RIS_OVERRUN = 1 << 10 };
enum { RSR_OVERRUN = 1 << 3, DR_OVERRUN = 1 << 11, CC_PIOSC = 5 };

#define FIFO_SIZE       16
#define TICKS_AT_16_MHZ 25

struct byte_fifo {
    uint16_t entries[FIFO_SIZE];
    unsigned first, count;
};

struct uart {
    struct peripheral base;
    uint32_t ibrd, fbrd, lcrh, ctl, ifls, im, ris, rsr, cc;
    uint32_t divisor; /* in 64ths, as the last write to LCRH latched it */
    struct byte_fifo tx, rx;
    uint8_t sending, receiving;
    bool overran;                                    /* marks the next byte that fits */
    uint64_t sent_time, received_time, timeout_time; /* HW_NEVER while there is none to come */
};

static void push(struct byte_fifo *fifo, uint16_t entry)
{
    fifo->entries[(fifo->first + fifo->count++) % FIFO_SIZE] = entry;
}

static uint16_t pop(struct byte_fifo *fifo)
{
    uint16_t entry = fifo->entries[fifo->first];
    fifo->first = (fifo->first + 1) % FIFO_SIZE;
    fifo->count--;
    return entry;
}

static unsigned depth(const struct uart *uart)
{
    return uart->lcrh & LCRH_FEN ? FIFO_SIZE : 1;
}

static unsigned level(const struct uart *uart, bool receive)
{
    static const uint8_t levels[8] = {2, 4, 8, 12, 14, 14, 14, 14};
    return uart->lcrh & LCRH_FEN ? levels[uart->ifls >> (receive ? 3 : 0) & 7] : receive;
}

static unsigned data_bits(const struct uart *uart)
{
    return 5 + (uart->lcrh >> 5 & 3);
}

/* The length of this many periods of the baud generator, which divides by the divisor. */
static uint64_t ticks_of(const struct uart *uart, unsigned periods)
{
    uint32_t clock = uart->cc == CC_PIOSC ? TICKS_AT_16_MHZ : uart->base.board->ticks_per_cycle;
    return (uint64_t)periods * uart->divisor * clock / 64;
}

static uint64_t frame_ticks(const struct uart *uart)
{
    unsigned bits =
        1 + data_bits(uart) + (uart->lcrh & LCRH_PEN ? 1 : 0) + (uart->lcrh & LCRH_STP2 ? 2 : 1);
    return ticks_of(uart, bits * (uart->ctl & CTL_HSE ? 8 : 16));
}

static bool runs(const struct uart *uart, uint32_t direction)
{
    return (uart->ctl & CTL_EN) && (uart->ctl & direction) && uart->divisor >= 64;
}

static void start_sending(struct uart *uart, uint64_t time)
{
    if (uart->sent_time != HW_NEVER || uart->tx.count == 0 || !runs(uart, CTL_TXE)) {
        return;
    }
    uart->sending = (uint8_t)(pop(&uart->tx) & ((1U << data_bits(uart)) - 1));
    uart->sent_time = time + frame_ticks(uart);
    if (uart->tx.count == level(uart, false) && !(uart->ctl & CTL_EOT)) {
        uart->ris |= RIS_TX;
    }
    if (!(uart->ctl & CTL_LBE)) {
        parts_emit(uart->base.board, HW_UART_TX, 0, uart->sending);
    }
}

static void start_receiving(struct uart *uart, uint64_t time)
{
    if (uart->received_time == HW_NEVER && runs(uart, CTL_RXE) && !(uart->ctl & CTL_LBE) &&
        inputs_take_byte(uart->base.board, &uart->receiving)) {
        uart->received_time = time + frame_ticks(uart);
    }
}

static void receive(struct uart *uart, uint8_t byte, uint64_t time)
{
    byte &= (uint8_t)((1U << data_bits(uart)) - 1);
    uart->timeout_time = time + ticks_of(uart, 32 * 16);
    parts_emit(uart->base.board, HW_UART_RX, 0, byte);
    if (uart->rx.count >= depth(uart)) {
        uart->overran = true;
        uart->rsr |= RSR_OVERRUN;
        uart->ris |= RIS_OVERRUN;
        peripheral_misuse(&uart->base, "a received byte was lost, because the FIFO was full");
        return;
    }
    push(&uart->rx, (uint16_t)(byte | (uart->overran ? DR_OVERRUN : 0)));
    uart->overran = false;
    if (uart->rx.count == level(uart, true)) {
        uart->ris |= RIS_RX;
    }
}

static uint64_t next_time(const struct uart *uart)
{
    uint64_t time = uart->sent_time < uart->received_time ? uart->sent_time : uart->received_time;
    return uart->timeout_time < time ? uart->timeout_time : time;
}

static void update(struct uart *uart)
{
    uint64_t now = board_time(uart->base.board);
    start_sending(uart, now);
    start_receiving(uart, now);
    peripheral_wake_at_time(&uart->base, next_time(uart));
    peripheral_interrupt(&uart->base, 0, uart->ris & uart->im);
}

/* Does what comes next, as if at `time`. Frames follow on from it, so no rounding builds up. */
static void step(struct uart *uart, uint64_t time)
{
    uint64_t next = next_time(uart);
    if (next == uart->sent_time) {
        uart->sent_time = HW_NEVER;
        if ((uart->ctl & CTL_LBE) && runs(uart, CTL_RXE)) {
            receive(uart, uart->sending, time);
        }
        uart->ris |= uart->tx.count == 0 && (uart->ctl & CTL_EOT) ? RIS_TX : 0;
        start_sending(uart, time);
    } else if (next == uart->received_time) {
        uart->received_time = HW_NEVER;
        receive(uart, uart->receiving, time);
        start_receiving(uart, time);
    } else {
        uart->timeout_time = HW_NEVER;
        uart->ris |= uart->rx.count > 0 ? RIS_TIMEOUT : 0;
    }
}

static void uart_wake(struct peripheral *self)
{
    struct uart *uart = (struct uart *)self;
    step(uart, next_time(uart));
    update(uart);
}

static uint32_t uart_on_signal(struct peripheral *self, enum peripheral_signal signal,
                               uint32_t value)
{
    (void)value;
    struct uart *uart = (struct uart *)self;
    if (signal == SIGNAL_TERMINAL) {
        update(uart);
    }
    /* The last words before a crash would still go out. */
    while (signal == SIGNAL_CUT_SHORT && uart->tx.count > 0 && runs(uart, CTL_TXE)) {
        uart->sent_time = HW_NEVER;
        start_sending(uart, board_time(self->board));
    }
    return 0;
}

static bool uart_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct uart *uart = (const struct uart *)self;
    bool drains = uart->ctl & CTL_EOT || uart->tx.count > level(uart, false);
    bool arrives =
        uart->received_time != HW_NEVER || (runs(uart, CTL_RXE) && inputs_have_text(self->board));
    return ((uart->im & RIS_TX) && uart->sent_time != HW_NEVER && drains) ||
           ((uart->im & (RIS_RX | RIS_TIMEOUT)) && arrives) ||
           ((uart->im & RIS_TIMEOUT) && uart->timeout_time != HW_NEVER && uart->rx.count > 0);
}

/* Runs the line ahead to its next interrupt, which a FIFO's worth each way must reach. */
static void uart_fire(struct peripheral *self, unsigned line)
{
    struct uart *uart = (struct uart *)self;
    uint64_t now = board_time(self->board);
    for (unsigned i = 0; i < 4 * FIFO_SIZE && !(uart->ris & uart->im) && uart_armed(self, line);
         i++) {
        if (next_time(uart) == HW_NEVER) {
            inputs_advance_text(self->board);
        } else {
            step(uart, now);
        }
    }
    update(uart);
}

static uint32_t read_data(struct uart *uart)
{
    if (uart->rx.count == 0) {
        return 0;
    }
    uint32_t entry = pop(&uart->rx);
    uart->ris &= ~(uint32_t)((uart->rx.count < level(uart, true) ? RIS_RX : 0) |
                             (uart->rx.count == 0 ? RIS_TIMEOUT : 0));
    update(uart);
    return entry;
}

static uint32_t read_flags(const struct uart *uart)
{
    return (uart->tx.count > 0 || uart->sent_time != HW_NEVER ? FR_BUSY : 0U) |
           (uart->rx.count == 0 ? FR_RXFE : 0U) | (uart->rx.count >= depth(uart) ? FR_RXFF : 0U) |
           (uart->tx.count == 0 ? FR_TXFE : 0U) | (uart->tx.count >= depth(uart) ? FR_TXFF : 0U);
}

static bool uart_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct uart *uart = (struct uart *)self;
    if (offset == FR || offset == DR) {
        *value = offset == FR ? read_flags(uart) : read_data(uart);
        return true;
    }
    const uint32_t registers[][2] = {
        {RIS, uart->ris}, {MIS, uart->ris & uart->im}, {IM, uart->im},     {ICR, 0},
        {RSR, uart->rsr}, {IBRD, uart->ibrd},          {FBRD, uart->fbrd}, {LCRH, uart->lcrh},
        {CTL, uart->ctl}, {IFLS, uart->ifls},          {CC, uart->cc},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value);
}

static void write_data(struct uart *uart, uint8_t byte)
{
    if (uart->tx.count >= depth(uart)) {
        peripheral_misuse(&uart->base, "a byte written to the full transmit FIFO was lost");
        return;
    }
    if ((uart->ctl & CTL_EN) && uart->divisor < 64) {
        peripheral_misuse(&uart->base, "it cannot send with no baud rate; write IBRD, then LCRH");
    }
    push(&uart->tx, byte);
    if (uart->tx.count > level(uart, false) || (uart->ctl & CTL_EOT)) {
        uart->ris &= ~(uint32_t)RIS_TX;
    }
}

static bool write_setting(struct uart *uart, uint32_t offset, uint32_t value)
{
    const struct {
        uint32_t offset, *word, mask;
    } settings[] = {
        {IM, &uart->im, 0x17F2},   {IBRD, &uart->ibrd, 0xFFFF}, {FBRD, &uart->fbrd, 0x3F},
        {LCRH, &uart->lcrh, 0xFF}, {CTL, &uart->ctl, 0xCBBF},   {IFLS, &uart->ifls, 0x3F},
        {CC, &uart->cc, 0xF},      {RSR, &uart->rsr, 0},
    };
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++) {
        if (settings[i].offset == offset) {
            *settings[i].word = value & settings[i].mask;
            return true;
        }
    }
    return offset == FR || offset == RIS || offset == MIS;
}

static bool uart_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct uart *uart = (struct uart *)self;
    if (offset == DR) {
        write_data(uart, (uint8_t)value);
    } else if (offset == ICR) {
        uart->ris &= ~value;
    } else if (!write_setting(uart, offset, value)) {
        return false;
    }
    if (offset == LCRH) {
        uart->divisor = 64 * uart->ibrd + uart->fbrd;
    }
    update(uart);
    return true;
}

static bool uart_has_side_effects(uint32_t offset)
{
    return offset == DR;
}

static const char *uart_register_name(uint32_t offset)
{
    static const char *const names[] = {"DR",   "RSR",  [FR / 4] = "FR", [IBRD / 4] = "IBRD",
                                        "FBRD", "LCRH", "CTL",           "IFLS",
                                        "IM",   "RIS",  "MIS",           "ICR"};
    return offset <= ICR ? names[offset / 4] : NULL;
}

static void uart_reset(struct peripheral *self)
{
    struct uart *uart = (struct uart *)self;
    uart->ctl = CTL_TXE | CTL_RXE;
    uart->ifls = 0x12;
    uart->sent_time = uart->received_time = uart->timeout_time = HW_NEVER;
}

const struct peripheral_type uart_type = {
    .size = sizeof(struct uart),
    .reset = uart_reset,
    .read = uart_read,
    .write = uart_write,
    .has_side_effects = uart_has_side_effects,
    .register_name = uart_register_name,
    .wake = uart_wake,
    .signals = 1U << SIGNAL_TERMINAL | 1U << SIGNAL_CUT_SHORT,
    .on_signal = uart_on_signal,
    .armed = uart_armed,
    .fire = uart_fire,
};

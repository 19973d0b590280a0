/* A UART. What is wired to its port always keeps up, and sends at the UART's own rate.
 *
 * Each direction has a FIFO of 16 bytes, or of 1, and a shift register that takes one frame's time.
 * The interrupts mark the moment when a FIFO's fill passes its level, not the state of it. */
#include "hw_model/chips/tm4c123/uart.h"

#include "hw_model/core/player.h"

static uint32_t clock_ticks(const struct uart *uart)
{
    return uart->cc == CC_PIOSC ? TM4C123_PIOSC_TICKS : uart->base.board->ticks_per_cycle;
}

/* The length of this many periods of the baud generator, which divides by the divisor. */
static uint64_t ticks_of(const struct uart *uart, unsigned periods)
{
    return (uint64_t)periods * uart->divisor * clock_ticks(uart) / 64;
}

static void describe_frame(struct uart *uart)
{
    struct port *port = uart->base.port;
    port->bit_ticks = (double)uart->divisor * clock_ticks(uart) / (uart->ctl & CTL_HSE ? 8 : 4);
    port->bits = (uint8_t)uart_data_bits(uart);
    port->format = (uart->lcrh & LCRH_PEN ? HW_UART_PARITY : 0) |
                   (uart->lcrh & LCRH_EPS ? HW_UART_EVEN : 0) |
                   (uart->lcrh & LCRH_STP2 ? HW_UART_TWO_STOPS : 0);
    if (port->bit_ticks != uart->checked_bit_ticks && !(uart->ctl & CTL_LBE)) {
        uart->checked_bit_ticks = port->bit_ticks;
        uart_check_rate(uart, clock_ticks(uart));
    }
}

static uint64_t frame_ticks(const struct uart *uart)
{
    unsigned bits = 1 + uart_data_bits(uart) + (uart->lcrh & LCRH_PEN ? 1 : 0) +
                    (uart->lcrh & LCRH_STP2 ? 2 : 1);
    return ticks_of(uart, bits * (uart->ctl & CTL_HSE ? 8 : 16));
}

static bool runs(const struct uart *uart, uint32_t direction)
{
    return (uart->ctl & CTL_EN) && (uart->ctl & direction) && uart->divisor >= 64;
}

static bool may_send(const struct uart *uart)
{
    return runs(uart, CTL_TXE) &&
           !((uart->ctl & CTL_CTSEN) && peripheral_line_level(&uart->base, UART_CTS));
}

/* Whatever is wired to the port obeys RTS. */
static bool asks_for_pause(const struct uart *uart)
{
    return (uart->ctl & CTL_RTSEN) && uart->rx.count >= uart_level(uart, true);
}

static void start_sending(struct uart *uart, uint64_t time)
{
    if (uart->sent_time != HW_NEVER || uart->tx.count == 0 || !may_send(uart)) {
        return;
    }
    uart->sends_address = (uart->lcrh & (LCRH_SPS | LCRH_EPS | LCRH_PEN)) == (LCRH_SPS | LCRH_PEN);
    uart->sending = (uint8_t)(uart_pop(&uart->tx) & ((1U << uart_data_bits(uart)) - 1));
    uart->sent_time = time + frame_ticks(uart);
    if (uart->tx.count == uart_level(uart, false) && !(uart->ctl & CTL_EOT)) {
        uart->ris |= RIS_TX;
    }
    uart->reaches_pin = !(uart->ctl & CTL_LBE) && peripheral_has_pin(&uart->base, UART_TX);
    if (uart->reaches_pin) {
        describe_frame(uart);
        port_uart_begin(uart->base.port, uart->sent_time, uart->sending);
    } else if (!(uart->ctl & CTL_LBE)) {
        gpio_explain_missing_pin(&uart->base, UART_TX, &uart->base.port->place);
    }
}

static bool listens(const struct uart *uart)
{
    return runs(uart, CTL_RXE) && !(uart->ctl & CTL_LBE) &&
           peripheral_has_pin(&uart->base, UART_RX);
}

static void start_receiving(struct uart *uart, uint64_t time)
{
    if (uart->received_time == HW_NEVER && listens(uart) && !asks_for_pause(uart) &&
        port_uart_take(uart->base.port, &uart->receiving)) {
        uart->received_time = time + frame_ticks(uart);
    }
}

/* In the 9-bit mode, an address decides whether it and the data after it are kept. */
static bool is_kept(struct uart *uart, uint8_t byte)
{
    if (!(uart->address & NINE_BITS)) {
        return true;
    }
    if (!(uart->ctl & CTL_LBE)) {
        peripheral_misuse(&uart->base, "a ninth bit from outside the chip is not modelled, so no "
                                       "address comes and every byte is dropped");
    } else if (uart->sends_address) {
        uart->is_addressed = !((byte ^ uart->address) & uart->address_mask);
        uart->ris |= uart->is_addressed ? RIS_ADDRESS : 0;
    }
    return uart->is_addressed;
}

void uart_receive_break(struct uart *uart)
{
    if (runs(uart, CTL_RXE) && uart->rx.count < uart_depth(uart)) {
        uart_push(&uart->rx, DR_BREAK);
        uart->rsr |= RSR_BREAK;
        uart->ris |= RIS_BREAK;
    }
}

static void receive(struct uart *uart, uint8_t byte, uint64_t time)
{
    byte &= (uint8_t)((1U << uart_data_bits(uart)) - 1);
    uart->timeout_time = time + ticks_of(uart, 32 * 16);
    describe_frame(uart);
    port_uart_received(uart->base.port, time, byte, uart->ctl & CTL_LBE);
    if (!is_kept(uart, byte)) {
        return;
    }
    if (uart->rx.count >= uart_depth(uart)) {
        uart->overran = true;
        uart->rsr |= RSR_OVERRUN;
        uart->ris |= RIS_OVERRUN;
        peripheral_misuse(&uart->base, "a received byte was lost, because the FIFO was full");
        return;
    }
    uart_push(&uart->rx, (uint16_t)(byte | (uart->overran ? DR_OVERRUN : 0)));
    uart->overran = false;
    if (uart->rx.count == uart_level(uart, true)) {
        uart->ris |= RIS_RX;
    }
}

static uint64_t next_time(const struct uart *uart)
{
    uint64_t time = uart->sent_time < uart->received_time ? uart->sent_time : uart->received_time;
    return uart->timeout_time < time ? uart->timeout_time : time;
}

void uart_request_dma(const struct uart *uart)
{
    bool receives = (uart->dmactl & DMA_RX) && uart->rx.count > 0;
    bool sends = (uart->dmactl & DMA_TX) && uart->tx.count < uart_depth(uart);
    udma_request(&uart->base, UART_RX,
                 !receives                                  ? UDMA_NONE
                 : uart->rx.count >= uart_level(uart, true) ? UDMA_BURST
                                                            : UDMA_SINGLE);
    udma_request(&uart->base, UART_TX,
                 !sends                                      ? UDMA_NONE
                 : uart->tx.count <= uart_level(uart, false) ? UDMA_BURST
                                                             : UDMA_SINGLE);
}

void uart_update(struct uart *uart)
{
    uint64_t now = board_time(uart->base.board);
    start_sending(uart, now);
    start_receiving(uart, now);
    peripheral_wake_at_time(&uart->base, next_time(uart));
    peripheral_interrupt(&uart->base, 0, uart->ris & uart->im);
    if (uart->ctl & CTL_RTSEN) {
        peripheral_drive_line(&uart->base, UART_RTS, asks_for_pause(uart) ? PIN_HIGH : PIN_LOW);
    }
    if (uart->dmactl) {
        uart_request_dma(uart);
    }
}

/* Does what comes next, as if at `time`. Frames follow on from it, so no rounding builds up. */
static void step(struct uart *uart, uint64_t time)
{
    uint64_t next = next_time(uart);
    if (next == uart->sent_time) {
        uart->sent_time = HW_NEVER;
        if ((uart->ctl & CTL_LBE) && runs(uart, CTL_RXE)) {
            receive(uart, uart->sending, time);
        } else if (uart->reaches_pin) {
            port_uart_deliver(uart->base.port, uart->sending);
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

void uart_wake(struct peripheral *self)
{
    struct uart *uart = (struct uart *)self;
    step(uart, next_time(uart));
    uart_update(uart);
}

void uart_refresh(struct peripheral *self)
{
    uart_update((struct uart *)self);
}

void uart_on_line(struct peripheral *self, unsigned line, bool level)
{
    if (line == UART_CTS && !level) {
        uart_update((struct uart *)self);
    }
}

void uart_finish(struct peripheral *self, bool cut_short)
{
    struct uart *uart = (struct uart *)self;
    /* The last words before a crash would still go out. */
    while (cut_short && uart->tx.count > 0 && may_send(uart)) {
        uart->sent_time = HW_NEVER;
        start_sending(uart, board_time(self->board));
    }
    if (!cut_short) {
        uart_check_at_end(uart);
    }
}

bool uart_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct uart *uart = (const struct uart *)self;
    bool drains = uart->ctl & CTL_EOT || uart->tx.count > uart_level(uart, false);
    bool arrives =
        uart->received_time != HW_NEVER || (listens(uart) && player_has_text(self->port));
    return ((uart->im & RIS_TX) && uart->sent_time != HW_NEVER && drains) ||
           ((uart->im & (RIS_RX | RIS_TIMEOUT)) && arrives) ||
           ((uart->im & RIS_TIMEOUT) && uart->timeout_time != HW_NEVER && uart->rx.count > 0);
}

/* Runs the line ahead to its next interrupt, which a FIFO's worth each way must reach. */
void uart_fire(struct peripheral *self, unsigned line)
{
    struct uart *uart = (struct uart *)self;
    uint64_t now = board_time(self->board);
    for (unsigned i = 0;
         i < 4 * UART_FIFO_SIZE && !(uart->ris & uart->im) && uart_armed(self, line); i++) {
        if (next_time(uart) == HW_NEVER) {
            player_advance_text(self->port);
        } else {
            step(uart, now);
        }
    }
    uart_update(uart);
}

/* The registers of a UART. */
#include "hw_model/chips/tm4c123/uart.h"

enum {
    DR = 0x000,
    RSR = 0x004,
    FR = 0x018,
    ILPR = 0x020,
    IBRD = 0x024,
    FBRD = 0x028,
    LCRH = 0x02C,
    CTL = 0x030,
    IFLS = 0x034,
    IM = 0x038,
    RIS = 0x03C,
    MIS = 0x040,
    ICR = 0x044,
    DMACTL = 0x048,
    ADDRESS = 0x0A4,
    ADDRESS_MASK = 0x0A8,
    PP = 0xFC0,
    CC = 0xFC8,
};

static uint32_t read_data(struct uart *uart)
{
    if (uart->rx.count == 0) {
        return 0;
    }
    uint32_t entry = uart_pop(&uart->rx);
    uart->was_read = true;
    uart->ris &= ~(uint32_t)((uart->rx.count < uart_level(uart, true) ? RIS_RX : 0) |
                             (uart->rx.count == 0 ? RIS_TIMEOUT : 0));
    uart_update(uart);
    return entry;
}

static uint32_t read_flags(const struct uart *uart)
{
    bool is_clear_to_send =
        peripheral_has_pin(&uart->base, UART_CTS) && !peripheral_line_level(&uart->base, UART_CTS);
    return (is_clear_to_send ? FR_CTS : 0U) |
           (uart->tx.count > 0 || uart->sent_time != HW_NEVER ? FR_BUSY : 0U) |
           (uart->rx.count == 0 ? FR_RXFE : 0U) |
           (uart->rx.count >= uart_depth(uart) ? FR_RXFF : 0U) |
           (uart->tx.count == 0 ? FR_TXFE : 0U) |
           (uart->tx.count >= uart_depth(uart) ? FR_TXFF : 0U);
}

static bool uart_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct uart *uart = (struct uart *)self;
    if (offset == FR && !peripheral_has_pin(self, UART_RX)) {
        uart_check_poll(uart, offset);
    }
    if (offset == FR || offset == DR) {
        *value = offset == FR ? read_flags(uart) : read_data(uart);
        return true;
    }
    self->flags_were_read |= offset == RIS || offset == MIS;
    peripheral_note_read(self, offset, 0); /* for ICR */
    const uint32_t registers[][2] = {
        {RIS, uart->ris},
        {MIS, uart->ris & uart->im},
        {IM, uart->im},
        {ICR, 0},
        {RSR, uart->rsr},
        {IBRD, uart->ibrd},
        {FBRD, uart->fbrd},
        {LCRH, uart->lcrh},
        {CTL, uart->ctl},
        {IFLS, uart->ifls},
        {CC, uart->cc},
        {ILPR, uart->ilpr},
        {DMACTL, uart->dmactl},
        {ADDRESS, uart->address},
        {ADDRESS_MASK, uart->address_mask},
        {PP, PP_SMART_CARD_AND_NINE_BITS},
    };
    return peripheral_look_up(registers, sizeof registers / sizeof registers[0], offset, value);
}

static void write_data(struct uart *uart, uint8_t byte)
{
    if (uart->tx.count >= uart_depth(uart)) {
        peripheral_misuse(&uart->base, "a byte written to the full transmit FIFO was lost");
        return;
    }
    if ((uart->ctl & CTL_EN) && uart->divisor < 64) {
        peripheral_misuse(&uart->base, "it cannot send with no baud rate; write IBRD, then LCRH");
    } else if ((uart->ctl & CTL_EN) && uart->divisor != 64 * uart->ibrd + uart->fbrd) {
        peripheral_misuse(&uart->base, "it sends at the old baud rate, since IBRD and FBRD take "
                                       "effect only when LCRH is written after them");
    }
    if (uart->tx.count == 0 && uart->sent_time == HW_NEVER) {
        peripheral_mark(&uart->base, &uart->base.port->place);
    }
    uart_push(&uart->tx, byte);
    if (uart->tx.count > uart_level(uart, false) || (uart->ctl & CTL_EOT)) {
        uart->ris &= ~(uint32_t)RIS_TX;
    }
}

static bool write_setting(struct uart *uart, uint32_t offset, uint32_t value)
{
    const struct peripheral_setting settings[] = {
        {IM, &uart->im, 0x17F2},
        {IBRD, &uart->ibrd, 0xFFFF},
        {FBRD, &uart->fbrd, 0x3F},
        {LCRH, &uart->lcrh, 0xFF},
        {CTL, &uart->ctl, 0xCBBF},
        {IFLS, &uart->ifls, 0x3F},
        {CC, &uart->cc, 0xF},
        {RSR, &uart->rsr, 0},
        {ILPR, &uart->ilpr, 0xFF},
        {DMACTL, &uart->dmactl, 7},
        {ADDRESS, &uart->address, 0x80FF},
        {ADDRESS_MASK, &uart->address_mask, 0xFF},
    };
    if (offset == LCRH && (value & ~uart->lcrh & LCRH_BREAK) && (uart->ctl & CTL_LBE)) {
        uart_receive_break(uart);
    }
    if (offset == IBRD || offset == FBRD) {
        peripheral_fit(&uart->base, offset, value, offset == IBRD ? 0xFFFF : 0x3F);
    } else if (offset == RIS || offset == MIS) {
        peripheral_drop_store(&uart->base, offset, "write a 1 to ICR");
    }
    return peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value) || offset == FR ||
           offset == RIS || offset == MIS || offset == PP;
}

static bool uart_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct uart *uart = (struct uart *)self;
    if (offset == DR) {
        write_data(uart, (uint8_t)value);
    } else if (offset == ICR) {
        peripheral_acknowledge(self, offset, value, uart->ris);
        uart->ris &= ~value;
    } else if (!write_setting(uart, offset, value)) {
        return false;
    }
    if (offset == LCRH) {
        uart->divisor = 64 * uart->ibrd + uart->fbrd;
    } else if (offset == CTL && (value & CTL_EN)) {
        uart->were_enabled |= value;
        peripheral_mark(self, &uart->enabled);
        self->port->place = uart->tx.count > 0 ? self->port->place : uart->enabled;
    } else if (offset == IM) {
        uart->were_unmasked |= value;
    } else if (offset == DMACTL) {
        uart_request_dma(uart);
    }
    uart_update(uart);
    return true;
}

static bool uart_has_side_effects(uint32_t offset)
{
    return offset == DR;
}

static void uart_reset(struct peripheral *self)
{
    struct uart *uart = (struct uart *)self;
    uart->ctl = CTL_TXE | CTL_RXE;
    uart->ifls = 0x12;
    uart->address_mask = 0xFF;
    uart->sent_time = uart->received_time = uart->timeout_time = HW_NEVER;
}

static uint64_t uart_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset == FR || offset == RIS || offset == MIS ? HW_NEVER : 0;
}

const struct peripheral_type uart_type = {
    .size = sizeof(struct uart),
    .port = PORT_UART,
    .reset = uart_reset,
    .read = uart_read,
    .write = uart_write,
    .steady_until = uart_steady_until,
    .has_side_effects = uart_has_side_effects,
    .wake = uart_wake,
    .refresh = uart_refresh,
    .on_line = uart_on_line,
    .finish = uart_finish,
    .armed = uart_armed,
    .fire = uart_fire,
    .muted = uart_muted,
};

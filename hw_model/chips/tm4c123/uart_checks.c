/* Mistakes with a UART, which the chip accepts in silence. */
#include <math.h>

#include "hw_model/chips/tm4c123/uart.h"
#include "hw_model/core/parts.h"

static bool is_near(double value, double wanted, double tolerance)
{
    return fabs(value - wanted) <= tolerance * wanted;
}

/* 300 and 900 baud, doubled any number of times. */
static bool is_standard(double baud)
{
    return is_near(baud, 300 * exp2(round(log2(baud / 300))), 0.025) ||
           is_near(baud, 900 * exp2(round(log2(baud / 900))), 0.025);
}

/* A device checks the rate against its own. With none there, any rate may be meant, but not an odd
 * one whose divisor is that of a favourite rate at another clock. */
void uart_check_rate(struct uart *uart, uint32_t clock_ticks)
{
    static const unsigned rates[] = {115200, 9600};
    static const unsigned clocks_mhz[] = {16, 40, 50, 80};
    struct port *port = uart->base.port;
    double baud = HW_TICKS_PER_SECOND / port->bit_ticks;
    for (size_t i = 0; !port->clients && !is_standard(baud) && i < 2 * 4; i++) {
        unsigned rate = rates[i / 4];
        if (is_near(uart->divisor, 4e6 * clocks_mhz[i % 4] / rate, 0.002)) {
            peripheral_misuse_from(&uart->base, &port->place,
                                   "it runs at %.0f baud, since IBRD and FBRD are those of %u baud "
                                   "at %u MHz and its clock is %g MHz; work them out from that",
                                   baud, rate, clocks_mhz[i % 4],
                                   (double)HW_TICKS_PER_US / clock_ticks);
        }
    }
}

static bool waits_for_pin(const struct uart *uart)
{
    return (uart->ctl & (CTL_EN | CTL_RXE | CTL_LBE)) == (CTL_EN | CTL_RXE) &&
           !(uart->base.were_routed >> UART_RX & 1);
}

void uart_check_poll(struct uart *uart, uint32_t offset)
{
    struct peripheral *self = &uart->base;
    if (waits_for_pin(uart) && board_is_news(self->board, self, &uart->rx, self->board->pc)) {
        peripheral_suspect(self,
                           (struct hw_suspicion){HW_IF_SINGLED_OUT, self->board->pc,
                                                 self->address + offset, FR_RXFE | FR_RXFF,
                                                 FR_BUSY},
                           "its line RX has no pin; %s", gpio_advise_pin(self, UART_RX).text);
    }
}

void uart_check_at_end(struct uart *uart)
{
    struct peripheral *self = &uart->base;
    bool expects_bytes = (uart->im & (RIS_RX | RIS_TIMEOUT)) || (uart->dmactl & DMA_RX) ||
                         port_uart_has_bytes(self->port);
    if (expects_bytes && waits_for_pin(uart)) {
        gpio_explain_missing_pin(self, UART_RX, &uart->enabled);
    }
    if (uart->tx.count > 0 && !(uart->were_enabled & CTL_TXE)) {
        peripheral_misuse_from(
            self, &self->port->place,
            "what was written is never sent, since it is not enabled; set UARTEN "
            "and TXE in CTL, as in 0x301");
    }
}

const char *uart_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    const struct uart *uart = (const struct uart *)self;
    if (uart->was_read || (uart->were_unmasked & RIS_TIMEOUT) || uart->rx.count == 0) {
        return NULL;
    }
    if (!(uart->were_unmasked & RIS_RX)) {
        return "set RXIM and RTIM in IM";
    }
    return (uart->ris & (RIS_RX | RIS_TIMEOUT)) == RIS_TIMEOUT
               ? "set RTIM in IM, since the FIFO holds fewer bytes than its level"
               : NULL;
}

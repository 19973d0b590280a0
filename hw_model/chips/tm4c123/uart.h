/* The state of a UART, shared by its line and its registers. */
#ifndef HW_MODEL_CHIPS_TM4C123_UART_H
#define HW_MODEL_CHIPS_TM4C123_UART_H

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/ports.h"

enum { FR_CTS = 1, LCRH_BREAK = 1, LCRH_SPS = 1 << 7, CTL_RTSEN = 1 << 14, CTL_CTSEN = 1 << 15 };
enum { RIS_BREAK = 1 << 9, RIS_ADDRESS = 1 << 12, DR_BREAK = 1 << 10, RSR_BREAK = 1 << 2 };
enum { FR_BUSY = 1 << 3, FR_RXFE = 1 << 4, FR_TXFF = 1 << 5, FR_RXFF = 1 << 6, FR_TXFE = 1 << 7 };
enum { LCRH_PEN = 1 << 1, LCRH_EPS = 1 << 2, LCRH_STP2 = 1 << 3, LCRH_FEN = 1 << 4 };
enum { CTL_EN = 1, CTL_EOT = 1 << 4, CTL_HSE = 1 << 5, CTL_LBE = 1 << 7 };
enum { CTL_TXE = 1 << 8, CTL_RXE = 1 << 9 };
enum { RIS_RX = 1 << 4, RIS_TX = 1 << 5, RIS_TIMEOUT = 1 << 6, RIS_OVERRUN = 1 << 10 };
enum { RSR_OVERRUN = 1 << 3, DR_OVERRUN = 1 << 11, CC_PIOSC = 5 };
enum { DMA_RX = 1, DMA_TX = 2, NINE_BITS = 1 << 15, PP_SMART_CARD_AND_NINE_BITS = 3 };

#define UART_FIFO_SIZE 16

struct uart_fifo {
    uint16_t entries[UART_FIFO_SIZE];
    unsigned first, count;
};

struct uart {
    struct peripheral base;
    uint32_t ibrd, fbrd, lcrh, ctl, ifls, im, ris, rsr, cc, ilpr, dmactl, address, address_mask;
    struct hw_place enabled;
    double checked_bit_ticks;
    uint32_t were_enabled, were_unmasked; /* bits of CTL while it was on, and of IM */
    bool was_read;
    uint32_t divisor; /* in 64ths, as the last write to LCRH latched it */
    struct uart_fifo tx, rx;
    uint8_t sending, receiving;
    bool sends_address, is_addressed;                /* in the 9-bit mode */
    bool reaches_pin;                                /* the byte that is being sent */
    bool overran;                                    /* marks the next byte that fits */
    uint64_t sent_time, received_time, timeout_time; /* HW_NEVER while there is none to come */
};

static inline void uart_push(struct uart_fifo *fifo, uint16_t entry)
{
    fifo->entries[(fifo->first + fifo->count++) % UART_FIFO_SIZE] = entry;
}

static inline uint16_t uart_pop(struct uart_fifo *fifo)
{
    uint16_t entry = fifo->entries[fifo->first];
    fifo->first = (fifo->first + 1) % UART_FIFO_SIZE;
    fifo->count--;
    return entry;
}

static inline unsigned uart_depth(const struct uart *uart)
{
    return uart->lcrh & LCRH_FEN ? UART_FIFO_SIZE : 1;
}

static inline unsigned uart_level(const struct uart *uart, bool receive)
{
    static const uint8_t levels[8] = {2, 4, 8, 12, 14, 14, 14, 14};
    return uart->lcrh & LCRH_FEN ? levels[uart->ifls >> (receive ? 3 : 0) & 7] : receive;
}

static inline unsigned uart_data_bits(const struct uart *uart)
{
    return 5 + (uart->lcrh >> 5 & 3);
}

/* Starts what can start, and sets the alarm, the interrupt and the requests. */
void uart_update(struct uart *uart);
void uart_receive_break(struct uart *uart);
void uart_request_dma(const struct uart *uart);

/* The mistakes that its use can show. */
void uart_check_rate(struct uart *uart, uint32_t clock_ticks);
void uart_check_poll(struct uart *uart, uint32_t offset); /* FR is read while RX has no pin */
void uart_check_at_end(struct uart *uart);

/* For its peripheral_type. */
void uart_wake(struct peripheral *self);
void uart_refresh(struct peripheral *self);
void uart_on_line(struct peripheral *self, unsigned line, bool level);
void uart_finish(struct peripheral *self, bool cut_short);
const char *uart_muted(struct peripheral *self, unsigned line);
bool uart_armed(const struct peripheral *self, unsigned line);
void uart_fire(struct peripheral *self, unsigned line);

#endif

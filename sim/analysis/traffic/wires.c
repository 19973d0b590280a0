/* The board moves whole frames, so the edges are drawn afterwards, back from the frame's end. */
#include <stdlib.h>

#include "sim/analysis/traffic/traffic.h"

struct wire_frame {
    struct trace *trace;
    struct traffic_bus *bus;
    double start, bit_ticks;
};

static struct wire_frame frame_of(struct trace *trace, struct traffic_bus *bus,
                                  const struct hw_transfer *transfer, unsigned bits)
{
    return (struct wire_frame){trace, bus, (double)transfer->end - bits * transfer->bit_ticks,
                               transfer->bit_ticks};
}

static struct trace_lane *wire(const struct wire_frame *frame, unsigned which, const char *suffix,
                               bool idle)
{
    struct trace_lane **lane = &frame->bus->wires[which];
    if (!*lane) {
        char *name = string_format("%s_%s", frame->bus->name, suffix);
        *lane = trace_add_lane(frame->trace, TRACE_PIN, name, NULL);
        trace_record(*lane, 0, idle);
        free(name);
    }
    return *lane;
}

static void draw(const struct wire_frame *frame, struct trace_lane *lane, double bits,
                 unsigned level)
{
    double time = frame->start + bits * frame->bit_ticks + 0.5;
    trace_record(lane, time > 0 ? (uint64_t)time : 0, level & 1);
}

static void draw_uart(struct trace *trace, struct traffic_bus *bus,
                      const struct hw_transfer *transfer)
{
    unsigned length = 1U + transfer->bits;
    unsigned levels = (unsigned)transfer->data << 1;
    if (transfer->format & HW_UART_PARITY) {
        levels |= (unsigned)(__builtin_parity(levels) ^ !(transfer->format & HW_UART_EVEN))
                  << length++;
    }
    struct wire_frame frame =
        frame_of(trace, bus, transfer, length + (transfer->format & HW_UART_TWO_STOPS ? 2 : 1));
    bool is_sent = transfer->kind == HW_UART_SENT;
    struct trace_lane *line = wire(&frame, is_sent, is_sent ? "TX" : "RX", true);
    for (unsigned bit = 0; bit <= length; bit++) {
        draw(&frame, line, bit, (levels | 1U << length) >> bit);
    }
}

/* The data is sampled in the middle of each bit, by the clock's first edge or by its second. */
static void draw_spi(struct trace *trace, struct traffic_bus *bus,
                     const struct hw_transfer *transfer)
{
    struct wire_frame frame = frame_of(trace, bus, transfer, transfer->bits);
    bool idle = transfer->format & HW_SPI_IDLES_HIGH;
    double first_edge = transfer->format & HW_SPI_SECOND_EDGE ? 0 : 0.5;
    struct trace_lane *clock = wire(&frame, 0, "CLK", idle);
    draw(&frame, clock, 0, idle);
    for (unsigned bit = 0; bit < transfer->bits; bit++) {
        unsigned shift = transfer->bits - 1U - bit;
        draw(&frame, wire(&frame, 1, "TX", false), bit, (unsigned)transfer->data >> shift);
        draw(&frame, wire(&frame, 2, "RX", false), bit, (unsigned)transfer->answer >> shift);
        draw(&frame, clock, bit + first_edge, !idle);
        draw(&frame, clock, bit + first_edge + 0.5, idle);
    }
}

/* SDA changes while SCL is low, except to mark a start or a stop. */
static void draw_i2c(struct trace *trace, struct traffic_bus *bus,
                     const struct hw_transfer *transfer)
{
    enum { BYTE_BITS = 9 };
    unsigned marks = transfer->kind != HW_I2C_BYTE;
    unsigned bits = transfer->kind == HW_I2C_STOP ? 0 : BYTE_BITS;
    struct wire_frame frame = frame_of(trace, bus, transfer, marks + bits);
    struct trace_lane *scl = wire(&frame, 0, "SCL", true);
    struct trace_lane *sda = wire(&frame, 1, "SDA", true);
    if (marks) {
        draw(&frame, sda, 0.1, bits != 0);
        draw(&frame, scl, 0.3, 1);
        draw(&frame, sda, 0.6, bits == 0);
        draw(&frame, scl, 1, bits == 0);
    }
    unsigned levels = (unsigned)transfer->data << 1 | !transfer->answer;
    for (unsigned bit = 0; bit < bits; bit++) {
        draw(&frame, sda, marks + bit + 0.2, levels >> (BYTE_BITS - 1 - bit));
        draw(&frame, scl, marks + bit + 0.6, 1);
        draw(&frame, scl, marks + bit + 1, 0);
    }
}

void wires_record(struct trace *trace, struct traffic_bus *bus, const struct hw_transfer *transfer)
{
    if (transfer->kind == HW_SPI_FRAME) {
        draw_spi(trace, bus, transfer);
    } else if (transfer->kind == HW_UART_SENT || transfer->kind == HW_UART_RECEIVED) {
        draw_uart(trace, bus, transfer);
    } else {
        draw_i2c(trace, bus, transfer);
    }
}

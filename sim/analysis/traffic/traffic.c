#include "sim/analysis/traffic/traffic.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct traffic_bus *bus_of(struct traffic *traffic, const struct hw_event *event)
{
    for (size_t i = 0; i < traffic->buses.count; i++) {
        if (traffic->buses.items[i].id == event->id) {
            return &traffic->buses.items[i];
        }
    }
    struct traffic_bus *bus = ARRAY_PUSH(&traffic->buses);
    *bus = (struct traffic_bus){.name = event->text, .id = event->id};
    return bus;
}

static void count(struct traffic_bus *bus, const struct hw_transfer *transfer)
{
    bus->bit_ticks = transfer->bit_ticks;
    if (transfer->kind == HW_I2C_START) {
        bus->is_reading = transfer->data & 1;
        bus->transactions++;
        bus->refusals += !transfer->answer;
    } else if (transfer->kind == HW_UART_RECEIVED ||
               (transfer->kind == HW_I2C_BYTE && bus->is_reading)) {
        bus->received++;
    } else if (transfer->kind != HW_I2C_STOP) {
        bus->sent++;
        bus->refusals += transfer->kind == HW_I2C_BYTE && !transfer->answer;
    }
    if (transfer->kind == HW_UART_SENT && !transfer->is_console &&
        bus->text.length < TRAFFIC_MAX_TEXT) {
        text_append_n(&bus->text, &(char){(char)transfer->data}, 1);
    }
}

static struct trace_lane *text_lane(struct trace *trace, struct traffic_bus *bus, unsigned which,
                                    const char *suffix)
{
    if (!bus->lanes[which]) {
        char *name = string_format("%s%s", bus->name, suffix);
        bus->lanes[which] =
            trace_add_lane(trace, TRACE_TEXT, name, *suffix ? NULL : TRACE_HEX_DETAIL);
        free(name);
    }
    return bus->lanes[which];
}

/* An I2C's lane reads "48w 00 48r 19 00", with a ! where nobody acknowledged. An SSI's has "2A", or
 * "2A/FF" with an answer. */
static void spell(const struct traffic_bus *bus, const struct hw_transfer *transfer, char word[16])
{
    const char *refused =
        transfer->answer || (transfer->kind == HW_I2C_BYTE && bus->is_reading) ? "" : "!";
    if (transfer->kind == HW_I2C_START) {
        (void)sprintf(word, "%02X%c%s ", transfer->data >> 1, bus->is_reading ? 'r' : 'w', refused);
    } else if (transfer->kind == HW_I2C_BYTE) {
        (void)sprintf(word, "%02X%s ", transfer->data, refused);
    } else if (transfer->kind == HW_SPI_FRAME) {
        (void)sprintf(word, transfer->answer ? "%02X/%02X " : "%02X ", transfer->data,
                      transfer->answer);
    } else {
        (void)sprintf(word, "\n");
    }
}

static void record(struct trace *trace, struct traffic_bus *bus, const struct hw_event *event)
{
    const struct hw_transfer *transfer = event->transfer;
    bool is_received = transfer->kind == HW_UART_RECEIVED;
    if (transfer->kind != HW_UART_SENT && !is_received) {
        char word[16];
        spell(bus, transfer, word);
        for (const char *at = word; *at; at++) {
            trace_record(text_lane(trace, bus, 0, ""),
                         transfer->end < event->time ? transfer->end : event->time, (uint8_t)*at);
        }
    } else if (!transfer->is_console) {
        trace_record(text_lane(trace, bus, is_received, is_received ? " RX" : " TX"), event->time,
                     transfer->data);
    }
}

static void on_transfer(void *context, const struct hw_event *event)
{
    struct traffic *traffic = context;
    struct traffic_bus *bus = bus_of(traffic, event);
    count(bus, event->transfer);
    if (traffic->trace) {
        record(traffic->trace, bus, event);
    }
    if (traffic->trace && traffic->records_wires) {
        wires_record(traffic->trace, bus, event->transfer);
    }
}

static struct traffic_reading *reading_of(struct traffic *traffic, const char *device,
                                          const char *name)
{
    for (size_t i = 0; i < traffic->readings.count; i++) {
        struct traffic_reading *reading = &traffic->readings.items[i];
        if (reading->device == device && strcmp(reading->name, name) == 0) {
            return reading;
        }
    }
    if (traffic->readings.count == TRAFFIC_MAX_READINGS) {
        return NULL;
    }
    struct traffic_reading *reading = ARRAY_PUSH(&traffic->readings);
    *reading =
        (struct traffic_reading){device, string_copy(name), .least = INFINITY, .most = -INFINITY};
    reading->lane =
        traffic->trace ? trace_add_lane(traffic->trace, TRACE_REAL, name, device) : NULL;
    return reading;
}

static void on_reading(void *context, const struct hw_event *event)
{
    struct traffic_reading *reading = reading_of(context, event->text, event->reading->name);
    if (!reading) {
        return;
    }
    reading->last = event->reading->value;
    reading->least = fmin(reading->least, reading->last);
    reading->most = fmax(reading->most, reading->last);
    if (reading->lane) {
        uint32_t bits;
        memcpy(&bits, &(float){(float)reading->last}, sizeof bits);
        trace_record(reading->lane, event->time, bits);
    }
}

static void on_reset(void *context, const struct hw_event *event)
{
    struct traffic *traffic = context;
    if (traffic->reset_count++ < TRAFFIC_MAX_RESETS) {
        *ARRAY_PUSH(&traffic->resets) = (struct traffic_reset){event->time, event->text};
    }
}

void traffic_start(struct traffic *traffic, struct board *board, struct trace *trace,
                   bool records_wires)
{
    traffic_free(traffic);
    *traffic = (struct traffic){.trace = trace, .records_wires = records_wires};
    board_listen(board, HW_TRANSFER, on_transfer, traffic);
    board_listen(board, HW_READING, on_reading, traffic);
    board_listen(board, HW_RESET_CAUSE, on_reset, traffic);
}

void traffic_free(struct traffic *traffic)
{
    for (size_t i = 0; i < traffic->buses.count; i++) {
        text_free(&traffic->buses.items[i].text);
    }
    for (size_t i = 0; i < traffic->readings.count; i++) {
        free(traffic->readings.items[i].name);
    }
    free(traffic->buses.items);
    free(traffic->readings.items);
    free(traffic->resets.items);
}

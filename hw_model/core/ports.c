#include "hw_model/core/ports.h"

#include <stdio.h>
#include <string.h>

#include "hw_model/core/parts.h"
#include "hw_model/core/player.h"

struct port *port_find(const struct board *board, const char *name)
{
    const struct peripheral *controller = name ? board_find(board, name) : NULL;
    return controller ? controller->port : name ? NULL : board->parts->console;
}

void port_connect(struct port *port, struct port_client *client)
{
    struct port_client **link = &port->clients;
    while (*link) {
        link = &(*link)->next;
    }
    *link = client;
}

bool port_has_device(const struct port *port)
{
    const struct port_client *client = port->clients;
    while (client && !client->type->is_present(client)) {
        client = client->next;
    }
    return client != NULL;
}

static void emit(const struct port *port, uint64_t end, struct hw_transfer transfer)
{
    struct board *board = port->controller->board;
    if (board->listeners[HW_TRANSFER].count > 0) {
        transfer.end = end;
        transfer.bit_ticks = port->bit_ticks;
        transfer.is_console = port == board->parts->console;
        transfer.bits = port->bits;
        transfer.format = port->format;
        board_emit(board, &(struct hw_event){.kind = HW_TRANSFER,
                                             .id = port->controller->order,
                                             .pc = port->place.calls[0],
                                             .transfer = &transfer,
                                             .text = port->controller->name});
    }
}

bool port_spi_exchange(struct port *port, uint16_t frame, uint16_t *answer)
{
    bool answered = false;
    *answer = 0;
    for (struct port_client *client = port->clients; client; client = client->next) {
        uint16_t own = 0;
        if (client->type->exchange(client, frame, &own)) {
            *answer |= (uint16_t)(own & ((1U << port->bits) - 1));
            answered = true;
        }
    }
    emit(port, board_time(port->controller->board),
         (struct hw_transfer){HW_SPI_FRAME, .data = frame, .answer = *answer});
    return answered;
}

void port_spi_release(struct port *port)
{
    for (struct port_client *client = port->clients; client; client = client->next) {
        client->type->release(client);
    }
}

bool port_i2c_start(struct port *port, uint64_t end, uint8_t header)
{
    struct port_client *client = port->clients;
    while (client && client->address != header >> 1U) {
        client = client->next;
    }
    bool acknowledged = client && client->type->start(client, header & 1);
    port->addressed = client;
    emit(port, end, (struct hw_transfer){HW_I2C_START, .data = header, .answer = acknowledged});
    return acknowledged;
}

bool port_i2c_write(struct port *port, uint64_t end, uint8_t byte)
{
    bool acknowledged = port->addressed && port->addressed->type->write(port->addressed, byte);
    emit(port, end, (struct hw_transfer){HW_I2C_BYTE, .data = byte, .answer = acknowledged});
    return acknowledged;
}

uint8_t port_i2c_read(struct port *port, uint64_t end, bool acknowledges)
{
    uint8_t byte = port->addressed ? port->addressed->type->read(port->addressed) : 0xFF;
    emit(port, end, (struct hw_transfer){HW_I2C_BYTE, .data = byte, .answer = acknowledges});
    return byte;
}

void port_i2c_stop(struct port *port, uint64_t end)
{
    if (port->addressed) {
        port->addressed->type->stop(port->addressed);
    }
    port->addressed = NULL;
    emit(port, end, (struct hw_transfer){.kind = HW_I2C_STOP});
}

void port_uart_begin(struct port *port, uint64_t end, uint8_t byte)
{
    if (port == port->controller->board->parts->console) {
        peripheral_emit(port->controller, HW_UART_TX, 0, byte);
    }
    emit(port, end, (struct hw_transfer){HW_UART_SENT, .data = byte});
}

void port_uart_deliver(struct port *port, uint8_t byte)
{
    for (struct port_client *client = port->clients; client; client = client->next) {
        client->type->receive(client, byte);
    }
}

void port_uart_received(struct port *port, uint64_t end, uint8_t byte, bool is_looped_back)
{
    if (port == port->controller->board->parts->console) {
        peripheral_emit(port->controller, HW_UART_RX, 0, byte);
    }
    for (struct port_client *client = port->clients; client && !is_looped_back;
         client = client->next) {
        client->type->has_sent(client);
    }
    emit(port, end, (struct hw_transfer){HW_UART_RECEIVED, .data = byte});
}

bool port_uart_queue(struct port *port, uint8_t byte)
{
    struct peripheral *controller = port->controller;
    if (!port->queue) {
        port->queue = board_allocate(controller->board, PORT_QUEUE_SIZE);
    }
    if (!port->queue || port->queue_count == PORT_QUEUE_SIZE) {
        return false;
    }
    port->queue[(port->queue_first + port->queue_count++) % PORT_QUEUE_SIZE] = byte;
    if (controller->clocked) {
        controller->type->refresh(controller);
    }
    return true;
}

bool port_uart_take(struct port *port, uint8_t *byte)
{
    if (port->queue_count == 0) {
        return player_take_byte(port, byte);
    }
    *byte = port->queue[port->queue_first++ % PORT_QUEUE_SIZE];
    port->queue_count--;
    return true;
}

bool port_uart_has_bytes(const struct port *port)
{
    return port->queue_count > 0 || port->first_text;
}

static struct analog_port **link_to(const struct board *board, const char *name)
{
    struct analog_port **link = &board->parts->analog_ports;
    while (*link && strncmp((*link)->name, name, sizeof(*link)->name - 1) != 0) {
        link = &(*link)->next;
    }
    return link;
}

struct analog_port *analog_port_find(const struct board *board, const char *name)
{
    return *link_to(board, name);
}

struct analog_port *analog_port_named(struct board *board, const char *name)
{
    struct analog_port **link = link_to(board, name);
    if (!*link) {
        *link = board_allocate(board, sizeof **link);
        if (*link) {
            (void)snprintf((*link)->name, sizeof(*link)->name, "%s", name);
        }
    }
    return *link;
}

double analog_port_value(const struct board *board, const struct analog_port *port)
{
    return port->input ? waveform_value(port->input, port->since, board_time(board))
                       : port->resting;
}

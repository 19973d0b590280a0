/* Ports: where a controller in the chip meets the devices that a board has connected to it.
 *
 * Traffic goes only to the clients of that one port, and each transfer is also an HW_TRANSFER. The
 * wires of a bus are not driven bit by bit. Pins are in pins.h. */
#ifndef HW_MODEL_CORE_PORTS_H
#define HW_MODEL_CORE_PORTS_H

#include "hw_model/core/peripheral.h"

#define PORT_QUEUE_SIZE      4096
#define PORT_SPI_SELECT_LINE 3 /* of every SPI controller */

struct port_client;

/* A client has the functions of its port's kind. */
struct port_client_type {
    bool (*is_present)(const struct port_client *client);

    /* SPI. True with an `answer` if it is selected. `release` is the controller's own select line
     * going high. */
    bool (*exchange)(struct port_client *client, uint16_t frame, uint16_t *answer);
    void (*release)(struct port_client *client);

    /* I2C, once its address has matched. True acknowledges. */
    bool (*start)(struct port_client *client, bool reading);
    bool (*write)(struct port_client *client, uint8_t byte);
    uint8_t (*read)(struct port_client *client);
    void (*stop)(struct port_client *client);

    /* UART: a byte has come from the chip; one has reached it. */
    void (*receive)(struct port_client *client, uint8_t byte);
    void (*has_sent)(struct port_client *client);
};

struct port_client {
    const struct port_client_type *type;
    const char *name;
    unsigned address; /* on I2C */
    struct port_client *next;
};

struct port {
    struct peripheral *controller;
    struct port_client *clients, *addressed;

    /* The controller keeps these current. */
    struct hw_place place; /* of the store that last gave it something to send, or enabled it */
    double bit_ticks;      /* 0 until it has a rate */
    uint8_t bits;          /* of a frame's data */
    uint8_t format;        /* enum hw_transfer_format */

    /* What waits for a UART's receiver: bytes from devices, and then the texts of inputs. */
    uint8_t *queue;
    unsigned queue_first, queue_count;
    struct playing *first_text, *last_text;
    size_t bytes_taken; /* of the first text */
};

/* The port of the controller with this name, or null. A null name means the console. */
struct port *port_find(const struct board *board, const char *name);
void port_connect(struct port *port, struct port_client *client);
bool port_has_device(const struct port *port);

/* SPI: a frame has been shifted out. False if no device drove the answer. */
bool port_spi_exchange(struct port *port, uint16_t frame, uint16_t *answer);
void port_spi_release(struct port *port);

/* I2C, each at its `end`, which may have passed. `header` is the address << 1 | 1 for a read. */
bool port_i2c_start(struct port *port, uint64_t end, uint8_t header);
bool port_i2c_write(struct port *port, uint64_t end, uint8_t byte);
uint8_t port_i2c_read(struct port *port, uint64_t end, bool acknowledges);
void port_i2c_stop(struct port *port, uint64_t end);

/* UART: a byte starts to go out, has gone out, and has come in. */
void port_uart_begin(struct port *port, uint64_t end, uint8_t byte);
void port_uart_deliver(struct port *port, uint8_t byte);
void port_uart_received(struct port *port, uint64_t end, uint8_t byte, bool is_looped_back);

bool port_uart_queue(struct port *port, uint8_t byte); /* from a device; false if it is full */
bool port_uart_take(struct port *port, uint8_t *byte); /* false if none waits */
bool port_uart_has_bytes(const struct port *port);

/* An analog value with a name, such as "AIN3" or "light". It rests until an input takes it over. */
struct analog_port {
    char name[32];
    double resting;
    const struct input *input;
    uint64_t since;
    struct analog_port *next;
};

/* Finds it, or makes it. Null if memory ran out. */
struct analog_port *analog_port_named(struct board *board, const char *name);
struct analog_port *analog_port_find(const struct board *board, const char *name); /* or null */
double analog_port_value(const struct board *board, const struct analog_port *port);

#endif

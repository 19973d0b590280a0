/* UART0's far end on the host: standard input and output, or a pseudo-terminal. */
#ifndef SIM_CLI_SERIAL_H
#define SIM_CLI_SERIAL_H

#include "sim/run/simulation.h"
#include "sim/support/text.h"

struct serial {
    struct simulation *simulation;
    int input, output;
    bool is_pty, is_terminal;
    bool has_ended;       /* there will be no more input */
    bool has_gone;        /* nobody is there any more, and the user has been told */
    size_t queued;        /* bytes that were read, and that UART0 has yet to receive */
    uint64_t last_time;   /* when it last received one, or when the input ended */
    struct text outgoing; /* from the program */
};

/* A pseudo-terminal's name goes to standard error, and this waits until something opens it. */
bool serial_open(struct serial *serial, struct simulation *simulation, bool is_pty,
                 struct error *error);

/* Writes what the program has sent, and gives it what comes within `wait_ms`. */
void serial_exchange(struct serial *serial, int wait_ms);

/* Leaves the terminal as it was. */
void serial_close(struct serial *serial);

#endif

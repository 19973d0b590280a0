/* The exchange of packets with one gdb, over a pipe or a socket. */
#ifndef SIM_RUN_GDB_CONNECTION_H
#define SIM_RUN_GDB_CONNECTION_H

#include "sim/run/gdb/packet.h"

/* Set the descriptors, and leave the rest 0. */
struct gdb_connection {
    int input, output;
    bool skips_acknowledgements;
    bool is_lost;

    struct gdb_reader reader;
    struct text last_sent;
    unsigned complaints;
    size_t next, count; /* in `received` */
    uint8_t received[4096];
};

/* Waits for a packet, and gives its payload. Null once the connection is lost. */
const char *gdb_connection_receive(struct gdb_connection *connection);

/* While the program runs: has gdb sent Ctrl-C, or gone away? */
bool gdb_connection_is_interrupted(struct gdb_connection *connection);

void gdb_connection_send(struct gdb_connection *connection, const char *payload, size_t length);

/* Has gdb print text. It listens only while the program runs, and during a monitor command. */
void gdb_connection_print(struct gdb_connection *connection, const char *text, size_t length);

void gdb_connection_free(struct gdb_connection *connection);

#endif

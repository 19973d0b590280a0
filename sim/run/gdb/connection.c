#include "sim/run/gdb/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

enum { MAX_COMPLAINTS = 10 };

static void write_all(struct gdb_connection *connection, const char *bytes, size_t size)
{
    while (size > 0 && !connection->is_lost) {
        ssize_t written = write(connection->output, bytes, size);
        connection->is_lost = written < 0 && errno != EINTR;
        if (written > 0) {
            bytes += written;
            size -= (size_t)written;
        }
    }
}

/* True if there is a byte to take. */
static bool fill(struct gdb_connection *connection, int timeout_ms)
{
    struct pollfd input = {.fd = connection->input, .events = POLLIN};
    if (connection->next == connection->count && !connection->is_lost &&
        poll(&input, 1, timeout_ms) > 0) {
        ssize_t count = read(input.fd, connection->received, sizeof connection->received);
        connection->is_lost = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
        connection->next = 0;
        connection->count = count > 0 ? (size_t)count : 0;
    }
    return connection->next < connection->count;
}

static void complain(struct gdb_connection *connection, const char *what)
{
    if (connection->complaints++ < MAX_COMPLAINTS) {
        (void)fprintf(stderr, "ticklab: gdb server: ignored %s\n", what);
    }
}

static void refuse(struct gdb_connection *connection, const char *what)
{
    complain(connection, what);
    if (connection->skips_acknowledgements) {
        gdb_connection_send(connection, "E01", 3);
    } else {
        write_all(connection, "-", 1);
    }
}

const char *gdb_connection_receive(struct gdb_connection *connection)
{
    for (bool was_stray = false; !connection->is_lost;) {
        enum gdb_arrival arrival =
            fill(connection, -1)
                ? gdb_reader_take(&connection->reader, connection->received[connection->next++])
                : GDB_NOTHING_YET;
        if (arrival == GDB_PACKET) {
            write_all(connection, "+", !connection->skips_acknowledgements);
            return connection->reader.payload;
        }
        if (arrival == GDB_SEND_AGAIN && !connection->skips_acknowledgements && !was_stray) {
            write_all(connection, connection->last_sent.bytes, connection->last_sent.length);
        } else if (arrival == GDB_BAD_CHECKSUM) {
            refuse(connection, "a packet with a wrong checksum");
        } else if (arrival == GDB_TOO_LONG) {
            refuse(connection, "a packet that is too long");
        } else if (arrival == GDB_STRAY_BYTE && !was_stray) {
            complain(connection, "bytes outside any packet");
            was_stray = true;
        }
    }
    return NULL;
}

/* A packet that comes early waits for the stop, and so does all that follows it. */
bool gdb_connection_is_interrupted(struct gdb_connection *connection)
{
    while (fill(connection, 0) && connection->received[connection->next] != '$') {
        if (gdb_reader_take(&connection->reader, connection->received[connection->next++]) ==
            GDB_BREAK) {
            return true;
        }
    }
    return connection->is_lost;
}

void gdb_connection_send(struct gdb_connection *connection, const char *payload, size_t length)
{
    connection->last_sent.length = 0;
    gdb_packet_frame(&connection->last_sent, payload, length);
    write_all(connection, connection->last_sent.bytes, connection->last_sent.length);
}

void gdb_connection_print(struct gdb_connection *connection, const char *text, size_t length)
{
    enum { PIECE_BYTES = 1024 };
    for (size_t done = 0; done < length; done += PIECE_BYTES) {
        struct text payload = {0};
        text_append(&payload, "O");
        gdb_append_hex(&payload, text + done,
                       length - done < PIECE_BYTES ? length - done : PIECE_BYTES);
        gdb_connection_send(connection, payload.bytes, payload.length);
        text_free(&payload);
    }
}

void gdb_connection_free(struct gdb_connection *connection)
{
    text_free(&connection->last_sent);
}

/* The framing of gdb's remote protocol: "$" payload "#" and two hexadecimal digits of checksum. */
#ifndef SIM_RUN_GDB_PACKET_H
#define SIM_RUN_GDB_PACKET_H

#include <stdint.h>

#include "sim/support/text.h"

enum { GDB_PACKET_SIZE = 0x4000 }; /* of the longest payload that either side sends */

enum gdb_arrival {
    GDB_NOTHING_YET,
    GDB_PACKET,       /* in `payload`, with its escapes undone */
    GDB_BREAK,        /* Ctrl-C */
    GDB_SEND_AGAIN,   /* the other side did not get the last packet */
    GDB_BAD_CHECKSUM, /* these three are malformed */
    GDB_TOO_LONG,
    GDB_STRAY_BYTE,
};

/* It starts as {0}. */
struct gdb_reader {
    enum { GDB_BETWEEN, GDB_IN_PAYLOAD, GDB_IN_ESCAPE, GDB_AT_CHECKSUM, GDB_IN_CHECKSUM } state;
    uint8_t sum;
    char first_digit;
    size_t length;
    char payload[GDB_PACKET_SIZE + 1]; /* terminated, though it may hold zeros itself */
};

enum gdb_arrival gdb_reader_take(struct gdb_reader *reader, uint8_t byte);

/* Appends the packet that carries a payload. */
void gdb_packet_frame(struct text *out, const char *payload, size_t length);

void gdb_append_hex(struct text *out, const void *bytes, size_t size);

/* These take what they read off the front of `*text`, and are false if it is not there. */
bool gdb_take_word(const char **text, const char *word);
bool gdb_take_number(const char **text, uint32_t *number); /* in hexadecimal */
bool gdb_take_bytes(const char **text, void *bytes, size_t size);

#endif

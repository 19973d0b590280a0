#include "sim/run/gdb/packet.h"

#include <string.h>

enum { CTRL_C = 3, ESCAPE = '}', ESCAPED_BIT = 0x20 };

static int digit_value(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return digit - '0';
    }
    char letter = (char)(digit | 0x20);
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

static enum gdb_arrival take_between_packets(uint8_t byte)
{
    switch (byte) {
    case CTRL_C:
        return GDB_BREAK;
    case '-':
        return GDB_SEND_AGAIN;
    case '+':
        return GDB_NOTHING_YET;
    default:
        return GDB_STRAY_BYTE;
    }
}

static void take_payload(struct gdb_reader *reader, uint8_t byte)
{
    bool is_escaped = reader->state == GDB_IN_ESCAPE;
    reader->sum = (uint8_t)(reader->sum + byte);
    reader->state = byte == ESCAPE && !is_escaped ? GDB_IN_ESCAPE : GDB_IN_PAYLOAD;
    if (reader->state == GDB_IN_PAYLOAD && reader->length <= GDB_PACKET_SIZE) {
        reader->payload[reader->length++] = (char)(is_escaped ? byte ^ ESCAPED_BIT : byte);
    }
}

static enum gdb_arrival finish(struct gdb_reader *reader, char last_digit)
{
    const char *digits = (const char[]){reader->first_digit, last_digit, '\0'};
    uint8_t sum = 0;
    reader->state = GDB_BETWEEN;
    if (reader->length > GDB_PACKET_SIZE) {
        return GDB_TOO_LONG;
    }
    reader->payload[reader->length] = '\0';
    return gdb_take_bytes(&digits, &sum, 1) && sum == reader->sum ? GDB_PACKET : GDB_BAD_CHECKSUM;
}

/* A "$" always starts a packet, so the reader finds its way back after any damage. */
enum gdb_arrival gdb_reader_take(struct gdb_reader *reader, uint8_t byte)
{
    if (byte == '$') {
        reader->state = GDB_IN_PAYLOAD;
        reader->length = reader->sum = 0;
    } else if (reader->state == GDB_BETWEEN) {
        return take_between_packets(byte);
    } else if (reader->state == GDB_IN_CHECKSUM) {
        return finish(reader, (char)byte);
    } else if (reader->state == GDB_AT_CHECKSUM) {
        reader->first_digit = (char)byte;
        reader->state = GDB_IN_CHECKSUM;
    } else if (byte == '#') {
        reader->state = GDB_AT_CHECKSUM;
    } else {
        take_payload(reader, byte);
    }
    return GDB_NOTHING_YET;
}

void gdb_packet_frame(struct text *out, const char *payload, size_t length)
{
    text_append(out, "$");
    size_t start = out->length;
    for (size_t i = 0; i < length; i++) {
        if (payload[i] && strchr("$#}*", payload[i])) {
            text_append_n(out, (const char[]){ESCAPE, (char)(payload[i] ^ ESCAPED_BIT)}, 2);
        } else {
            text_append_n(out, &payload[i], 1);
        }
    }
    unsigned sum = 0;
    for (size_t i = start; i < out->length; i++) {
        sum += (uint8_t)out->bytes[i];
    }
    text_printf(out, "#%02x", sum & 0xFF);
}

void gdb_append_hex(struct text *out, const void *bytes, size_t size)
{
    static const char digits[] = "0123456789abcdef";
    for (const uint8_t *byte = bytes; size > 0; byte++, size--) {
        text_append_n(out, (const char[]){digits[*byte >> 4], digits[*byte & 15]}, 2);
    }
}

bool gdb_take_word(const char **text, const char *word)
{
    size_t length = strlen(word);
    bool is_there = strncmp(*text, word, length) == 0;
    *text += is_there ? length : 0;
    return is_there;
}

bool gdb_take_number(const char **text, uint32_t *number)
{
    const char *start = *text;
    for (*number = 0; digit_value(**text) >= 0; ++*text) {
        if (*number > UINT32_MAX >> 4) {
            return false;
        }
        *number = *number << 4 | (uint32_t)digit_value(**text);
    }
    return *text != start;
}

bool gdb_take_bytes(const char **text, void *bytes, size_t size)
{
    for (uint8_t *byte = bytes; size > 0; byte++, size--, *text += 2) {
        if (digit_value((*text)[0]) < 0 || digit_value((*text)[1]) < 0) {
            return false;
        }
        *byte = (uint8_t)(digit_value((*text)[0]) * 16 + digit_value((*text)[1]));
    }
    return true;
}

/* Registers and memory. */
#include <stdlib.h>
#include <string.h>

#include "sim/run/gdb/internal.h"

enum { DOUBLES = 16, FIRST_DOUBLE = CPU_S0, REGISTER_COUNT = FIRST_DOUBLE + DOUBLES };

/* gdb's numbers are those of enum cpu_register, but it takes S0 to S31 in pairs, as D0 to D15. */
void gdb_describe_target(struct text *out)
{
    text_append(out, "<?xml version=\"1.0\"?>\n<target version=\"1.0\">"
                     "<architecture>arm</architecture><osabi>none</osabi>"
                     "<feature name=\"org.gnu.gdb.arm.m-profile\">");
    for (unsigned i = 0; i < CPU_SP; i++) {
        text_printf(out, "<reg name=\"r%u\" bitsize=\"32\"/>", i);
    }
    text_append(out, "<reg name=\"sp\" bitsize=\"32\" type=\"data_ptr\"/>"
                     "<reg name=\"lr\" bitsize=\"32\"/>"
                     "<reg name=\"pc\" bitsize=\"32\" type=\"code_ptr\"/>"
                     "<reg name=\"xpsr\" bitsize=\"32\"/>"
                     "</feature><feature name=\"org.gnu.gdb.arm.m-system\">"
                     "<reg name=\"msp\" bitsize=\"32\" type=\"data_ptr\"/>"
                     "<reg name=\"psp\" bitsize=\"32\" type=\"data_ptr\"/>"
                     "<reg name=\"primask\" bitsize=\"32\"/>"
                     "<reg name=\"basepri\" bitsize=\"32\"/>"
                     "<reg name=\"faultmask\" bitsize=\"32\"/>"
                     "<reg name=\"control\" bitsize=\"32\"/>"
                     "</feature><feature name=\"org.gnu.gdb.arm.vfp\">"
                     "<reg name=\"fpscr\" bitsize=\"32\" group=\"float\"/>");
    for (unsigned i = 0; i < DOUBLES; i++) {
        text_printf(out, "<reg name=\"d%u\" bitsize=\"64\" type=\"ieee_double\"/>", i);
    }
    text_append(out, "</feature></target>\n");
}

static unsigned words_in(uint32_t number)
{
    return number < FIRST_DOUBLE ? 1 : 2;
}

static enum cpu_register word_of(uint32_t number, unsigned word)
{
    return number < FIRST_DOUBLE ? number : CPU_S0 + 2 * (number - FIRST_DOUBLE) + word;
}

static void append_register(struct gdb_server *server, uint32_t number, struct text *reply)
{
    for (unsigned word = 0; word < words_in(number); word++) {
        uint32_t value = 0;
        if (gdb_threads_register(&server->threads, server->selected, word_of(number, word),
                                 &value)) {
            gdb_append_hex(reply, &value, sizeof value);
        } else {
            text_append(reply, "xxxxxxxx");
        }
    }
}

bool gdb_read_registers(struct gdb_server *server, const char *arguments, struct text *reply)
{
    server->has_moved_unseen = false;
    for (uint32_t number = 0; number < REGISTER_COUNT; number++) {
        append_register(server, number, reply);
    }
    return !*arguments;
}

bool gdb_read_register(struct gdb_server *server, const char *arguments, struct text *reply)
{
    uint32_t number = 0;
    if (!gdb_take_number(&arguments, &number) || *arguments || number >= REGISTER_COUNT) {
        return false;
    }
    append_register(server, number, reply);
    return true;
}

/* A suspended thread's registers are where its kernel has put them, so only memory reaches those.
 */
bool gdb_write_register(struct gdb_server *server, const char *arguments, struct text *reply)
{
    struct cpu *cpu = server->simulation->cpu;
    uint32_t number = 0;
    uint32_t words[2];
    if (!gdb_take_number(&arguments, &number) || number >= REGISTER_COUNT ||
        !gdb_take_word(&arguments, "=") ||
        !gdb_take_bytes(&arguments, words, words_in(number) * sizeof *words) || *arguments ||
        (server->selected && server->selected != gdb_threads_running(&server->threads))) {
        return false;
    }
    for (unsigned word = 0; word < words_in(number); word++) {
        cpu->debug->set(cpu, word_of(number, word), words[word]);
    }
    timeline_forget(&server->timeline);
    text_append(reply, "OK");
    return true;
}

static bool is_on_bus(uint32_t address)
{
    return address - 0x40000000U < 0x04000000U || address - 0xE0000000U < 0x00100000U;
}

/* Reading a register can change it, as when it takes a byte from a FIFO or clears a flag. So each
 * is read with nobody listening, and the board is then put back as it was. */
static uint32_t read_registers_of_chip(struct board *board, uint32_t address, uint8_t *bytes,
                                       uint32_t size)
{
    struct board_snapshot *before = board_save(board);
    struct board_listeners listeners[HW_EVENT_KIND_COUNT];
    memcpy(listeners, board->listeners, sizeof listeners);
    memset(board->listeners, 0, sizeof listeners);
    uint32_t done = 0;
    for (bool reads = before != NULL; reads && done < size && is_on_bus(address + done);) {
        struct bus_result word = board_read(board, (address + done) & ~3U, 4);
        board_restore(board, before);
        reads = !word.fault;
        for (uint32_t at = (address + done) % 4; reads && at < 4 && done < size; at++) {
            bytes[done++] = (uint8_t)(word.value >> 8 * at);
        }
    }
    memcpy(board->listeners, listeners, sizeof listeners);
    free(before);
    return done;
}

static bool take_span(const char **arguments, uint32_t *address, uint32_t *size)
{
    return gdb_take_number(arguments, address) && gdb_take_word(arguments, ",") &&
           gdb_take_number(arguments, size);
}

/* A shorter answer tells gdb where the memory ends. */
bool gdb_read_memory(struct gdb_server *server, const char *arguments, struct text *reply)
{
    struct cpu *cpu = server->simulation->cpu;
    uint8_t bytes[GDB_PACKET_SIZE / 2];
    uint32_t address = 0;
    uint32_t size = 0;
    if (!take_span(&arguments, &address, &size) || *arguments) {
        return false;
    }
    size = size < sizeof bytes ? size : sizeof bytes;
    uint32_t done =
        is_on_bus(address) ? read_registers_of_chip(cpu->board, address, bytes, size) : 0;
    while (done < size && cpu->peek(cpu, address + done, &bytes[done], 1)) {
        done++;
    }
    gdb_append_hex(reply, bytes, done);
    return done > 0;
}

static bool write_register_of_chip(struct board *board, uint32_t address, const uint8_t *bytes,
                                   uint32_t size)
{
    uint8_t old[4];
    uint32_t value = 0;
    if ((size != 1 && size != 2 && size != 4) || address % size ||
        read_registers_of_chip(board, address, old, size) < size) {
        return false;
    }
    memcpy(&value, bytes, size);
    return !board_write(board, address, size, value).fault;
}

bool gdb_write_memory(struct gdb_server *server, const char *arguments, struct text *reply)
{
    struct cpu *cpu = server->simulation->cpu;
    uint8_t bytes[GDB_PACKET_SIZE / 2];
    uint32_t address = 0;
    uint32_t size = 0;
    if (!take_span(&arguments, &address, &size) || size > sizeof bytes ||
        !gdb_take_word(&arguments, ":") || !gdb_take_bytes(&arguments, bytes, size) || *arguments ||
        !(is_on_bus(address) ? write_register_of_chip(cpu->board, address, bytes, size)
                             : cpu->debug->poke(cpu, address, bytes, size))) {
        return false;
    }
    timeline_forget(&server->timeline);
    text_append(reply, "OK");
    return true;
}

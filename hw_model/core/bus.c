/* The peripheral bus: finds who answers an address, and turns every access into one of a word.
 *
 * An aligned word at a clocked peripheral takes one table look-up. Bit-bands, narrow accesses,
 * faults and warnings are all on the slow path. */
#include <stdio.h>
#include <string.h>

#include "hw_model/core/parts.h"

#define PERIPHERALS     0x40000000U
#define BIT_BAND        0x42000000U
#define BIT_BAND_SIZE   0x02000000U
#define PRIVATE_BUS     0xE0000000U
#define REGION_SIZE     0x00100000U /* of PERIPHERALS, and of PRIVATE_BUS */
#define DWT_PAGE        0xE0001000U
#define SYSTEM_PAGE     0xE000E000U
#define PAGE_SIZE       0x1000U
#define APB_END         0x40050000U
#define APB_READ_CYCLES 1

void bus_remap(struct board *board)
{
    struct board_parts *parts = board->parts;
    memset(parts->pages, 0, sizeof parts->pages);
    for (unsigned i = 0; i < wiring_row_count; i++) {
        const struct wiring_row *row = &wiring_rows[i];
        struct peripheral *peripheral = parts->peripherals[i];
        bool clocked = row->gate == GATE_NONE || (parts->gates[row->gate] >> row->unit & 1);
        bool moved = row->gate == GATE_GPIO && (parts->ahb_ports >> row->unit & 1);
        if (clocked && row->base) {
            uint32_t base = moved ? wiring_ahb_base(row) : row->base;
            parts->pages[(base - PERIPHERALS) / PAGE_SIZE] = peripheral;
        }
        if (clocked != peripheral->clocked) {
            peripheral->clocked = clocked;
            if (row->type->gate) {
                row->type->gate(peripheral, clocked);
            }
        }
    }
}

void bus_set_gate(struct board *board, enum wiring_gate gate, uint8_t units)
{
    if (units != board->parts->gates[gate]) {
        board->parts->gates[gate] = units;
        bus_remap(board);
    }
}

void bus_set_ahb_ports(struct board *board, uint8_t ports)
{
    board->parts->ahb_ports = ports;
    bus_remap(board);
}

static unsigned system_row(uint32_t offset)
{
    if (offset < 0x100) {
        return offset >= 0x10 ? ROW_SYSTICK : ROW_SCB;
    }
    return offset < 0xD00 || offset == 0xF00 ? ROW_NVIC : ROW_SCB;
}

static inline struct peripheral *decode(const struct board_parts *parts, uint32_t address)
{
    if (address - PERIPHERALS < REGION_SIZE) {
        return parts->pages[(address - PERIPHERALS) / PAGE_SIZE];
    }
    if (address - SYSTEM_PAGE < PAGE_SIZE) {
        return parts->peripherals[system_row(address % PAGE_SIZE)];
    }
    return address - DWT_PAGE < PAGE_SIZE ? parts->peripherals[ROW_DWT] : NULL;
}

static void spell(char *text, size_t size, const struct wiring_row *row, uint32_t address)
{
    const char *name = row && row->type && row->type->register_name
                           ? row->type->register_name(address % PAGE_SIZE)
                           : NULL;
    if (name) {
        snprintf(text, size, "%s %s (0x%08X)", row->name, name, address);
    } else {
        snprintf(text, size, "%s register 0x%08X", row ? row->name : "system", address);
    }
}

void board_spell_register(uint32_t address, char *text, size_t size)
{
    spell(text, size, address < PRIVATE_BUS ? wiring_find(address) : NULL, address);
}

/* Gives "read of TIMER0 CTL", or "write to UART1 register 0x4000D000". */
static void describe(char *text, size_t size, const struct wiring_row *row, uint32_t address,
                     bool writing)
{
    size_t length = (size_t)snprintf(text, size, "%s ", writing ? "write to" : "read of");
    spell(text + length, size - length, row, address);
}

__attribute__((cold)) static void warn_unmodelled(struct board *board, const struct wiring_row *row,
                                                  uint32_t address, bool writing)
{
    struct board_parts *parts = board->parts;
    uint32_t word = (address % REGION_SIZE + (address >= PRIVATE_BUS ? REGION_SIZE : 0)) / 4;
    if (parts->warned[word / 8] >> (word % 8) & 1) {
        return;
    }
    parts->warned[word / 8] |= (uint8_t)(1U << (word % 8));
    parts->has_warned = true;
    char access[96];
    describe(access, sizeof access, row, address, writing);
    board_problem(board, HW_UNMODELLED_REGISTER, address, 0, "%s, which is not modelled", access);
}

/* An access that no modelled peripheral answers. */
__attribute__((cold)) static struct bus_result miss(struct board *board, uint32_t address,
                                                    bool writing)
{
    if (address - PRIVATE_BUS < REGION_SIZE) {
        warn_unmodelled(board, NULL, address, writing);
        return (struct bus_result){0};
    }
    const struct wiring_row *row = address >= PERIPHERALS ? wiring_find(address) : NULL;
    if (!row) {
        board_problem(board, HW_WILD_ACCESS, address, 0, "%s 0x%08X, where there is no peripheral",
                      writing ? "write to" : "read of", address);
        return (struct bus_result){.fault = true};
    }
    bool clocked = row->gate == GATE_NONE || (board->parts->gates[row->gate] >> row->unit & 1);
    if (clocked && !row->type) {
        warn_unmodelled(board, row, address, writing);
        return (struct bus_result){0};
    }
    char access[96];
    describe(access, sizeof access, row, address, writing);
    if (clocked) {
        board_problem(board, HW_WILD_ACCESS, address, 0,
                      "%s through the aperture that GPIOHBCTL has not chosen", access);
    } else {
        board_problem(board, HW_CLOCK_OFF, address, 0, "%s with its clock off", access);
    }
    return (struct bus_result){.fault = true};
}

static inline struct bus_result read_word(struct board *board, uint32_t address)
{
    struct peripheral *peripheral = decode(board->parts, address);
    if (!peripheral) {
        return miss(board, address, false);
    }
    uint32_t value = 0;
    if (!peripheral->type->read(peripheral, address % PAGE_SIZE, &value)) {
        warn_unmodelled(board, &wiring_rows[peripheral->index], address, false);
        value = 0;
    }
    return (struct bus_result){value, address < APB_END ? APB_READ_CYCLES : 0, false};
}

static inline struct bus_result write_word(struct board *board, uint32_t address, uint32_t value)
{
    struct peripheral *peripheral = decode(board->parts, address);
    if (!peripheral) {
        return miss(board, address, true);
    }
    if (!peripheral->type->write(peripheral, address % PAGE_SIZE, value)) {
        warn_unmodelled(board, &wiring_rows[peripheral->index], address, true);
    }
    return (struct bus_result){0};
}

static struct bus_result misaligned(struct board *board, uint32_t address, unsigned size)
{
    board_problem(board, HW_WILD_ACCESS, address, 0,
                  "unaligned access of %u bytes to a peripheral at 0x%08X", size, address);
    return (struct bus_result){.fault = true};
}

/* The bits of a word that a narrow or bit-band access stands for. */
struct field {
    uint32_t address, mask;
    unsigned shift;
};

static bool in_bit_band(uint32_t address)
{
    return address - BIT_BAND < BIT_BAND_SIZE;
}

static struct field field_at(uint32_t address, unsigned size)
{
    if (in_bit_band(address)) {
        uint32_t bit = (address - BIT_BAND) / 4;
        return (struct field){PERIPHERALS + bit / 32 * 4, 1, bit % 32};
    }
    return (struct field){address & ~3U, size == 1 ? 0xFF : 0xFFFF, address % 4 * 8};
}

static struct bus_result read_field(struct board *board, uint32_t address, unsigned size)
{
    if (address % size != 0) {
        return misaligned(board, address, size);
    }
    struct field field = field_at(address, size);
    struct bus_result result = read_word(board, field.address);
    result.value = result.value >> field.shift & field.mask;
    return result;
}

/* A bit-band store really reads the word and writes it back, with all that follows from that. A
 * narrow store only must not disturb the other bytes. */
static struct bus_result write_field(struct board *board, uint32_t address, unsigned size,
                                     uint32_t value)
{
    if (address % size != 0) {
        return misaligned(board, address, size);
    }
    struct field field = field_at(address, size);
    struct peripheral *peripheral = decode(board->parts, field.address);
    uint32_t offset = field.address % PAGE_SIZE;
    uint32_t word = 0;
    if (peripheral && (in_bit_band(address) || !peripheral->type->has_side_effects ||
                       !peripheral->type->has_side_effects(offset))) {
        peripheral->type->read(peripheral, offset, &word);
    }
    word = (word & ~(field.mask << field.shift)) | (value & field.mask) << field.shift;
    struct bus_result result = write_word(board, field.address, word);
    if (in_bit_band(address)) {
        result.wait_cycles = 1 + (field.address < APB_END ? APB_READ_CYCLES : 0);
    }
    return result;
}

static bool is_plain_word(uint32_t address, unsigned size)
{
    return size == 4 && address % 4 == 0 && !in_bit_band(address);
}

__attribute__((noinline)) static struct bus_result
access_in_full(struct board *board, uint32_t address, unsigned size, bool writing, uint32_t value)
{
    struct bus_result result;
    if (is_plain_word(address, size)) {
        result = writing ? write_word(board, address, value) : read_word(board, address);
    } else {
        result =
            writing ? write_field(board, address, size, value) : read_field(board, address, size);
    }
    board_emit(board, &(struct hw_event){.kind = HW_REGISTER,
                                         .value = writing,
                                         .address = field_at(address, size).address,
                                         .pc = board->pc});
    return result;
}

static bool is_quick(const struct board *board, uint32_t address, unsigned size)
{
    return is_plain_word(address, size) && board->listeners[HW_REGISTER].count == 0;
}

struct bus_result board_read(struct board *board, uint32_t address, unsigned size)
{
    return is_quick(board, address, size) ? read_word(board, address)
                                          : access_in_full(board, address, size, false, 0);
}

struct bus_result board_write(struct board *board, uint32_t address, unsigned size, uint32_t value)
{
    return is_quick(board, address, size) ? write_word(board, address, value)
                                          : access_in_full(board, address, size, true, value);
}

/* The peripheral bus: finds who answers an address, and turns every access into one of a word.
 *
 * An aligned word at a clocked peripheral takes one table look-up. Bit-bands, narrow accesses,
 * faults and warnings are all on the slow path. */
#include <stdio.h>

#include "hw_model/core/parts.h"

/* ARMv7-M's memory map. */
#define PERIPHERALS   0x40000000U
#define BIT_BAND      0x42000000U
#define BIT_BAND_SIZE 0x02000000U
#define PRIVATE_BUS   0xE0000000U
#define REGION_SIZE   0x00100000U /* of PERIPHERALS, and of PRIVATE_BUS */
#define SYSTEM_PAGE   0xE000E000U

#define READY_CYCLES                                                                               \
    3 /* between the store that gives a peripheral its clock and its first access */

static struct peripheral **page_of(const struct peripheral *peripheral)
{
    struct board_parts *parts = peripheral->board->parts;
    uint32_t page = (peripheral->address - PERIPHERALS) / CHIP_PAGE_SIZE;
    uint32_t private_page = (peripheral->address - PRIVATE_BUS) / CHIP_PAGE_SIZE;
    if (page < PARTS_PAGE_COUNT) {
        return &parts->pages[page];
    }
    return private_page < PARTS_PRIVATE_PAGES ? &parts->private_pages[private_page] : NULL;
}

/* A page is mapped by its first access, so that the slow path sees one that comes too soon. */
static void unmap(const struct peripheral *peripheral)
{
    struct peripheral **page = page_of(peripheral);
    if (page) {
        *page = NULL;
    }
}

void bus_connect(struct peripheral *peripheral)
{
    const struct chip_block *block = peripheral->block;
    peripheral->clocked = block->family->gate == CHIP_NO_GATE;
    for (uint32_t at = block->base;
         at - SYSTEM_PAGE < CHIP_PAGE_SIZE && at - block->base < block->size;
         at += PARTS_SLOT_SIZE) {
        peripheral->board->parts->system_slots[(at - SYSTEM_PAGE) / PARTS_SLOT_SIZE] = peripheral;
    }
}

void bus_move(struct peripheral *peripheral, uint32_t address)
{
    unmap(peripheral);
    peripheral->address = address;
    peripheral->read_wait_cycles = address < peripheral->board->parts->chip->slow_bus_end;
}

void bus_set_clock(struct peripheral *peripheral, bool on)
{
    if (on != peripheral->clocked) {
        unmap(peripheral);
        peripheral->clocked = on;
        peripheral->clocked_cycle = peripheral->board->cycle;
        peripheral->board->parts->has_read_gates = false;
        peripheral->board->parts->gate_pc = peripheral->board->pc;
        if (peripheral->type->gate) {
            peripheral->type->gate(peripheral, on);
        }
    }
}

struct description {
    char text[96];
};

/* Gives "read of TIMER0 CTL (0x4003000C)". */
static struct description describe(const struct chip_block *block, uint32_t address, bool writing)
{
    struct description access;
    size_t length = (size_t)sprintf(access.text, "%s ", writing ? "write to" : "read of");
    chip_spell_register(block, address, access.text + length, sizeof access.text - length);
    return access;
}

static struct peripheral *owner_of(const struct board *board, uint32_t address)
{
    const struct chip_block *block = chip_block_at(board->parts->chip, address);
    struct peripheral *at = block ? board->parts->peripherals : NULL;
    while (at && at->block != block) {
        at = at->next;
    }
    return at;
}

/* A store reaches its peripheral as it ends, which is the cycle in which the next instruction's
 * load does. A debugger's access, or a test's, is no next instruction. */
static void check_readiness(struct peripheral *peripheral, uint32_t address)
{
    const struct board *board = peripheral->board;
    const struct chip_family *family = peripheral->block->family;
    uint64_t since = board->cycle - peripheral->clocked_cycle;
    uint64_t between = since > 0 ? since - 1 : 0;
    if (family->gate != CHIP_NO_GATE && between < READY_CYCLES && !board->parts->has_read_gates &&
        board->pc != board->parts->gate_pc) {
        peripheral_misuse(peripheral,
                          "0x%08X is reached %u cycle%s after its clock was turned on, and with "
                          "fewer than %u a board may fault; wait for its bit in PR%s",
                          address, (unsigned)between, between == 1 ? "" : "s", READY_CYCLES,
                          family->name);
    }
}

__attribute__((cold, noinline)) static struct peripheral *admit(struct board *board,
                                                                uint32_t address)
{
    struct peripheral *peripheral = owner_of(board, address);
    if (!peripheral || !peripheral->clocked || !peripheral->type->read ||
        address - peripheral->address >= CHIP_PAGE_SIZE) {
        return NULL;
    }
    struct peripheral **page = page_of(peripheral);
    if (page) {
        *page = peripheral;
        check_readiness(peripheral, address);
    }
    return peripheral;
}

static inline struct peripheral *mapped_at(const struct board_parts *parts, uint32_t address)
{
    struct peripheral *peripheral = NULL;
    if (address - PERIPHERALS < REGION_SIZE) {
        peripheral = parts->pages[(address - PERIPHERALS) / CHIP_PAGE_SIZE];
    } else if (address - SYSTEM_PAGE < CHIP_PAGE_SIZE) {
        peripheral = parts->system_slots[(address - SYSTEM_PAGE) / PARTS_SLOT_SIZE];
    } else if (address - PRIVATE_BUS < PARTS_PRIVATE_PAGES * CHIP_PAGE_SIZE) {
        peripheral = parts->private_pages[(address - PRIVATE_BUS) / CHIP_PAGE_SIZE];
    }
    return peripheral;
}

static inline struct peripheral *decode(struct board *board, uint32_t address)
{
    struct peripheral *peripheral = mapped_at(board->parts, address);
    return peripheral ? peripheral : admit(board, address);
}

/* Once for each register, or once for a whole block that is not modelled. */
__attribute__((cold)) static void
warn_unmodelled(struct board *board, const struct peripheral *owner, uint32_t address, bool writing)
{
    const struct chip_block *block = owner ? owner->block : NULL;
    bool is_absent = block && !block->family->type;
    if (!board_is_news(board, owner, NULL, is_absent ? 0 : address) ||
        (block && *chip_name_in(block->family->reserved, 4, address % CHIP_PAGE_SIZE).text)) {
        return;
    }
    board_problem(board, HW_UNMODELLED_REGISTER, address, 0, "%s%s%s is not modelled",
                  describe(block, address, writing).text, is_absent ? "; all of " : ", which",
                  is_absent ? block->name : "");
}

/* An access that no modelled peripheral answers. */
__attribute__((cold)) static struct bus_result miss(struct board *board, uint32_t address,
                                                    bool writing)
{
    const struct peripheral *owner = owner_of(board, address);
    if (owner ? owner->clocked && !owner->type->read : address - PRIVATE_BUS < REGION_SIZE) {
        bool is_ready = owner && address % CHIP_PAGE_SIZE == owner->block->family->ready.offset;
        warn_unmodelled(board, owner, address, writing);
        return (struct bus_result){.value = is_ready ? owner->block->family->ready.mask : 0};
    }
    if (!owner) {
        board_problem(board, HW_WILD_ACCESS, address, 0, "%s 0x%08X, where there is no peripheral",
                      writing ? "write to" : "read of", address);
    } else if (owner->clocked) {
        board_problem(
            board, HW_WILD_ACCESS, address, 0, "%s through the aperture that %s has not chosen",
            describe(owner->block, address, writing).text, board->parts->chip->aperture_register);
    } else {
        board_problem(board, HW_CLOCK_OFF, address, 0, "%s with its clock off",
                      describe(owner->block, address, writing).text);
    }
    return (struct bus_result){.fault = true};
}

static inline struct bus_result read_at(struct peripheral *peripheral, uint32_t address)
{
    uint32_t value = 0;
    if (!peripheral->type->read(peripheral, address % CHIP_PAGE_SIZE, &value)) {
        warn_unmodelled(peripheral->board, peripheral, address, false);
        value = 0;
    }
    return (struct bus_result){value, peripheral->read_wait_cycles, false};
}

static inline struct bus_result write_at(struct peripheral *peripheral, uint32_t address,
                                         uint32_t value)
{
    if (!peripheral->type->write(peripheral, address % CHIP_PAGE_SIZE, value)) {
        warn_unmodelled(peripheral->board, peripheral, address, true);
    }
    return (struct bus_result){0};
}

static struct bus_result read_word(struct board *board, uint32_t address)
{
    struct peripheral *peripheral = decode(board, address);
    return peripheral ? read_at(peripheral, address) : miss(board, address, false);
}

static struct bus_result write_word(struct board *board, uint32_t address, uint32_t value)
{
    struct peripheral *peripheral = decode(board, address);
    return peripheral ? write_at(peripheral, address, value) : miss(board, address, true);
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

bool board_is_on_slow_bus(const struct board *board, uint32_t address)
{
    return field_at(address, 1).address < board->parts->chip->slow_bus_end;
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
    struct peripheral *peripheral = decode(board, field.address);
    uint32_t offset = field.address % CHIP_PAGE_SIZE;
    uint32_t word = 0;
    if (peripheral && (in_bit_band(address) || !peripheral->type->has_side_effects ||
                       !peripheral->type->has_side_effects(offset))) {
        peripheral->type->read(peripheral, offset, &word);
    }
    word = (word & ~(field.mask << field.shift)) | (value & field.mask) << field.shift;
    struct bus_result result = write_word(board, field.address, word);
    if (in_bit_band(address)) {
        result.wait_cycles = 1 + (field.address < board->parts->chip->slow_bus_end);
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
    struct field field = is_plain_word(address, size) ? (struct field){address, UINT32_MAX, 0}
                                                      : field_at(address, size);
    const uint32_t data[] = {(writing ? value : result.value) << field.shift,
                             field.mask << field.shift};
    board_emit(board, &(struct hw_event){.kind = HW_REGISTER,
                                         .value = writing,
                                         .address = field.address,
                                         .args = data,
                                         .pc = board->pc});
    return result;
}

/* Null unless the access needs nothing but its peripheral. No page of a bit-band is mapped. */
static inline struct peripheral *quick_at(const struct board *board, uint32_t address,
                                          unsigned size)
{
    bool is_quick = size == 4 && address % 4 == 0 && board->listeners[HW_REGISTER].count == 0;
    return is_quick ? mapped_at(board->parts, address) : NULL;
}

struct bus_result board_read(struct board *board, uint32_t address, unsigned size)
{
    struct peripheral *peripheral = quick_at(board, address, size);
    return peripheral ? read_at(peripheral, address)
                      : access_in_full(board, address, size, false, 0);
}

struct bus_result board_write(struct board *board, uint32_t address, unsigned size, uint32_t value)
{
    struct peripheral *peripheral = quick_at(board, address, size);
    return peripheral ? write_at(peripheral, address, value)
                      : access_in_full(board, address, size, true, value);
}

bool board_peek(struct board *board, uint32_t address, uint32_t *value)
{
    struct peripheral *peripheral = decode(board, address);
    uint32_t offset = address % CHIP_PAGE_SIZE;
    if (!peripheral ||
        (peripheral->type->has_side_effects && peripheral->type->has_side_effects(offset))) {
        return false;
    }
    bool flags_were_read = peripheral->flags_were_read;
    bool is_modelled = peripheral->type->read(peripheral, offset, value);
    peripheral->flags_were_read = flags_were_read;
    return is_modelled;
}

uint64_t board_steady_until(struct board *board, uint32_t address)
{
    uint32_t word = field_at(address, 1).address;
    struct peripheral *peripheral = mapped_at(board->parts, word);
    return peripheral && peripheral->type->steady_until
               ? peripheral->type->steady_until(peripheral, word % CHIP_PAGE_SIZE)
               : 0;
}

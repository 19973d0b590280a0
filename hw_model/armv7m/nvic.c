/* The NVIC's registers: windows on the exception state, with one bit or byte for each IRQ. */
#include "hw_model/armv7m/exceptions.h"
#include "hw_model/armv7m/system.h"
#include "hw_model/core/parts.h"

enum {
    ISER = 0x100,
    ICER = 0x180,
    ISPR = 0x200,
    ICPR = 0x280,
    IABR = 0x300,
    IPR = 0x400,
    IPR_END = 0x4F0,
};

#define BANK_SIZE 0x80U
#define IRQ_COUNT (HW_EXCEPTION_COUNT - HW_IRQ0)

static uint32_t read_bits(const struct exception_set *set, uint32_t offset)
{
    unsigned first = offset % BANK_SIZE * 8;
    uint32_t bits = 0;
    for (unsigned bit = 0; bit < 32 && first + bit < IRQ_COUNT; bit++) {
        bits |= (uint32_t)exception_in(set, HW_IRQ0 + first + bit) << bit;
    }
    return bits;
}

static bool nvic_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct exceptions *state = self->board->exceptions;
    *value = 0;
    if (offset < ISPR) {
        *value = read_bits(&state->enabled, offset);
    } else if (offset < IABR) {
        *value = read_bits(&state->pending, offset);
    } else if (offset < IABR + BANK_SIZE) {
        *value = read_bits(&state->active, offset);
    } else if (offset >= IPR && offset < IPR_END) {
        for (unsigned byte = 0; byte < 4 && offset - IPR + byte < IRQ_COUNT; byte++) {
            *value |= (uint32_t)state->priority[HW_IRQ0 + offset - IPR + byte] << (8 * byte);
        }
    } else {
        return false;
    }
    peripheral_note_read(self, offset, *value);
    return true;
}

static void check_ones(struct peripheral *self, uint32_t offset, uint32_t value)
{
    const struct exceptions *state = self->board->exceptions;
    uint32_t bits = read_bits(offset < ISPR ? &state->enabled : &state->pending, offset);
    if (offset >= IABR) {
        peripheral_drop_store(self, offset, "only its return ends a handler");
    } else if (offset & BANK_SIZE) {
        peripheral_check_clearing(self, offset, value, bits);
    } else {
        peripheral_check_setting(self, offset, value, bits, offset + BANK_SIZE);
    }
}

static void write_bit(struct board *board, uint32_t bank, unsigned irq)
{
    if (irq >= IRQ_COUNT) {
        return;
    }
    if (bank == ISER || bank == ICER) {
        exceptions_enable(board, HW_IRQ0 + irq, bank == ISER);
    } else if (bank == ISPR) {
        exceptions_pend(board, HW_IRQ0 + irq, HW_BY_SOFTWARE);
    } else if (bank == ICPR) {
        exceptions_unpend(board, HW_IRQ0 + irq);
    }
}

static bool nvic_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    if (offset < IABR + BANK_SIZE) {
        check_ones(self, offset, value);
        for (uint64_t bits = value; bits;) {
            write_bit(self->board, offset - offset % BANK_SIZE,
                      offset % BANK_SIZE * 8 + parts_take_lowest(&bits));
        }
    } else if (offset >= IPR && offset < IPR_END) {
        for (unsigned byte = 0; byte < 4 && offset - IPR + byte < IRQ_COUNT; byte++) {
            exceptions_set_priority(self->board, HW_IRQ0 + offset - IPR + byte,
                                    value >> (8 * byte));
        }
    } else {
        return false;
    }
    return true;
}

static bool nvic_has_side_effects(uint32_t offset)
{
    return offset < IPR;
}

static uint64_t nvic_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset >= ISPR && offset < IABR + BANK_SIZE ? HW_NEVER : 0;
}

const struct peripheral_type nvic_type = {
    .size = sizeof(struct peripheral),
    .read = nvic_read,
    .write = nvic_write,
    .steady_until = nvic_steady_until,
    .has_side_effects = nvic_has_side_effects,
};

/* Questions that any chip's description answers. None is on a fast path. */
#include "hw_model/core/chip.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "hw_model/core/event.h"
#include "hw_model/core/numbering.h"

const struct chip_block *chip_block_at(const struct chip *chip, uint32_t address)
{
    for (size_t i = chip->block_count; i-- > 0;) {
        const struct chip_block *block = &chip->blocks[i];
        if (address - block->base < (block->size ? block->size : CHIP_PAGE_SIZE) ||
            (block->alias && address - block->alias < CHIP_PAGE_SIZE)) {
            return block;
        }
    }
    return NULL;
}

const struct chip_block *chip_block_named(const struct chip *chip, const char *name)
{
    for (size_t i = 0; i < chip->block_count; i++) {
        if (strcasecmp(chip->blocks[i].name, name) == 0) {
            return &chip->blocks[i];
        }
    }
    return NULL;
}

static const struct chip_interrupt *interrupt_in(const struct chip_block *block, unsigned exception)
{
    for (unsigned line = 0; line < chip_interrupt_count(block); line++) {
        if (block->interrupts[line].exception == exception) {
            return &block->interrupts[line];
        }
    }
    return NULL;
}

const struct chip_block *chip_block_raising(const struct chip *chip, unsigned exception)
{
    for (size_t i = 0; i < chip->block_count; i++) {
        if (interrupt_in(&chip->blocks[i], exception)) {
            return &chip->blocks[i];
        }
    }
    return NULL;
}

const struct chip_interrupt *chip_interrupt_of(const struct chip *chip, unsigned exception)
{
    const struct chip_block *block = chip_block_raising(chip, exception);
    return block ? interrupt_in(block, exception) : NULL;
}

struct chip_name chip_name_in(const char *list, uint32_t stride, uint32_t number)
{
    struct chip_name name = {""};
    for (struct numbering at = numbering_start(list, stride); !*name.text && numbering_next(&at);) {
        if (at.number == number) {
            (void)snprintf(name.text, sizeof name.text, "%s", at.name + (*at.name == '_'));
        }
    }
    return name;
}

/* A list that starts above offset 0 has a register with many addresses, as a port's DATA has. */
void chip_spell_register(const struct chip_block *block, uint32_t address, char *text, size_t size)
{
    const char *registers = block ? block->family->registers : NULL;
    struct numbering first = numbering_start(registers, 4);
    uint32_t offset = address % CHIP_PAGE_SIZE;
    if (numbering_next(&first) && offset < first.number) {
        offset = first.number;
    }
    struct chip_name name = chip_name_in(registers, 4, offset);
    if (block && *name.text) {
        (void)snprintf(text, size, "%s %s (0x%08X)", block->name, name.text, address);
    } else {
        (void)snprintf(text, size, "%s register 0x%08X", block ? block->name : "system", address);
    }
}

struct chip_name chip_pin_name(unsigned pin)
{
    return (struct chip_name){{'P', (char)('A' + pin / 8), (char)('0' + pin % 8)}};
}

bool chip_parse_pin(const struct chip *chip, const char *name, unsigned *pin)
{
    if (strlen(name) != 3 || toupper((unsigned char)name[0]) != 'P') {
        return false;
    }
    unsigned port = (unsigned)toupper((unsigned char)name[1]) - 'A';
    unsigned bit = (unsigned)name[2] - '0';
    if (port >= HW_PIN_COUNT / 8 || bit >= chip->pin_counts[port]) {
        return false;
    }
    *pin = 8 * port + bit;
    return true;
}

struct chip_name chip_analog_name(const struct chip *chip, unsigned pin)
{
    for (const struct chip_block *block = chip->blocks; block < chip->blocks + chip->block_count;
         block++) {
        for (const struct chip_pin *at = block->pins; chip_has_pin(block, at); at++) {
            if (at->pin == pin && at->function == CHIP_ANALOG) {
                return chip_name_in(block->family->lines, 1, at->line);
            }
        }
    }
    return (struct chip_name){""};
}

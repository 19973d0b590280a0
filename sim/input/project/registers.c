/* Writes the register headers from the chip's description. */
#include "sim/input/project/registers.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/numbering.h"
#include "sim/input/project/register_bits.h"
#include "sim/support/memory.h"

#define PRIVATE_BUS 0xE0000000U

static const struct chip_family *family_of_gate(unsigned gate)
{
    for (size_t i = 0; i < tm4c123.block_count; i++) {
        if (tm4c123.blocks[i].family->gate == gate) {
            return tm4c123.blocks[i].family;
        }
    }
    return NULL;
}

/* A list as in numbering.h, which the caller frees. */
static char *registers_of(const struct chip_block *block)
{
    struct text list = {0};
    text_append(&list, block->family->registers);
    bool has_banks = block == chip_block_named(&tm4c123, "SYSCTL");
    for (struct numbering bank = numbering_start(TM4C123_GATE_BANKS, 0x100);
         has_banks && numbering_next(&bank);) {
        for (unsigned gate = 0; gate < GATE_COUNT; gate++) {
            if (family_of_gate(gate)) {
                text_printf(&list, " %s%s=%u", bank.name, family_of_gate(gate)->name,
                            bank.number + 4 * gate);
            }
        }
    }
    return text_take(&list);
}

/* TI's header calls GPIOA GPIO_PORTA. */
static void write_ti(struct text *out, const struct chip_block *block, const char *registers,
                     const char *suffix, uint32_t base)
{
    bool is_port = block->family->gate == GATE_GPIO;
    char *name = string_format("%s%s%s", is_port ? "GPIO_PORT" : "",
                               block->name + (is_port ? 4 : 0), suffix);
    for (struct numbering at = numbering_start(registers, 4); numbering_next(&at);) {
        text_printf(out, "#define %s_%s_R (*((volatile uint32_t *)0x%08X))\n", name,
                    at.name + (*at.name == '_'), base + at.number);
    }
    if (is_port) {
        text_printf(out, "#define %s_DATA_BITS_R ((volatile uint32_t *)0x%08X)\n", name, base);
    }
    free(name);
}

static void write_cmsis_type(struct text *out, const char *name, const char *registers)
{
    text_append(out, "typedef struct {\n");
    uint32_t offset = 0;
    for (struct numbering at = numbering_start(registers, 4); numbering_next(&at);) {
        if (at.number > offset) {
            text_printf(out, "    volatile uint32_t %s%.0u[%u];\n",
                        offset ? "RESERVED" : "DATA_Bits", offset, (at.number - offset) / 4);
        }
        if (at.number >= offset) { /* and is no second name for the last */
            text_printf(out, "    volatile uint32_t %s;\n", at.name);
            offset = at.number + 4;
        }
    }
    text_printf(out, "} %s_Type;\n", name);
}

/* The type has the name of the first block with these registers. */
static void write_cmsis(struct text *out, const struct chip_block *block, const char *registers,
                        const char *suffix, uint32_t base)
{
    const struct chip_block *first = tm4c123.blocks;
    while (!first->family->registers ||
           strcmp(first->family->registers, block->family->registers) != 0) {
        first++;
    }
    if (block == chip_block_named(&tm4c123, "FLASH")) {
        write_cmsis_type(out, "FLASH_CTRL", registers);
        text_printf(out, "#define FLASH_CTRL ((FLASH_CTRL_Type *)0x%08X)\n", base);
        return;
    }
    if (first == block && !*suffix) {
        write_cmsis_type(out, block->name, registers);
    } else if (block->unit == 0 && !*suffix) { /* as WTIMER0 has the registers of TIMER0 */
        text_printf(out, "typedef %s_Type %s_Type;\n", first->name, block->name);
    }
    text_printf(out, "#define %s%s_BASE 0x%08XUL\n", block->name, suffix, base);
    text_printf(out, "#define %s%s ((%s_Type *)0x%08X)\n", block->name, suffix, first->name, base);
}

/* Those of its handlers' names that are in capitals are TI's and CMSIS's. */
static void write_interrupt(struct text *out, enum register_style style, unsigned exception)
{
    const struct chip_interrupt *interrupt = chip_interrupt_of(&tm4c123, exception);
    const char *names = !interrupt            ? ""
                        : interrupt->handlers ? interrupt->handlers
                                              : interrupt->name;
    for (struct numbering at = numbering_start(names, 0); numbering_next(&at);) {
        if (strpbrk(at.name, "abcdefghijklmnopqrstuvwxyz")) {
            continue;
        }
        if (style == REGISTERS_TI) {
            text_printf(out, "#define INT_%s 0x%08X\n", at.name, exception);
        } else {
            text_printf(out, "    %s_IRQn = %u,\n", at.name, exception - HW_IRQ0);
        }
    }
}

static void write_interrupts(struct text *out, enum register_style style)
{
    if (style == REGISTERS_CMSIS) {
        text_append(out,
                    "typedef enum {\n    Reset_IRQn = -15, NonMaskableInt_IRQn, HardFault_IRQn,\n"
                    "    MemoryManagement_IRQn, BusFault_IRQn, UsageFault_IRQn, SVCall_IRQn = -5,\n"
                    "    DebugMonitor_IRQn, PendSV_IRQn = -2, SysTick_IRQn,\n");
    }
    for (unsigned exception = HW_IRQ0; exception < HW_EXCEPTION_COUNT; exception++) {
        write_interrupt(out, style, exception);
    }
    text_append(out, style == REGISTERS_CMSIS ? "} IRQn_Type;\n#include <cmsis_core.h>\n"
                                              : "#include <stdint.h>\n");
}

static void write_gate_and_pins(struct text *out, const struct chip_block *block)
{
    const struct chip_family *family = block->family;
    for (struct numbering bank = numbering_start(TM4C123_GATE_BANKS, 0);
         family->gate != CHIP_NO_GATE && numbering_next(&bank);) {
        text_printf(out, "#define SYSCTL_%s%s_R%u 0x%08X\n", bank.name, family->name, block->unit,
                    1U << block->unit);
    }
    for (const struct chip_pin *at = block->pins;
         chip_has_pin(block, at) && at->function != CHIP_ANALOG; at++) {
        struct chip_name line = chip_name_in(family->lines, 1, at->line);
        const char *prefix = family->line_prefix;
        text_printf(out, "#define GPIO_PCTL_%s_%s%u%s 0x%08X\n", chip_pin_name(at->pin).text,
                    prefix ? prefix : line.text, block->unit, prefix ? line.text : "",
                    (unsigned)at->function << (4 * (at->pin % 8)));
    }
}

enum register_style registers_style_of(const char *header_name)
{
    /* Windows would not tell Keil's TM4C123GH6PM.h from TI's tm4c123gh6pm.h, but its user did. */
    if (strcasecmp(header_name, "TM4C123.h") == 0 || strcasecmp(header_name, "core_cm4.h") == 0 ||
        strcmp(header_name, "TM4C123GH6PM.h") == 0 ||
        strncmp(header_name, "ARMCM", strlen("ARMCM")) == 0) { /* Keil's, for a bare core */
        return REGISTERS_CMSIS;
    }
    bool is_ti =
        strncasecmp(header_name, "tm4c123", 7) == 0 || strncasecmp(header_name, "lm4f120", 7) == 0;
    return is_ti ? REGISTERS_TI : REGISTERS_NONE;
}

char *registers_header(enum register_style style)
{
    struct text out = {0};
    text_append(&out, "/* The TM4C123's registers. */\n#pragma once\n");
    write_interrupts(&out, style);
    if (style == REGISTERS_TI) {
        register_bits_write(&out);
    }
    for (size_t i = 0; i < tm4c123.block_count; i++) {
        const struct chip_block *block = &tm4c123.blocks[i];
        if (style == REGISTERS_TI) {
            write_gate_and_pins(&out, block);
        }
        /* CMSIS has the core's registers in another form. */
        if (!block->family->registers || (style == REGISTERS_CMSIS && block->base >= PRIVATE_BUS)) {
            continue;
        }
        char *registers = registers_of(block);
        for (unsigned alias = 0; alias <= (block->alias != 0); alias++) {
            (style == REGISTERS_TI ? write_ti : write_cmsis)(
                &out, block, registers, alias ? "_AHB" : "",
                alias ? block->alias : block->base & ~(CHIP_PAGE_SIZE - 1));
        }
        free(registers);
    }
    return text_take(&out);
}

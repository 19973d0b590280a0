/* The names that hw_model/core/board.h promises, from this chip's description. */
#include <stdio.h>

#include "hw_model/chips/tm4c123/tm4c123.h"

#define PERIPHERAL_PAGES 256U
#define DATA_END         0x400U

/* SYSCTL has a register in each bank for each family, as in PRGPIO. */
static bool spell_gate_register(uint32_t address, char *text, size_t size)
{
    uint32_t offset = address - chip_block_named(&tm4c123, "SYSCTL")->base;
    struct chip_name bank = chip_name_in(TM4C123_GATE_BANKS, 0x100, offset & ~0xFFU);
    for (size_t i = 0; *bank.text && i < tm4c123.block_count; i++) {
        const struct chip_family *family = tm4c123.blocks[i].family;
        if (family->gate == offset % 0x100 / 4) {
            (void)snprintf(text, size, "SYSCTL %s%s (0x%08X)", bank.text, family->name, address);
            return true;
        }
    }
    return false;
}

/* TI counts every register of the system's page as the NVIC's. */
void board_spell_register(uint32_t address, char *text, size_t size)
{
    const struct chip_block *nvic = chip_block_named(&tm4c123, "NVIC");
    bool is_system = address / CHIP_PAGE_SIZE == nvic->base / CHIP_PAGE_SIZE;
    if (!spell_gate_register(address, text, size)) {
        chip_spell_register(is_system ? nvic : chip_block_at(&tm4c123, address), address, text,
                            size);
    }
}

/* The search asks this at every access to a register, so the answer for each page is kept. */
uint8_t board_pins_at(uint32_t address)
{
    static enum { NOT_ASKED, IS_PORT, IS_OTHER } pages[PERIPHERAL_PAGES];
    uint32_t page = (address - BOARD_REGISTERS_BASE) / CHIP_PAGE_SIZE;
    if (page >= PERIPHERAL_PAGES || address % CHIP_PAGE_SIZE >= DATA_END) {
        return 0;
    }
    if (pages[page] == NOT_ASKED) {
        const struct chip_block *block = chip_block_at(&tm4c123, address);
        pages[page] = block && block->family->gate == GATE_GPIO ? IS_PORT : IS_OTHER;
    }
    return pages[page] == IS_PORT ? (uint8_t)(address / 4) : 0;
}

const struct chip_block *board_block_at(uint32_t address)
{
    return chip_block_at(&tm4c123, address);
}

unsigned board_exception_traits(unsigned exception)
{
    const struct chip_block *block = chip_block_raising(&tm4c123, exception);
    return block ? block->family->traits : 0;
}

const char *board_exception_name(unsigned exception)
{
    static const char *const system_names[HW_IRQ0] = {
        "Thread",       "Reset",       "NMI",        "HardFault",  "MemManage",   "BusFault",
        "UsageFault",   "Exception7",  "Exception8", "Exception9", "Exception10", "SVCall",
        "DebugMonitor", "Exception13", "PendSV",     "SysTick"};
    static char names[HW_EXCEPTION_COUNT][16];
    if (exception < HW_IRQ0 || exception >= HW_EXCEPTION_COUNT) {
        return exception < HW_IRQ0 ? system_names[exception] : "unknown";
    }
    if (!*names[exception]) {
        const struct chip_interrupt *interrupt = chip_interrupt_of(&tm4c123, exception);
        (void)snprintf(names[exception], sizeof names[exception], interrupt ? "%s" : "%s%u",
                       interrupt ? interrupt->name : "IRQ", exception - HW_IRQ0);
    }
    return names[exception];
}

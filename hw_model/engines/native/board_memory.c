/* The program's memory as the board sees it: for the uDMA and the flash controller, and at
 * power-on. */
#include <string.h>
#include <sys/mman.h>

#include "hw_model/core/mistakes.h"
#include "hw_model/engines/native/engine.h"

/* Linux may keep anything below this unmapped. The ARM build's code lies there anyway. */
#define FIRST_WRITABLE_FLASH 0x10000U
#define WRITABLE_FLASH_SIZE  (ARM_FLASH_SIZE - FIRST_WRITABLE_FLASH)

static bool is_writable_flash(uint32_t address, size_t size)
{
    return address - FIRST_WRITABLE_FLASH < WRITABLE_FLASH_SIZE && size <= ARM_FLASH_SIZE - address;
}

static bool protect_flash(int access)
{
    return mprotect((void *)(uintptr_t)FIRST_WRITABLE_FLASH, WRITABLE_FLASH_SIZE, access) == 0;
}

/* The chip would have it in flash, which the uDMA cannot reach. */
static bool is_constant(const struct native_engine *engine, uint32_t address)
{
    return address >= NATIVE_PROGRAM_BASE && address < engine->program.data_start;
}

static bool read_for_board(void *context, uint32_t address, void *bytes, size_t size)
{
    bool is_there =
        is_writable_flash(address, size)
            ? protect_flash(PROT_READ)
            : !is_constant(context, address) && native_has_memory(context, address, size);
    if (is_there) {
        memcpy(bytes, (const void *)(uintptr_t)address, size);
    }
    return is_there;
}

static bool write_for_board(void *context, uint32_t address, const void *bytes, size_t size)
{
    struct native_engine *engine = context;
    if (is_writable_flash(address, size) && protect_flash(PROT_READ | PROT_WRITE)) {
        engine->has_changed_flash = true;
        memcpy((void *)(uintptr_t)address, bytes, size);
        return protect_flash(PROT_READ);
    }
    if (is_constant(engine, address) || !native_has_memory(engine, address, size)) {
        return false;
    }
    memcpy((void *)(uintptr_t)address, bytes, size);
    return true;
}

void native_offer_memory(struct native_engine *engine)
{
    if (engine->has_changed_flash && protect_flash(PROT_READ | PROT_WRITE)) {
        native_copy_flash(engine->image, FIRST_WRITABLE_FLASH,
                          (void *)(uintptr_t)FIRST_WRITABLE_FLASH);
        (void)protect_flash(PROT_READ);
    }
    engine->has_changed_flash = false;
    engine->board->cpu = (struct board_cpu){read_for_board, write_for_board, .context = engine};
}

static void forget(struct native_span span)
{
    uint8_t *shadow = &SHADOW[span.address / 4];
    memset((void *)span.address, BOARD_UNWRITTEN_BYTE, span.size);
    uint32_t word = 0;
    for (uint64_t eight; word + sizeof eight <= span.size / 4; word += (uint32_t)sizeof eight) {
        memcpy(&eight, shadow + word, sizeof eight);
        eight |= UINT64_MAX / UINT8_MAX * NATIVE_UNREAD;
        memcpy(shadow + word, &eight, sizeof eight);
    }
    for (; word < span.size / 4; word++) {
        shadow[word] |= NATIVE_UNREAD;
    }
}

/* Locals lie on the host's stacks, which are left as they are. */
void native_forget_memory(struct native_engine *engine)
{
    forget((struct native_span){ARM_SRAM_BASE, ARM_SRAM_SIZE});
    for (size_t i = 0; i < PERIPHERAL_COUNT(engine->program.unset); i++) {
        if (engine->program.unset[i].size > 0) {
            forget(engine->program.unset[i]);
        }
    }
}

/* The first store to part of a word leaves the rest of it to be looked at. */
void native_note_first_access(struct native_engine *engine, uintptr_t address, uint32_t size,
                              bool writes)
{
    uint32_t first = *(const uint32_t *)(address & ~(uintptr_t)3);
    bool is_unwritten = size <= 4 && board_is_unwritten(first, (uint32_t)address, size);
    if (is_unwritten && writes && size < 4) {
        return;
    }
    for (uintptr_t word = address / 4; word * 4 < address + size; word++) {
        SHADOW[word] &= (uint8_t)~NATIVE_UNREAD;
    }
    if (is_unwritten && !writes) {
        board_suspect_unwritten(engine->board, (uint32_t)address);
    }
}

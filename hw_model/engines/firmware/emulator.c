/* The settings that make Unicorn a Cortex-M4, and keep it quick. */
#include "hw_model/engines/firmware/emulator.h"

#include <stdlib.h>

#define HOST_PAGE_SIZE 4096

uint8_t *arm_emulator_create_sram(void)
{
    uint8_t *sram = aligned_alloc(HOST_PAGE_SIZE, ARM_SRAM_SIZE);
    return sram ? memset(sram, 0, ARM_SRAM_SIZE) : NULL;
}

/* Unicorn searches for translated code at every store to writable memory, which takes ten times as
 * long as a call of a hook. So SRAM is read-only to it, and the hook for a refused store does the
 * store. Loads still go straight to memory. */
static bool map_memory(uc_engine *uc, const struct arm_image *image, uint8_t *sram)
{
    uint32_t sram_rights = UC_PROT_READ | (image->ram_code_end ? UC_PROT_EXEC : 0);
    return !uc_mem_map(uc, 0, ARM_FLASH_SIZE, UC_PROT_READ | UC_PROT_EXEC) &&
           !uc_mem_write(uc, 0, image->flash, ARM_FLASH_SIZE) &&
           !uc_mem_map_ptr(uc, ARM_SRAM_BASE, ARM_SRAM_SIZE, UC_PROT_READ | UC_PROT_WRITE, sram) &&
           !uc_mem_protect(uc, ARM_SRAM_BASE, ARM_SRAM_SIZE, sram_rights);
}

uc_engine *arm_emulator_open(const struct arm_image *image, uint8_t *sram,
                             struct emulator_hooks hooks)
{
    /* UC_MODE_MCLASS would override the model with a Cortex-M33. */
    uc_engine *uc = NULL;
    if (uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &uc) != UC_ERR_OK) {
        return NULL;
    }

    /* An empty list of exits spares each start a search for stale code. A lone code hook is called
     * straight from the translated code. */
    uc_hook hook;
    if (uc_ctl_set_cpu_model(uc, UC_CPU_ARM_CORTEX_M4) || uc_ctl_exits_enable(uc) ||
        !map_memory(uc, image, sram) ||
        uc_hook_add(uc, &hook, UC_HOOK_MEM_WRITE_PROT, hooks.on_store, hooks.context, 1, 0) ||
        uc_hook_add(uc, &hook, UC_HOOK_CODE, hooks.on_instruction, hooks.context, 0,
                    ARM_SRAM_BASE + ARM_SRAM_SIZE - 1)) {
        uc_close(uc);
        return NULL;
    }
    return uc;
}

static uint32_t magnitude(uc_engine *uc, const struct arm_instruction *divide, unsigned operand)
{
    uint32_t value = emulator_get(uc, emulator_register(divide->sources[operand]));
    return divide->is_signed && (int32_t)value < 0 ? 0U - value : value;
}

unsigned arm_emulator_divide_cycles(uc_engine *uc, const struct arm_instruction *divide)
{
    return arm_divide_extra_cycles(magnitude(uc, divide, 0), magnitude(uc, divide, 1));
}

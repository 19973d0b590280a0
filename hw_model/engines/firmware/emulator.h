/* Unicorn, set up as the TM4C123's core with its flash and SRAM. It executes instructions, and
 * knows nothing of time, exceptions or peripherals. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_EMULATOR_H
#define HW_MODEL_ENGINES_FIRMWARE_EMULATOR_H

#include <unicorn/unicorn.h>

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"

#define ARM_PERIPHERAL_BASE 0x40000000U
#define ARM_PERIPHERAL_SIZE 0x04000000U
#define ARM_SYSTEM_BASE     0xE0000000U
#define ARM_SYSTEM_SIZE     0x00100000U

struct emulator_hooks {
    uc_cb_hookcode_t on_instruction; /* before each instruction that executes */
    uc_cb_eventmem_t on_store;       /* does each store to SRAM, and refuses those to flash */
    void *context;
};

/* Returns SRAM for arm_emulator_open(), zeroed, or null. The caller frees it. */
uint8_t *arm_emulator_create_sram(void);

/* Null if Unicorn cannot start. */
uc_engine *arm_emulator_open(const struct arm_image *image, uint8_t *sram,
                             struct emulator_hooks hooks);

static inline void emulator_store(uint8_t *sram, uint32_t address, unsigned size, uint64_t value)
{
    if (size == sizeof(uint32_t)) { /* a constant size needs no call */
        memcpy(sram + (address - ARM_SRAM_BASE), &value, sizeof(uint32_t));
    } else {
        memcpy(sram + (address - ARM_SRAM_BASE), &value, size);
    }
}

static inline uint32_t emulator_get(uc_engine *uc, int id)
{
    uint32_t value = 0;
    uc_reg_read(uc, id, &value);
    return value;
}

static inline void emulator_set(uc_engine *uc, int id, uint32_t value)
{
    uc_reg_write(uc, id, &value);
}

/* Unicorn's name for core register `number`. */
static inline int emulator_register(unsigned number)
{
    static const int special[] = {UC_ARM_REG_SP, UC_ARM_REG_LR, UC_ARM_REG_PC};
    return number < ARM_SP ? UC_ARM_REG_R0 + (int)number : special[number - ARM_SP];
}

/* What the divide that is about to execute takes beyond its minimum. */
unsigned arm_emulator_divide_cycles(uc_engine *uc, const struct arm_instruction *divide);

#endif

/* Runs a routine in Unicorn and adds up its instructions, as the firmware engine would. */
#include "hw_model/engines/firmware/stopwatch.h"

#include <stdlib.h>

#include "hw_model/armv7m/listing.h"
#include "hw_model/engines/firmware/emulator.h"

#define FINISH_LINE      (ARM_FLASH_SIZE - 4) /* calls return here; it is never executed */
#define MAX_INSTRUCTIONS 10000000U
#define STACKED_BYTES    ((ARM_MOST_ARGUMENTS - 4) * sizeof(uint32_t))
#define ABOVE_SRAM       (ARM_SRAM_BASE + ARM_SRAM_SIZE - ARM_WINDOW_BASE)
#define WRITTEN_WORDS    16384U /* twice the SRAM, so no buffer that fits the chip wraps around */

struct written_word {
    uint32_t lap, offset;
    uint8_t bytes[4];
    uint8_t present; /* one bit for each byte */
};

struct arm_stopwatch {
    uc_engine *uc;
    struct arm_listing listing;
    struct arm_window window;

    uint32_t lap_number, finish, instructions_left, lowest_sp;
    const struct arm_step *previous;
    struct arm_lap lap;
    bool halted, keeps_writes;

    struct written_word written[WRITTEN_WORDS];
    uint8_t *sram;
};

static void halt(struct arm_stopwatch *stopwatch)
{
    stopwatch->halted = true;
    uc_emu_stop(stopwatch->uc);
}

/* Settles the previous instruction. Returns whether it led straight on. */
static bool complete_previous(struct arm_stopwatch *stopwatch, uint32_t address)
{
    const struct arm_instruction *previous = &stopwatch->previous->instruction;
    if ((previous->writes & 1U << ARM_SP) && previous->stack_bytes >= 0) {
        uint32_t sp = emulator_get(stopwatch->uc, UC_ARM_REG_SP);
        stopwatch->lowest_sp = sp < stopwatch->lowest_sp ? sp : stopwatch->lowest_sp;
    }
    if (address == previous->address + previous->size) {
        return true;
    }
    stopwatch->lap.cycles +=
        arm_listing_gap_cycles(&stopwatch->listing, stopwatch->previous, address);
    return !arm_writes_pc(previous);
}

static void on_instruction(uc_engine *uc, uint64_t address, uint32_t size, void *context)
{
    (void)size;
    struct arm_stopwatch *stopwatch = context;
    if (stopwatch->halted) {
        return;
    }
    bool follows = stopwatch->previous && complete_previous(stopwatch, (uint32_t)address);
    if (address == stopwatch->finish || --stopwatch->instructions_left == 0) {
        stopwatch->lap.finished = address == stopwatch->finish;
        halt(stopwatch);
        return;
    }
    const struct arm_step *step = arm_listing_at(&stopwatch->listing, (uint32_t)address);
    stopwatch->lap.cycles += follows ? step->cycles : step->landing_cycles;
    if (step->instruction.kind == ARM_DIVIDE) {
        stopwatch->lap.cycles += arm_emulator_divide_cycles(uc, &step->instruction);
    }
    stopwatch->previous = step;
}

static bool on_store(uc_engine *uc, uc_mem_type type, uint64_t address, int size, int64_t value,
                     void *context)
{
    (void)uc, (void)type;
    struct arm_stopwatch *stopwatch = context;
    if (!arm_in_sram((uint32_t)address, (uint32_t)size)) {
        return false;
    }
    enum { LONGEST_PUSH = 64 }; /* whose stores come before SP moves */
    stopwatch->lap.has_effects |= address + LONGEST_PUSH < stopwatch->lowest_sp;
    emulator_store(stopwatch->sram, (uint32_t)address, (unsigned)size, (uint64_t)value);
    return true;
}

static struct written_word *written_word(struct arm_stopwatch *stopwatch, uint32_t offset,
                                         bool *current)
{
    struct written_word *word = &stopwatch->written[offset / 4 % WRITTEN_WORDS];
    *current = word->lap == stopwatch->lap_number && word->offset == offset / 4;
    return word;
}

static uint64_t read_window(uc_engine *uc, uint64_t offset, unsigned size, void *context)
{
    (void)uc;
    struct arm_stopwatch *stopwatch = context;
    uint8_t bytes[sizeof(uint64_t)] = {0};
    stopwatch->lap.has_effects = true;
    if (stopwatch->window.peek) {
        /* String functions read whole words, and so may look just past what they were given. */
        (void)stopwatch->window.peek(stopwatch->window.context, (uint32_t)offset, bytes, size);
    }
    uint64_t value = 0;
    for (uint32_t i = 0; i < size; i++) {
        bool current;
        uint32_t at = (uint32_t)offset + i;
        const struct written_word *word = written_word(stopwatch, at, &current);
        uint8_t byte = current && (word->present >> at % 4 & 1) ? word->bytes[at % 4] : bytes[i];
        value |= (uint64_t)byte << 8 * i;
    }
    return value;
}

static void write_window(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                         void *context)
{
    (void)uc;
    struct arm_stopwatch *stopwatch = context;
    stopwatch->lap.has_effects = true;
    if (stopwatch->keeps_writes) {
        if (!stopwatch->window.poke(stopwatch->window.context, (uint32_t)offset, &value, size)) {
            halt(stopwatch);
        }
        return;
    }
    for (uint32_t i = 0; i < size; i++) {
        bool current;
        uint32_t at = (uint32_t)offset + i;
        struct written_word *word = written_word(stopwatch, at, &current);
        if (!current) {
            *word = (struct written_word){.lap = stopwatch->lap_number, .offset = at / 4};
        }
        word->bytes[at % 4] = (uint8_t)(value >> 8 * i);
        word->present |= (uint8_t)(1U << at % 4);
    }
}

static uint64_t read_above(uc_engine *uc, uint64_t offset, unsigned size, void *context)
{
    return read_window(uc, ABOVE_SRAM + offset, size, context);
}

static void write_above(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                        void *context)
{
    write_window(uc, ABOVE_SRAM + offset, size, value, context);
}

static uint64_t read_nothing(uc_engine *uc, uint64_t offset, unsigned size, void *context)
{
    (void)uc, (void)offset, (void)size;
    ((struct arm_stopwatch *)context)->lap.used_registers = true;
    return 0;
}

static void write_nothing(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                          void *context)
{
    (void)uc, (void)offset, (void)size, (void)value;
    ((struct arm_stopwatch *)context)->lap.used_registers = true;
}

static bool open_emulator(struct arm_stopwatch *stopwatch, const struct arm_image *image)
{
    uc_engine *uc = arm_emulator_open(image, stopwatch->sram,
                                      (struct emulator_hooks){on_instruction, on_store, stopwatch});
    stopwatch->uc = uc;
    return uc &&
           !uc_mmio_map(uc, ARM_WINDOW_BASE, ARM_SRAM_BASE - ARM_WINDOW_BASE, read_window,
                        stopwatch, write_window, stopwatch) &&
           !uc_mmio_map(uc, ARM_WINDOW_BASE + ABOVE_SRAM, ARM_WINDOW_SIZE - ABOVE_SRAM, read_above,
                        stopwatch, write_above, stopwatch) &&
           !uc_mmio_map(uc, ARM_PERIPHERAL_BASE, ARM_PERIPHERAL_SIZE, read_nothing, stopwatch,
                        write_nothing, stopwatch) &&
           !uc_mmio_map(uc, ARM_SYSTEM_BASE, ARM_SYSTEM_SIZE, read_nothing, stopwatch,
                        write_nothing, stopwatch);
}

struct arm_stopwatch *arm_stopwatch_create(const struct arm_image *image, struct arm_timing timing,
                                           struct arm_window window)
{
    struct arm_stopwatch *stopwatch = calloc(1, sizeof *stopwatch);
    if (!stopwatch) {
        return NULL;
    }
    stopwatch->window = window;
    stopwatch->sram = window.sram ? window.sram : arm_emulator_create_sram();
    if (!stopwatch->sram ||
        !arm_listing_open(&stopwatch->listing, image, stopwatch->sram, timing) ||
        !open_emulator(stopwatch, image)) {
        arm_stopwatch_destroy(stopwatch);
        return NULL;
    }
    return stopwatch;
}

void arm_stopwatch_destroy(struct arm_stopwatch *stopwatch)
{
    if (!stopwatch) {
        return;
    }
    if (stopwatch->uc) {
        uc_close(stopwatch->uc);
    }
    arm_listing_close(&stopwatch->listing);
    free(stopwatch->window.sram ? NULL : stopwatch->sram);
    free(stopwatch);
}

static uint32_t stack_top(const struct arm_stopwatch *stopwatch)
{
    return (arm_image_word(stopwatch->listing.image, 0) & ~7U) - (uint32_t)STACKED_BYTES;
}

static struct arm_lap run(struct arm_stopwatch *stopwatch, uint32_t start, uint32_t finish)
{
    uint32_t top = stack_top(stopwatch);
    stopwatch->lap_number++;
    stopwatch->lap = (struct arm_lap){0};
    stopwatch->finish = finish;
    stopwatch->instructions_left = MAX_INSTRUCTIONS;
    stopwatch->lowest_sp = top;
    stopwatch->previous = NULL;
    stopwatch->halted = false;

    emulator_set(stopwatch->uc, UC_ARM_REG_SP, top);
    emulator_set(stopwatch->uc, UC_ARM_REG_LR, FINISH_LINE | 1);
    uc_emu_start(stopwatch->uc, start | 1, 0, 0, 0);
    stopwatch->lap.result = emulator_get(stopwatch->uc, UC_ARM_REG_R0);
    stopwatch->lap.result_high = emulator_get(stopwatch->uc, UC_ARM_REG_R1);
    stopwatch->lap.stack_bytes = top - stopwatch->lowest_sp;
    return stopwatch->lap;
}

struct arm_lap arm_stopwatch_boot(struct arm_stopwatch *stopwatch, uint32_t main_address)
{
    memset(stopwatch->sram, 0, ARM_SRAM_SIZE);
    return run(stopwatch, arm_image_word(stopwatch->listing.image, 4), main_address & ~1U);
}

struct arm_lap arm_stopwatch_call(struct arm_stopwatch *stopwatch, uint32_t address,
                                  const uint32_t args[4])
{
    for (unsigned i = 0; i < 4; i++) {
        emulator_set(stopwatch->uc, emulator_register(i), args[i]);
    }
    return run(stopwatch, address, FINISH_LINE);
}

struct arm_lap arm_stopwatch_run(struct arm_stopwatch *stopwatch, uint32_t address,
                                 const uint32_t args[ARM_MOST_ARGUMENTS])
{
    if (arm_in_sram(stack_top(stopwatch), STACKED_BYTES)) {
        memcpy(stopwatch->sram + (stack_top(stopwatch) - ARM_SRAM_BASE), args + 4, STACKED_BYTES);
    }
    stopwatch->keeps_writes = true;
    struct arm_lap lap = arm_stopwatch_call(stopwatch, address, args);
    stopwatch->keeps_writes = false;
    return lap;
}

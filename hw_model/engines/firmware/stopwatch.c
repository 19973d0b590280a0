/* Runs a routine on a core of its own, which counts the cycles as the firmware engine's would. */
#include "hw_model/engines/firmware/stopwatch.h"

#include <stdlib.h>

#include "hw_model/engines/firmware/core/core.h"

#define FINISH_LINE   ARM_FLASH_SIZE /* calls return here, where there is no code */
#define NULL_BYTES    64U            /* the vectors that every image has */
#define MAX_CYCLES    20000000U
#define STACKED_BYTES ((ARM_MOST_ARGUMENTS - 4) * sizeof(uint32_t))
#define WRITTEN_WORDS 16384U /* twice the SRAM, so no buffer that fits the chip wraps around */

struct written_word {
    uint32_t lap, offset;
    uint8_t bytes[4];
    uint8_t present; /* one bit for each byte */
};

struct arm_stopwatch {
    struct core core; /* first, so that the two convert */
    struct arm_window window;
    uint32_t initial_sp, lap_number, finish;
    struct arm_lap lap;
    bool keeps_writes;
    struct core_calls calls;
    struct written_word written[WRITTEN_WORDS];
};

static struct written_word *written_word(struct arm_stopwatch *stopwatch, uint32_t offset,
                                         bool *current)
{
    struct written_word *word = &stopwatch->written[offset / 4 % WRITTEN_WORDS];
    *current = word->lap == stopwatch->lap_number && word->offset == offset / 4;
    return word;
}

static uint32_t read_window(struct arm_stopwatch *stopwatch, uint32_t offset, unsigned size)
{
    uint8_t bytes[sizeof(uint32_t)] = {0};
    if (stopwatch->window.peek) {
        /* String functions read whole words, and so may look just past what they were given. */
        (void)stopwatch->window.peek(stopwatch->window.context, offset, bytes, size);
    }
    for (uint32_t i = 0; i < size && !stopwatch->keeps_writes; i++) {
        bool current;
        uint32_t at = offset + i;
        const struct written_word *word = written_word(stopwatch, at, &current);
        bytes[i] = current && (word->present >> at % 4 & 1) ? word->bytes[at % 4] : bytes[i];
    }
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static bool write_window(struct arm_stopwatch *stopwatch, uint32_t offset, unsigned size,
                         uint32_t value)
{
    if (stopwatch->keeps_writes) {
        return stopwatch->window.poke(stopwatch->window.context, offset, &value, size);
    }
    for (uint32_t i = 0; i < size; i++) {
        bool current;
        uint32_t at = offset + i;
        struct written_word *word = written_word(stopwatch, at, &current);
        if (!current) {
            *word = (struct written_word){.lap = stopwatch->lap_number, .offset = at / 4};
        }
        word->bytes[at % 4] = (uint8_t)(value >> 8 * i);
        word->present |= (uint8_t)(1U << at % 4);
    }
    return true;
}

/* Until then, every store that does not go through SP comes to the hook to be looked at. */
static void note_effect(struct arm_stopwatch *stopwatch)
{
    stopwatch->lap.has_effects = true;
    stopwatch->core.masks.store = CORE_WATCH_CODE;
}

static bool load(struct core *core, uint32_t address, unsigned size, uint32_t *value)
{
    struct arm_stopwatch *stopwatch = (struct arm_stopwatch *)core;
    *value = 0;
    if (core_read(core, address, value, size)) {
        stopwatch->lap.read_null |= address < NULL_BYTES;
        return true;
    }
    if (address - ARM_WINDOW_BASE < ARM_WINDOW_SIZE) {
        note_effect(stopwatch);
        *value = read_window(stopwatch, address - ARM_WINDOW_BASE, size);
        return true;
    }
    stopwatch->lap.used_registers |= core_is_register(address);
    return core_is_register(address);
}

static bool store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    struct arm_stopwatch *stopwatch = (struct arm_stopwatch *)core;
    if (core_write(core, address, &value, size)) {
        if (address < core->stack_floor) {
            note_effect(stopwatch);
        }
        return true;
    }
    if (address - ARM_WINDOW_BASE < ARM_WINDOW_SIZE) {
        note_effect(stopwatch);
        return write_window(stopwatch, address - ARM_WINDOW_BASE, size, value);
    }
    stopwatch->lap.used_registers |= core_is_register(address);
    return core_is_register(address);
}

static bool is_short_of_finish(struct core *core)
{
    return core->instruction->address != ((struct arm_stopwatch *)core)->finish;
}

static void lower_floor(struct core *core, uint32_t sp)
{
    core->stack_floor = sp < core->stack_floor ? sp : core->stack_floor;
}

static void follow_sp(struct core *core, uint32_t from)
{
    (void)from;
    lower_floor(core, core->r[ARM_SP]);
}

/* Nobody asks for a backtrace here. The calls only let the core return quickly. */
static void forget_calls(struct core *core, uint32_t target)
{
    (void)target;
    core->calls->depth = 0;
}

struct arm_stopwatch *arm_stopwatch_create(const struct arm_image *image, struct arm_timing timing,
                                           struct arm_window window)
{
    static const struct core_hooks hooks = {.load = load,
                                            .store = store,
                                            .arrives = is_short_of_finish,
                                            .stack_grows = lower_floor,
                                            .stack_moved = follow_sp,
                                            .jumps = forget_calls};
    struct arm_stopwatch *stopwatch = calloc(1, sizeof *stopwatch);
    if (!stopwatch || !core_open(&stopwatch->core, image, timing, &hooks)) {
        arm_stopwatch_destroy(stopwatch);
        return NULL;
    }
    stopwatch->window = window;
    stopwatch->core.flash_start = NULL_BYTES;
    stopwatch->initial_sp = (stopwatch->core.r[ARM_SP] & ~7U) - (uint32_t)STACKED_BYTES;
    if (window.sram) {
        stopwatch->core.sram = window.sram;
    }
    return stopwatch;
}

void arm_stopwatch_destroy(struct arm_stopwatch *stopwatch)
{
    if (stopwatch) {
        core_close(&stopwatch->core);
    }
    free(stopwatch);
}

void arm_stopwatch_set_flash_wait(struct arm_stopwatch *stopwatch, unsigned wait)
{
    core_set_flash_wait(&stopwatch->core, wait);
}

static struct arm_lap run(struct arm_stopwatch *stopwatch, uint32_t start, uint32_t finish)
{
    struct core *core = &stopwatch->core;
    stopwatch->lap_number++;
    stopwatch->lap = (struct arm_lap){0};
    stopwatch->finish = finish;
    stopwatch->calls.depth = 0;
    core->calls = &stopwatch->calls;
    core->masks.store = CORE_WATCH_ALL;
    core->r[ARM_SP] = core->stack_floor = stopwatch->initial_sp;
    core->r[ARM_LR] = FINISH_LINE | 1;
    core->cycle = 0;
    core_jump(core, start | 1);
    do {
        core->limit = MAX_CYCLES;
    } while (core_run(core) == CORE_AT_LIMIT && core->cycle < MAX_CYCLES);

    stopwatch->lap.finished = core->r[ARM_PC] == finish;
    stopwatch->lap.cycles = (uint32_t)core->cycle;
    stopwatch->lap.result = core->r[0];
    stopwatch->lap.result_high = core->r[1];
    stopwatch->lap.stack_bytes = stopwatch->initial_sp - core->stack_floor;
    return stopwatch->lap;
}

struct arm_lap arm_stopwatch_boot(struct arm_stopwatch *stopwatch, uint32_t main_address)
{
    core_reset(&stopwatch->core);
    core_hook_address(&stopwatch->core, main_address);
    return run(stopwatch, stopwatch->core.r[ARM_PC], main_address & ~1U);
}

struct arm_lap arm_stopwatch_call(struct arm_stopwatch *stopwatch, uint32_t address,
                                  const uint32_t args[4])
{
    memcpy(stopwatch->core.r, args, 4 * sizeof args[0]);
    return run(stopwatch, address, FINISH_LINE);
}

struct arm_lap arm_stopwatch_run(struct arm_stopwatch *stopwatch, uint32_t address,
                                 const uint32_t args[ARM_MOST_ARGUMENTS])
{
    core_write(&stopwatch->core, stopwatch->initial_sp, args + 4, STACKED_BYTES);
    stopwatch->keeps_writes = true;
    struct arm_lap lap = arm_stopwatch_call(stopwatch, address, args);
    stopwatch->keeps_writes = false;
    return lap;
}

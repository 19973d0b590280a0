/* Copies the program's state out of the engine, and back.
 *
 * Pointers are copied as they are, since what they point to lasts as long as the engine. */
#include <stdlib.h>

#include "hw_model/engines/firmware/engine.h"

struct cpu_snapshot {
    struct core core;
    struct firmware_state state;
    size_t size;
    unsigned char rest[]; /* the handlers' calls, then each thread's record, and at the end any
                             changed flash */
};

static size_t calls_size(uint32_t depth)
{
    return offsetof(struct core_calls, entries) + (depth + 1) * sizeof(uint32_t);
}

static unsigned char *put(unsigned char *to, const void *from, size_t size)
{
    return (unsigned char *)memcpy(to, from, size) + size;
}

static const unsigned char *take(const unsigned char *from, void *to, size_t size)
{
    memcpy(to, from, size);
    return from + size;
}

static const unsigned char *take_calls(const unsigned char *from, struct core_calls *calls)
{
    take(from, &calls->depth, sizeof calls->depth);
    return take(from, calls, calls_size(calls->depth));
}

/* Null unless the thread has a frame in RAM. A later thread may have been suspended there too. */
static struct firmware_thread **slot_of(struct firmware_engine *engine,
                                        const struct firmware_thread *thread)
{
    return arm_in_sram(thread->frame, 4) ? &engine->suspended_at[sram_word_index(thread->frame)]
                                         : NULL;
}

struct cpu_snapshot *fw_snapshot_save(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    const size_t head_size = offsetof(struct firmware_thread, calls);
    size_t size = sizeof(struct cpu_snapshot) + calls_size(engine->handler_calls.depth);
    for (size_t i = 0; i < engine->state.threads.count; i++) {
        size += head_size + calls_size(engine->records[i]->calls.depth) + sizeof(bool);
    }
    size_t flash_size = engine->core.flash == engine->own_flash ? ARM_FLASH_SIZE : 0;
    struct cpu_snapshot *snapshot = malloc(size + flash_size);
    if (!snapshot) {
        return NULL;
    }
    snapshot->size = size;
    memcpy((char *)snapshot + size, engine->own_flash, flash_size);
    snapshot->core = engine->core;
    snapshot->state = engine->state;
    unsigned char *to =
        put(snapshot->rest, &engine->handler_calls, calls_size(engine->handler_calls.depth));
    for (size_t i = 0; i < engine->state.threads.count; i++) {
        const struct firmware_thread *thread = engine->records[i];
        struct firmware_thread **slot = slot_of(engine, thread);
        to = put(to, thread, head_size + calls_size(thread->calls.depth));
        *to++ = slot && *slot == thread;
    }
    return snapshot;
}

static void restore_threads(struct firmware_engine *engine, const struct cpu_snapshot *snapshot)
{
    for (size_t i = 0; i < engine->state.threads.count; i++) {
        struct firmware_thread **slot = slot_of(engine, engine->records[i]);
        if (slot) {
            *slot = NULL;
        }
    }
    const unsigned char *from = take_calls(snapshot->rest, &engine->handler_calls);
    for (size_t i = 0; i < snapshot->state.threads.count; i++) {
        struct firmware_thread *thread = engine->records[i];
        from = take(from, thread, offsetof(struct firmware_thread, calls));
        from = take_calls(from, &thread->calls);
        if (*from++) {
            *slot_of(engine, thread) = thread;
        }
    }
}

void fw_snapshot_restore(struct cpu *cpu, const struct cpu_snapshot *snapshot)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    restore_threads(engine, snapshot);
    engine->state = snapshot->state;
    bool had_own_flash = engine->core.flash == engine->own_flash;
    core_restore(&engine->core, &snapshot->core, WORD_PROGRAM_STATE);
    if (engine->core.flash == engine->own_flash) {
        memcpy(engine->own_flash, (const char *)snapshot + snapshot->size, ARM_FLASH_SIZE);
    }
    if (had_own_flash || engine->core.flash == engine->own_flash) {
        core_forget_code(&engine->core);
    }
    fw_access_set_masks(engine);
}

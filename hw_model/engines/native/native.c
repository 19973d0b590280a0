/* The native engine as a struct cpu. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/engines/native/engine.h"

/* A probed function has a mark in its first shadow byte, and its probe's number in the next two. */
enum { PROBED = 0x80, PROBE_SHADOW_BYTES = 3 };

_Static_assert(CPU_WATCH_READ == NATIVE_SHADOW_LOADS && CPU_WATCH_WRITE == NATIVE_SHADOW_STORES,
               "a watch goes into the shadow as it is");

struct native_engine *native_engine;

static struct native_engine *engine_of(struct cpu *cpu)
{
    return (struct native_engine *)cpu;
}

static void trace_accesses(struct cpu *cpu, bool on)
{
    engine_of(cpu)->tracing = on;
    native_choose_accesses(engine_of(cpu));
}

static void forget_loops(struct cpu *cpu)
{
    native_repeats_forget(engine_of(cpu));
}

static void reset(struct cpu *cpu)
{
    struct native_engine *engine = engine_of(cpu);
    const struct native_program *program = &engine->program;
    memcpy((void *)program->data_start, program->initial_data,
           program->data_end - program->data_start);
    for (unsigned i = 0; i < engine->probe_count; i++) {
        memset(&SHADOW[engine->probes[i].address / 4], 0, PROBE_SHADOW_BYTES);
    }
    for (unsigned i = 0; i < engine->watch_count; i++) {
        SHADOW[engine->watches[i]] &= NATIVE_GUARDED;
    }
    engine->probe_count = engine->watch_count = engine->warned_count = engine->dropped_stores = 0;
    engine->unfinished = engine->nesting = engine->last_thread_id = engine->thread_count = 0;
    engine->store.size = engine->copy.cycles_ahead = engine->copy.lent.size = 0;
    engine->exclusive = false;
    engine->routine_end = engine->apb_free_at = 0;
    EXCHANGE->flash_wait = 0;
    EXCHANGE->constants_end = program->data_start;
    memset(&engine->order, 0, offsetof(struct native_order, uses));
    native_repeats_disturb(engine);
    engine->look_cycle = engine->look_cycles = NATIVE_FIRST_LOOK_CYCLES;
    cpu->pause_cycle = HW_NEVER;
    engine->next = NULL;
    engine->frame = NULL;
    trace_accesses(cpu, false);
    native_offer_memory(engine);
    native_forget_memory(engine);
    native_library_reset(engine);
}

static void run(struct cpu *cpu)
{
    native_run_threads(engine_of(cpu));
    native_report_crash(engine_of(cpu));
}

static void probe(struct cpu *cpu, uint32_t address, uint32_t id)
{
    struct native_engine *engine = engine_of(cpu);
    if (!native_is_code(engine, address) || engine->probe_count == NATIVE_MAX_PROBES) {
        return;
    }
    uint8_t *shadow = &SHADOW[address / 4];
    struct native_probe *added = &engine->probes[engine->probe_count++];
    *added = (struct native_probe){.address = address, .id = id};
    uint16_t number = (uint16_t)engine->probe_count;
    memcpy(&added->next, shadow + 1, sizeof number);
    memcpy(shadow + 1, &number, sizeof number);
    shadow[0] = PROBED;
}

/* Sets the bits of `mask` in a word's shadow. */
static void mark(struct native_engine *engine, uint32_t address, unsigned mask, unsigned bits)
{
    uint32_t word = address / 4;
    bool is_stack =
        address >= NATIVE_STACKS_BASE && address < NATIVE_STACKS_END; /* mapped or not */
    if (!is_stack && (!native_has_memory(engine, address, 1) || native_is_code(engine, address))) {
        return;
    }
    bits |= SHADOW[word] & ~(mask | NATIVE_UNLISTED);
    bool was_watched = SHADOW[word] & ~NATIVE_UNLISTED;
    if (bits && !was_watched) {
        if (engine->watch_count == NATIVE_MAX_WATCHES) {
            return;
        }
        engine->watches[engine->watch_count++] = word;
    } else if (!bits && was_watched) {
        unsigned i = engine->watch_count - 1;
        while (engine->watches[i] != word) {
            i--;
        }
        engine->watches[i] = engine->watches[--engine->watch_count];
    }
    SHADOW[word] = (uint8_t)(bits | (SHADOW[word] & NATIVE_UNLISTED));
}

static void watch(struct cpu *cpu, uint32_t address, unsigned bits)
{
    mark(engine_of(cpu), address, CPU_WATCH_READ | CPU_WATCH_WRITE, bits);
}

static void trace_word(struct cpu *cpu, uint32_t address, bool on)
{
    mark(engine_of(cpu), address, NATIVE_TRACED, on ? NATIVE_TRACED : 0);
}

static bool peek(struct cpu *cpu, uint32_t address, void *bytes, size_t size)
{
    if (!native_has_memory(engine_of(cpu), address, size)) {
        return false;
    }
    memcpy(bytes, (const void *)(uintptr_t)address, size);
    return true;
}

/* Follows frame pointers, up to the engine's call of the thread or handler. */
static size_t backtrace(struct cpu *cpu, uint32_t thread, uint32_t *pcs, size_t capacity)
{
    const struct native_engine *engine = engine_of(cpu);
    struct native_place place = {cpu->board->pc, engine->frame};
    if (thread != CPU_RUNNING && (engine->nesting || thread != engine->running->id)) {
        place.pc = 0;
        for (unsigned i = 0; i < engine->thread_count; i++) {
            place = engine->threads[i].id == thread ? engine->threads[i].place : place;
        }
    }
    size_t count = 0;
    while (count < capacity && native_is_code(engine, place.pc)) {
        pcs[count++] = place.pc;
        const uintptr_t *frame = place.frame;
        if (!native_has_memory(engine, (uintptr_t)frame, 2 * sizeof *frame) ||
            !native_is_code(engine, frame[1])) {
            break;
        }
        place = (struct native_place){(uint32_t)frame[1] - 1, (const uintptr_t *)frame[0]};
    }
    return count;
}

static void destroy(struct cpu *cpu)
{
    struct native_engine *engine = engine_of(cpu);
    if (engine->crash) {
        native_release_crashes(engine);
    }
    native_library_destroy(engine->library);
    native_unload(&engine->program);
    native_unmap_memory();
    free(engine);
    native_engine = NULL;
}

struct cpu *native_create(struct board *board, const char *path, const struct arm_image *image,
                          struct arm_timing timing, char *why, size_t why_size)
{
    (void)snprintf(why, why_size, "out of memory");
    struct native_engine *engine = calloc(1, sizeof *engine);
    if (!engine || !native_map_memory(image, why, why_size)) {
        free(engine);
        return NULL;
    }
    engine->cpu = (struct cpu){
        .board = board,
        .pointer_size = sizeof(void *),
        .pause_cycle = HW_NEVER,
        .reset = reset,
        .run = run,
        .save = native_save,
        .restore = native_restore,
        .probe = probe,
        .watch = watch,
        .trace_accesses = trace_accesses,
        .forget_loops = forget_loops,
        .trace_word = trace_word,
        .guard_array = native_guard_array,
        .peek = peek,
        .backtrace = backtrace,
        .destroy = destroy,
    };
    engine->board = board;
    engine->image = image;
    engine->timing = timing;
    engine->running = &engine->threads[0];
    native_engine = engine;
    native_offer_services();
    if (!native_load(&engine->program, path, why, why_size) || !native_catch_crashes(engine)) {
        destroy(&engine->cpu);
        return NULL;
    }
    engine->cpu.pointer_size = engine->program.pointer_size;
    return &engine->cpu;
}

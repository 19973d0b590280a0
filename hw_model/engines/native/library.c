/* The ARM build's library routines. For soft float, 64-bit division and copies, the host computes
 * the result, and the routine is run on the same operands only for its time. The C library's other
 * functions are imported: there the routine does the work as well. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/engines/firmware/stopwatch.h"
#include "hw_model/engines/native/engine.h"

_Static_assert(ARM_WINDOW_BASE == NATIVE_STACKS_BASE, "a pointer means the same to both");

enum { REMEMBERED_BITS = 12 };

struct timed_call {
    uint32_t routine;
    uint32_t args[4];
    struct arm_lap lap;
};

struct native_library {
    struct arm_stopwatch *stopwatch;
    bool is_booted;
    unsigned flash_wait; /* with which the calls were timed */
    struct timed_call remembered[1 << REMEMBERED_BITS];
};

static bool peek_window(void *context, uint32_t offset, void *bytes, size_t size)
{
    struct native_engine *engine = context;
    uint32_t address = NATIVE_STACKS_BASE + offset;
    if (engine->import && native_is_variable(engine, address, size)) {
        native_tell_access(engine, address, (uint32_t)size, false);
    }
    return engine->cpu.peek(&engine->cpu, address, bytes, size);
}

static bool poke_window(void *context, uint32_t offset, const void *bytes, size_t size)
{
    struct native_engine *engine = context;
    uintptr_t address = NATIVE_STACKS_BASE + offset;
    if (!native_is_variable(engine, address, size)) {
        return false;
    }
    memcpy((void *)address, bytes, size);
    native_tell_access(engine, address, (uint32_t)size, true);
    return true;
}

/* Most programs never need it, and starting the emulator takes longer than a short run. A program
 * with imports shares SRAM with them, since they hand out pointers into it, such as errno's. */
static struct arm_stopwatch *stopwatch_of(struct native_engine *engine)
{
    if (!engine->library && engine->image) {
        engine->library = calloc(1, sizeof *engine->library);
        uint8_t *sram = engine->program.imports ? (uint8_t *)(uintptr_t)ARM_SRAM_BASE : NULL;
        if (engine->library) {
            engine->library->stopwatch =
                arm_stopwatch_create(engine->image, engine->timing,
                                     (struct arm_window){peek_window, poke_window, engine, sram});
        }
    }
    struct native_library *library = engine->library;
    if (library && library->stopwatch && !library->is_booted) {
        library->is_booted = true;
        arm_stopwatch_boot(library->stopwatch, engine->program.boot.arm_main);
    }
    if (library && library->stopwatch && library->flash_wait != EXCHANGE->flash_wait) {
        library->flash_wait = (unsigned)EXCHANGE->flash_wait;
        arm_stopwatch_set_flash_wait(library->stopwatch, library->flash_wait);
        memset(library->remembered, 0, sizeof library->remembered);
    }
    return library ? library->stopwatch : NULL;
}

void native_library_reset(struct native_engine *engine)
{
    if (engine->program.imports && stopwatch_of(engine)) {
        arm_stopwatch_boot(engine->library->stopwatch, engine->program.boot.arm_main);
    }
}

static struct timed_call *slot_of(struct native_library *library, uint32_t routine,
                                  const uint32_t args[4])
{
    uint32_t hash = routine;
    for (unsigned i = 0; i < 4; i++) {
        hash = ((hash << 13 | hash >> 19) ^ args[i]) * 0x9E3779B1U;
    }
    return &library->remembered[hash >> (32 - REMEMBERED_BITS)];
}

static bool is_remembered(const struct timed_call *call, uint32_t routine, const uint32_t args[4])
{
    return call->routine == routine && memcmp(call->args, args, sizeof call->args) == 0;
}

static void remember(struct timed_call *call, uint32_t routine, const uint32_t args[4],
                     struct arm_lap lap)
{
    *call = (struct timed_call){.routine = routine, .lap = lap};
    memcpy(call->args, args, sizeof call->args);
}

static void account(struct native_engine *engine, struct arm_lap lap)
{
    EXCHANGE->stack_room -= (int32_t)lap.stack_bytes;
    native_note_stack(engine);
    EXCHANGE->stack_room += (int32_t)lap.stack_bytes;
    engine->routine_end = engine->board->cycle + lap.cycles;
    engine->routine_stack_bytes = (int32_t)lap.stack_bytes;
}

struct arm_lap native_try_routine(struct native_engine *engine, uint32_t routine,
                                  const uint32_t args[4], bool pure)
{
    if (routine == NATIVE_NO_ROUTINE || !stopwatch_of(engine)) {
        return (struct arm_lap){0};
    }
    struct timed_call *call = slot_of(engine->library, routine, args);
    if (!pure || !is_remembered(call, routine, args)) {
        remember(call, routine, args,
                 arm_stopwatch_call(engine->library->stopwatch, routine, args));
    }
    return call->lap;
}

uint32_t native_time_routine(struct native_engine *engine, uint32_t routine, const uint32_t args[4],
                             bool pure)
{
    struct arm_lap lap = native_try_routine(engine, routine, args, pure);
    if (lap.cycles) {
        account(engine, lap);
    }
    return lap.cycles;
}

struct arm_lap native_run_routine(struct native_engine *engine, uint32_t routine,
                                  const uint32_t args[ARM_MOST_ARGUMENTS], bool may_be_pure)
{
    if (!stopwatch_of(engine)) {
        return (struct arm_lap){0};
    }
    struct timed_call *call = slot_of(engine->library, routine, args);
    if (!may_be_pure || !is_remembered(call, routine, args) || call->lap.has_effects) {
        remember(call, routine, args, arm_stopwatch_run(engine->library->stopwatch, routine, args));
    }
    account(engine, call->lap);
    return call->lap;
}

void native_library_destroy(struct native_library *library)
{
    if (library && library->stopwatch) {
        arm_stopwatch_destroy(library->stopwatch);
    }
    free(library);
}

/* Copies of a paused program: its variables, the part of each stack that is in use, and the
 * engine's own state. The stacks hold host addresses, so a copy can only go back to where it came
 * from. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/engines/native/engine.h"

enum { FIXED_REGIONS = 5 };

struct region {
    void *start;
    size_t size;
};

/* The regions' contents follow it, in order. */
struct cpu_snapshot {
    size_t count;
    struct region regions[];
};

static struct region between(void *start, const void *end)
{
    return (struct region){start, (size_t)((const char *)end - (char *)start)};
}

/* A thread that crashed left from the signal handler's stack, and never runs again. */
static struct region stack_in_use(const struct native_engine *engine, unsigned index)
{
    const struct native_context *context = &engine->threads[index].context;
    void *sp = context->sp ? context->sp : (void *)context->context.uc_mcontext.gregs[REG_RSP];
    char *top = (char *)native_stack_top(engine, &engine->threads[index]);
    return between((uintptr_t)top - (uintptr_t)sp < NATIVE_STACK_SIZE ? sp : top, top);
}

static size_t list_regions(struct native_engine *engine, struct region *regions)
{
    const struct native_program *program = &engine->program;
    size_t count = 0;
    regions[count++] = between(&engine->budget_end, &engine->threads[engine->thread_count]);
    regions[count++] = (struct region){&EXCHANGE->budget, sizeof EXCHANGE->budget};
    regions[count++] = between(&EXCHANGE->stack_room, &EXCHANGE->access);
    regions[count++] = (struct region){(void *)(uintptr_t)ARM_SRAM_BASE, ARM_SRAM_SIZE};
    regions[count++] = between((void *)program->data_start, (void *)program->data_end);
    for (unsigned i = 0; i < engine->thread_count; i++) {
        regions[count++] = stack_in_use(engine, i);
    }
    return count;
}

struct cpu_snapshot *native_save(struct cpu *cpu)
{
    struct region regions[FIXED_REGIONS + NATIVE_MAX_THREADS];
    size_t count = list_regions((struct native_engine *)cpu, regions);
    size_t size = sizeof(struct cpu_snapshot) + count * sizeof *regions;
    for (size_t i = 0; i < count; i++) {
        size += regions[i].size;
    }
    struct cpu_snapshot *snapshot = malloc(size);
    if (snapshot) {
        snapshot->count = count;
        char *out = mempcpy(snapshot->regions, regions, count * sizeof *regions);
        for (size_t i = 0; i < count; i++) {
            out = mempcpy(out, regions[i].start, regions[i].size);
        }
    }
    return snapshot;
}

void native_restore(struct cpu *cpu, const struct cpu_snapshot *snapshot)
{
    const char *in = (const char *)&snapshot->regions[snapshot->count];
    for (size_t i = 0; i < snapshot->count; i++) {
        memcpy(snapshot->regions[i].start, in, snapshot->regions[i].size);
        in += snapshot->regions[i].size;
    }
    native_choose_accesses((struct native_engine *)cpu);
}

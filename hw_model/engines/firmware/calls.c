/* The calls in progress in each thread and in the handlers, for probes and backtraces.
 *
 * The core keeps track of a call and the return that matches it. All other jumps come here. A
 * return is matched by where it goes, and never by SP, which a switcher changes in mid-function. A
 * probed function that ends in a tail call returns when that call does. */
#include "hw_model/engines/firmware/engine.h"

static bool is_return_address(uint32_t entry)
{
    return entry & 1;
}

/* Null unless the entry is a probe's mark. */
static const struct firmware_probe *probe_of(const struct firmware_engine *engine, uint32_t entry)
{
    return entry == CALL_INTERRUPTED || is_return_address(entry) ? NULL
                                                                 : &engine->probes[entry / 2];
}

void fw_calls_add_probe(struct cpu *cpu, uint32_t address, uint32_t id)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    address &= ~1U;
    if (!core_is_code(&engine->core, address) || engine->probe_count == MAX_PROBES) {
        return;
    }
    uint16_t *link = &engine->first_probe[core_halfword_index(address)];
    for (; *link; link = &engine->probes[*link].next) {
        if (engine->probes[*link].id == id) {
            return;
        }
    }
    *link = ++engine->probe_count;
    engine->probes[*link] = (struct firmware_probe){.address = address, .id = id};
    core_hook_address(&engine->core, address);
}

void fw_calls_forget_probes(struct firmware_engine *engine)
{
    for (; engine->probe_count > 0; engine->probe_count--) {
        engine->first_probe[core_halfword_index(engine->probes[engine->probe_count].address)] = 0;
    }
}

void fw_calls_push(struct core_calls *calls, uint32_t entry)
{
    /* Only calls that never return can fill it, so the oldest are no loss. */
    if (calls->depth == CORE_MAX_CALLS) {
        calls->depth = CORE_MAX_CALLS / 2;
        memcpy(calls->entries + 1, calls->entries + 1 + calls->depth, calls->depth * sizeof entry);
    }
    calls->entries[++calls->depth] = entry;
}

void fw_calls_enter_probed(struct firmware_engine *engine)
{
    struct core_calls *calls = engine->core.calls;
    uint32_t address = engine->core.instruction->address;
    const struct firmware_probe *last = probe_of(engine, calls->entries[calls->depth]);
    if (last && last->address == address) {
        return; /* a loop back to the function's first instruction */
    }
    for (uint16_t at = engine->first_probe[core_halfword_index(address)]; at;
         at = engine->probes[at].next) {
        fw_calls_push(calls, 2U * at);
        engine_emit(engine, &(struct hw_event){.kind = HW_CALL,
                                               .id = engine->probes[at].id,
                                               .args = engine->core.r});
    }
}

static inline void tell_return(struct firmware_engine *engine, const struct firmware_probe *probe)
{
    const struct core *core = &engine->core;
    engine_emit(engine, &(struct hw_event){.kind = HW_RETURN,
                                           .id = probe->id,
                                           .value = core->r[0],
                                           .address = (uint32_t)(core->cycle - core->start)});
}

/* Ends every call above `depth`. Listeners still see each in a backtrace. */
static void unwind(struct firmware_engine *engine, uint32_t depth)
{
    for (struct core_calls *calls = engine->core.calls; calls->depth > depth; calls->depth--) {
        const struct firmware_probe *probe = probe_of(engine, calls->entries[calls->depth]);
        if (probe) {
            tell_return(engine, probe);
        }
    }
}

/* The depth of the innermost call that returns to `target`, or of the current handler's entry if
 * that comes first; else 0. */
static uint32_t search(const struct core_calls *calls, uint32_t target)
{
    uint32_t depth = calls->depth;
    while (calls->entries[depth] != CALL_INTERRUPTED && calls->entries[depth] != (target | 1)) {
        depth--;
    }
    return depth;
}

bool fw_calls_expects(const struct core_calls *calls, uint32_t target)
{
    return is_return_address(calls->entries[search(calls, target)]);
}

void fw_calls_leave_handler(struct firmware_engine *engine)
{
    uint32_t depth = search(engine->core.calls, 0);
    engine->core.calls->depth = depth > 0 ? depth - 1 : 0;
}

static bool launches(struct firmware_engine *engine, uint32_t target)
{
    return engine->state.threads.moved &&
           fw_threads_launch(engine, target & ~1U, engine->core.r[ARM_SP]);
}

static void call(struct firmware_engine *engine, uint32_t target)
{
    if (engine->core.instruction->op == ARM_OP_BLX && launches(engine, target)) {
        return;
    }
    fw_threads_settle(engine);
    fw_calls_push(engine->core.calls, engine->core.r[ARM_LR]);
}

static void jump(struct firmware_engine *engine, uint32_t target)
{
    const struct core_calls *calls = engine->core.calls;
    uint32_t depth = search(calls, target);
    if (is_return_address(calls->entries[depth])) {
        fw_threads_settle(engine);
        unwind(engine, depth - 1);
    } else if (engine->state.nesting > 0 && target >= FIRST_EXC_RETURN) {
        unwind(engine, depth);
    } else if (!launches(engine, target) && engine->core.instruction->kind == ARM_RETURN) {
        /* A thread's function returns to where its first frame said, which no call did. */
        for (depth = calls->depth; probe_of(engine, calls->entries[depth]);) {
            depth--;
        }
        unwind(engine, depth);
    }
}

/* A return or a thread's frame that leads into RAM is a smashed stack. But a program that calls
 * what it has written there, as a routine that programs flash must, means it. */
static void allow_code_in_ram(struct core *core, uint32_t target)
{
    uint16_t first = 0;
    if (core->instruction->kind != ARM_RETURN && (target & 1) && !core_is_code(core, target - 1) &&
        core_read(core, target - 1, &first, sizeof first) && first != 0) {
        core->ram_code_start = ARM_SRAM_BASE;
        core->ram_code_end = ARM_SRAM_BASE + ARM_SRAM_SIZE;
    }
}

static __attribute__((noinline)) void follow_jump(struct firmware_engine *engine, uint32_t target)
{
    struct core *core = &engine->core;
    if (arm_in_sram(target, 1)) {
        allow_code_in_ram(core, target);
    }
    (core->instruction->kind == ARM_CALL ? call : jump)(engine, target);
    engine_release_thread(engine);
}

/* Nearly all are the end of a handler, or the return of a function with one probe. */
void fw_calls_jump(struct core *core, uint32_t target)
{
    struct firmware_engine *engine = engine_of(core);
    struct core_calls *calls = core->calls;
    uint32_t top = calls->entries[calls->depth];
    bool is_plain = core->instruction->kind != ARM_CALL && !core->reports_jumps;
    engine->state.threads.just_resumed = false;
    if (is_plain && top == CALL_INTERRUPTED && target >= FIRST_EXC_RETURN &&
        engine->state.nesting > 0) {
        return;
    }
    if (is_plain && probe_of(engine, top) && calls->entries[calls->depth - 1] == target &&
        is_return_address(target)) {
        tell_return(engine, probe_of(engine, top));
        calls->depth -= 2;
        engine_release_core(engine);
    } else {
        follow_jump(engine, target);
    }
}

/* The current instruction went nowhere, so if it is a call, that call is not in progress. */
void fw_calls_cancel(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    if (core->instruction->kind == ARM_CALL &&
        core->calls->entries[core->calls->depth] == core->r[ARM_LR]) {
        core->calls->depth--;
    }
}

size_t fw_calls_backtrace(struct cpu *cpu, uint32_t id, uint32_t *pcs, size_t capacity)
{
    const struct firmware_engine *engine = (const struct firmware_engine *)cpu;
    const struct firmware_thread *thread =
        id == CPU_RUNNING ? NULL : fw_threads_with_id(engine, id);
    if (capacity == 0 || (id != CPU_RUNNING && !thread)) {
        return 0;
    }
    const struct core_calls *calls = thread ? &thread->calls : engine->core.calls;
    size_t count = 0;
    pcs[count++] = thread && thread->frame ? thread->pc : engine->board->pc;
    for (uint32_t depth = calls->depth;
         calls->entries[depth] != CALL_INTERRUPTED && count < capacity; depth--) {
        if (is_return_address(calls->entries[depth])) {
            pcs[count++] = calls->entries[depth] - 3; /* the call's last halfword */
        }
    }
    return count;
}

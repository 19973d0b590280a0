/* The calls in progress in each thread and in the handlers, for probes and backtraces.
 *
 * A return is matched to its call by where it goes, and never by SP, which a switcher changes in
 * mid-function. A probed function that ends in a tail call returns when that call does. */
#include "hw_model/engines/firmware/engine.h"

#define FIRST_EXC_RETURN 0xF0000000U

void fw_calls_add_probe(struct cpu *cpu, uint32_t address, uint32_t id)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    address &= ~1U;
    if (!engine_is_code(engine, address) || engine->probe_count == MAX_PROBES) {
        return;
    }
    uint16_t *link = &engine->first_probe[arm_listing_index(address)];
    for (; *link; link = &engine->probes[*link].next) {
        if (engine->probes[*link].id == id) {
            return;
        }
    }
    *link = ++engine->probe_count;
    engine->probes[*link] = (struct firmware_probe){.address = address, .id = id};
    engine->listing.steps[arm_listing_index(address)].marks |= MARK_PROBE;
}

void fw_calls_push(struct firmware_calls *calls, struct firmware_call call)
{
    /* Only calls that never return can fill it, so the oldest are no loss. */
    if (calls->depth == MAX_CALLS) {
        calls->depth = MAX_CALLS / 2;
        memcpy(calls->entries, calls->entries + calls->depth, calls->depth * sizeof call);
    }
    calls->entries[calls->depth++] = call;
}

static const struct firmware_call *innermost(const struct firmware_calls *calls)
{
    return calls->depth > 0 ? &calls->entries[calls->depth - 1] : NULL;
}

void fw_calls_enter_probed(struct firmware_engine *engine)
{
    uint32_t address = engine->step->instruction.address;
    const struct firmware_call *last = innermost(engine->calls);
    if (last && last->kind == PROBED && engine->probes[last->value].address == address) {
        return; /* a loop back to the function's first instruction */
    }
    uint32_t args[4];
    for (unsigned i = 0; i < 4; i++) {
        args[i] = engine_register(engine, i);
    }
    for (uint16_t at = engine->first_probe[arm_listing_index(address)]; at;
         at = engine->probes[at].next) {
        fw_calls_push(engine->calls, (struct firmware_call){PROBED, at});
        engine_emit(engine,
                    &(struct hw_event){.kind = HW_CALL, .id = engine->probes[at].id, .args = args});
    }
}

/* Ends every call above `depth`. Listeners still see each in a backtrace. */
static void unwind(struct firmware_engine *engine, uint32_t depth)
{
    struct firmware_calls *calls = engine->calls;
    for (; calls->depth > depth; calls->depth--) {
        const struct firmware_call *call = innermost(calls);
        if (call->kind == PROBED) {
            engine_emit(engine, &(struct hw_event){.kind = HW_RETURN,
                                                   .id = engine->probes[call->value].id,
                                                   .value = engine_register(engine, 0)});
        }
    }
}

/* How many calls there are up to the innermost one to `target`, or of the current handler's
 * entry if that comes first. */
static uint32_t search(const struct firmware_calls *calls, uint32_t target)
{
    uint32_t depth = calls->depth;
    for (; depth > 0; depth--) {
        const struct firmware_call *call = &calls->entries[depth - 1];
        if (call->kind == INTERRUPTED || (call->kind == CALLED && call->value == target)) {
            break;
        }
    }
    return depth;
}

bool fw_calls_expects(const struct firmware_calls *calls, uint32_t target)
{
    uint32_t depth = search(calls, target);
    return depth > 0 && calls->entries[depth - 1].kind == CALLED;
}

void fw_calls_leave_handler(struct firmware_engine *engine)
{
    uint32_t depth = search(engine->calls, 0);
    engine->calls->depth = depth > 0 ? depth - 1 : 0;
}

/* Where the indirect jump that is about to execute will go. False if that cannot be told. */
bool fw_calls_jump_target(const struct firmware_engine *engine,
                          const struct arm_instruction *instruction, uint32_t *target)
{
    if (instruction->sources[0] != ARM_NO_REGISTER) {
        *target = engine_register(engine, instruction->sources[0]) & ~1U;
        return true;
    }
    if (instruction->count == 0) {
        return false;
    }
    uint32_t address = engine_address(engine, instruction) + 4U * (instruction->count - 1U);
    bool known = arm_in_sram(address, 4);
    *target = known ? sram_word(engine, address) & ~1U : 0;
    return known;
}

static bool launches(struct firmware_engine *engine, uint32_t target)
{
    if (!engine->threads.moved) {
        return false;
    }
    uint32_t sp = engine_register(engine, ARM_SP) - (uint32_t)engine->step->instruction.stack_bytes;
    return fw_threads_launch(engine, target, sp);
}

void fw_calls_call(struct firmware_engine *engine)
{
    uint32_t target;
    engine->threads.just_resumed = false;
    if (engine->threads.moved) {
        if (fw_calls_jump_target(engine, &engine->step->instruction, &target) &&
            launches(engine, target)) {
            return;
        }
        fw_threads_settle(engine);
    }
    fw_calls_push(engine->calls, (struct firmware_call){CALLED, engine->next});
}

/* The current instruction went nowhere, so if it is a call, that call is not in progress. */
void fw_calls_cancel(struct firmware_engine *engine)
{
    const struct firmware_call *last = innermost(engine->calls);
    if ((engine->step->marks & MARK_CALL) && last && last->kind == CALLED &&
        last->value == engine->next) {
        engine->calls->depth--;
    }
}

void fw_calls_jump(struct firmware_engine *engine)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    const struct firmware_calls *calls = engine->calls;
    uint32_t target;
    engine->threads.just_resumed = false;
    if (!fw_calls_jump_target(engine, instruction, &target)) {
        return;
    }
    uint32_t depth = search(calls, target);
    if (depth > 0 && calls->entries[depth - 1].kind == CALLED) {
        if (engine->threads.moved) {
            fw_threads_settle(engine);
        }
        unwind(engine, depth - 1);
    } else if (engine->nesting > 0 && target >= FIRST_EXC_RETURN) {
        unwind(engine, depth);
    } else if (!launches(engine, target) && instruction->kind == ARM_RETURN) {
        /* A thread's function returns to where its first frame said, which no call did. */
        for (depth = calls->depth; depth > 0 && calls->entries[depth - 1].kind == PROBED;) {
            depth--;
        }
        unwind(engine, depth);
    }
}

size_t fw_calls_backtrace(struct cpu *cpu, uint32_t id, uint32_t *pcs, size_t capacity)
{
    const struct firmware_engine *engine = (const struct firmware_engine *)cpu;
    const struct firmware_thread *thread =
        id == CPU_RUNNING ? NULL : fw_threads_of_stack(&engine->threads, id);
    if (capacity == 0 || (id != CPU_RUNNING && !thread)) {
        return 0;
    }
    const struct firmware_calls *calls = thread ? &thread->calls : engine->calls;
    size_t count = 0;
    pcs[count++] = thread && thread->frame ? thread->pc : engine->board->pc;
    for (uint32_t depth = calls->depth; depth > 0 && count < capacity; depth--) {
        const struct firmware_call *call = &calls->entries[depth - 1];
        if (call->kind == INTERRUPTED) {
            break;
        }
        if (call->kind == CALLED) {
            pcs[count++] = call->value - 2;
        }
    }
    return count;
}

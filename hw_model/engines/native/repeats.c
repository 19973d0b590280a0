/* Finds a loop whose whole state repeats, and skips its passes; see engines/repeats.h.
 *
 * At a call into the engine, all of the program's own state is in the registers that a call keeps
 * and on its stack. So during a trial every access is such a call, and goes by repeats_entry.S,
 * which pushes those registers. Two passes are the same if the stack is, from there up.
 *
 * The place to compare is the one whose stack is shallowest. A deeper frame may have padding that
 * holds whatever the engine's own frames left there. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

enum { MOST_CALLS = 48, LAST_LOOK_CYCLES = 65536, LOOK_GROWTH = 8 };

/* What repeats_entry.S pushes. The program's frames follow. */
struct call_record {
    uint64_t rsi, rdi; /* the arguments */
    uint64_t entry;    /* a service, or NATIVE_SERVICE_COUNT for an access */
    uint64_t kept[6], return_address;
};

typedef void entry_function(void);
entry_function native_repeats_access, native_repeats_lock, native_repeats_unlock,
    native_repeats_load_exclusive;
entry_function *native_repeats_look(const struct call_record *call);

_Static_assert(NATIVE_LOCK == 0 && NATIVE_UNLOCK == 1 && NATIVE_LOAD_EXCLUSIVE == 3 &&
                   NATIVE_SERVICE_COUNT == 14,
               "repeats_entry.S has these numbers");

static void look_later(struct native_engine *engine, bool has_skipped)
{
    uint64_t longer = LOOK_GROWTH * engine->look_cycles;
    engine->look_cycles = has_skipped                 ? NATIVE_FIRST_LOOK_CYCLES
                          : longer < LAST_LOOK_CYCLES ? longer
                                                      : LAST_LOOK_CYCLES;
    engine->look_cycle = engine->board->cycle + engine->look_cycles;
}

static void set_on(struct native_engine *engine, bool is_on)
{
    engine->repeats.is_on = is_on;
    native_offer_services();
    native_choose_accesses(engine);
    if (is_on) {
        EXCHANGE->access = (void (*)(uintptr_t, uint32_t))native_repeats_access;
        EXCHANGE->services[NATIVE_LOCK] = native_repeats_lock;
        EXCHANGE->services[NATIVE_UNLOCK] = native_repeats_unlock;
        EXCHANGE->services[NATIVE_LOAD_EXCLUSIVE] = native_repeats_load_exclusive;
    }
}

/* With 8-byte pointers the program calls the host's C library, whose state is not to be seen. */
void native_repeats_begin(struct native_engine *engine)
{
    struct native_repeats *repeats = &engine->repeats;
    repeats->backoff = repeats_backoff_at(repeats->backoffs, engine->board->pc);
    if (engine->order.is_open || engine->program.pointer_size != sizeof(uint32_t) ||
        native_cycles_to_deadline(engine) < NATIVE_FIRST_LOOK_CYCLES ||
        !repeats_take_chance(repeats->backoff)) {
        look_later(engine, false);
        return;
    }
    repeats_begin(&repeats->trial, engine->board);
    repeats->start = NULL;
    repeats->calls = repeats->passes = 0;
    repeats->has_failed = repeats->has_started_again = repeats->may_unmask = false;
    engine->look_cycle = HW_NEVER;
    set_on(engine, true);
}

void native_repeats_end(struct native_engine *engine, bool has_skipped)
{
    set_on(engine, false);
    repeats_note_outcome(engine->repeats.backoff, has_skipped);
    look_later(engine, has_skipped);
}

void native_repeats_forget(struct native_engine *engine)
{
    if (engine->repeats.is_on) {
        set_on(engine, false);
    }
    memset(engine->repeats.backoffs, 0, sizeof engine->repeats.backoffs);
    look_later(engine, true);
}

void native_repeats_note(struct native_engine *engine, uintptr_t address, uint32_t size,
                         bool writes)
{
    struct native_repeats *repeats = &engine->repeats;
    if (native_is_on_bus(address)) {
        repeats->has_failed |=
            writes || !repeats_note_register_read(&repeats->trial, (uint32_t)address);
    } else if (writes && !native_is_on_own_stack(engine, address)) {
        repeats->has_failed |= !repeats_note_store(&repeats->trial, (const void *)address, size);
    }
}

static struct native_pass_start state_at(const struct native_engine *engine,
                                         const struct call_record *call)
{
    const struct board *board = engine->board;
    return (struct native_pass_start){
        .argument = call->entry == NATIVE_LOCK ? 0 : (uint32_t)call->rdi,
        .fetch_debt = EXCHANGE->fetch_debt,
        .masks = (uint32_t)board->basepri << 8 | (uint32_t)board->primask << 2 |
                 (uint32_t)board->faultmask << 1 | engine->exclusive};
}

static size_t stack_bytes(const struct native_engine *engine, const struct call_record *call)
{
    return native_stack_top(engine, engine->running) - (uintptr_t)call->kept;
}

static bool start_pass(struct native_engine *engine, const struct call_record *call, uint64_t now)
{
    struct native_repeats *repeats = &engine->repeats;
    if (stack_bytes(engine, call) > sizeof repeats->stack) {
        return false;
    }
    memcpy(repeats->stack, call->kept, stack_bytes(engine, call));
    repeats->start = call;
    repeats->start_address = call->return_address;
    repeats->state = state_at(engine, call);
    repeats->start_cycle = now;
    repeats->trial.store_count = repeats->passes = 0;
    return true;
}

static bool is_back(const struct native_engine *engine, const struct call_record *call)
{
    const struct native_repeats *repeats = &engine->repeats;
    struct native_pass_start state = state_at(engine, call);
    return memcmp(&state, &repeats->state, sizeof state) == 0 &&
           memcmp(repeats->stack, call->kept, stack_bytes(engine, call)) == 0 &&
           repeats_memory_is_back(&repeats->trial);
}

/* The compiler does not announce every store, so before a skip all variables are compared over the
 * last pass. That is too slow to be the first test. */
static bool variables_are_back(const struct native_engine *engine)
{
    const struct native_program *program = &engine->program;
    size_t size = program->data_end - program->data_start;
    if (engine->repeats.passes == 1) {
        memcpy(program->earlier_data, (const void *)program->data_start, size);
        return true;
    }
    return memcmp(program->earlier_data, (const void *)program->data_start, size) == 0;
}

/* False if the trial has failed. The first pass may still bear traces of what came before the loop,
 * so there is a second start, and two passes must take the same time. */
static bool follow(struct native_engine *engine, const struct call_record *call, uint64_t now)
{
    struct native_repeats *repeats = &engine->repeats;
    if (!repeats->start || call > repeats->start) {
        return start_pass(engine, call, now);
    }
    if (call != repeats->start || call->return_address != repeats->start_address) {
        return true;
    }
    if (is_back(engine, call)) {
        uint64_t cycles = now - repeats->start_cycle;
        repeats->passes = cycles == repeats->pass_cycles ? repeats->passes + 1 : 1;
        repeats->pass_cycles = cycles;
        repeats->start_cycle = now;
        return cycles > 0 && variables_are_back(engine);
    }
    if (repeats->has_started_again) {
        return true;
    }
    repeats->has_started_again = true;
    return start_pass(engine, call, now);
}

/* Passes that open the mask are skipped where it is open, so that no masked stretch grows. */
static bool may_skip_here(const struct native_engine *engine)
{
    const struct board *board = engine->board;
    return engine->repeats.passes >= 2 &&
           !(engine->repeats.may_unmask && (board->primask || board->faultmask));
}

uint64_t native_skipped_cycles(const struct cpu *cpu)
{
    return ((const struct native_engine *)cpu)->repeats.skipped_cycles;
}

/* Comes before the entry, which it returns, and so before the board has caught up. */
entry_function *native_repeats_look(const struct call_record *call)
{
    struct native_engine *engine = native_engine;
    struct native_repeats *repeats = &engine->repeats;
    uint64_t now = engine->budget_end - (uint64_t)EXCHANGE->budget;
    repeats->may_unmask |= call->entry == NATIVE_UNLOCK;
    if (repeats->has_failed || repeats_were_heard(&repeats->trial) || engine->order.is_open ||
        now > engine->budget_end || ++repeats->calls > MOST_CALLS ||
        (repeats->passes < 2 && !follow(engine, call, now))) {
        native_repeats_end(engine, false);
    } else if (may_skip_here(engine)) {
        uint64_t cycles =
            repeats_cycles_to_skip(&repeats->trial, repeats->pass_cycles, now, engine->budget_end);
        EXCHANGE->budget -= (int64_t)cycles;
        repeats->skipped_cycles += cycles;
        native_repeats_end(engine, true);
        engine->look_cycle += cycles;
    }
    return call->entry == NATIVE_SERVICE_COUNT ? (entry_function *)native_access_entry
                                               : native_services[call->entry];
}

/* Tells threads apart without knowing the kernel, and follows how deep each one's stack goes.
 *
 * A thread is known by the frame that it was suspended with. An exception that returns through a
 * frame which no entry made, or which the program has since rebuilt, starts a new thread. So does
 * thread mode when it loads SP and then jumps to an address that no call left behind. */
#include "hw_model/engines/firmware/engine.h"

#include <stdlib.h>

/* What a switcher may keep under a frame: R4-R11, LR, S16-S31 and a few more. */
#define MAX_SAVED_WORDS 32

#define MAX_LOOKAHEAD 3 /* barriers between a launcher's unmasking and its jump */

static void wake(struct firmware_engine *engine, struct firmware_thread *thread)
{
    if (arm_in_sram(thread->frame, 4) &&
        engine->suspended_at[sram_word_index(thread->frame)] == thread) {
        engine->suspended_at[sram_word_index(thread->frame)] = NULL;
    }
    thread->frame = 0;
}

static void park(struct firmware_engine *engine, uint32_t frame, uint32_t pc, bool by_exception)
{
    struct firmware_thread *thread = engine->state.threads.current;
    thread->frame = frame;
    thread->pc = pc;
    thread->by_exception = by_exception;
    if (arm_in_sram(frame, 4)) {
        engine->suspended_at[sram_word_index(frame)] = thread;
    }
    if (by_exception) {
        *engine_watches(engine, frame + FRAME_PC) |= WORD_STACKED;
        *engine_watches(engine, frame + FRAME_XPSR) |= WORD_STACKED;
    }
}

static struct firmware_thread *suspended_at(const struct firmware_engine *engine, uint32_t address)
{
    return arm_in_sram(address, 4) ? engine->suspended_at[sram_word_index(address)] : NULL;
}

/* A new thread in an old one's stack takes its record too, so that memory stays bounded. */
static struct firmware_thread *take_record(struct firmware_engine *engine, uint32_t top)
{
    struct firmware_threads *threads = &engine->state.threads;
    for (size_t i = 1; i < threads->count; i++) {
        if (engine->records[i]->stack.top == top) {
            wake(engine, engine->records[i]);
            return engine->records[i];
        }
    }
    if (threads->count == engine->records_allocated) {
        struct firmware_thread *thread =
            threads->count <= SRAM_WORDS ? malloc(sizeof *thread) : NULL;
        if (!thread) {
            return NULL;
        }
        engine->records[engine->records_allocated++] = thread;
    }
    return engine->records[threads->count++];
}

static void begin(struct firmware_thread *thread, uint32_t id, uint32_t top)
{
    thread->id = id;
    thread->pc = thread->frame = thread->deepest_bytes = thread->calls.depth = 0;
    thread->kept.sp = thread->kept.reported = 0;
    thread->calls.entries[0] = CALL_INTERRUPTED;
    thread->stack = (struct firmware_stack){top, top, thread};
}

static void run(struct firmware_engine *engine, struct firmware_thread *thread)
{
    struct firmware_threads *threads = &engine->state.threads;
    wake(engine, thread);
    threads->stack = &thread->stack;
    threads->moved = false;
    engine->core.calls = &thread->calls;
}

bool fw_threads_reset(struct firmware_engine *engine)
{
    struct firmware_threads *threads = &engine->state.threads;
    for (size_t i = 0; i < threads->count; i++) {
        wake(engine, engine->records[i]);
    }
    threads->count = threads->last_id = threads->saved_down_to = 0;
    threads->just_resumed = false;
    threads->current = take_record(engine, 0);
    if (!threads->current) {
        return false;
    }
    begin(threads->current, 0, arm_image_word(engine->image, 0) & ~3U);
    threads->main_stack = threads->current->stack;
    run(engine, threads->current);
    return true;
}

struct firmware_thread *fw_threads_with_id(const struct firmware_engine *engine, uint32_t id)
{
    for (size_t i = 0; i < engine->state.threads.count; i++) {
        if (engine->records[i]->id == id) {
            return engine->records[i];
        }
    }
    return NULL;
}

static void switch_to(struct firmware_engine *engine, struct firmware_thread *thread)
{
    engine->state.threads.current = thread;
    thread->kept.is_checked = true;
    engine_emit(engine, &(struct hw_event){.kind = HW_SWITCH, .id = thread->id});
}

/* Makes a new thread current. Out of memory, the run ends. */
static bool start_thread(struct firmware_engine *engine, uint32_t entry, uint32_t top)
{
    struct firmware_thread *thread = take_record(engine, top);
    if (!thread) {
        board_problem(engine_board(engine), HW_FAULT, top, 0, "too many threads to follow");
        board_stop(engine->board);
        return false;
    }
    begin(thread, ++engine->state.threads.last_id, top);
    thread->pc = entry;
    struct hw_event event = {.kind = HW_THREAD, .id = thread->id, .pc = entry, .address = top};
    if (!engine_board(engine)->stopped) {
        board_emit(engine->board, &event);
    }
    switch_to(engine, thread);
    return true;
}

/* Stacks. */

static void deepen(struct firmware_engine *engine, struct firmware_stack *stack, uint32_t sp)
{
    struct firmware_thread *user = stack->user;
    stack->lowest = sp;
    if (stack->top - sp > user->deepest_bytes) {
        user->deepest_bytes = stack->top - sp;
        engine_emit(engine, &(struct hw_event){
                                .kind = HW_STACK, .id = user->id, .value = user->deepest_bytes});
    }
}

void fw_threads_note_sp(struct firmware_engine *engine, uint32_t sp)
{
    struct firmware_stack *stack = engine->state.threads.stack;
    if (stack && sp < stack->lowest) {
        deepen(engine, stack, sp);
    }
}

void fw_threads_stack_grows(struct core *core, uint32_t sp)
{
    fw_threads_note_sp(engine_of(core), sp);
    engine_release_thread(engine_of(core));
}

static void set_saved_down_to(struct firmware_engine *engine, uint32_t address)
{
    uint32_t *saved_down_to = &engine->state.threads.saved_down_to;
    if (arm_in_sram(*saved_down_to - 4, 4)) {
        *engine_watches(engine, *saved_down_to - 4) &= ~(uint32_t)WORD_BELOW_FRAME;
    }
    if (arm_in_sram(address - 4, 4)) {
        *engine_watches(engine, address - 4) |= WORD_BELOW_FRAME;
    }
    *saved_down_to = address;
}

/* A switcher for threads on PSP saves their other registers under the frame, through a pointer. */
void fw_threads_note_save(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    struct firmware_threads *threads = &engine->state.threads;
    if (engine->state.nesting > 0 && address + size == threads->saved_down_to) {
        set_saved_down_to(engine, address);
        if (address < threads->current->stack.lowest) {
            deepen(engine, &threads->current->stack, address);
            engine_release_thread(engine);
        }
    }
}

static bool holds(const struct firmware_stack *stack, uint32_t sp)
{
    return stack && sp >= stack->lowest && sp <= stack->top;
}

static struct firmware_stack *find_stack(struct firmware_engine *engine, uint32_t sp)
{
    struct firmware_threads *threads = &engine->state.threads;
    struct firmware_thread *usual = suspended_at(engine, sp + 4 * KEPT_REGISTERS);
    if (usual && holds(&usual->stack, sp)) {
        return &usual->stack;
    }
    size_t first = sram_word_index(sp);
    size_t end = first + MAX_SAVED_WORDS < SRAM_WORDS ? first + MAX_SAVED_WORDS + 1 : SRAM_WORDS;
    for (size_t i = first; i < end; i++) {
        struct firmware_thread *thread = engine->suspended_at[i];
        if (thread && holds(&thread->stack, sp)) {
            return &thread->stack;
        }
    }
    return holds(&threads->main_stack, sp) ? &threads->main_stack : NULL;
}

/* Thread mode. */

static void sp_loaded(struct firmware_engine *engine, uint32_t from, uint32_t to)
{
    struct firmware_threads *threads = &engine->state.threads;
    if (engine->state.nesting > 0) {
        threads->stack = holds(threads->stack, to) ? threads->stack : find_stack(engine, to);
        return;
    }
    struct firmware_thread *other = suspended_at(engine, to);
    if (other && !other->by_exception && other->id != 0) { /* a switch by a plain call */
        park(engine, from, engine->core.instruction->address, false);
        run(engine, other);
        switch_to(engine, other);
    } else if (threads->moved || threads->current->id == 0 || !holds(threads->stack, to)) {
        threads->moved_from = threads->moved ? threads->moved_from : from;
        threads->moved_to = to;
        threads->moved = true;
        threads->stack = holds(&threads->current->stack, to) ? &threads->current->stack : NULL;
    }
}

void fw_threads_stack_moved(struct core *core, uint32_t from)
{
    struct firmware_engine *engine = engine_of(core);
    const struct arm_instruction *in = core->instruction;
    uint32_t sp = core->r[ARM_SP];
    bool is_arithmetic =
        in->kind == ARM_PLAIN && !in->moves_constant && in->sources[0] == ARM_NO_REGISTER;
    bool only_aligns = from - sp < 8;
    if (is_arithmetic || only_aligns) {
        fw_threads_note_sp(engine, sp);
    } else {
        sp_loaded(engine, from, sp);
    }
    engine_release_thread(engine);
}

/* The thread goes on as itself. If it has loaded SP, that was in an epilogue, or to give it another
 * stack. */
void fw_threads_settle(struct firmware_engine *engine)
{
    struct firmware_threads *threads = &engine->state.threads;
    struct firmware_stack *stack = &threads->current->stack;
    if (!threads->moved) {
        return;
    }
    if (!holds(stack, threads->moved_to)) {
        stack->top = stack->lowest = threads->moved_to;
        if (threads->current->id == 0 && !(engine->core.control & CONTROL_PSP)) {
            threads->main_stack = *stack;
        }
    }
    threads->stack = stack;
    threads->moved = false;
}

static bool follows_a_call(const struct firmware_engine *engine, uint32_t address)
{
    struct arm_instruction before;
    return core_decode(&engine->core, address - 4, &before) && before.kind == ARM_CALL;
}

/* Thread mode has loaded SP, and jumps to `entry` with `sp`. False if that is only a longjmp. */
bool fw_threads_launch(struct firmware_engine *engine, uint32_t entry, uint32_t sp)
{
    struct firmware_threads *threads = &engine->state.threads;
    if (holds(&threads->current->stack, sp) && follows_a_call(engine, entry)) {
        fw_threads_settle(engine);
        return false;
    }
    threads->just_resumed = true;
    threads->resumed_frame = sp - FRAME_BYTES;
    if (!core_is_code(&engine->core,
                      entry)) { /* no thread starts, and the jump is about to fault */
        return true;
    }
    park(engine, threads->moved_from, engine->core.instruction->address, false);
    struct firmware_thread *known = suspended_at(engine, sp - FRAME_BYTES);
    if (known && known->by_exception && known->pc == entry) { /* its frame was popped by hand */
        switch_to(engine, known);
    } else {
        start_thread(engine, entry, sp);
    }
    run(engine, threads->current);
    threads->current->kept.sp = 0;
    return true;
}

/* Where the computed jump `in` would go if it executed now. False if it is none. */
static bool find_target(const struct core *core, const struct arm_instruction *in, uint32_t *target)
{
    if (!arm_writes_pc(in)) {
        return false;
    }
    *target = core->r[in->sources[0]];
    return in->sources[0] != ARM_NO_REGISTER ||
           (in->count > 0 &&
            core_read(core, core_address(core, in) + 4U * (in->count - 1U), target, 4));
}

/* An exception is about to interrupt thread mode at `pc`. If that falls between a launcher's
 * unmasking and its jump, the frame will already be the new thread's. */
void fw_threads_interrupt(struct firmware_engine *engine, uint32_t pc)
{
    struct firmware_threads *threads = &engine->state.threads;
    for (unsigned i = 0; threads->moved && !threads->stack && i <= MAX_LOOKAHEAD; i++) {
        struct arm_instruction next;
        if (!core_decode(&engine->core, pc, &next)) {
            break;
        }
        uint32_t entry;
        if (find_target(&engine->core, &next, &entry) &&
            !fw_calls_expects(engine->core.calls, entry)) {
            fw_threads_launch(engine, entry & ~1U,
                              engine->core.r[ARM_SP] - (uint32_t)next.stack_bytes);
        }
        if (next.writes) {
            break;
        }
        pc += next.size;
    }
    fw_threads_settle(engine);
}

/* Exceptions. */

void fw_threads_suspend(struct firmware_engine *engine, uint32_t frame, uint32_t pc)
{
    struct firmware_threads *threads = &engine->state.threads;
    park(engine, frame, pc, true);
    fw_checks_suspend(engine, &threads->current->kept);
    set_saved_down_to(engine, frame);
    if (engine->core.control & CONTROL_PSP) {
        threads->stack = &threads->main_stack;
    }
}

/* A handler may patch one word of a frame, to give a result or to skip an instruction. Only
 * building a new frame writes both PC and xPSR. */
static bool is_intact(struct firmware_engine *engine, uint32_t frame)
{
    return (*engine_watches(engine, frame + FRAME_PC) |
            *engine_watches(engine, frame + FRAME_XPSR)) &
           WORD_STACKED;
}

/* Thread mode belongs to this frame from now on. It stays stacked until fw_threads_resume(). */
void fw_threads_switch_to(struct firmware_engine *engine, uint32_t frame, uint32_t top)
{
    struct firmware_threads *threads = &engine->state.threads;
    struct firmware_thread *thread = suspended_at(engine, frame);
    if (!thread || !thread->by_exception || !is_intact(engine, frame)) {
        uint32_t entry = sram_word(engine, frame + FRAME_PC) & ~1U;
        if (start_thread(engine, entry, top)) {
            park(engine, frame, entry, true);
            deepen(engine, &threads->current->stack, frame);
        }
    } else if (thread != threads->current) {
        switch_to(engine, thread);
    }
    set_saved_down_to(engine, frame);
    if (engine->core.r[ARM_SP] == frame) {
        threads->stack = &threads->current->stack; /* a tail-chained handler runs on it */
    }
}

void fw_threads_resume(struct firmware_engine *engine)
{
    struct firmware_thread *thread = engine->state.threads.current;
    if (arm_in_sram(thread->frame, FRAME_BYTES)) {
        *engine_watches(engine, thread->frame + FRAME_PC) &= ~(uint32_t)WORD_STACKED;
        *engine_watches(engine, thread->frame + FRAME_XPSR) &= ~(uint32_t)WORD_STACKED;
    }
    engine->state.threads.resumed_frame = thread->frame;
    run(engine, thread);
    engine->state.threads.just_resumed = true;
    fw_checks_resume(engine, &thread->kept);
}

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

static void wake(struct firmware_threads *threads, struct firmware_thread *thread)
{
    if (arm_in_sram(thread->frame, 4) &&
        threads->suspended_at[sram_word_index(thread->frame)] == thread) {
        threads->suspended_at[sram_word_index(thread->frame)] = NULL;
    }
    thread->frame = 0;
}

static void park(struct firmware_engine *engine, uint32_t frame, uint32_t pc, bool by_exception)
{
    struct firmware_thread *thread = engine->threads.current;
    thread->frame = frame;
    thread->pc = pc;
    thread->by_exception = by_exception;
    if (arm_in_sram(frame, 4)) {
        engine->threads.suspended_at[sram_word_index(frame)] = thread;
    }
    if (by_exception) {
        engine->words[sram_word_index(frame + FRAME_PC)] |= WORD_STACKED;
        engine->words[sram_word_index(frame + FRAME_XPSR)] |= WORD_STACKED;
    }
}

static struct firmware_thread *suspended_at(const struct firmware_threads *threads,
                                            uint32_t address)
{
    return arm_in_sram(address, 4) ? threads->suspended_at[sram_word_index(address)] : NULL;
}

/* A new thread in an old one's stack takes its record too, so that memory stays bounded. */
static struct firmware_thread *take_record(struct firmware_threads *threads, uint32_t top)
{
    for (size_t i = 1; i < threads->count; i++) {
        if (threads->all[i]->stack.top == top) {
            wake(threads, threads->all[i]);
            return threads->all[i];
        }
    }
    if (threads->count == threads->allocated) {
        struct firmware_thread *thread =
            threads->count <= SRAM_WORDS ? malloc(sizeof *thread) : NULL;
        if (!thread) {
            return NULL;
        }
        threads->all[threads->allocated++] = thread;
    }
    return threads->all[threads->count++];
}

static void begin(struct firmware_thread *thread, uint32_t id, uint32_t top)
{
    thread->id = id;
    thread->pc = thread->frame = thread->deepest_bytes = thread->calls.depth = 0;
    thread->stack = (struct firmware_stack){top, top, thread};
}

static void run(struct firmware_engine *engine, struct firmware_thread *thread)
{
    struct firmware_threads *threads = &engine->threads;
    wake(threads, thread);
    threads->stack = &thread->stack;
    threads->moved = false;
    engine->calls = &thread->calls;
}

bool fw_threads_reset(struct firmware_engine *engine)
{
    struct firmware_threads *threads = &engine->threads;
    for (size_t i = 0; i < threads->count; i++) {
        wake(threads, threads->all[i]);
    }
    threads->count = threads->last_id = threads->saved_down_to = 0;
    threads->just_resumed = false;
    threads->current = take_record(threads, 0);
    if (!threads->current) {
        return false;
    }
    begin(threads->current, 0, arm_image_word(engine->listing.image, 0) & ~3U);
    threads->main_stack = threads->current->stack;
    run(engine, threads->current);
    return true;
}

void fw_threads_free(struct firmware_threads *threads)
{
    for (size_t i = 0; i < threads->allocated; i++) {
        free(threads->all[i]);
    }
}

struct firmware_thread *fw_threads_of_stack(const struct firmware_threads *threads, uint32_t id)
{
    for (size_t i = 0; i < threads->count; i++) {
        if (threads->all[i]->id == id) {
            return threads->all[i];
        }
    }
    return NULL;
}

static void switch_to(struct firmware_engine *engine, struct firmware_thread *thread)
{
    engine->threads.current = thread;
    engine_emit(engine, &(struct hw_event){.kind = HW_SWITCH, .id = thread->id});
}

/* Makes a new thread current. Out of memory, the run ends. */
static bool start_thread(struct firmware_engine *engine, uint32_t entry, uint32_t top)
{
    struct firmware_thread *thread = take_record(&engine->threads, top);
    if (!thread) {
        board_problem(engine_board(engine), HW_FAULT, top, 0, "too many threads to follow");
        board_stop(engine->board);
        return false;
    }
    begin(thread, ++engine->threads.last_id, top);
    thread->pc = entry;
    struct hw_event event = {.kind = HW_THREAD, .id = thread->id, .pc = entry, .address = top};
    if (!engine_board(engine)->stopped) {
        board_emit(engine->board, &event);
    }
    switch_to(engine, thread);
    return true;
}

/* Stacks. */

void fw_threads_deepen(struct firmware_engine *engine, struct firmware_stack *stack, uint32_t sp)
{
    struct firmware_thread *user = stack->user;
    stack->lowest = sp;
    if (stack->top - sp > user->deepest_bytes) {
        user->deepest_bytes = stack->top - sp;
        engine_emit(engine, &(struct hw_event){
                                .kind = HW_STACK, .id = user->id, .value = user->deepest_bytes});
    }
}

/* A switcher for threads on PSP saves their other registers under the frame, through a pointer. */
void fw_threads_note_save(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    struct firmware_threads *threads = &engine->threads;
    if (engine->nesting > 0 && address + size == threads->saved_down_to) {
        threads->saved_down_to = address;
        if (address < threads->current->stack.lowest) {
            fw_threads_deepen(engine, &threads->current->stack, address);
        }
    }
}

static bool holds(const struct firmware_stack *stack, uint32_t sp)
{
    return stack && sp >= stack->lowest && sp <= stack->top;
}

static struct firmware_stack *find_stack(struct firmware_threads *threads, uint32_t sp)
{
    for (uint32_t i = 0; i <= MAX_SAVED_WORDS; i++) {
        struct firmware_thread *thread = suspended_at(threads, sp + 4 * i);
        if (thread && holds(&thread->stack, sp)) {
            return &thread->stack;
        }
    }
    return holds(&threads->main_stack, sp) ? &threads->main_stack : NULL;
}

/* Thread mode. */

void fw_threads_sp_loaded(struct firmware_engine *engine, uint32_t from, uint32_t to)
{
    struct firmware_threads *threads = &engine->threads;
    if (engine->nesting > 0) {
        threads->stack = holds(threads->stack, to) ? threads->stack : find_stack(threads, to);
        return;
    }
    struct firmware_thread *other = suspended_at(threads, to);
    if (other && !other->by_exception && other->id != 0) { /* a switch by a plain call */
        park(engine, from, engine->step->instruction.address, false);
        run(engine, other);
        switch_to(engine, other);
    } else if (threads->moved || threads->current->id == 0 || !holds(threads->stack, to)) {
        threads->moved_from = threads->moved ? threads->moved_from : from;
        threads->moved_to = to;
        threads->moved = true;
        threads->stack = holds(&threads->current->stack, to) ? &threads->current->stack : NULL;
    }
}

/* The thread goes on as itself: SP was loaded by an epilogue, or to give it another stack. */
void fw_threads_settle(struct firmware_engine *engine)
{
    struct firmware_threads *threads = &engine->threads;
    struct firmware_stack *stack = &threads->current->stack;
    if (!holds(stack, threads->moved_to)) {
        stack->top = stack->lowest = threads->moved_to;
        if (threads->current->id == 0 && !(engine->control & CONTROL_PSP)) {
            threads->main_stack = *stack;
        }
    }
    threads->stack = stack;
    threads->moved = false;
}

static bool follows_a_call(const struct firmware_engine *engine, uint32_t address)
{
    return engine_is_code(engine, address - 4) &&
           (engine->listing.steps[arm_listing_index(address - 4)].marks & MARK_CALL);
}

/* Thread mode has loaded SP, and jumps to `entry` with `sp`. False if that is only a longjmp. */
bool fw_threads_launch(struct firmware_engine *engine, uint32_t entry, uint32_t sp)
{
    struct firmware_threads *threads = &engine->threads;
    if (holds(&threads->current->stack, sp) && follows_a_call(engine, entry)) {
        fw_threads_settle(engine);
        return false;
    }
    park(engine, threads->moved_from, engine->step->instruction.address, false);
    struct firmware_thread *known = suspended_at(threads, sp - FRAME_BYTES);
    if (known && known->by_exception && known->pc == entry) { /* its frame was popped by hand */
        switch_to(engine, known);
    } else {
        start_thread(engine, entry, sp);
    }
    run(engine, threads->current);
    threads->just_resumed = true;
    return true;
}

/* An exception is about to interrupt thread mode at `pc`. If that falls between a launcher's
 * unmasking and its jump, the frame will already be the new thread's. */
void fw_threads_interrupt(struct firmware_engine *engine, uint32_t pc)
{
    struct firmware_threads *threads = &engine->threads;
    for (unsigned i = 0; threads->moved && !threads->stack && i <= MAX_LOOKAHEAD; i++) {
        if (!engine_is_code(engine, pc)) {
            break;
        }
        const struct arm_instruction *next = &arm_listing_at(&engine->listing, pc)->instruction;
        uint32_t entry;
        if (arm_writes_pc(next) && fw_calls_jump_target(engine, next, &entry) &&
            !fw_calls_expects(engine->calls, entry)) {
            uint32_t sp = engine_register(engine, ARM_SP) - (uint32_t)next->stack_bytes;
            fw_threads_launch(engine, entry, sp);
        }
        if (next->writes) {
            break;
        }
        pc += next->size;
    }
    if (threads->moved) {
        fw_threads_settle(engine);
    }
}

/* Exceptions. */

void fw_threads_suspend(struct firmware_engine *engine, uint32_t frame, uint32_t pc)
{
    struct firmware_threads *threads = &engine->threads;
    park(engine, frame, pc, true);
    threads->saved_down_to = frame;
    if (engine->control & CONTROL_PSP) {
        threads->stack = &threads->main_stack;
    }
}

/* A handler may patch one word of a frame, to give a result or to skip an instruction. Only
 * building a new frame writes both PC and xPSR. */
static bool is_intact(const struct firmware_engine *engine, uint32_t frame)
{
    return (engine->words[sram_word_index(frame + FRAME_PC)] |
            engine->words[sram_word_index(frame + FRAME_XPSR)]) &
           WORD_STACKED;
}

/* Thread mode belongs to this frame from now on. It stays stacked until fw_threads_resume(). */
void fw_threads_switch_to(struct firmware_engine *engine, uint32_t frame, uint32_t top)
{
    struct firmware_threads *threads = &engine->threads;
    struct firmware_thread *thread = suspended_at(threads, frame);
    if (!thread || !thread->by_exception || !is_intact(engine, frame)) {
        uint32_t entry = sram_word(engine, frame + FRAME_PC) & ~1U;
        if (start_thread(engine, entry, top)) {
            park(engine, frame, entry, true);
            fw_threads_deepen(engine, &threads->current->stack, frame);
        }
    } else if (thread != threads->current) {
        switch_to(engine, thread);
    }
    threads->saved_down_to = frame;
    if (engine_register(engine, ARM_SP) == frame) {
        threads->stack = &threads->current->stack; /* a tail-chained handler runs on it */
    }
}

void fw_threads_resume(struct firmware_engine *engine)
{
    struct firmware_thread *thread = engine->threads.current;
    if (arm_in_sram(thread->frame, FRAME_BYTES)) {
        engine->words[sram_word_index(thread->frame + FRAME_PC)] &= (uint8_t)~WORD_STACKED;
        engine->words[sram_word_index(thread->frame + FRAME_XPSR)] &= (uint8_t)~WORD_STACKED;
    }
    run(engine, thread);
    engine->threads.just_resumed = true;
}

/* A host context for each thread of the program.
 *
 * A kernel hands the port a saved stack pointer, as on the board. If the 16 words there are a frame
 * that the kernel has just made, a thread starts. The engine then writes the context's number over
 * them, where the board would keep the thread's registers. */
#include <stdio.h>

#include "hw_model/engines/native/engine.h"

enum { FRAME_R0 = 8, FRAME_LR = 13, FRAME_PC = 14, FRAME_XPSR = 15, FRAME_WORDS = 16 };
enum { XPSR_THUMB = 0x01000000, XPSR_OF_A_CONTEXT = 0x01C0DE00 };

/* swapcontext is slow, but it is the only way that shadow stacks can follow. */
static void swap(struct native_context *from, struct native_context *to)
{
#ifdef NATIVE_SWAPCONTEXT
    swapcontext(&from->context, &to->context);
#else
    native_swap(&from->sp, to->sp, &to->context);
#endif
}

void native_pause_threads(struct native_engine *engine)
{
    engine->runs_program = false;
    native_repeats_disturb(engine);
    swap(&engine->running->context, &engine->host);
}

void native_leave_threads(struct native_engine *engine)
{
    native_pause_threads(engine);
    __builtin_unreachable();
}

/* A code address as a kernel keeps it, with or without the Thumb bit. 0 if no function starts
 * there. */
static uint32_t function_at(const struct native_engine *engine, uint32_t address)
{
    address &= ~1U;
    bool starts = address % 8 == 0 && native_is_code(engine, address) &&
                  native_is_code(engine, address - 8) &&
                  ((const uint64_t *)(uintptr_t)address)[-1] == NATIVE_FUNCTION_MARK;
    return starts ? address : 0;
}

/* Each unit has a constructor that the sanitizer added, which is empty and costs nothing. */
static void run_constructors(struct native_engine *engine)
{
    enum { LOOP_CYCLES = 8 }; /* from one constructor's return to the next call, in Reset_Handler */
    for (void (*const *constructor)(void) = engine->program.constructors; *constructor;
         constructor++) {
        uint64_t start = engine->board->cycle;
        native_resume(engine);
        (*constructor)();
        native_catch_up(engine);
        native_pass(engine, engine->board->cycle > start ? LOOP_CYCLES : 0);
    }
}

static _Noreturn void run_main(struct native_engine *engine)
{
    EXCHANGE->stack_room = -(int32_t)engine->program.boot.stack_bytes;
    native_pass(engine, engine->program.boot.cycles);
    run_constructors(engine);
    native_resume(engine);
    engine->program.main();
    native_catch_up(engine);
    engine->frame = NULL;
    for (;;) {
        native_sleep(engine);
        if (!engine->board->due) {
            native_pass(engine, native_cycles_to_deadline(engine)); /* masked */
        }
        native_pass(engine, 0);
    }
}

static _Noreturn void run_thread(struct native_engine *engine)
{
    struct native_thread *thread = engine->running;
    engine->board->pc = thread->entry;
    engine->frame = NULL;
    EXCHANGE->stack_room = -FRAME_WORDS * 4;
    native_note_stack(engine);
    if (thread->launched_by_jump) {
        board_set_primask(engine->board, false);
    } else {
        EXCHANGE->stack_room = FRAME_R0 * 4;
        native_finish_exceptions(engine);
    }
    EXCHANGE->stack_room = thread->stack_peak;
    native_pass(engine, 0);
    native_resume(engine);
    ((void (*)(uintptr_t))(uintptr_t)thread->entry)(thread->argument);
    uintptr_t on_return = function_at(engine, thread->on_return);
    if (on_return) {
        ((void (*)(void))on_return)();
    }
    native_catch_up(engine);
    engine->board->pc = thread->entry;
    engine->frame = NULL;
    board_problem(engine->board, HW_THREAD_RETURNED, thread->on_return, 0,
                  "the thread's function returned, to 0x%08X", thread->on_return);
    native_stop(engine);
}

static void run_context(void)
{
    if (native_engine->running->frame) {
        run_thread(native_engine);
    }
    run_main(native_engine);
}

static bool prepare(struct native_engine *engine, struct native_thread *thread)
{
    void *stack = native_map_stack(engine, (unsigned)(thread - engine->threads));
    if (!stack) {
        return false;
    }
    ucontext_t *context = &thread->context.context;
    getcontext(context);
    context->uc_stack = (stack_t){.ss_sp = stack, .ss_size = NATIVE_STACK_SIZE};
    context->uc_link = NULL;
    makecontext(context, run_context, 0);
    thread->context.sp = NULL;
    thread->started = thread->launched_by_jump = false;
    thread->stack_peak = thread->stack_room = 0;
    return true;
}

/* The build has said which line it could not take as the board's C. */
static void warn_of_host_c(struct native_engine *engine)
{
    if (engine->image && engine->program.pointer_size != sizeof(uint32_t)) {
        engine->board->pc = (uint32_t)(uintptr_t)engine->program.main;
        board_problem(engine->board, HW_ENGINE_DIFFERENCE, 0, 0,
                      "the program runs as the host's C, without __arm__ and with 8-byte pointers; "
                      "for the board's result, use --engine firmware");
    }
}

void native_run_threads(struct native_engine *engine)
{
    if (engine->thread_count == 0) {
        engine->running = &engine->threads[engine->thread_count++];
        if (!prepare(engine, engine->running)) {
            board_stop(engine->board);
        }
        engine->running->started = true;
        warn_of_host_c(engine);
    }
    if (!engine->board->stopped) {
        swap(&engine->host, &engine->running->context);
    }
}

/* A frame that is made where an old one lay ends that thread, so its context is free. The running
 * thread's is not, since the engine is standing on its stack. */
static struct native_thread *free_context(struct native_engine *engine, const uint32_t *frame)
{
    for (unsigned i = 1; i < engine->thread_count; i++) {
        if (engine->threads[i].frame == frame && &engine->threads[i] != engine->running) {
            return &engine->threads[i];
        }
    }
    return engine->thread_count < NATIVE_MAX_THREADS ? &engine->threads[engine->thread_count++]
                                                     : NULL;
}

/* With the host's 8-byte pointers, a frame that is right for the board may be wrong here. */
static _Noreturn void refuse_frame(struct native_engine *engine, enum hw_problem problem,
                                   const uint32_t *frame, const char *reason)
{
    bool is_wide = engine->program.pointer_size != sizeof(uint32_t);
    const uint32_t origin[] = {(uint32_t)(uintptr_t)frame + 4 * FRAME_R0, FRAME_WORDS - FRAME_R0};
    char text[200];
    (void)snprintf(text, sizeof text, "%s%s", reason,
                   is_wide ? " (if the kernel counts on 4-byte pointers, use --engine firmware)"
                           : "");
    board_emit(engine->board, &(struct hw_event){.kind = HW_PROBLEM,
                                                 .id = problem,
                                                 .pc = engine->board->pc,
                                                 .args = frame && !is_wide ? origin : NULL,
                                                 .text = text});
    native_stop(engine);
}

static struct native_thread *create_thread(struct native_engine *engine, uint32_t *frame)
{
    struct board *board = engine->board;
    uint32_t entry = function_at(engine, frame[FRAME_PC]);
    if (!entry) {
        refuse_frame(engine, HW_NULL_CALL, frame,
                     "the next thread's frame holds no function as its PC");
    }
    if (engine->nesting && !(frame[FRAME_XPSR] & XPSR_THUMB)) {
        refuse_frame(engine, HW_FAULT, frame,
                     "the next thread's frame lacks the Thumb bit in xPSR");
    }
    struct native_thread *thread = free_context(engine, frame);
    if (!thread || !prepare(engine, thread)) {
        board_problem(board, HW_FAULT, 0, 0, "the native engine has no room for another stack");
        native_stop(engine);
    }
    thread->id = ++engine->last_thread_id;
    thread->frame = frame;
    thread->entry = entry;
    thread->argument = frame[FRAME_R0];
    thread->on_return = frame[FRAME_LR];
    thread->place = (struct native_place){thread->entry, NULL};
    frame[FRAME_XPSR] = XPSR_OF_A_CONTEXT | (uint32_t)(thread - engine->threads);
    return thread;
}

void native_choose_thread(struct native_engine *engine, uint32_t *frame)
{
    if (!native_has_memory(engine, (uintptr_t)frame, FRAME_WORDS * sizeof *frame)) {
        refuse_frame(engine, HW_WILD_ACCESS, NULL, "the next thread's saved SP leads to no memory");
    }
    uint32_t index = frame[FRAME_XPSR] ^ XPSR_OF_A_CONTEXT;
    bool known = index < engine->thread_count && engine->threads[index].frame == frame;
    struct native_thread *thread = known ? &engine->threads[index] : create_thread(engine, frame);
    engine->next = thread == engine->running ? NULL : thread;
    engine->chooser_nesting = engine->nesting;
}

void native_enter_chosen_thread(struct native_engine *engine)
{
    struct native_thread *from = engine->running;
    struct native_thread *to = engine->next;
    engine->next = NULL;
    native_repeats_disturb(engine);
    if (!to->started) {
        to->started = true;
        to->launched_by_jump = engine->nesting == 0;
        board_emit(engine->board,
                   &(struct hw_event){.kind = HW_THREAD,
                                      .id = to->id,
                                      .pc = to->entry,
                                      .address = (uint32_t)(uintptr_t)(to->frame + FRAME_WORDS)});
    }
    native_emit(engine, HW_SWITCH, to->id, 0, 0);
    if (engine->nesting > 1) {
        if (!engine->board->stopped) {
            board_problem(engine->board, HW_FAULT, 0, 0, "a thread switch inside %s",
                          board_exception_name(engine->active[engine->nesting - 2]));
        }
        native_stop(engine);
    }
    from->stack_room = EXCHANGE->stack_room;
    EXCHANGE->stack_room = to->stack_room;
    engine->running = to;
    swap(&from->context, &to->context);
}

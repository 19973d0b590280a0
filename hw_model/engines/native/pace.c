/* Brings the board up to the program's time, and takes the exceptions that fall due on the way.
 * A handler is an ordinary call on the stack of whatever it interrupts, as on the board. */
#include "hw_model/core/mistakes.h"
#include "hw_model/engines/native/engine.h"

#define VTOR 0xE000ED08U

enum { EXCEPTION_FRAME_BYTES = 32, SCR_SLEEP_ON_EXIT = 2 };

void native_stop(struct native_engine *engine)
{
    board_stop(engine->board);
    native_leave_threads(engine);
}

void native_deepen_stack(struct native_engine *engine)
{
    struct native_thread *thread = engine->running;
    thread->stack_peak = native_stack_depth(engine);
    EXCHANGE->stack_room = 0;
    native_emit(engine, HW_STACK, thread->id, (uint32_t)thread->stack_peak, 0);
    if (thread->stack_peak > (int32_t)ARM_SRAM_SIZE && !engine->board->stopped) {
        board_problem(engine->board, HW_STACK_OVERFLOW, 0, 0,
                      "the stack is larger than all of SRAM");
        native_stop(engine);
    }
}

/* A table that the program has copied from flash holds the ARM build's addresses, which stand for
 * the same handlers here. */
static uint32_t vector_of(struct native_engine *engine, unsigned exception)
{
    struct board *board = engine->board;
    size_t offset = (size_t)exception * engine->program.pointer_size;
    uint32_t own = *(const uint32_t *)(const void *)(engine->program.vectors + offset);
    uint32_t vtor = board_cpu_control(board)->vtor;
    if (vtor == 0 || vtor == (uintptr_t)engine->program.vectors) {
        return own;
    }
    if (engine->image && engine->program.pointer_size == 4 &&
        native_has_memory(engine, vtor + offset, 4)) {
        uint32_t vector = *(const uint32_t *)(vtor + offset);
        if (vector == arm_image_word(engine->image, (uint32_t)offset)) {
            return own;
        }
        if (vector == 0 || native_is_code(engine, vector)) {
            return vector;
        }
    }
    board_need_firmware_engine(board, true,
                               "the native engine cannot follow VTOR to this vector table");
    return own;
}

static void run_handler(struct native_engine *engine, unsigned entry_cycles)
{
    struct board *board = engine->board;
    unsigned exception = board->due;
    board_enter(board, exception, entry_cycles);
    engine->active[engine->nesting++] = (uint8_t)exception;
    engine->exclusive = false;
    native_note_stack(engine);
    native_spend_whole(engine, entry_cycles);

    void (*handler)(void) = (void (*)(void))(uintptr_t)vector_of(engine, exception);
    if (!handler || handler == engine->program.default_handler) {
        board_problem(board, HW_NO_HANDLER, 0, exception, "%s has no handler",
                      board_exception_name(exception));
        native_stop(engine);
    }
    engine->look_cycles = NATIVE_FIRST_LOOK_CYCLES;
    engine->look_cycle = board->cycle + NATIVE_FIRST_LOOK_CYCLES;
    native_resume(engine);
    handler();
    native_catch_up(engine);
    native_repeats_disturb(engine);
}

/* Ends the innermost handler, and those that tail-chain to it. A thread switch happens in here,
 * so a thread comes back from the call that it was switched out in, and a new one starts with it.
 */
void native_finish_exceptions(struct native_engine *engine)
{
    struct board *board = engine->board;
    for (;;) {
        while (engine->next && engine->chooser_nesting == engine->nesting) {
            native_enter_chosen_thread(engine);
        }
        unsigned exception = engine->active[--engine->nesting];
        board_deactivate(board, exception);
        engine->exclusive = false;
        bool sleeps = !engine->nesting && (board_cpu_control(board)->scr & SCR_SLEEP_ON_EXIT);
        if (!board->due && !sleeps) {
            native_spend_whole(engine, BOARD_RETURN_CYCLES);
            native_emit(engine, HW_LEAVE, exception, 0, 0);
            return;
        }
        native_emit(engine, HW_LEAVE, exception, 0, 0);
        native_sleep(engine);
        if (!board->due) { /* it woke with interrupts masked */
            native_spend_whole(engine, BOARD_RETURN_CYCLES);
            return;
        }
        run_handler(engine, BOARD_TAIL_CHAIN_CYCLES);
    }
}

static void take_exception(struct native_engine *engine)
{
    struct native_place place = {engine->board->pc, engine->frame};
    if (engine->nesting == 0) {
        engine->running->place = place;
    }
    int32_t below = engine->board->cycle < engine->routine_end ? engine->routine_stack_bytes : 0;
    int32_t frame_bytes = below + EXCEPTION_FRAME_BYTES + (native_stack_depth(engine) + below) % 8;
    engine->routine_end = 0;
    EXCHANGE->stack_room -= frame_bytes;
    native_repeats_disturb(engine);
    run_handler(engine, BOARD_ENTRY_CYCLES);
    native_finish_exceptions(engine);
    EXCHANGE->stack_room += frame_bytes;
    native_spend_whole(engine,
                       (unsigned)EXCHANGE->flash_wait); /* the return is a jump into flash */
    engine->board->pc = place.pc;
    engine->frame = place.frame;
}

/* Hands control back to whoever called run(), if the board has stopped or the pause is due. */
static void yield_if_asked(struct native_engine *engine)
{
    while (engine->board->stopped || engine->board->cycle >= engine->cpu.pause_cycle) {
        native_pause_threads(engine);
    }
}

void native_pass(struct native_engine *engine, uint64_t cycles)
{
    struct board *board = engine->board;
    uint64_t unfinished = engine->unfinished < cycles ? engine->unfinished : cycles;
    engine->unfinished = 0;
    for (;;) {
        if (board->stopped || !unfinished) {
            yield_if_asked(engine);
        }
        if (board->due && !unfinished) {
            take_exception(engine);
            continue;
        }
        if (!cycles) {
            return;
        }
        if (!board->due && board->cycle + cycles < native_deadline(engine)) {
            board->cycle += cycles;
            return;
        }
        uint64_t step = board->due ? 0 : native_cycles_to_deadline(engine);
        step = step < unfinished ? unfinished : step;
        step = step < cycles ? step : cycles;
        board_advance(board, board->cycle + step);
        cycles -= step;
        unfinished = 0;
    }
}

void native_sleep(struct native_engine *engine)
{
    struct board *board = engine->board;
    if (board_wakes(board)) {
        return;
    }
    native_emit(engine, HW_SLEEP, 0, 1, 0);
    while (!board_wakes(board)) {
        yield_if_asked(engine);
        if (!board_wakes(board)) { /* or an input that came in the pause has woken it */
            board_advance(board, native_deadline(engine));
        }
    }
    native_emit(engine, HW_SLEEP, 0, 0, 0);
}

/* The engine's memory as the board sees it: for the uDMA and the flash controller, at power-on, and
 * through a reset. */
#include <stdlib.h>

#include "hw_model/engines/firmware/engine.h"

#define LOOK_AHEAD 4 /* instructions between a load and its use, unoptimised */

static bool read_for_board(void *context, uint32_t address, void *bytes, size_t size)
{
    return core_read(&((struct firmware_engine *)context)->core, address, bytes, size);
}

/* The image is shared and outlasts the run, so the first write to flash makes a copy. */
static bool write_flash(struct firmware_engine *engine, uint32_t address, const void *bytes,
                        size_t size)
{
    struct core *core = &engine->core;
    if (address >= ARM_FLASH_SIZE || size > ARM_FLASH_SIZE - address) {
        return false;
    }
    if (core->flash != engine->own_flash) {
        core->flash = memcpy(engine->own_flash, core->flash, ARM_FLASH_SIZE);
    }
    memcpy(engine->own_flash + address, bytes, size);
    if (address < core->flash_end) {
        core_forget_code(core);
    }
    return true;
}

static bool write_for_board(void *context, uint32_t address, const void *bytes, size_t size)
{
    struct firmware_engine *engine = context;
    if (!core_write(&engine->core, address, bytes, size)) {
        return write_flash(engine, address, bytes, size);
    }
    if (*engine_watches(engine, address) & CPU_WATCH_WRITE) {
        board_emit(engine->board, &(struct hw_event){.kind = HW_WRITE,
                                                     .address = address & ~3U,
                                                     .value = sram_word(engine, address & ~3U),
                                                     .pc = engine->board->pc});
    }
    return true;
}

void fw_memory_power_on(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    if (core->flash != engine->image->flash) {
        core->flash = engine->image->flash;
        core_forget_code(core);
    }
    core_reset(core);
    memset(core->sram, (uint8_t)UNWRITTEN_WORD, ARM_SRAM_SIZE);
    for (size_t i = 0; i < SRAM_WORDS; i++) {
        core->watches[i] |= WORD_UNREAD;
    }
    engine->board->cpu = (struct board_cpu){read_for_board, write_for_board, engine,
                                            .restarts = true, .obeys_mpu = true};
}

/* Does the program count on the value that it is loading? To copy it, to change some of its bits or
 * to compare it with a magic number does not. */
static bool relies_on_load(const struct core *core)
{
    const struct arm_instruction *load = core->instruction;
    struct arm_instruction next = *load;
    for (unsigned i = 0; i < LOOK_AHEAD && load->count == 1 && load->rd < ARM_SP &&
                         core_decode(core, next.address + next.size, &next);
         i++) {
        bool has_constant = next.rm == ARM_NO_REGISTER;
        if (next.reads >> load->rd & 1) {
            return next.op == ARM_OP_CBZ || next.kind == ARM_CALL ||
                   ((next.kind == ARM_LOAD || next.kind == ARM_STORE) && next.base == load->rd) ||
                   (has_constant &&
                    (next.op == ARM_OP_CMP
                         ? next.constant == 0
                         : (next.op == ARM_OP_ADD || next.op == ARM_OP_SUB) && next.constant <= 1));
        }
        if (next.writes & (1U << load->rd | 1U << ARM_PC)) {
            break;
        }
    }
    return false;
}

/* Stores pay nothing for this: a word is looked at when it is first read, and is unwritten if it
 * still holds what it held at power-on. */
void fw_memory_note_first_read(struct firmware_engine *engine, uint32_t address)
{
    *engine_watches(engine, address) &= ~(uint32_t)WORD_UNREAD;
    if (sram_word(engine, address & ~3U) == UNWRITTEN_WORD && relies_on_load(&engine->core) &&
        fw_faults_first_warning(engine)) {
        board_problem(
            engine_board(engine), HW_MISUSE, address, 0,
            "nothing has written 0x%08X, so it holds 0x%08X here and anything on a board; "
            "give it a value before it is read",
            address, UNWRITTEN_WORD);
    }
}

static void leave_handlers_and_threads(struct firmware_engine *engine)
{
    struct firmware_state *state = &engine->state;
    struct board *board = engine_spend(engine, 0);
    if (state->sleep != AWAKE) {
        board_emit_simple(board, HW_SLEEP, 0, 0);
    }
    if (state->sleep == ASLEEP_ON_EXIT) {
        board_emit_simple(board, HW_LEAVE, state->returning.exception, 0);
    }
    while (state->nesting > 0) {
        board_emit_simple(board, HW_LEAVE, state->active[--state->nesting].exception, 0);
    }
    if (state->threads.current->id != 0) {
        board_emit_simple(board, HW_SWITCH, 0, 0);
    }
    uint32_t last_id = state->threads.last_id;
    fw_threads_reset(engine);
    state->threads.last_id = last_id;
    state->sleep = AWAKE;
    engine->handler_calls.depth = 0;
}

/* SRAM and the watches on it stay as they are, and time goes on. */
void fw_memory_restart(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    struct core *before = malloc(sizeof *before);
    if (!before) {
        board_stop(engine->board);
        return;
    }
    leave_handlers_and_threads(engine);
    board_restart(engine->board);
    *before = *core;
    core_reset(core);
    memcpy(core->sram, before->own_sram, ARM_SRAM_SIZE);
    for (size_t i = 0; i < SRAM_WORDS; i++) {
        core->watches[i] =
            before->watches[i] & ~(CORE_WATCH_CODE | WORD_STACKED | WORD_BELOW_FRAME);
    }
    core->start = core->cycle = before->cycle;
    core->skipped_cycles = before->skipped_cycles;
    core->calls = before->calls;
    core->instruction = &engine->state.vectoring;
    free(before);
    fw_access_set_masks(engine);
}

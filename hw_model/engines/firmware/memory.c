/* The engine's memory as the board sees it: for the uDMA and the flash controller, at power-on, and
 * through a reset. */
#include <stdlib.h>

#include "hw_model/core/mistakes.h"
#include "hw_model/engines/firmware/engine.h"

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
    memset(core->sram, BOARD_UNWRITTEN_BYTE, ARM_SRAM_SIZE);
    for (size_t i = 0; i < SRAM_WORDS; i++) {
        core->watches[i] |= WORD_UNREAD;
    }
    engine->board->cpu = (struct board_cpu){read_for_board, write_for_board, engine,
                                            .restarts = true, .obeys_mpu = true};
}

void fw_memory_note_first_read(struct firmware_engine *engine, uint32_t address, unsigned size)
{
    *engine_watches(engine, address) &= ~(uint32_t)WORD_UNREAD;
    if (board_is_unwritten(sram_word(engine, address & ~3U), address, size) &&
        engine->core.instruction->count == 1) {
        board_suspect_unwritten(engine_board(engine), address);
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

/* The floating-point part of an exception's frame, which is filled at once or lazily. */
#include "hw_model/engines/firmware/engine.h"

#define FPCCR_DEFERRED 0x00000001U /* LSPACT */
#define FPCCR_LAZY     0x40000000U

enum { FLOAT_WORDS = 17 }; /* S0 to S15 and FPSCR, at a cycle each */

static int float_register(unsigned word)
{
    return word < FLOAT_WORDS - 1 ? UC_ARM_REG_S0 + (int)word : UC_ARM_REG_FPSCR;
}

static void save_float(struct firmware_engine *engine, uint32_t address)
{
    for (unsigned i = 0; i < FLOAT_WORDS; i++) {
        emulator_store(engine->sram, address + 4 * i, 4,
                       emulator_get(engine->uc, float_register(i)));
    }
}

/* Lazy stacking: entry only made room, and the handler's first use of the unit fills it. */
void fw_floats_preserve(struct firmware_engine *engine)
{
    struct board_cpu_control *control = board_cpu_control(engine->board);
    if ((control->fpccr & FPCCR_DEFERRED) && arm_in_sram(control->fpcar, 4 * FLOAT_WORDS)) {
        save_float(engine, control->fpcar);
        engine->cycle += FLOAT_WORDS;
    }
    control->fpccr &= ~FPCCR_DEFERRED;
}

unsigned fw_floats_stack(struct firmware_engine *engine, uint32_t frame)
{
    struct board_cpu_control *control = board_cpu_control(engine->board);
    if (control->fpccr & FPCCR_LAZY) {
        control->fpcar = frame + FRAME_BYTES;
        control->fpccr |= FPCCR_DEFERRED;
        return 0;
    }
    save_float(engine, frame + FRAME_BYTES);
    return FLOAT_WORDS;
}

unsigned fw_floats_unstack(struct firmware_engine *engine, uint32_t frame)
{
    struct board_cpu_control *control = board_cpu_control(engine->board);
    if (control->fpccr & FPCCR_DEFERRED) { /* the registers were never disturbed */
        control->fpccr &= ~FPCCR_DEFERRED;
        return 0;
    }
    for (unsigned i = 0; i < FLOAT_WORDS; i++) {
        emulator_set(engine->uc, float_register(i), sram_word(engine, frame + FRAME_BYTES + 4 * i));
    }
    return FLOAT_WORDS;
}

/* The start and the end of a function, which enter the engine if it is probed, if its frame is the
 * deepest yet, or if the budget is spent. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

/* For trap_entry.S. R11 has the function. */
void native_enter(const struct native_registers *registers, const uintptr_t *own_frame);
void native_leave(const struct native_registers *registers, const uintptr_t *own_frame);

static inline void tell_probes(struct native_engine *engine, uintptr_t function,
                               enum hw_event_kind kind, uint32_t value, const uint32_t *args)
{
    uint16_t number = 0;
    memcpy(&number, &SHADOW[function / 4 + 1], sizeof number);
    for (; number; number = engine->probes[number - 1].next) {
        board_emit(engine->board, &(struct hw_event){.kind = kind,
                                                     .id = engine->probes[number - 1].id,
                                                     .value = value,
                                                     .args = args,
                                                     .pc = engine->board->pc});
    }
}

void native_enter(const struct native_registers *registers, const uintptr_t *own_frame)
{
    struct native_engine *engine = native_arrive(own_frame);
    const uint32_t args[4] = {(uint32_t)registers->rdi, (uint32_t)registers->rsi,
                              (uint32_t)registers->rdx, (uint32_t)registers->rcx};
    native_note_stack(engine);
    tell_probes(engine, registers->r11, HW_CALL, 0, args);
    native_resume(engine);
}

void native_leave(const struct native_registers *registers, const uintptr_t *own_frame)
{
    struct native_engine *engine = native_arrive(own_frame);
    tell_probes(engine, registers->r11, HW_RETURN, (uint32_t)registers->rax, NULL);
    native_resume(engine);
}

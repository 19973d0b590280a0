/* An index past the end of an array. The native build leaves a gap after each variable, where no
 * correct program has any business, and the words of that gap are watched. */
#include "hw_model/engines/native/engine.h"

void native_guard_array(struct cpu *cpu, uint32_t address, uint32_t size, uint32_t room,
                        bool is_plain)
{
    (void)is_plain;
    struct native_engine *engine = (struct native_engine *)cpu;
    uint32_t end = address + size;
    room = room < NATIVE_GAP_BYTES ? room : NATIVE_GAP_BYTES;
    if (engine->guard_count == NATIVE_MAX_GUARDS || room < NATIVE_GAP_BYTES ||
        !native_is_variable(engine, address, size + room)) {
        return;
    }
    engine->guards[engine->guard_count++] = (struct native_guard){address, end};
    for (uint32_t word = end / 4; word < (end + room) / 4; word++) {
        SHADOW[word] |= NATIVE_GUARDED;
    }
}

/* The last word of an array of bytes may be partly its own. */
void native_check_guards(struct native_engine *engine, uintptr_t address, uint32_t size,
                         bool writes)
{
    for (unsigned i = 0; i < engine->guard_count; i++) {
        const struct native_guard *guard = &engine->guards[i];
        if (address >= guard->array && address < guard->end + NATIVE_GAP_BYTES &&
            address + size > guard->end) {
            board_emit(
                engine->board,
                &(struct hw_event){.kind = HW_PROBLEM,
                                   .id = HW_OUT_OF_BOUNDS,
                                   .address = address > guard->end ? (uint32_t)address : guard->end,
                                   .value = writes,
                                   .pc = engine->board->pc,
                                   .args = &guard->array,
                                   .text = "an index past the end of an array"});
            return;
        }
    }
}

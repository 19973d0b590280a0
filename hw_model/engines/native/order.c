/* Watches whether the order of a call's arguments matters, where the host's is not the board's.
 *
 * While such arguments are evaluated, each access is logged with the board's rank of the step that
 * makes it. The order matters if a step changes a place that a swapped step uses, as in
 * printf("%d %d", Next(), Next()). Two calls that only read, or that each take and return a lock,
 * give no warning. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

/* Watching is slow, and a place that has not shown a difference by then seldom will. */
enum { WATCHED_PASSES = 16, MOST_ACCESSES = 100000 };

static uint64_t contents(uint32_t address, uint32_t size)
{
    uint64_t hash = 0;
    for (const uint8_t *at = (const uint8_t *)(uintptr_t)address; size--; at++) {
        hash = (hash ^ *at) * 0x100000001B3U;
    }
    return hash;
}

static void set_open(struct native_engine *engine, bool is_open)
{
    engine->order.is_open = is_open;
    native_choose_accesses(engine);
}

static void log_use(struct native_order *order, uint32_t address, uint32_t size, bool writes)
{
    struct native_use *use = &order->uses[order->step_start];
    while (use < order->uses + order->count && (use->address != address || use->size != size)) {
        use++;
    }
    if (use == order->uses + order->count) {
        if (order->count == NATIVE_MAX_USES) {
            return;
        }
        order->count++;
        *use = (struct native_use){address, size, order->rank, .value = contents(address, size)};
    }
    use->changes |= writes && native_is_on_bus(address);
}

void native_order_note(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    struct native_order *order = &engine->order;
    bool is_callees_local = address < order->stack_pointer && address < NATIVE_STACKS_END;
    if (++order->accesses > MOST_ACCESSES) {
        set_open(engine, false);
    } else if (order->rank && !is_callees_local && engine->running == order->thread &&
               engine->nesting == order->nesting) {
        log_use(order, (uint32_t)address, size, writes);
    }
}

/* A register that gives two steps different values has changed by being read. */
static bool conflict(const struct native_use *earlier, const struct native_use *later)
{
    bool overlap = earlier->address < later->address + later->size &&
                   later->address < earlier->address + earlier->size;
    if (earlier->rank <= later->rank || !overlap) {
        return false;
    }
    if (earlier->address == ARM_SRAM_BASE) {
        return earlier->changes && later->changes;
    }
    return earlier->changes || later->changes ||
           (native_is_on_bus(later->address) && earlier->value != later->value);
}

static bool end_step(struct native_order *order)
{
    bool matters = false;
    for (struct native_use *use = &order->uses[order->step_start]; use < order->uses + order->count;
         use++) {
        uint64_t value = contents(use->address, use->size);
        use->changes |= value != use->value && !native_is_on_bus(use->address) && !order->is_load;
        for (unsigned i = 0; i < order->step_start; i++) {
            matters |= conflict(&order->uses[i], use);
        }
    }
    order->step_start = order->count;
    order->rank = 0;
    return matters;
}

static bool open_run(struct native_engine *engine, uintptr_t stack_pointer)
{
    struct native_order *order = &engine->order;
    uint8_t *passes = &order->passes[engine->board->pc % sizeof order->passes];
    if (*passes == WATCHED_PASSES) {
        return false;
    }
    ++*passes;
    order->frame = engine->frame;
    order->thread = engine->running;
    order->nesting = engine->nesting;
    order->stack_pointer = stack_pointer;
    order->count = order->step_start = order->accesses = 0;
    set_open(engine, true);
    return true;
}

void native_order_check(struct native_engine *engine, enum native_check check,
                        const struct native_registers *registers, uintptr_t stack_pointer)
{
    struct native_order *order = &engine->order;
    uint32_t step = (uint32_t)registers->r11;
    bool is_ours = order->is_open && order->frame == engine->frame;
    bool may_open = step & NATIVE_ORDER_FIRST && check != NATIVE_ORDER_RETURN && !order->is_open;
    if (!is_ours && !(may_open && open_run(engine, stack_pointer))) {
        return;
    }
    if (check != NATIVE_ORDER_RETURN) {
        order->rank = step >> NATIVE_ORDER_RANK_SHIFT;
        order->is_load = check == NATIVE_ORDER_LOAD;
    }
    if (check == NATIVE_ORDER_CALL) {
        if (engine->program.imports) {
            log_use(order, ARM_SRAM_BASE, NATIVE_LIBRARY_BYTES, false);
        }
        return;
    }
    uint32_t size = step & NATIVE_ORDER_SIZE_MASK;
    if (order->is_load && native_is_variable(engine, registers->rdi, size)) {
        log_use(order, (uint32_t)registers->rdi, size, false);
    }
    bool matters = end_step(order);
    if (matters && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_ENGINE_DIFFERENCE, 0, 0,
                      "the result depends on the order in which these arguments are evaluated: "
                      "right to left here, but left to right on the board; give each a statement "
                      "of its own, or use --engine firmware");
    }
    if (matters || step & NATIVE_ORDER_LAST) {
        set_open(engine, false);
    }
}

/* What single instructions do on the board, as calls that the host port makes. Their cycles are
 * already in the caller's costs. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

static void finish_instruction(struct native_engine *engine)
{
    engine->unfinished = 1;
    native_resume(engine);
}

static uint32_t lock(void)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    uint32_t mask = engine->board->primask;
    board_set_primask(engine->board, true);
    finish_instruction(engine);
    return mask;
}

static void unlock(uint32_t mask)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    board_set_primask(engine->board, mask & 1);
    finish_instruction(engine);
}

static uint32_t active_exception(void)
{
    const struct native_engine *engine = native_engine;
    return engine->nesting ? engine->active[engine->nesting - 1] : 0;
}

static uint32_t read_special(const struct board *board, enum native_special special)
{
    return special == NATIVE_PRIMASK     ? board->primask
           : special == NATIVE_FAULTMASK ? board->faultmask
           : special == NATIVE_IPSR      ? active_exception()
                                         : board->basepri;
}

static void write_special(struct board *board, enum native_special special, uint8_t value)
{
    bool raises = value && (!board->basepri || value < board->basepri);
    if (special == NATIVE_PRIMASK) {
        board_set_primask(board, value & 1);
    } else if (special == NATIVE_FAULTMASK) {
        board_set_faultmask(board, value & 1);
    } else if (special == NATIVE_BASEPRI || (special == NATIVE_BASEPRI_MAX && raises)) {
        board_set_basepri(board, value);
    }
}

void native_run_inline(struct native_engine *engine, enum native_inline instruction,
                       enum native_special special)
{
    if (instruction == NATIVE_WFI) {
        native_sleep(engine);
    } else if (instruction == NATIVE_MSR) {
        engine->repeats.may_unmask = true;
        write_special(engine->board, special, (uint8_t)EXCHANGE->constant);
    } else {
        EXCHANGE->constant = read_special(engine->board, special);
    }
    engine->unfinished = 1;
}

static void open_monitor(struct native_engine *engine, const volatile void *address, uint32_t size)
{
    native_access(engine, (uintptr_t)address, size, false);
    engine->exclusive = true;
}

static bool close_monitor(struct native_engine *engine, const volatile void *address, uint32_t size)
{
    native_access(engine, (uintptr_t)address, size, true);
    bool held = engine->exclusive;
    engine->exclusive = false;
    if (!held) {
        engine->store.size = 0;
    }
    return held;
}

static uint32_t load_exclusive(const volatile uint32_t *word)
{
    open_monitor(NATIVE_ARRIVE(), word, sizeof *word);
    return *word;
}

static uint32_t store_exclusive(volatile uint32_t *word, uint32_t value)
{
    if (!close_monitor(NATIVE_ARRIVE(), word, sizeof *word)) {
        return 1;
    }
    *word = value;
    return 0;
}

static void *load_exclusive_pointer(void *const volatile *pointer)
{
    open_monitor(NATIVE_ARRIVE(), pointer, sizeof *pointer);
    return *pointer;
}

static uint32_t store_exclusive_pointer(void *volatile *pointer, void *value)
{
    if (!close_monitor(NATIVE_ARRIVE(), pointer, sizeof *pointer)) {
        return 1;
    }
    *pointer = value;
    return 0;
}

static void clear_exclusive(void)
{
    native_engine->exclusive = false;
}

static void request_service(void (*function)(void *, uint32_t), void *object, uint32_t value)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    engine->service.function = function;
    engine->service.object = object;
    engine->service.value = value;
    if (board_raise(engine->board, HW_SVCALL, 0, 0) != HW_SVCALL) {
        board_problem(engine->board, HW_FAULT, 0, 0,
                      "SVC with interrupts masked, or in a handler that it cannot preempt");
        native_stop(engine);
    }
    finish_instruction(engine);
}

/* Interrupts that come before the service starts cannot replace the request: while SVCall is
 * active, another SVC faults. */
static void run_service(void)
{
    const struct native_engine *engine = native_engine;
    engine->service.function(engine->service.object, engine->service.value);
}

static void wait_for_interrupt(void)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    native_sleep(engine);
    finish_instruction(engine);
}

/* The whole of Port_Burn, as firmware/port/ counts it; the caller has paid for its own BL. */
static void burn(uint32_t cycles)
{
    enum { LEAST_CYCLES = 13, CALL_CYCLES = 2, PASS_CYCLES = 64, LAST_BRANCHES = 2 };
    struct native_engine *engine = NATIVE_ARRIVE();
    uint64_t beyond = cycles > LEAST_CYCLES ? cycles - LEAST_CYCLES : 0;
    uint64_t branches = LAST_BRANCHES + (beyond < PASS_CYCLES ? 1 : beyond / PASS_CYCLES - 1);
    uint64_t waits = branches * (engine->timing.flash_penalty + EXCHANGE->flash_wait);
    native_pass(engine, beyond + LEAST_CYCLES - CALL_CYCLES + waits);
    native_resume(engine);
}

static void switch_to(uint32_t sp)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    native_choose_thread(engine, (uint32_t *)(uintptr_t)sp);
    native_resume(engine);
}

static void start(uint32_t sp)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    native_choose_thread(engine, (uint32_t *)(uintptr_t)sp);
    if (engine->nesting || !engine->next || engine->next->started) {
        board_problem(engine->board, HW_FAULT, 0, 0, "StartOS in a handler, or for a second time");
        native_stop(engine);
    }
    native_enter_chosen_thread(engine);
}

typedef void (*service)(void);
const service native_services[NATIVE_SERVICE_COUNT] = {
    [NATIVE_LOCK] = (service)lock,
    [NATIVE_UNLOCK] = (service)unlock,
    [NATIVE_ACTIVE_EXCEPTION] = (service)active_exception,
    [NATIVE_LOAD_EXCLUSIVE] = (service)load_exclusive,
    [NATIVE_STORE_EXCLUSIVE] = (service)store_exclusive,
    [NATIVE_LOAD_EXCLUSIVE_POINTER] = (service)load_exclusive_pointer,
    [NATIVE_STORE_EXCLUSIVE_POINTER] = (service)store_exclusive_pointer,
    [NATIVE_CLEAR_EXCLUSIVE] = clear_exclusive,
    [NATIVE_SERVICE] = (service)request_service,
    [NATIVE_RUN_SERVICE] = run_service,
    [NATIVE_WAIT] = wait_for_interrupt,
    [NATIVE_BURN] = (service)burn,
    [NATIVE_SWITCH] = (service)switch_to,
    [NATIVE_START] = (service)start,
};

void native_offer_services(void)
{
    memcpy(EXCHANGE->services, native_services, sizeof native_services);
    EXCHANGE->access = native_access_entry;
    EXCHANGE->trap = native_trap_entry;
    EXCHANGE->enter = native_enter_entry;
    EXCHANGE->leave = native_leave_entry;
}

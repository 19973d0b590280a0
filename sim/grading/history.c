#include "sim/grading/history.h"

#include <stdlib.h>

#include "firmware/contract/claim.h"
#include "sim/grading/shape.h"

enum { MOST_FRAMES = 16, SLOTS = 1 << 16, MOST_ACCESSES = SLOTS / 2, HELPER_BYTES = 8 };
enum { PROBE_FUNCTION, PROBE_FIRST_TIMER };
enum code_owner { OWNER_UNKNOWN, OWNER_STUDENT, OWNER_OTHER };

static const char *const basic_calls[] = {"OS_InitSemaphore", "OS_Wait", "OS_Signal", "OS_Suspend"};

struct recorder {
    struct history history;             /* first, so that freeing it frees all */
    uint32_t slots[SLOTS];              /* a hash table of indices into the accesses, plus 1 */
    uint8_t owners[ARM_FLASH_SIZE / 2]; /* of each halfword of code */
    size_t unread_store;          /* its index plus 1; the event comes before the memory changes */
    unsigned handlers, outermost; /* how many are active, and the exception of the first */
    uint32_t thread;
    const struct symbol *calls[COUNT_OF(basic_calls)];
};

static bool is_within(const struct symbol *function, uint32_t pc)
{
    return function && pc - function->address < function->size;
}

/* EnableInterrupts and its like are no place to send a student, even in their own assembly. The
 * image's main only calls the test. */
static bool is_students(const struct subject *subject, uint32_t pc)
{
    const struct symbol *function = symbols_at(subject->symbols, pc);
    return function && function->size > HELPER_BYTES && !subject_is_library(subject, pc) &&
           function != symbols_find(subject->symbols, "main");
}

static bool recorder_is_students(struct recorder *recorder, uint32_t pc)
{
    if (pc >= ARM_FLASH_SIZE) {
        return false;
    }
    uint8_t *owner = &recorder->owners[pc / 2];
    if (*owner == OWNER_UNKNOWN) {
        *owner = is_students(recorder->history.subject, pc) ? OWNER_STUDENT : OWNER_OTHER;
    }
    return *owner == OWNER_STUDENT;
}

uint32_t history_frame(const struct history *history, uint32_t thread,
                       const struct symbol *function)
{
    uint32_t pcs[MOST_FRAMES];
    struct cpu *cpu = history->subject->cpu;
    size_t count = cpu->backtrace(cpu, thread, pcs, MOST_FRAMES);
    for (size_t i = 0; i < count; i++) {
        if (function ? is_within(function, pcs[i])
                     : recorder_is_students((struct recorder *)history, pcs[i])) {
            return pcs[i];
        }
    }
    return 0;
}

static bool is_in_other_call(const struct recorder *recorder, uint32_t pc)
{
    for (size_t i = 0; i < COUNT_OF(recorder->calls); i++) {
        if (is_within(recorder->calls[i], pc)) {
            return true;
        }
    }
    return false;
}

/* What OS_Signal does for OS_FIFO_Put is the doing of the line that calls it. What a helper of the
 * student's does is the helper's. */
static uint32_t responsible_frame(struct recorder *recorder, const uint32_t *pcs, size_t count)
{
    uint32_t line = 0;
    for (size_t i = 0; i < count; i++) {
        line = !line && recorder_is_students(recorder, pcs[i]) ? pcs[i] : line;
        if (is_within(recorder->history.function, pcs[i])) {
            return line;
        }
        line = is_in_other_call(recorder, pcs[i]) ? 0 : line;
    }
    return 0;
}

static uint32_t frame_in_function(struct recorder *recorder)
{
    uint32_t pcs[MOST_FRAMES];
    struct cpu *cpu = recorder->history.subject->cpu;
    return responsible_frame(recorder, pcs, cpu->backtrace(cpu, CPU_RUNNING, pcs, MOST_FRAMES));
}

static void read_store(struct recorder *recorder)
{
    if (recorder->unread_store) {
        struct history_access *store =
            &recorder->history.accesses.items[recorder->unread_store - 1];
        store->value =
            (uint32_t)subject_read(recorder->history.subject, store->address, store->size);
        recorder->unread_store = 0;
    }
}

static bool is_same_site(const struct history_access *a, const struct history_access *b)
{
    return a->pc == b->pc && a->caller == b->caller && a->address == b->address &&
           a->is_store == b->is_store && a->in_set_up == b->in_set_up &&
           a->in_handler == b->in_handler;
}

/* Returns its index plus 1, or 0 if there is no room. */
static size_t keep(struct recorder *recorder, const struct history_access *access)
{
    struct history *history = &recorder->history;
    uint32_t at = (access->pc * 2654435761U ^ access->address * 40503U) >> 4;
    uint32_t *slot = &recorder->slots[at % SLOTS];
    while (*slot && !is_same_site(&history->accesses.items[*slot - 1], access)) {
        slot = &recorder->slots[++at % SLOTS];
    }
    if (!*slot || (access->in_set_up && access->is_store)) {
        if (history->accesses.count == MOST_ACCESSES) {
            return 0;
        }
        (void)ARRAY_PUSH(&history->accesses);
        *slot = (uint32_t)history->accesses.count;
    }
    history->accesses.items[*slot - 1] = *access;
    return *slot;
}

static void on_access(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    const struct history *history = &recorder->history;
    read_store(recorder);
    struct history_access access = {
        .pc = event->pc,
        .address = event->address,
        .size = event->kind == HW_ACCESS && event->id < 4 ? event->id : 4,
        .value = event->kind == HW_REGISTER && event->args ? event->args[0] : 0,
        .cycle = event->cycle,
        .is_store = event->value,
        .in_set_up = !history->switch_cycle,
        .in_handler = recorder->handlers > 0,
        .in_switcher = recorder->handlers == 1 && recorder->outermost < HW_IRQ0};
    if (!recorder_is_students(recorder, access.pc)) {
        access.pc = access.in_set_up ? history_frame(history, CPU_RUNNING, NULL) : 0;
    }
    if (access.pc) {
        access.caller = frame_in_function(recorder);
        size_t kept = keep(recorder, &access);
        recorder->unread_store = event->kind == HW_ACCESS && access.is_store ? kept : 0;
    }
}

/* In the student's code or in a helper that it calls. A driver puts the mask back as it was. */
static void on_mask(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    struct history *history = &recorder->history;
    uint32_t pcs[2];
    size_t count = history->subject->cpu->backtrace(history->subject->cpu, CPU_RUNNING, pcs, 2);
    const struct symbol *innermost =
        count > 1 ? symbols_at(history->subject->symbols, pcs[0]) : NULL;
    uint32_t pc = pcs[innermost && innermost->size <= HELPER_BYTES];
    if (recorder_is_students(recorder, pc)) {
        *(event->value ? &history->masked_pc : &history->unmasked_pc) = pc;
    }
}

/* The thread's own backtrace starts at its last access, which may be some lines back. */
static uint32_t interrupted_frame(struct recorder *recorder)
{
    uint32_t pcs[MOST_FRAMES];
    struct cpu *cpu = recorder->history.subject->cpu;
    size_t count = cpu->backtrace(cpu, recorder->thread, pcs, MOST_FRAMES);
    pcs[0] = cpu->debug->get(cpu, CPU_PC);
    return responsible_frame(recorder, pcs, count);
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    struct history *history = &recorder->history;
    uint32_t pc = recorder->handlers++ == 0 ? interrupted_frame(recorder) : 0;
    recorder->outermost = recorder->handlers == 1 ? event->id : recorder->outermost;
    if (event->id == HW_IRQ0 + CHECK_TIMER_IRQ) {
        history->test_interrupted_pc = pc;
        history->test_cycle = event->cycle;
    } else if (event->id >= HW_IRQ0) {
        history->other_interrupted_pc = pc ? pc : history->other_interrupted_pc;
        history->interrupt_cycle = event->cycle;
    } else {
        history->switcher_cycle = event->cycle;
    }
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    if (event->id == HW_IRQ0 + CHECK_TIMER_IRQ) {
        recorder->history.test_end_cycle = event->cycle;
    }
    recorder->handlers -= recorder->handlers > 0;
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    recorder->history.switch_cycle = event->cycle;
    recorder->thread = event->id;
}

static void on_clock(void *context, const struct hw_event *event)
{
    ((struct history *)context)->clock_cycle = event->cycle;
}

static void on_call(void *context, const struct hw_event *event)
{
    struct history *history = context;
    if (event->id == PROBE_FUNCTION) {
        history->call_cycle = event->cycle;
    } else if (history->timers.count < MOST_ACCESSES) {
        *ARRAY_PUSH(&history->timers) =
            (struct timer_start){history_frame(history, CPU_RUNNING, NULL), event->id,
                                 event->args[0], event->args[1], event->cycle};
    }
}

static void add_probes(const struct history *history)
{
    static const char *const starters[] = {"BSP_PeriodicTask_Init", "BSP_PeriodicTask_InitB",
                                           "BSP_PeriodicTask_InitC"};
    struct cpu *cpu = history->subject->cpu;
    if (history->function) {
        cpu->probe(cpu, history->function->address, PROBE_FUNCTION);
    }
    for (uint32_t i = 0; i < COUNT_OF(starters); i++) {
        const struct symbol *starter = symbols_find(history->subject->symbols, starters[i]);
        if (starter) {
            cpu->probe(cpu, starter->address, PROBE_FIRST_TIMER + i);
        }
    }
}

struct history *history_record(struct simulation *simulation, const struct symbol *function,
                               uint64_t end_cycle)
{
    static const struct {
        enum hw_event_kind kind;
        hw_listener *listener;
    } listeners[] = {{HW_ACCESS, on_access}, {HW_REGISTER, on_access}, {HW_MASK, on_mask},
                     {HW_ENTER, on_enter},   {HW_LEAVE, on_leave},     {HW_SWITCH, on_switch},
                     {HW_CLOCK, on_clock},   {HW_CALL, on_call}};
    struct recorder *recorder = memory_zeroed(1, sizeof *recorder);
    recorder->history = (struct history){
        .subject = &simulation->subject, .image = simulation->image, .function = function};
    for (size_t i = 0; i < COUNT_OF(basic_calls); i++) {
        recorder->calls[i] = symbols_find(simulation->symbols, basic_calls[i]);
    }
    simulation_reset(simulation);
    for (size_t i = 0; i < COUNT_OF(listeners); i++) {
        board_listen(simulation->board, listeners[i].kind, listeners[i].listener, recorder);
    }
    add_probes(&recorder->history);
    simulation->cpu->trace_accesses(simulation->cpu, true);
    simulation_run_until(simulation, end_cycle);
    read_store(recorder);
    return &recorder->history;
}

void history_free(struct history *history)
{
    free(history->accesses.items);
    free(history->timers.items);
    free(history);
}

static unsigned traits_of(const struct history_access *access, uint32_t wanted_value)
{
    return (access->is_store ? ACCESS_STORE : ACCESS_LOAD) |
           (access->caller ? ACCESS_IN_FUNCTION : ACCESS_ELSEWHERE) |
           (access->in_set_up ? ACCESS_IN_SET_UP : ACCESS_AFTER_SET_UP) |
           (access->in_handler ? ACCESS_IN_HANDLER : ACCESS_IN_THREAD) |
           (access->caller == access->pc ? ACCESS_OWN : 0U) |
           (access->value == wanted_value ? ACCESS_OF_VALUE : 0U);
}

bool history_matches(const struct history *history, const struct history_access *access,
                     const struct history_query *query)
{
    unsigned lacking = query->traits & ~traits_of(access, query->value);
    return (lacking & ~(unsigned)ACCESS_DECIDES) == 0 && access->cycle >= query->after &&
           (!query->before || access->cycle < query->before) &&
           (!query->size || access->address - query->address < query->size) &&
           (!query->pc || access->pc == query->pc) &&
           (!query->code || is_within(query->code, access->pc)) &&
           (!lacking || (!access->is_store &&
                         shape_is_condition(history->subject, history->image, access->pc)));
}

const struct history_access *history_last(const struct history *history, struct history_query query)
{
    const struct history_access *last = NULL;
    for (size_t i = 0; i < history->accesses.count; i++) {
        const struct history_access *access = &history->accesses.items[i];
        if ((!last || access->cycle >= last->cycle) && history_matches(history, access, &query)) {
            last = access;
        }
    }
    return last;
}

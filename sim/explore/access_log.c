#include "sim/explore/access_log.h"

#include <stdlib.h>
#include <string.h>

#define LEAD_IN_CYCLES 200000U
#define FOLLOW_CYCLES  4000000U
#define MAX_ACCESSES   20000U
#define LONGEST_LOOP   24U /* in accesses */

struct recorder {
    struct access_log *access_log;
    struct cpu *cpu;
    struct reporter *reporter;
    const struct sharing *sharing;
    struct injector injector;
    bool is_on, awaits_entry;
    size_t fixed; /* how many entries a later pass of a loop may not replace */
    unsigned accesses_after[SCHEDULE_MAX_MOVES];
    uint64_t entered[HW_EXCEPTION_COUNT];
};

static void forget_last_pass(struct recorder *recorder, const struct logged_access *access)
{
    __auto_type log = &recorder->access_log->accesses;
    for (size_t i = log->count; i > recorder->fixed && log->count - i < LONGEST_LOOP;) {
        struct logged_access *old = &log->items[--i];
        if (old->context == access->context && old->address == access->address &&
            old->stack[0] == access->stack[0]) {
            free(old->name);
            memmove(old, old + 1, (--log->count - i) * sizeof *old);
            return;
        }
    }
}

/* Ends the run once every interrupted context has gone on far enough. */
static void note_progress(struct recorder *recorder, uint32_t context)
{
    const struct access_log *access_log = recorder->access_log;
    bool is_told = access_log->preemptions.count == recorder->injector.schedule->count;
    for (size_t i = 0; i < access_log->preemptions.count; i++) {
        if (access_log->preemptions.items[i].context == context &&
            recorder->accesses_after[i] < ACCESSES_AFTER) {
            recorder->accesses_after[i]++;
            recorder->fixed = access_log->accesses.count;
        }
        is_told &= recorder->accesses_after[i] == ACCESSES_AFTER;
    }
    if (is_told) {
        board_stop(recorder->cpu->board);
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    struct logged_access access = {.context = contexts_current(&recorder->injector.contexts),
                                   .address = event->address,
                                   .size = event->id,
                                   .writes = event->value,
                                   .is_register = event->kind == HW_REGISTER,
                                   .stack = {event->pc}};
    if (!recorder->is_on || !event->address ||
        !sharing_matters(recorder->sharing, shared_access_of(access.context, event))) {
        return;
    }
    forget_last_pass(recorder, &access);
    if (recorder->access_log->accesses.count <
        MAX_ACCESSES * (1 + recorder->access_log->preemptions.count)) {
        access.depth =
            recorder->cpu->backtrace(recorder->cpu, CPU_RUNNING, access.stack, ACCESS_MAX_FRAMES);
        access.depth += access.depth == 0;
        access.stack[0] = event->pc;
        access.name = reporter_context(recorder->reporter);
        *ARRAY_PUSH(&recorder->access_log->accesses) = access;
    }
    note_progress(recorder, access.context);
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct recorder *recorder = context;
    recorder->entered[event->id] = event->time;
    recorder->awaits_entry = false;
}

/* The reporter counts a handler's return as part of it, so a move there has the wrong name. */
static void on_leave(void *context, const struct hw_event *event)
{
    (void)event;
    struct recorder *recorder = context;
    if (recorder->awaits_entry) {
        struct preemption *preemption =
            &recorder->access_log->preemptions.items[recorder->access_log->preemptions.count - 1];
        free(preemption->name);
        preemption->name = reporter_context(recorder->reporter);
    }
}

static void on_move(void *context, bool landed)
{
    struct recorder *recorder = context;
    recorder->awaits_entry = landed;
    struct injector *injector = &recorder->injector;
    unsigned exception = injector->schedule->moves[injector->made - 1].exception;
    recorder->fixed = recorder->access_log->accesses.count;
    *ARRAY_PUSH(&recorder->access_log->preemptions) = (struct preemption){
        .exception = exception,
        .may_wait = injector->schedule->moves[injector->made - 1].may_wait,
        .repeats = injector->schedule->moves[injector->made - 1].repeats,
        .time = board_time(injector->board),
        .last_time = recorder->entered[exception],
        .context = contexts_current(&recorder->injector.contexts),
        .name = reporter_context(recorder->reporter),
        .accesses_before = recorder->fixed,
    };
    if (injector->made == injector->schedule->count) {
        injector->pause = injector->board->cycle +
                          (uint64_t)FOLLOW_CYCLES * (injector->repeats_left > 0 ? 16 : 1);
    }
}

static void on_pause(void *context)
{
    struct recorder *recorder = context;
    if (recorder->is_on) {
        board_stop(recorder->cpu->board);
    }
    recorder->is_on = true;
    recorder->cpu->trace_accesses(recorder->cpu, true);
}

void access_log_record(struct access_log *access_log, struct simulation *simulation,
                       struct reporter *reporter, const struct sharing *sharing,
                       const struct schedule *schedule)
{
    *access_log = (struct access_log){0};
    if (schedule->count == 0) {
        return;
    }
    struct board *board = simulation->board;
    struct recorder recorder = {access_log, simulation->cpu, reporter, .sharing = sharing};
    memset(recorder.entered, 0xFF, sizeof recorder.entered); /* HW_NEVER */
    simulation_reset(simulation);
    reporter_start(reporter, NULL);
    board_listen(board, HW_ACCESS, on_access, &recorder);
    board_listen(board, HW_REGISTER, on_access, &recorder);
    board_listen(board, HW_ENTER, on_enter, &recorder);
    board_listen(board, HW_LEAVE, on_leave, &recorder);
    uint64_t first = schedule->moves[0].cycle;
    recorder.injector =
        (struct injector){schedule, .pause = first > LEAD_IN_CYCLES ? first - LEAD_IN_CYCLES : 0,
                          .moved = on_move, .paused = on_pause, .context = &recorder};
    injector_attach(&recorder.injector, board, schedule->hold);
    injector_plan(&recorder.injector);
    simulation_run(simulation);
}

void access_log_free(struct access_log *access_log)
{
    for (size_t i = 0; i < access_log->accesses.count; i++) {
        free(access_log->accesses.items[i].name);
    }
    for (size_t i = 0; i < access_log->preemptions.count; i++) {
        free(access_log->preemptions.items[i].name);
    }
    free(access_log->accesses.items);
    free(access_log->preemptions.items);
}

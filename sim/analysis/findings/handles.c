/* Who could end a wait for an object on the heap. The code does not name such an object, so two
 * things narrow it down. Only a call that gives can end the wait, and not one that is plainly for
 * another object. And only those who have its handle can reach it: whoever reads the global that
 * holds the handle, and whoever has a copy now. */
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/freertos/freertos.h"

static void add_seen(const struct observation *observation, const struct observed_thread *waiter,
                     struct actors *actors)
{
    const struct observed_wait *wait = &waiter->wait;
    actors->handlers |=
        wait->is_for_room ? wait->sync->taken_by_handler : wait->sync->given_by_handler;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        actors->threads[i] |=
            wait->is_for_room ? wait->sync->taken_by[i] > 0 : wait->sync->given_by[i];
    }
}

/* Another that waits for the same thing is no sign that anybody was meant to give it. */
static bool could_help(const struct observed_thread *thread, const struct observed_thread *waiter)
{
    const struct observed_sync *awaited = thread->wait.sync;
    return awaited && awaited != waiter->wait.sync && awaited->kind != SYNC_SUSPENSION &&
           waiter->wait.sync->kind != SYNC_SUSPENSION && !thread->is_service;
}

struct giver_search {
    const struct subject *subject;
    uint32_t object; /* or the TCB that is to be notified */
    struct changers callers;
};

static void add_once(struct function_list *list, const struct symbol *function)
{
    if (!function_list_has(list, function)) {
        *ARRAY_PUSH(list) = function;
    }
}

/* A handle that is still null may yet be set to anything. */
static void note_call(void *context, const struct symbol *caller, uint32_t source)
{
    struct giver_search *search = context;
    uint32_t handle = source ? (uint32_t)subject_read(search->subject, source, sizeof handle) : 0;
    if (handle == search->object) {
        add_once(&search->callers.certain, caller);
    }
    if (handle == search->object || handle == 0) {
        add_once(&search->callers.possible, caller);
    }
}

static bool gives(const struct kernel_function *function, enum sync_kind kind)
{
    enum freertos_call call = freertos_call_of(function);
    switch (kind) {
    case SYNC_NOTIFICATION:
        return call == FREERTOS_NOTIFY || call == FREERTOS_NOTIFY_FROM_ISR;
    case SYNC_EVENTS:
        return call == FREERTOS_SET_EVENTS || freertos_is_rendezvous(function);
    case SYNC_QUEUE:
    case SYNC_SEMAPHORE:
        return call == FREERTOS_SEND || call == FREERTOS_SEND_FROM_ISR;
    default:
        return false;
    }
}

/* Link-time optimisation makes copies such as xQueueGenericSend.constprop.0, with other parameters.
 */
static bool has_copy(const struct subject *subject, const struct symbol *function)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    size_t length = strlen(function->name);
    for (size_t i = 0; i < count; i++) {
        if (strncmp(all[i].name, function->name, length) == 0 && all[i].name[length] == '.') {
            return true;
        }
    }
    return false;
}

static struct actors actors_that_give(struct findings *findings,
                                      const struct observed_thread *waiter)
{
    const struct kernel *kernel = &findings->observation->kernel;
    const struct observed_sync *sync = waiter->wait.sync;
    const struct code *code = waiter->wait.is_for_room ? NULL : actors_code(findings);
    struct giver_search search = {findings->subject,
                                  .object = sync->kind == SYNC_NOTIFICATION
                                                ? waiter->tcb
                                                : sync->address - sync->value_offset};
    if (!code) {
        return (struct actors){0};
    }
    for (size_t i = 0; i < kernel->functions.count; i++) {
        const struct symbol *symbol = kernel->functions.items[i].symbol;
        if (gives(&kernel->functions.items[i], sync->kind)) {
            code_each_call(code, symbol, note_call, &search);
            search.callers.has_escaped |=
                code_is_address_taken(code, symbol) || has_copy(findings->subject, symbol);
        }
    }
    struct actors actors = actors_that_reach(findings, &search.callers);
    actors.is_complete &= actors.has_any; /* else the calls may all have been inlined */
    return actors;
}

struct actors actors_that_abort(struct findings *findings, const struct observed_thread *waiter)
{
    const struct kernel *kernel = &findings->observation->kernel;
    struct giver_search search = {findings->subject, .object = waiter->tcb};
    for (size_t i = 0; i < kernel->functions.count; i++) {
        if (freertos_call_of(&kernel->functions.items[i]) == FREERTOS_ABORT_WAIT &&
            actors_code(findings)) {
            code_each_call(actors_code(findings), kernel->functions.items[i].symbol, note_call,
                           &search);
            return actors_that_reach(findings, &search.callers);
        }
    }
    return (struct actors){.is_complete = true};
}

static struct actors actors_with_handle(struct findings *findings, const struct observed_sync *sync)
{
    struct actors actors = actors_that_load(findings, sync->handle);
    actors.is_complete &= freertos_find_copies(findings->observation, sync, actors.threads);
    return actors;
}

static void narrow(struct actors *actors, const struct actors *other)
{
    if (!other->is_complete) {
        return;
    }
    if (!actors->is_complete) {
        *actors = *other;
    }
    actors->handlers &= other->handlers;
    for (unsigned i = 0; i < MAX_THREADS; i++) {
        actors->threads[i] &= other->threads[i];
    }
}

/* If nothing tells who was to signal, it is any of the others, which matters once nothing can run
 * any more. */
struct actors actors_that_hold_handle(struct findings *findings,
                                      const struct observed_thread *waiter)
{
    const struct observation *observation = findings->observation;
    const struct observed_sync *sync = waiter->wait.sync;
    unsigned count = observation->run.thread_count;
    struct actors givers = actors_that_give(findings, waiter);
    bool is_meant = givers.has_any;
    for (unsigned i = 1; i < count; i++) {
        is_meant |= could_help(&observation->threads[i], waiter);
    }
    struct actors actors =
        is_meant && sync->handle ? actors_with_handle(findings, sync) : (struct actors){0};
    narrow(&actors, &givers);
    /* A handler whose interrupt is off matters only while a task could still turn it on. */
    actors.is_complete &= !actors.handlers;
    actors.handlers &= deadlock_input_may_come(findings) || actors.exceptions[HW_SYSTICK];
    add_seen(observation, waiter, &actors);
    unsigned own = observation_thread_index(observation, waiter);
    actors.threads[own] &= givers.has_any && givers.threads[own];
    bool is_known = actors.is_complete;
    for (unsigned i = 1; i < count; i++) {
        is_known |= actors.threads[i] && i != own;
    }
    actors.has_any = givers.has_any && actors.is_complete;
    for (unsigned i = 1; i < count; i++) {
        bool helps = could_help(&observation->threads[i], waiter);
        actors.threads[i] |= !is_known && helps;
        actors.has_any |= actors.threads[i] && helps;
    }
    return actors;
}

/* Who could end a wait for an object on the heap. The code does not name such an object, but only
 * those who have its handle can reach it: whoever reads the global that holds the handle, and
 * whoever has a copy now. */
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

/* If nothing tells who
 * was to signal, it is any of the others, which matters once nothing can run any more. */
struct actors actors_that_hold_handle(struct findings *findings,
                                      const struct observed_thread *waiter)
{
    const struct observation *observation = findings->observation;
    const struct observed_sync *sync = waiter->wait.sync;
    unsigned count = observation->run.thread_count;
    struct actors actors = {0};
    bool has_company = false;
    for (unsigned i = 1; i < count; i++) {
        has_company |= could_help(&observation->threads[i], waiter);
    }
    if (has_company && sync->handle) {
        actors = actors_that_load(findings, sync->handle);
        actors.is_complete &= freertos_find_copies(observation, sync, actors.threads);
        /* A handler whose interrupt is off matters only while a task could still turn it on. */
        actors.is_complete &= !actors.handlers;
        actors.handlers &= deadlock_input_may_come(findings) || actors.exceptions[HW_SYSTICK];
    }
    add_seen(observation, waiter, &actors);
    actors.threads[observation_thread_index(observation, waiter)] = false;
    bool is_known = actors.is_complete;
    for (unsigned i = 1; i < count; i++) {
        is_known |= actors.threads[i];
    }
    for (unsigned i = 1; i < count; i++) {
        bool helps = could_help(&observation->threads[i], waiter);
        actors.threads[i] |= !is_known && helps;
        actors.has_any |= actors.threads[i] && helps;
    }
    return actors;
}

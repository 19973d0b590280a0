/* The lanes that only FreeRTOS has: the levels of its objects, priorities that change,
 * notifications and software timers. */
#include "sim/analysis/freertos/freertos.h"

#include <stdlib.h>

#include "sim/analysis/lanes/internal.h"

static struct trace_lane *add_for_thread(struct lanes *lanes, const struct observed_thread *thread,
                                         enum trace_kind kind, const char *what)
{
    char *name = observation_thread_name(lanes->observation, thread);
    struct trace_lane *lane = lanes_add(lanes, kind, string_format("%s.%s", name, what), NULL);
    free(name);
    return lane;
}

/* Most tasks keep the priority that they were created with, and get no lane. */
static void on_priority(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    unsigned index = observation_thread_index(lanes->observation, event->thread);
    struct trace_lane **lane = &lanes->freertos.priorities[index];
    if (!*lane && event->thread->state == THREAD_ABSENT) {
        lanes->freertos.first_priorities[index] = event->value;
        return;
    }
    if (!*lane) {
        *lane = add_for_thread(lanes, event->thread, TRACE_UNSIGNED, "priority");
        trace_record(*lane, 0, lanes->freertos.first_priorities[index]);
    }
    trace_record(*lane, event->time, event->value);
}

/* A queue has the lane of its channel. */
static void on_level(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_sync *sync = event->sync;
    struct trace_lane **lane = &lanes->syncs[sync - lanes->observation->syncs];
    const char *detail = sync->kind == SYNC_MUTEX    ? "mutex"
                         : sync->kind == SYNC_EVENTS ? "event bits"
                                                     : "semaphore";
    if (sync->kind == SYNC_SEMAPHORE || sync->kind == SYNC_MUTEX || sync->kind == SYNC_EVENTS) {
        *lane = *lane ? *lane : trace_add_lane(lanes->trace, TRACE_UNSIGNED, sync->name, detail);
        trace_record(*lane, event->kind == KERNEL_SYNC_ADDED ? 0 : event->time, event->value);
    }
}

static void on_released(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_sync *sync = event->sync;
    struct trace_lane **lane = &lanes->syncs[sync - lanes->observation->syncs];
    if (sync->kind == SYNC_NOTIFICATION) {
        *lane = *lane ? *lane : add_for_thread(lanes, sync->first_user, TRACE_MARK, "notified");
        trace_record(*lane, event->time, 0);
    }
}

static void on_timer(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    struct trace_lane **lane = &lanes->freertos.timers[event->value];
    if (!*lane) {
        *lane = lanes_add(lanes, TRACE_MARK, freertos_timer_name(lanes->observation, event->value),
                          "timer");
    }
    trace_record(*lane, event->time, 0);
}

void lanes_follow_freertos(struct lanes *lanes, struct observation *observation)
{
    if (freertos_facts(observation)) {
        observation_listen(observation, KERNEL_SYNC_ADDED, on_level, lanes);
        observation_listen(observation, KERNEL_LEVEL, on_level, lanes);
        observation_listen(observation, KERNEL_PRIORITY, on_priority, lanes);
        observation_listen(observation, KERNEL_RELEASED, on_released, lanes);
        observation_listen(observation, KERNEL_TIMER, on_timer, lanes);
    }
}

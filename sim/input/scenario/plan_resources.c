/* Shares out the chip's timers and its RAM. */
#include "sim/input/scenario/model.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/support/file.h"

#define PERIODIC_TASKS  3U
#define FASTEST_TASK_HZ 10000U
#define PLAIN_TIMERS    6U

#define RAM_BYTES         32768U
#define SYSTEM_BYTES      2048U /* the stacks of main and the idle thread, and the kernel's data */
#define TCB_BYTES         60U
#define OBJECT_BYTES      48U
#define PERIOD_BYTES      32U
#define EVENT_BYTES       12U
#define TIGHT_STACK_BYTES 224U
#define SPARES            4U

struct timers {
    unsigned periodic_tasks, plain;
};

static bool fits_tick(const struct model_routine *task)
{
    return task->period_cycles % CYCLES_PER_MS == 0;
}

static bool fits_periodic_task(const struct model_routine *task)
{
    uint64_t hertz = CYCLES_PER_SECOND / task->period_cycles;
    return hertz >= 1 && hertz <= FASTEST_TASK_HZ &&
           CYCLES_PER_SECOND / hertz == task->period_cycles;
}

static bool take_timer(struct timers *timers, struct model_routine *task)
{
    if (timers->periodic_tasks < PERIODIC_TASKS && fits_periodic_task(task)) {
        task->trigger = TRIGGER_PERIODIC_TASK;
        task->unit = timers->periodic_tasks++;
    } else if (timers->plain < PLAIN_TIMERS && task->period_cycles <= UINT32_MAX) {
        task->trigger = TRIGGER_TIMER;
        task->unit = timers->plain++;
    }
    return task->trigger != TRIGGER_ANY_TIMER;
}

static bool needs_timer(const struct model_entity *task)
{
    return task->routine.trigger == TRIGGER_ANY_TIMER &&
           (!fits_tick(&task->routine) || task->routine.can_stop ||
            json_get(task->source, "timer"));
}

static void put_on_tick(struct model *model, struct model_entity *task)
{
    const cJSON *priority = json_get(task->source, "priority");
    if (!fits_tick(&task->routine)) {
        json_fail(model->json, task->source,
                  "a task on the kernel's tick needs a period of whole "
                  "milliseconds; or use \"timer\": \"hardware\"");
    } else if (task->routine.trigger == TRIGGER_TICK && priority && task->routine.priority != 0) {
        json_fail(model->json, priority, "the kernel's tick, and all on it, has priority 0");
    }
    task->routine.trigger = TRIGGER_TICK;
    model->event_room++;
}

/* Tasks that the tick cannot serve choose first. The others take what is left, and then the tick,
 * which has room for any number. */
void plan_timers(struct model *model)
{
    struct timers timers = {0};
    EACH_ENTITY(model, task, SCENARIO_PERIODIC)
    {
        if (needs_timer(task) && !take_timer(&timers, &task->routine)) {
            json_fail(model->json, task->source,
                      "no hardware timer is left for this period (there are %u for up to 53 s, and "
                      "%u for whole Hz); any number of tasks fit on the kernel's tick, with "
                      "periods of whole milliseconds",
                      PLAIN_TIMERS, PERIODIC_TASKS);
        }
    }
    EACH_ENTITY(model, task, SCENARIO_PERIODIC)
    {
        struct model_routine *routine = &task->routine;
        if (routine->trigger == TRIGGER_TICK ||
            (routine->trigger == TRIGGER_ANY_TIMER && !take_timer(&timers, routine))) {
            put_on_tick(model, task);
        }
    }
}

/* All but the stacks. The user's own data is not known here; the linker has the last word. */
static uint64_t data_bytes(const struct model *model)
{
    uint64_t bytes =
        SYSTEM_BYTES + model->thread_room * TCB_BYTES + model->event_room * EVENT_BYTES;
    for (size_t i = 0; i < model->entities.count; i++) {
        const struct model_entity *entity = model->entities.items[i];
        if (entity->kind == SCENARIO_FIFO) {
            bytes += OBJECT_BYTES + 4 * (uint64_t)entity->amount;
        } else if (entity->kind == SCENARIO_SEMAPHORE || entity->kind == SCENARIO_VARIABLE) {
            bytes += 4;
        } else if (entity->routine.periods) {
            bytes += (uint64_t)entity->routine.copies * PERIOD_BYTES;
        } else if (entity->variant) {
            bytes += OBJECT_BYTES;
        }
        bytes += 16 * (uint64_t)entity->producers.count;
    }
    return bytes;
}

/* Stacks that the scenario leaves open shrink when many threads have to share the RAM. */
static uint32_t default_stack(const struct model *model, uint64_t room)
{
    uint64_t open_stacks = 0;
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        const struct model_routine *routine = &thread->routine;
        uint64_t count = (uint64_t)routine->copies * routine_instances(routine);
        uint64_t bytes = count * routine->stack_bytes;
        room -= bytes < room ? bytes : room;
        open_stacks += routine->stack_bytes == 0 ? count : 0;
    }
    uint32_t stack = DEFAULT_STACK_BYTES;
    while (stack > TIGHT_STACK_BYTES && stack * open_stacks > room) {
        stack -= 32;
    }
    return stack;
}

/* The stack of a thread that has ended goes to the next one that fits in it. If all spawned
 * threads have the same size, none is ever turned away for the want of a larger one. */
static uint64_t size_stacks(struct model *model, uint32_t fallback)
{
    uint32_t spawned = 0;
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        struct model_routine *routine = &thread->routine;
        routine->stack_bytes = routine->stack_bytes ? routine->stack_bytes : fallback;
        if (!routine->starts && routine->stack_bytes > spawned) {
            spawned = routine->stack_bytes;
        }
    }
    uint64_t total = 0;
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        struct model_routine *routine = &thread->routine;
        routine->stack_bytes = routine->starts ? routine->stack_bytes : spawned;
        total += (uint64_t)routine->copies * routine_instances(routine) * routine->stack_bytes;
    }
    return total;
}

static bool sources_add_threads(const struct scenario *scenario)
{
    bool adds = false;
    for (size_t i = 0; i < scenario->sources.count && !adds; i++) {
        struct error unreadable; /* which the compiler will say */
        char *text = file_read(scenario->sources.items[i], SIZE_MAX, NULL, &unreadable);
        adds = text && (strstr(text, "OS_AddThread") || strstr(text, "OS_AddPeriodicEventThread"));
        free(text);
    }
    return adds;
}

void plan_memory(struct model *model)
{
    struct json *json = model->json;
    uint64_t data = data_bytes(model);
    uint64_t room = data < RAM_BYTES ? RAM_BYTES - data : 0;
    uint64_t stacks = size_stacks(model, default_stack(model, room));
    const cJSON *fifos = json_get(json->root, "fifos");
    const cJSON *threads = json_get(json->root, "threads");
    if (data > RAM_BYTES) {
        json_fail(json, fifos ? fifos : json->root,
                  "the scenario's objects need %llu bytes, and the chip has 32 KiB of RAM",
                  (unsigned long long)data);
    } else if (stacks > room) {
        json_fail(json, threads,
                  "the stacks of %u thread%s need %llu bytes, but only %llu of the chip's 32 KiB "
                  "of RAM are free; give a smaller \"stack\", or use fewer threads",
                  model->thread_room, model->thread_room == 1 ? "" : "s",
                  (unsigned long long)stacks, (unsigned long long)room);
    }
    model->stack_room = (unsigned)stacks;
    if (sources_add_threads(model->scenario) && data + stacks <= RAM_BYTES / 4) {
        model->spare_room = SPARES;
        model->stack_room += SPARES * DEFAULT_STACK_BYTES;
    }
}

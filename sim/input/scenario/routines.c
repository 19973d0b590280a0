/* Threads, periodic tasks and edge interrupts. All are declared before any step is read, so that
 * a step may name a thread that comes later in the file. */
#include "sim/input/scenario/model.h"

#include <stdlib.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/pins.h"
#include "sim/input/scenario/quantity.h"
#include "sim/support/string_list.h"

#define LOWEST_THREAD_PRIORITY     255
#define DEFAULT_IRQ_PRIORITY       2
#define DEFAULT_SPAWN_ROOM         4
#define SHORTEST_PERIOD            HW_TICKS_PER_US
#define SHORTEST_JOB_PERIOD_CYCLES 800U /* 10 us; a release and two switches take half of that */
#define FASTEST_ADC_HZ             125000

static struct model_entity *declare(struct model *model, enum scenario_name_kind kind,
                                    const cJSON *item, const char *const *keys)
{
    struct json *json = model->json;
    const cJSON *name = json_require(json, json_as_object(json, item, keys), "name");
    struct model_entity *entity =
        model_declare(model, kind, json_as_string(json, name, NULL), name);
    if (entity) {
        entity->source = item;
        entity->routine.copies = 1;
        entity->routine.names = &entity->name;
    }
    return entity;
}

static unsigned read_irq_priority(struct json *json, const cJSON *item)
{
    return (unsigned)json_as_integer(json, json_get(item, "priority"), 0, LOWEST_IRQ_PRIORITY,
                                     DEFAULT_IRQ_PRIORITY);
}

static uint32_t read_stack(struct json *json, const cJSON *stack)
{
    int64_t bytes = json_as_integer(json, stack, 0, INT32_MAX, 0);
    if (stack && bytes < MIN_STACK_BYTES) {
        json_fail(json, stack, "a stack is counted in bytes, and needs at least %u of them",
                  MIN_STACK_BYTES);
    }
    return ((uint32_t)bytes + 7) & ~7U;
}

static void read_period(struct json *json, const cJSON *item, struct model_routine *routine)
{
    const cJSON *period = json_get(item, "period");
    const cJSON *deadline = json_get(item, "deadline");
    const cJSON *offset = json_get(item, "offset");
    if (!period) {
        if (deadline || offset) {
            json_fail_key(json, deadline ? deadline : offset,
                          "this is for a thread with a \"period\"; a thread that something else "
                          "releases gets its deadline in \"deadlines\"");
        }
        return;
    }
    routine->period_cycles =
        json_as_cycles(json, period, SHORTEST_JOB_PERIOD_CYCLES, UINT32_MAX, 0);
    routine->deadline_cycles =
        json_as_cycles(json, deadline, 1, UINT32_MAX, routine->period_cycles);
    routine->offset_cycles = json_as_cycles(json, offset, 0, MAX_TICKS / TICKS_PER_CYCLE, 0);
    if (!routine->starts) {
        json_fail_key(
            json, period,
            "a thread with a period starts at its \"offset\", and cannot have \"start\": false");
    } else if (!json_get(item, "loop")) {
        json_fail(json, item, "\"loop\" is missing; a thread with a period runs it once in each");
    }
}

static void read_thread(struct model *model, const cJSON *item)
{
    struct json *json = model->json;
    struct model_entity *thread =
        declare(model, SCENARIO_THREAD, item,
                WORDS("name", "priority", "stack", "copies", "once", "loop", "start", "max_alive",
                      "period", "deadline", "offset"));
    if (!thread) {
        return;
    }
    struct model_routine *routine = &thread->routine;
    routine->priority =
        (unsigned)json_as_integer(json, json_get(item, "priority"), 0, LOWEST_THREAD_PRIORITY, 0);
    routine->stack_bytes = read_stack(json, json_get(item, "stack"));
    routine->starts = json_as_boolean(json, json_get(item, "start"), true);

    const cJSON *copies = json_get(item, "copies");
    const cJSON *alive = json_get(item, "max_alive");
    routine->copies = (unsigned)json_as_integer(json, copies, 1, INT32_MAX, 1);
    if (!routine->starts) {
        routine->spawn_room =
            (unsigned)json_as_integer(json, alive, 1, MAX_THREADS, DEFAULT_SPAWN_ROOM);
    } else if (alive) {
        json_fail_key(json, alive, "\"max_alive\" is for a thread with \"start\": false");
    }
    uint64_t total = model->thread_room + (uint64_t)routine->copies * routine_instances(routine);
    if (total > MAX_THREADS) {
        json_fail(json, copies ? copies : item,
                  "too many threads: this makes %llu, and the limit is %u",
                  (unsigned long long)total, MAX_THREADS);
    }
    model->thread_room = (unsigned)total;
    read_period(json, item, routine);
    if (!json_get(item, "once") && !json_get(item, "loop")) {
        json_fail(json, item, "\"once\" or \"loop\" is missing");
    }
}

static void number_copies(struct json *json, struct model_entity *thread)
{
    struct model_routine *routine = &thread->routine;
    routine->names = json_keep(json, memory_zeroed(routine->copies, sizeof(char *)));
    for (unsigned copy = 0; copy < routine->copies; copy++) {
        routine->names[copy] = json_keep(json, string_format("%s%u", thread->name, copy));
    }
}

/* "worker" with copies and a plain "worker1" would both be worker1 in the report. */
static void name_copies(struct model *model)
{
    struct string_list names = {0};
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        if (json_get(thread->source, "copies")) {
            number_copies(model->json, thread);
        }
        for (unsigned copy = 0; copy < thread->routine.copies; copy++) {
            const char *name = thread->routine.names[copy];
            if (string_list_has(&names, name)) {
                json_fail(model->json, json_get(thread->source, "name"),
                          "there is already a thread \"%s\", since copies are numbered", name);
            }
            string_list_add(&names, name);
        }
    }
    string_list_free(&names);
}

static void read_periodic(struct model *model, const cJSON *item)
{
    struct json *json = model->json;
    struct model_entity *task =
        declare(model, SCENARIO_PERIODIC, item,
                WORDS("name", "period", "frequency", "priority", "timer", "do"));
    if (task) {
        struct model_routine *routine = &task->routine;
        routine->priority = read_irq_priority(json, item);
        routine->period_cycles =
            json_period(json, item, SHORTEST_PERIOD, MAX_TICKS) / TICKS_PER_CYCLE;
        bool on_tick = json_as_choice(json, json_get(item, "timer"), WORDS("hardware", "tick"), 0);
        routine->trigger = on_tick ? TRIGGER_TICK : TRIGGER_ANY_TIMER;
    }
}

/* The pins of a port share one interrupt. */
static void check_port(struct model *model, const struct model_entity *task)
{
    const struct model_routine *routine = &task->routine;
    EACH_ENTITY(model, other, SCENARIO_PERIODIC)
    {
        const struct model_routine *earlier = &other->routine;
        if (other == task || earlier->trigger != TRIGGER_EDGE) {
            continue;
        }
        if (earlier->unit == routine->unit) {
            json_fail(model->json, json_get(task->source, "pin"),
                      "\"%s\" has this pin already; \"edge\": \"both\" serves both edges",
                      other->name);
        } else if (earlier->unit / 8 == routine->unit / 8 &&
                   earlier->priority != routine->priority) {
            json_fail(model->json, task->source,
                      "a port has one interrupt, so this needs the priority of \"%s\", %u",
                      other->name, earlier->priority);
        }
    }
}

static void read_interrupt(struct model *model, const cJSON *item)
{
    struct json *json = model->json;
    struct model_entity *task =
        declare(model, SCENARIO_PERIODIC, item, WORDS("name", "pin", "edge", "priority", "do"));
    if (task) {
        struct model_routine *routine = &task->routine;
        routine->trigger = TRIGGER_EDGE;
        routine->priority = read_irq_priority(json, item);
        routine->unit = json_as_pin(json, json_require(json, item, "pin"));
        routine->edge =
            json_as_choice(json, json_get(item, "edge"), WORDS("falling", "rising", "both"), 0);
        check_port(model, task);
    }
}

static void read_adc(struct model *model, const cJSON *adc)
{
    struct json *json = model->json;
    if (!json_as_object(json, adc, WORDS("channel", "period", "frequency", "priority", "fifo"))) {
        return;
    }
    uint64_t period =
        json_period(json, adc, HW_TICKS_PER_SECOND / FASTEST_ADC_HZ, HW_TICKS_PER_SECOND);
    model->adc.hertz = (unsigned)((HW_TICKS_PER_SECOND + period / 2) / period);
    if (llabs((long long)(HW_TICKS_PER_SECOND / model->adc.hertz - period)) > 1) {
        json_fail(json, adc, "the ADC samples a whole number of times a second; use %u Hz",
                  model->adc.hertz);
    }
    model->adc.channel = (unsigned)json_as_integer(json, json_get(adc, "channel"), 0, 11, 0);
    model->adc.priority = read_irq_priority(json, adc);
    struct model_entity *fifo = model_refer(model, SCENARIO_FIFO, json_require(json, adc, "fifo"));
    if (fifo) {
        fifo->numbered_items = false;
        model->adc.fifo = fifo;
    }
}

static void read_all_steps(struct model *model)
{
    struct json *json = model->json;
    steps_read(model, NULL, json_get(json->root, "setup"), &model->setup);
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        steps_read(model, thread, json_get(thread->source, "once"), &thread->routine.once);
        steps_read(model, thread, json_get(thread->source, "loop"), &thread->routine.loop);
    }
    EACH_ENTITY(model, task, SCENARIO_PERIODIC)
    {
        steps_read(model, task, json_require(json, task->source, "do"), &task->routine.once);
    }
}

void routines_read(struct model *model)
{
    struct json *json = model->json;
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "threads")))
    {
        read_thread(model, item);
    }
    if (json->failed) {
        return;
    }
    name_copies(model);
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "periodic")))
    {
        read_periodic(model, item);
    }
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "interrupts")))
    {
        read_interrupt(model, item);
    }
    read_adc(model, json_get(json->root, "adc"));
    read_all_steps(model);
    model->has_main = model->thread_room > 0 || model_next(model, SCENARIO_PERIODIC, NULL) ||
                      model->adc.fifo || model->setup.count > 0;
}

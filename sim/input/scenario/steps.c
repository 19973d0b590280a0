/* A step is a bare word, or an object with one key that says what to do.
 *
 * Only its form is checked. A step that is wrong where it stands, such as a wait in a handler, is
 * written out all the same: what then happens is a lesson, and the run reports it. */
#include "sim/input/scenario/model.h"

#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/c_names.h"
#include "sim/input/scenario/quantity.h"

/* In the order of enum step_kind. */
#define WITH_ARGUMENT                                                                              \
    "work", "toggle", "set", "clear", "count", "decrement", "wait", "signal", "rendezvous",        \
        "sleep", "put", "get", "send", "receive", "lock", "unlock", "await", "print", "repeat",    \
        "critical", "call", "spawn", "stop", "timestamp", "assert"
#define BARE "suspend", "kill", "notify", "echo"

static const char *const step_names[] = {WITH_ARGUMENT, BARE, NULL};
_Static_assert(COUNT_OF(step_names) == STEP_ECHO + 2, "every kind of step has one name");

struct step_reader {
    struct model *model;
    struct json *json;
    const struct model_entity *owner;
    struct model_step *step;
    const cJSON *argument;
};

static struct model_entity *refer(struct step_reader *reader, enum scenario_name_kind kind)
{
    struct model_entity *entity = model_refer(reader->model, kind, reader->argument);
    reader->step->entity = entity;
    return entity;
}

static void read_output(struct step_reader *reader)
{
    static const char *const colours[] = {"red", "green", "blue", NULL};
    static const char *const leds[] = {"BSP_LED_RED", "BSP_LED_GREEN", "BSP_LED_BLUE"};
    if (cJSON_IsNumber(reader->argument)) {
        reader->step->amount = (uint64_t)json_as_integer(reader->json, reader->argument, 0, 6, 0);
        reader->model->uses_profile_pins = true;
    } else if (cJSON_IsString(reader->argument) &&
               !strpbrk(reader->argument->valuestring, "0123456789")) {
        reader->step->text = leds[json_as_choice(reader->json, reader->argument, colours, 0)];
        reader->model->uses_leds = true;
    } else {
        json_wrong_type(reader->json, reader->argument,
                        "a profile pin from 0 to 6, or \"red\", \"green\" or \"blue\"");
    }
}

static void read_variable(struct step_reader *reader)
{
    struct model_entity *variable = refer(reader, SCENARIO_VARIABLE);
    if (variable && reader->step->kind != STEP_AWAIT) {
        variable->is_written = true;
    }
    if (variable && reader->step->kind != STEP_COUNT && reader->step->kind != STEP_TIMESTAMP) {
        variable->is_signed = true;
    }
}

static void read_sleep(struct step_reader *reader)
{
    uint64_t cycles =
        json_as_cycles(reader->json, reader->argument, 0, MAX_TICKS / TICKS_PER_CYCLE, 0);
    if (cycles % CYCLES_PER_MS != 0) {
        json_fail(reader->json, reader->argument,
                  "the kernel sleeps for whole milliseconds; for less, use a periodic task that "
                  "signals a semaphore");
    }
    reader->step->amount = cycles / CYCLES_PER_MS;
}

static void read_rendezvous(struct step_reader *reader)
{
    const cJSON *pair = json_as_array(reader->json, reader->argument);
    if (cJSON_GetArraySize(pair) != 2) {
        json_fail(reader->json, reader->argument,
                  "name two semaphores: the one to signal, then the one to wait on");
        return;
    }
    reader->step->entity = model_refer(reader->model, SCENARIO_SEMAPHORE, pair->child);
    reader->step->other = model_refer(reader->model, SCENARIO_SEMAPHORE, pair->child->next);
}

/* Steps are read one routine at a time, so a side sees all of a routine's steps in a row. */
static void read_transfer(struct step_reader *reader, enum scenario_name_kind kind, bool gives)
{
    struct model_entity *channel = refer(reader, kind);
    if (!channel) {
        return;
    }
    struct model_side *side = gives ? &channel->producers : &channel->consumers;
    unsigned copies = reader->owner ? reader->owner->routine.copies : 1;
    if (side->count == 0 || side->last != reader->owner) {
        side->count += copies;
        side->last = reader->owner;
    }
    side->has_handler |= reader->owner && reader->owner->kind == SCENARIO_PERIODIC;
    reader->step->amount = side->count - copies;
    /* Threads that are spawned again and again would share one number. */
    if (reader->owner && reader->owner->routine.spawn_room > 0) {
        channel->numbered_items = false;
    }
}

static void read_repeat(struct step_reader *reader)
{
    struct json *json = reader->json;
    struct model_step *step = reader->step;
    if (!cJSON_IsNumber(reader->argument)) {
        json_wrong_type(json, reader->argument, "a number, as in {\"repeat\": 3, \"do\": [...]}");
    }
    step->amount = (uint64_t)json_as_integer(json, reader->argument, 0, UINT32_MAX, 0);
    steps_read(reader->model, reader->owner, json_require(json, step->source, "do"), &step->body);
}

static void read_call(struct step_reader *reader)
{
    if (refer(reader, SCENARIO_FUNCTION) && reader->model->scenario->sources.count == 0 &&
        !c_name_is_taken(reader->step->entity->name)) {
        json_fail(reader->json, reader->argument,
                  "no function \"%s\"; list the C file that defines it under \"sources\"",
                  reader->step->entity->name);
    }
}

static void read_spawn(struct step_reader *reader)
{
    const struct model_entity *thread = refer(reader, SCENARIO_THREAD);
    if (thread && thread->routine.starts) {
        json_fail(reader->json, reader->argument,
                  "thread \"%s\" starts at launch; give it \"start\": false to spawn it",
                  thread->name);
    }
}

static void read_stop(struct step_reader *reader)
{
    struct model_entity *task = refer(reader, SCENARIO_PERIODIC);
    if (task && task->routine.trigger != TRIGGER_ANY_TIMER) {
        json_fail(reader->json, reader->argument,
                  "only a periodic task with a hardware timer can be stopped");
    } else if (task) {
        task->routine.can_stop = true;
    }
}

static void read_assert(struct step_reader *reader)
{
    struct json *json = reader->json;
    struct model_step *step = reader->step;
    const cJSON *bounds = json_as_object(json, reader->argument, WORDS("variable", "min", "max"));
    step->entity =
        model_refer(reader->model, SCENARIO_VARIABLE, json_require(json, bounds, "variable"));
    step->min = json_as_integer(json, json_get(bounds, "min"), -INT32_MAX, INT32_MAX, INT64_MIN);
    step->max =
        json_as_integer(json, json_get(bounds, "max"),
                        step->min > -INT32_MAX ? step->min : -INT32_MAX, INT32_MAX, INT64_MAX);
    if (bounds && step->min == INT64_MIN && step->max == INT64_MAX) {
        json_fail(json, bounds, "\"min\" or \"max\" is missing");
    }
}

static void read_argument(struct step_reader *reader)
{
    struct model_step *step = reader->step;
    switch (step->kind) {
    case STEP_WORK:
        step->amount =
            json_as_cycles(reader->json, reader->argument, 0, MAX_TICKS / TICKS_PER_CYCLE, 0);
        break;
    case STEP_TOGGLE:
    case STEP_SET:
    case STEP_CLEAR:
        read_output(reader);
        break;
    case STEP_COUNT:
    case STEP_DECREMENT:
    case STEP_AWAIT:
    case STEP_TIMESTAMP:
        read_variable(reader);
        break;
    case STEP_WAIT:
    case STEP_SIGNAL:
        refer(reader, SCENARIO_SEMAPHORE);
        break;
    case STEP_RENDEZVOUS:
        read_rendezvous(reader);
        break;
    case STEP_SLEEP:
        read_sleep(reader);
        break;
    case STEP_PUT:
    case STEP_GET:
        read_transfer(reader, SCENARIO_FIFO, step->kind == STEP_PUT);
        break;
    case STEP_SEND:
    case STEP_RECEIVE:
        read_transfer(reader, SCENARIO_MAILBOX, step->kind == STEP_SEND);
        break;
    case STEP_LOCK:
    case STEP_UNLOCK:
        refer(reader, SCENARIO_MUTEX);
        break;
    case STEP_PRINT:
        step->text = json_as_string(reader->json, reader->argument, "");
        break;
    case STEP_REPEAT:
        read_repeat(reader);
        break;
    case STEP_CRITICAL:
        steps_read(reader->model, reader->owner, reader->argument, &step->body);
        break;
    case STEP_CALL:
        read_call(reader);
        break;
    case STEP_SPAWN:
        read_spawn(reader);
        break;
    case STEP_STOP:
        read_stop(reader);
        break;
    case STEP_ASSERT:
        read_assert(reader);
        break;
    default:
        json_fail_key(reader->json, reader->argument, "write this step as a bare word: \"%s\"",
                      step_names[step->kind]);
    }
}

static void read_bare_word(struct json *json, struct model_step *step)
{
    const char *word = step->source->valuestring;
    int kind = words_find(step_names, word);
    if (kind < 0) {
        json_fail(json, step->source, "unknown step %s%s", json_quote(json, word),
                  json_suggest(json, word, step_names));
    } else if (kind < STEP_SUSPEND) {
        json_fail(json, step->source, "this step takes a value; write {\"%s\": ...}", word);
    } else {
        step->kind = (enum model_step_kind)kind;
    }
}

static void read_step(struct step_reader *reader)
{
    struct json *json = reader->json;
    struct model_step *step = reader->step;
    if (cJSON_IsString(step->source)) {
        read_bare_word(json, step);
        return;
    }
    if (!cJSON_IsObject(step->source)) {
        json_wrong_type(json, step->source, "a step such as {\"work\": \"1ms\"} or \"suspend\"");
        return;
    }
    bool repeats = json_get(step->source, "repeat") != NULL;
    json_as_object(json, step->source, repeats ? WORDS("repeat", "do") : step_names);
    reader->argument = json_one_of(json, step->source, step_names);
    if (reader->argument) {
        step->kind = (enum model_step_kind)words_find(step_names, reader->argument->string);
        read_argument(reader);
    }
}

void steps_read(struct model *model, const struct model_entity *owner, const cJSON *array,
                struct model_steps *steps)
{
    struct json *json = model->json;
    JSON_EACH(json, item, json_as_array(json, array))
    {
        if (++model->step_count > MAX_STEPS) {
            json_fail(json, item, "more steps than the limit of %u", MAX_STEPS);
        }
        struct step_reader reader = {model, json, owner, ARRAY_PUSH(steps), NULL};
        reader.step->source = item;
        read_step(&reader);
        model->uses[reader.step->kind] = true;
    }
    json_keep(json, steps->items);
}

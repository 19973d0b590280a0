/* From the scenario's names to C's. An object keeps its own name, so that the user's sources can
 * reach it; if C has that name already, it gets its kind in front: `semaphore_log`. Functions are
 * static and always have an ending, so a thread may be called anything: `main_thread`. */
#include "sim/input/scenario/model.h"

#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/c_names.h"

/* The generated file's own helpers. */
static const char *const fixtures[] = {"adc_task",     "await_one",  "check_item",
                                       "spawn_thread", "slot_table", NULL};

static const char *const prefixes[] = {
    [SCENARIO_SEMAPHORE] = "semaphore", [SCENARIO_MUTEX] = "mutex",       [SCENARIO_FIFO] = "fifo",
    [SCENARIO_MAILBOX] = "mailbox",     [SCENARIO_VARIABLE] = "variable",
};

struct registry {
    struct json *json;
    void *tree;
};

static int compare(const void *a, const void *b)
{
    return strcmp(a, b);
}

static bool try_claim(struct registry *registry, const char *symbol)
{
    if (words_find(fixtures, symbol) >= 0 || tfind(symbol, &registry->tree, compare)) {
        return false;
    }
    return tsearch(string_copy(symbol), &registry->tree, compare) != NULL;
}

static const char *claim(struct registry *registry, const char *first, const char *second)
{
    char *symbol = string_format("%s_%s", first, second);
    for (unsigned n = 1; c_name_is_taken(symbol) || !try_claim(registry, symbol); n++) {
        free(symbol);
        symbol = string_format("own_%s_%s_%u", first, second, n);
    }
    return json_keep(registry->json, symbol);
}

static void name_routine(struct model *model, struct registry *registry,
                         struct model_entity *entity)
{
    struct model_routine *routine = &entity->routine;
    const char *ending = entity->kind == SCENARIO_THREAD ? "thread" : "task";
    routine->entries = json_keep(model->json, memory_zeroed(routine->copies, sizeof(char *)));
    for (unsigned copy = 0; copy < routine->copies; copy++) {
        routine->entries[copy] = claim(registry, routine->names[copy], ending);
    }
    if (entity->kind == SCENARIO_THREAD && routine->period_cycles) {
        routine->periods = json_keep(model->json, memory_zeroed(routine->copies, sizeof(char *)));
        for (unsigned copy = 0; copy < routine->copies; copy++) {
            routine->periods[copy] = claim(registry, routine->names[copy], "period");
        }
    }
    entity->symbol =
        routine->copies > 1 ? claim(registry, entity->name, "steps") : routine->entries[0];
}

static void name_object(struct registry *registry, struct model_entity *entity)
{
    if (!entity->symbol) {
        entity->symbol = claim(registry, prefixes[entity->kind], entity->name);
    }
    if (entity->kind == SCENARIO_FIFO || entity->kind == SCENARIO_MAILBOX) {
        bool fifo = entity->kind == SCENARIO_FIFO;
        entity->put_function = claim(registry, entity->name, fifo ? "put" : "send");
        entity->get_function = claim(registry, entity->name, fifo ? "get" : "receive");
        entity->sent = claim(registry, entity->name, "sent");
        entity->seen = claim(registry, entity->name, "seen");
    }
}

/* The user's functions have their names for certain; then come the objects, first come first. */
static void claim_own_names(struct model *model, struct registry *registry)
{
    EACH_ENTITY(model, function, SCENARIO_FUNCTION)
    {
        function->symbol = function->name;
        try_claim(registry, function->name);
    }
    EACH_ENTITY(model, fifo, SCENARIO_FIFO)
    {
        if (!fifo->variant->initialiser) {
            claim(registry, fifo->name, "slots"); /* which its macro defines */
        }
    }
    for (size_t i = 0; i < model->entities.count; i++) {
        struct model_entity *entity = model->entities.items[i];
        bool is_object = entity->kind >= SCENARIO_SEMAPHORE && entity->kind <= SCENARIO_VARIABLE;
        if (is_object && !c_name_is_taken(entity->name) && try_claim(registry, entity->name)) {
            entity->symbol = entity->name;
        }
    }
}

void identifiers_assign(struct model *model)
{
    struct registry registry = {.json = model->json};
    claim_own_names(model, &registry);
    for (size_t i = 0; i < model->entities.count; i++) {
        struct model_entity *entity = model->entities.items[i];
        if (entity->kind == SCENARIO_THREAD || entity->kind == SCENARIO_PERIODIC) {
            name_routine(model, &registry, entity);
        } else {
            name_object(&registry, entity);
        }
    }
    tdestroy(registry.tree, free);
}

const char *identifiers_local(const struct model *model, const char *word)
{
    for (size_t i = 0; i < model->entities.count; i++) {
        if (strcmp(model->entities.items[i]->symbol, word) == 0) {
            return json_keep(model->json, string_format("%s_", word));
        }
    }
    return word;
}

static const char *timer_name(enum model_trigger trigger)
{
    return trigger == TRIGGER_TICK ? "tick" : trigger == TRIGGER_EDGE ? "edge" : "hardware";
}

static void publish(struct model *model, const struct model_entity *entity)
{
    const struct model_routine *routine = &entity->routine;
    for (unsigned copy = 0; copy < (routine->entries ? routine->copies : 1); copy++) {
        *ARRAY_PUSH(&model->scenario->names) = (struct scenario_name){
            .kind = entity->kind,
            .name = routine->names ? routine->names[copy] : entity->name,
            .symbol = routine->entries ? routine->entries[copy] : entity->symbol,
            .variant = routine->trigger ? timer_name(routine->trigger) : entity->variant_name,
            .period_cycles = routine->period_cycles,
            .place = json_origin(model->json, entity->source)->value,
        };
    }
}

/* What is watched may be a part of something: "samples.lost", "tcbs[1].sleep". A static
 * variable may have its file in front: "uart.c:Count". */
static const char *watched_symbol(struct model *model, const cJSON *item, const char *watched)
{
    const char *path = strchr(watched, ':') ? strchr(watched, ':') + 1 : watched;
    size_t length = strcspn(path, ".[");
    const char *root = json_keep(model->json, string_copy_n(path, length));
    for (const char *at = path; *at; at++) {
        if (!c_name_is_valid(root) || !(isalnum((unsigned char)*at) || strchr("_.[]", *at))) {
            json_fail(model->json, item, "%s is not a C variable, or a member or element of one",
                      json_quote(model->json, watched));
            break;
        }
    }
    for (enum scenario_name_kind kind = SCENARIO_SEMAPHORE; kind <= SCENARIO_MAILBOX; kind++) {
        const struct model_entity *object = model_find(model, kind, root);
        if (object && path == watched) {
            return json_keep(model->json, string_format("%s%s", object->symbol, watched + length));
        }
    }
    return watched;
}

static bool is_published_variable(const struct scenario *scenario, const char *name)
{
    for (size_t i = 0; i < scenario->names.count; i++) {
        const struct scenario_name *known = &scenario->names.items[i];
        if (known->kind == SCENARIO_VARIABLE && strcmp(known->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static void publish_watched(struct model *model, const cJSON *item)
{
    const char *watched = json_as_string(model->json, item, "");
    if (!*watched) {
        json_fail(model->json, item, "the name of a variable is missing");
    } else if (model->scenario->names.count >= MAX_NAMES + MAX_THREADS) {
        json_fail(model->json, item, "more names than the limit of %u", MAX_NAMES);
    } else if (!is_published_variable(model->scenario, watched)) {
        *ARRAY_PUSH(&model->scenario->names) = (struct scenario_name){
            .kind = SCENARIO_VARIABLE,
            .name = watched,
            .symbol = watched_symbol(model, item, watched),
            .place = json_origin(model->json, item)->value,
        };
    }
}

void identifiers_publish(struct model *model)
{
    struct json *json = model->json;
    for (size_t i = 0; i < model->entities.count; i++) {
        publish(model, model->entities.items[i]);
    }
    JSON_EACH(json, item, json_as_array(json, json_get(json->root, "watch")))
    {
        publish_watched(model, item);
    }
}

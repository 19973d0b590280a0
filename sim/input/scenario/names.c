/* Each kind of thing has names of its own, so a thread "logger" may count "logger". */
#include "sim/input/scenario/model.h"

#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/c_names.h"
#include "sim/support/string_list.h"

static const struct {
    const char *noun, *section;
} kinds[] = {
    [SCENARIO_THREAD] = {"thread", "threads"},
    [SCENARIO_PERIODIC] = {"task", "periodic"},
    [SCENARIO_SEMAPHORE] = {"semaphore", "semaphores"},
    [SCENARIO_MUTEX] = {"mutex", "mutexes"},
    [SCENARIO_FIFO] = {"FIFO", "fifos"},
    [SCENARIO_MAILBOX] = {"mailbox", "mailboxes"},
    [SCENARIO_VARIABLE] = {"variable", NULL},
    [SCENARIO_FUNCTION] = {"function", NULL},
};

struct model_entity *model_next(const struct model *model, enum scenario_name_kind kind,
                                const struct model_entity *after)
{
    for (size_t i = after ? after->index + 1 : 0; i < model->entities.count; i++) {
        if (model->entities.items[i]->kind == kind) {
            return model->entities.items[i];
        }
    }
    return NULL;
}

struct model_entity *model_find(const struct model *model, enum scenario_name_kind kind,
                                const char *name)
{
    EACH_ENTITY(model, entity, kind)
    {
        if (strcmp(entity->name, name) == 0) {
            return entity;
        }
    }
    return NULL;
}

static void check_name(struct model *model, enum scenario_name_kind kind, const char *name,
                       const cJSON *source)
{
    struct json *json = model->json;
    void (*fail)(struct json *, const cJSON *, const char *, ...) =
        name == source->string ? json_fail_key : json_fail;
    const char *quoted = json_quote(json, name);
    if (!c_name_is_valid(name)) {
        fail(json, source, "%s cannot be a name; use letters, digits and _, and no digit in front",
             quoted);
    } else if (strlen(name) > MAX_NAME_LENGTH) {
        fail(json, source, "%s is longer than the limit of %u characters", quoted, MAX_NAME_LENGTH);
    } else if (kind == SCENARIO_FUNCTION && (c_name_is_keyword(name) || !strcmp(name, "main"))) {
        fail(json, source, "%s cannot be called; name a function of your sources", quoted);
    } else if (model_find(model, kind, name)) {
        fail(json, source, "there is already a %s %s", kinds[kind].noun, quoted);
    } else if (model->entities.count == MAX_NAMES) {
        fail(json, source, "more names than the limit of %u", MAX_NAMES);
    }
}

struct model_entity *model_declare(struct model *model, enum scenario_name_kind kind,
                                   const char *name, const cJSON *source)
{
    if (!name) {
        return NULL;
    }
    check_name(model, kind, name, source);
    if (model->json->failed) {
        return NULL;
    }
    struct model_entity *entity = json_keep(model->json, memory_zeroed(1, sizeof *entity));
    *entity = (struct model_entity){
        .kind = kind, .name = name, .source = source, .index = model->entities.count};
    *ARRAY_PUSH(&model->entities) = entity;
    return entity;
}

static const char *remedy(struct model *model, enum scenario_name_kind kind, const char *name)
{
    struct json *json = model->json;
    for (enum scenario_name_kind other = SCENARIO_SEMAPHORE; other <= SCENARIO_MAILBOX; other++) {
        if (model_find(model, other, name)) {
            return json_keep(json, string_format("; that is a %s", kinds[other].noun));
        }
    }
    struct string_list names = {0};
    EACH_ENTITY(model, entity, kind)
    {
        string_list_add(&names, entity->name);
    }
    const char *hint =
        names.count > 0
            ? json_suggest(json, name, (const char *const *)names.items)
            : json_keep(json, string_format("; declare it under \"%s\"", kinds[kind].section));
    string_list_free(&names);
    return hint;
}

struct model_entity *model_refer(struct model *model, enum scenario_name_kind kind,
                                 const cJSON *name)
{
    const char *word = json_as_string(model->json, name, NULL);
    struct model_entity *entity = word ? model_find(model, kind, word) : NULL;
    if (entity || !word) {
        return entity;
    }
    if (!kinds[kind].section) {
        return model_declare(model, kind, word, name);
    }
    json_fail(model->json, name, "no %s %s%s", kinds[kind].noun, json_quote(model->json, word),
              remedy(model, kind, word));
    return NULL;
}

/* A variable is declared by its use, so a misspelt one would stay 0 and pass every `assert`. */
void model_check_variables(struct model *model)
{
    struct json *json = model->json;
    struct string_list written = {0};
    EACH_ENTITY(model, variable, SCENARIO_VARIABLE)
    {
        if (variable->is_written) {
            string_list_add(&written, variable->name);
        }
    }
    EACH_ENTITY(model, variable, SCENARIO_VARIABLE)
    {
        if (!variable->is_written && model->scenario->sources.count == 0) {
            json_fail(json, variable->source, "no step counts or sets a variable %s%s",
                      json_quote(json, variable->name),
                      written.count
                          ? json_suggest(json, variable->name, (const char *const *)written.items)
                          : "");
        }
    }
    string_list_free(&written);
}

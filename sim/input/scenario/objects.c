/* Semaphores, mutexes, FIFOs and mailboxes. A section is an object from names to settings, or just
 * a list of names if the defaults will do. */
#include "sim/input/scenario/model.h"

#include <string.h>

#define LARGEST_FIFO 8192

static const char *const semaphore_names[] = {"counting", "binary", "three_binary", NULL};
static const struct model_variant semaphore_variants[] = {
    {.type = "int32_t", .give = "OS_Signal", .take = "OS_Wait"},
    {.type = "int32_t", .give = "OS_bSignal", .take = "OS_bWait"},
    {.type = "struct os_three_binary",
     .initialiser = "OS_THREE_BINARY_INIT",
     .give = "OS_ThreeBinary_Signal",
     .take = "OS_ThreeBinary_Wait"},
};

static const struct model_variant mutex_variant = {.type = "struct os_mutex",
                                                   .initialiser = "OS_MUTEX_INIT",
                                                   .give = "OS_Mutex_Release",
                                                   .take = "OS_Mutex_Acquire"};

#define WAITING_FIFO(stem)                                                                         \
    {.type = "struct os_fifo",                                                                     \
     .initialiser = "OS_FIFO_INIT",                                                                \
     .give = stem "_Put",                                                                          \
     .take = stem "_Get"}

static const char *const fifo_names[] = {
    "three_semaphore", "masked", "two_semaphore", "one_semaphore", "two_index",
    "two_pointer",     NULL};
static const struct model_variant fifo_variants[] = {
    WAITING_FIFO("OS_ThreeSemaphoreFifo"),
    WAITING_FIFO("OS_MaskedFifo"),
    WAITING_FIFO("OS_TwoSemaphoreFifo"),
    WAITING_FIFO("OS_OneSemaphoreFifo"),
    {.type = "struct os_fifo",
     .initialiser = "OS_TWO_INDEX_FIFO_INIT",
     .give = "OS_TwoIndexFifo_Put",
     .take = "OS_TwoIndexFifo_Get",
     .take_polls = true},
    {.type = "struct os_pointer_fifo",
     .give = "OS_TwoPointerFifo_Put",
     .take = "OS_TwoPointerFifo_Get",
     .take_polls = true},
};

static const char *const mailbox_names[] = {"acknowledged", "overwrite", NULL};
static const struct model_variant mailbox_variants[] = {
    {.type = "struct os_mailbox",
     .initialiser = "OS_MAILBOX_INIT",
     .give = "OS_Mailbox_Send",
     .take = "OS_Mailbox_Receive"},
    {.type = "struct os_mailbox",
     .initialiser = "OS_MAILBOX_INIT",
     .give = "OS_EventMailbox_Send",
     .take = "OS_EventMailbox_Receive",
     .overwrites = true},
};

static void set_kind(struct model_entity *object, const char *const *names,
                     const struct model_variant *variants, const char *name)
{
    object->variant = &variants[words_find(names, name)];
    object->variant_name = name;
}

static void read_kind(struct json *json, const cJSON *settings, const char *const *names,
                      const struct model_variant *variants, struct model_entity *object)
{
    set_kind(object, names, variants,
             names[json_as_choice(json, json_get(settings, "kind"), names, 0)]);
}

static void read_semaphore(struct model *model, const cJSON *settings,
                           struct model_entity *semaphore)
{
    struct json *json = model->json;
    const cJSON *value = settings;
    if (cJSON_IsObject(settings)) {
        value = json_get(json_as_object(json, settings, WORDS("value", "kind")), "value");
    }
    read_kind(json, settings, semaphore_names, semaphore_variants, semaphore);
    int32_t highest = strcmp(semaphore->variant_name, "binary") == 0 ? 1 : INT32_MAX;
    semaphore->amount = (int32_t)json_as_integer(json, value, 0, highest, 0);
}

static void read_mutex(struct model *model, const cJSON *settings, struct model_entity *mutex)
{
    struct json *json = model->json;
    const cJSON *stray = json_first(json_as_object(json, settings, NULL));
    if (stray) {
        json_fail_key(json, stray,
                      "unknown key %s; a mutex has no settings, and kernel.mutex chooses the kind",
                      json_quote(json, stray->string));
    }
    mutex->variant = &mutex_variant;
}

/* What FIFOs and mailboxes have in common. */
static void read_items(struct model *model, const cJSON *settings, struct model_entity *channel)
{
    channel->numbered_items = json_as_boolean(model->json, json_get(settings, "check"), true);
    struct model_entity *into = model_refer(model, SCENARIO_VARIABLE, json_get(settings, "into"));
    if (into) {
        into->is_written = true;
    }
    channel->into = into;
}

static void read_fifo(struct model *model, const cJSON *settings, struct model_entity *fifo)
{
    struct json *json = model->json;
    json_as_object(json, settings, WORDS("kind", "size", "check", "into"));
    read_kind(json, settings, fifo_names, fifo_variants, fifo);
    read_items(model, settings, fifo);

    const cJSON *size = json_get(settings, "size");
    int smallest = strcmp(fifo->variant_name, "two_pointer") == 0 ? 2 : 1;
    fifo->amount = (int32_t)json_as_integer(json, size, smallest, LARGEST_FIFO, 16);
    if (strcmp(fifo->variant_name, "two_index") == 0 && (fifo->amount & (fifo->amount - 1))) {
        int above = 1 << (32 - __builtin_clz((unsigned)fifo->amount));
        json_fail(json, size, "the size of a two_index FIFO must be a power of two; use %d or %d",
                  above / 2, above);
    }
}

static void read_mailbox(struct model *model, const cJSON *settings, struct model_entity *mailbox)
{
    struct json *json = model->json;
    json_as_object(json, settings, WORDS("kind", "check", "into"));
    read_kind(json, settings, mailbox_names, mailbox_variants, mailbox);
    read_items(model, settings, mailbox);
}

static void read_section(struct model *model, const char *key, enum scenario_name_kind kind,
                         void (*read)(struct model *, const cJSON *, struct model_entity *))
{
    struct json *json = model->json;
    const cJSON *section = json_get(json->root, key);
    bool listed = cJSON_IsArray(section);
    JSON_EACH(json, item, listed ? section : json_as_object(json, section, NULL))
    {
        const char *name = listed ? json_as_string(json, item, NULL) : item->string;
        struct model_entity *object = model_declare(model, kind, name, item);
        if (object) {
            read(model, listed ? NULL : item, object);
        }
    }
}

void objects_read(struct model *model)
{
    read_section(model, "semaphores", SCENARIO_SEMAPHORE, read_semaphore);
    read_section(model, "mutexes", SCENARIO_MUTEX, read_mutex);
    read_section(model, "fifos", SCENARIO_FIFO, read_fifo);
    read_section(model, "mailboxes", SCENARIO_MAILBOX, read_mailbox);
}

/* The default kinds make the giver wait, which a handler cannot do. */
void objects_suit_handlers(struct model *model)
{
    EACH_ENTITY(model, fifo, SCENARIO_FIFO)
    {
        bool has_handler = fifo->producers.has_handler || fifo == model->adc.fifo;
        unsigned producers = fifo->producers.count + (fifo == model->adc.fifo);
        if (!has_handler || json_get(fifo->source, "kind")) {
            continue;
        }
        if (producers > 1) {
            json_fail_key(model->json, fifo->source,
                          "a handler puts into \"%s\", and no kind of FIFO lets it share that end "
                          "safely; give each producer a FIFO of its own",
                          fifo->name);
        }
        set_kind(fifo, fifo_names, fifo_variants, "two_semaphore");
    }
    EACH_ENTITY(model, mailbox, SCENARIO_MAILBOX)
    {
        if (mailbox->producers.has_handler && !json_get(mailbox->source, "kind")) {
            set_kind(mailbox, mailbox_names, mailbox_variants, "overwrite");
        }
    }
}

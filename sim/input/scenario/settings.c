/* A path is keys joined by dots. An item of an array goes by its index or its name, so
 * "threads[1].copies", "threads.1.copies" and "threads.worker.copies" are the same place. A value
 * is JSON if it can be, and else a string, so that `2ms` needs no quotes. */
#include "sim/input/scenario/settings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/encoding.h"
#include "sim/input/scenario/expectations.h"
#include "sim/support/string_list.h"

struct setting {
    struct json *json;
    struct scenario_place place;
    const char *text;
    const char *rest; /* of the path */
};

static void refuse(struct setting *setting, const char *cause, const char *word, const char *hint)
{
    scenario_error(setting->json->error, &setting->place, "%s %s%s", cause,
                   json_quote(setting->json, word), hint);
    setting->json->failed = true;
}

static cJSON *make_value(struct setting *setting)
{
    struct json *json = setting->json;
    const char *text = setting->text;
    cJSON *value = json_parse(json, text, strlen(text), setting->place);
    if (*text && strchr("{[\"", *text)) {
        return value;
    }
    json->failed = false;
    struct text utf8 = {0};
    encoding_to_utf8(text, strlen(text), &utf8);
    if (!value) {
        value = json_adopt(json, cJSON_CreateString(text_string(&utf8)), setting->place);
    }
    json_origin(json, value)->typed = json_keep(json, text_take(&utf8));
    return value;
}

/* The keys of `expect` have dots of their own, and a condition may follow one that exists. */
static size_t expectation_key_length(const cJSON *expect, const char *path)
{
    for (const cJSON *entry = expect->child; entry; entry = entry->next) {
        size_t length = strlen(entry->string);
        if (cJSON_IsObject(entry) && strncmp(path, entry->string, length) == 0 &&
            path[length] == '.' && words_find(expectation_conditions, path + length + 1) >= 0) {
            return length;
        }
    }
    return strlen(path);
}

static const char *next_key(struct setting *setting, const cJSON *parent)
{
    const char *start = setting->rest;
    bool in_expect = parent == json_get(setting->json->root, "expect") && cJSON_IsObject(parent);
    size_t length = in_expect ? expectation_key_length(parent, start) : strcspn(start, ".[]");
    setting->rest += length + strspn(start + length, ".[]");
    return json_keep(setting->json, string_copy_n(start, length));
}

static bool lists_objects(const struct json *json, const cJSON *section)
{
    return json_origin(json, section)->parent == json->root &&
           words_find(WORDS("semaphores", "mutexes", "fifos", "mailboxes"), section->string) >= 0;
}

/* Turns ["data"] into {"data": {}}, and a semaphore's 0 into {"value": 0}, so a path can go on. */
static cJSON *spell_out(struct json *json, cJSON *parent, cJSON *value, const char *key)
{
    bool is_names = cJSON_IsArray(value) && lists_objects(json, value);
    for (const cJSON *name = value->child; name; name = name->next) {
        is_names &= cJSON_IsString(name);
    }
    bool is_count = cJSON_IsNumber(value) && parent == json_get(json->root, "semaphores");
    if (!is_names && !is_count) {
        return value;
    }
    struct scenario_place place = json_origin(json, value)->value;
    cJSON *object = json_adopt(json, cJSON_CreateObject(), place);
    for (const cJSON *name = value->child; name; name = name->next) {
        json_attach(json, object, name->valuestring,
                    json_adopt(json, cJSON_CreateObject(), json_origin(json, name)->value));
    }
    if (is_count) {
        json_attach(json, object, "value",
                    json_adopt(json, cJSON_CreateNumber(value->valuedouble), place));
    }
    json_attach(json, parent, key, object);
    return object;
}

/* A new semaphore or FIFO that no step uses can only be a slip of the finger. */
static bool may_grow(const struct json *json, const cJSON *parent)
{
    return cJSON_IsObject(parent) && (!parent->child || !lists_objects(json, parent));
}

static const char *name_of(const cJSON *item)
{
    return item->string ? item->string : cJSON_GetStringValue(json_get(item, "name"));
}

static cJSON *find_child(const cJSON *parent, const char *key)
{
    char *end = NULL;
    long index = strtol(key, &end, 10);
    bool by_index = cJSON_IsArray(parent) && *key && !*end;
    for (cJSON *child = parent->child; child; child = child->next) {
        const char *name = name_of(child);
        if (by_index ? index-- == 0 : name && strcmp(name, key) == 0) {
            return child;
        }
    }
    return NULL;
}

static void refuse_missing(struct setting *setting, const cJSON *parent, const char *key)
{
    struct string_list names = {0};
    for (const cJSON *child = parent->child; child; child = child->next) {
        const char *name = name_of(child);
        if (name) {
            string_list_add(&names, name);
        }
    }
    refuse(setting, "the scenario has nothing there called", key,
           names.count ? json_suggest(setting->json, key, (const char *const *)names.items) : "");
    string_list_free(&names);
}

static void store(struct setting *setting, cJSON *parent, cJSON *old, const char *key)
{
    cJSON *value = make_value(setting);
    if (!value) {
        return;
    }
    if (cJSON_IsArray(parent)) {
        json_origin(setting->json, value)->parent = parent;
        cJSON_ReplaceItemViaPointer(parent, old, value);
    } else {
        json_attach(setting->json, parent, key, value);
    }
}

/* Macros may be listed as "NAME=VALUE", and still go by their names. */
static bool store_listed_macro(struct json *json, const char *path, const char *value,
                               struct scenario_place place)
{
    cJSON *list = (cJSON *)json_get(json->root, "define");
    if (!cJSON_IsArray(list) || strncmp(path, "define.", strlen("define.")) != 0) {
        return false;
    }
    const char *name = path + strlen("define.");
    for (cJSON *item = list->child; item; item = item->next) {
        const char *old = cJSON_IsString(item) ? item->valuestring : "";
        if (strcspn(old, "=") == strlen(name) && strncmp(old, name, strlen(name)) == 0) {
            cJSON_Delete(cJSON_DetachItemViaPointer(list, item));
            break;
        }
    }
    const char *macro = json_keep(json, string_format("%s=%s", name, value));
    json_attach(json, list, NULL, json_adopt(json, cJSON_CreateString(macro), place));
    return true;
}

void settings_apply(struct json *json, const char *path, const char *value, const char *option)
{
    struct setting setting = {.json = json, .place = {.file = option}, .text = value, .rest = path};
    if (store_listed_macro(json, path, value, setting.place)) {
        return;
    }
    cJSON *parent = json->root;
    for (unsigned depth = 0; !json->failed; depth++) {
        const char *key = next_key(&setting, parent);
        cJSON *child = find_child(parent, key);
        if (!*key || depth == MAX_NESTING) {
            refuse(&setting, "cannot read the path", path, "; write it like kernel.slice");
        } else if (!child && !may_grow(json, parent)) {
            refuse_missing(&setting, parent, key);
        } else if (!*setting.rest) {
            store(&setting, parent, child, key);
            return;
        } else if (!child) {
            child = json_adopt(json, cJSON_CreateObject(), setting.place);
            json_attach(json, parent, key, child);
        } else if (cJSON_IsObject(parent) && !isdigit((unsigned char)*setting.rest)) {
            child = spell_out(json, parent, child, key);
        }
        parent = child;
    }
}

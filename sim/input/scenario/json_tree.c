/* cJSON has no room for a position, but it has `valueint`, which saturates and so is of no use as
 * a number. Here it is the index of the value's origin. */
#include "sim/input/scenario/json.h"

#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/encoding.h"
#include "sim/input/scenario/json_scan.h"

struct json_origin *json_origin(const struct json *json, const cJSON *value)
{
    return &json->origins.items[value->valueint];
}

cJSON *json_adopt(struct json *json, cJSON *value, struct scenario_place place)
{
    value->valueint = (int)json->origins.count;
    *ARRAY_PUSH(&json->origins) = (struct json_origin){.key = place, .value = place};
    return value;
}

void json_attach(struct json *json, cJSON *parent, const char *key, cJSON *value)
{
    json_origin(json, value)->parent = parent;
    if (!key) {
        cJSON_AddItemToArray(parent, value);
    } else if (json_get(parent, key)) {
        cJSON_ReplaceItemInObjectCaseSensitive(parent, key, value);
    } else {
        cJSON_AddItemToObject(parent, key, value);
    }
}

void *json_keep(struct json *json, void *block)
{
    *ARRAY_PUSH(&json->blocks) = block;
    return block;
}

void json_free(struct json *json)
{
    cJSON_Delete(json->root);
    for (size_t i = 0; i < json->blocks.count; i++) {
        free(json->blocks.items[i]);
    }
    free(json->blocks.items);
    free(json->origins.items);
}

static void append_printable(struct text *text, const char *word)
{
    enum { LONGEST = 120 };
    for (size_t i = 0; word[i]; i++) {
        if (i >= LONGEST && (word[i] & 0xC0) != 0x80) {
            text_append(text, "...");
            return;
        }
        if ((unsigned char)word[i] < ' ' || word[i] == 0x7F) {
            text_printf(text, "\\u%04x", (unsigned)word[i]);
        } else {
            text_append_n(text, &word[i], 1);
        }
    }
}

const char *json_quote(struct json *json, const char *word)
{
    struct text text = {0};
    text_append(&text, "\"");
    append_printable(&text, word);
    text_append(&text, "\"");
    return json_keep(json, text_take(&text));
}

static void append_path(const struct json *json, const cJSON *value, struct text *path)
{
    const cJSON *parent = value ? json_origin(json, value)->parent : NULL;
    if (!parent) {
        return;
    }
    append_path(json, parent, path);
    if (cJSON_IsObject(parent)) {
        text_append(path, path->length > 0 ? "." : "");
        append_printable(path, value->string);
        return;
    }
    size_t index = 0;
    for (const cJSON *item = parent->child; item != value; item = item->next) {
        index++;
    }
    text_printf(path, "[%zu]", index);
}

__attribute__((format(printf, 4, 0))) static void fail(struct json *json,
                                                       const struct scenario_place *place,
                                                       const cJSON *subject, const char *format,
                                                       va_list arguments)
{
    char cause[2048];
    vsnprintf(cause, sizeof cause, format, arguments);
    struct text path = {0};
    append_path(json, subject, &path);
    scenario_error(json->error, place, "%s%s%s", text_string(&path), path.length ? ": " : "",
                   cause);
    text_free(&path);
    json->failed = true;
}

void json_fail(struct json *json, const cJSON *value, const char *format, ...)
{
    if (!json->failed) {
        va_list arguments;
        va_start(arguments, format);
        fail(json, &json_origin(json, value)->value, value, format, arguments);
        va_end(arguments);
    }
}

void json_fail_key(struct json *json, const cJSON *value, const char *format, ...)
{
    if (!json->failed) {
        const struct json_origin *origin = json_origin(json, value);
        va_list arguments;
        va_start(arguments, format);
        fail(json, &origin->key, origin->parent, format, arguments);
        va_end(arguments);
    }
}

/* cJSON keeps the order of the text, so a walk of the tree meets the places in turn. */
static const struct scenario_place *assign_places(struct json *json, cJSON *value,
                                                  const cJSON *parent,
                                                  const struct scenario_place *next)
{
    struct scenario_place key = *next;
    next += cJSON_IsObject(parent);
    struct json_origin *origin = json_origin(json, json_adopt(json, value, *next++));
    origin->key = key;
    origin->parent = parent;
    for (cJSON *child = value->child; child; child = child->next) {
        next = assign_places(json, child, value, next);
    }
    return next;
}

/* The next number in valid JSON text without comments. */
static const char *next_number(const char *at)
{
    for (bool in_string = false; in_string || !strchr("-0123456789", *at); at++) {
        in_string ^= *at == '"';
        at += *at == '\\';
    }
    return at;
}

/* cJSON rounds every number to a double, so whole ones are read again from `text`. Returns the
 * text after the last number of `value`. */
static const char *keep_whole_numbers(struct json *json, const cJSON *value, const char *text)
{
    if (cJSON_IsNumber(value)) {
        const char *number = next_number(text);
        size_t length = strspn(number, "-+.eE0123456789");
        if (strspn(number, "-0123456789") == length) {
            json_origin(json, value)->whole = strtold(number, NULL);
        }
        return number + length;
    }
    for (const cJSON *child = value->child; child; child = child->next) {
        text = keep_whole_numbers(json, child, text);
    }
    return text;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const cJSON *)a)->string, ((const cJSON *)b)->string);
}

static void leave_alone(void *member)
{
    (void)member;
}

static void refuse_duplicates(struct json *json, const cJSON *value)
{
    void *seen = NULL;
    JSON_EACH(json, child, value)
    {
        const cJSON *const *first = child->string ? tsearch(child, &seen, compare_keys) : NULL;
        if (first && *first != child) {
            json_fail_key(json, child, "duplicate key %s; the first is on line %u",
                          json_quote(json, child->string), json_origin(json, *first)->key.line);
        }
        refuse_duplicates(json, child);
    }
    tdestroy(seen, leave_alone);
}

/* `text` has passed the scan, so its comments are blank and their code page does not matter.
 * Returns the cause of a failure, with its place in `at`. */
static const char *build_tree(const char *text, bool is_guessed, cJSON **value, const char **at)
{
    *at = is_guessed ? encoding_find_garble(text) : NULL;
    if (*at) {
        return "this text is not in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8";
    }
    *value = cJSON_ParseWithOpts(text, at, true);
    return *value ? NULL : "this \\u escape is half of a surrogate pair"; /* all else was checked */
}

static cJSON *parse_text(struct json *json, char *text, bool is_guessed,
                         struct scenario_place start)
{
    char *original = string_copy(text);
    struct json_places places = {0};
    cJSON *value = NULL;
    if (json_scan(text, start, &places, json->error)) {
        const char *at = text;
        const char *fault = build_tree(text, is_guessed, &value, &at);
        if (value) {
            assign_places(json, value, NULL, places.items);
            keep_whole_numbers(json, value, text);
        } else {
            json_advance(&start, original, (size_t)(at - text));
            scenario_error(json->error, &start, "%s", fault);
        }
    }
    free(places.items);
    free(original);
    return value;
}

cJSON *json_parse(struct json *json, const void *bytes, size_t size, struct scenario_place start)
{
    struct text utf8 = {0};
    const char *fault = encoding_to_utf8(bytes, size, &utf8);
    char *text = text_take(&utf8);
    cJSON *value = NULL;
    if (fault) {
        json_advance(&start, text, strlen(text));
        scenario_error(json->error, &start, "%s", fault);
    } else {
        value = parse_text(json, text, encoding_is_guessed(bytes, size), start);
    }
    free(text);
    json->failed |= !value;
    refuse_duplicates(json, value);
    return value;
}

/* Nothing is converted, rounded or ignored: a value is what the reader asked for, or an error. */
#include "sim/input/scenario/json.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "sim/support/nearest.h"
#include "sim/support/text.h"

int words_find(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++) {
        if (strcmp(words[i], word) == 0) {
            return i;
        }
    }
    return -1;
}

static const char *list_words(struct json *json, const char *lead, const char *const *words)
{
    struct text list = {0};
    for (size_t i = 0; words[i]; i++) {
        text_printf(&list, "%s\"%s\"", i == 0 ? lead : words[i + 1] ? ", " : " or ", words[i]);
    }
    return json_keep(json, text_take(&list));
}

const char *json_suggest(struct json *json, const char *typed, const char *const *words)
{
    enum { LONGEST_LIST = 32 };
    struct nearest nearest = {.typed = typed};
    size_t count = 0;
    while (words[count]) {
        nearest_offer(&nearest, words[count++]);
    }
    if (nearest.best) {
        return json_keep(json, string_format("; did you mean \"%s\"?", nearest.best));
    }
    return count <= LONGEST_LIST ? list_words(json, "; use ", words) : "";
}

const cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const cJSON *json_require(struct json *json, const cJSON *object, const char *key)
{
    const cJSON *value = json_get(object, key);
    if (object && !value) {
        json_fail(json, object, "\"%s\" is missing", key);
    }
    return value;
}

void json_wrong_type(struct json *json, const cJSON *value, const char *wanted)
{
    if (cJSON_IsString(value)) {
        json_fail(json, value, "expected %s, found the string %s", wanted,
                  json_quote(json, value->valuestring));
    } else if (cJSON_IsNumber(value)) {
        json_fail(json, value, "expected %s, found the number %.15g", wanted, value->valuedouble);
    } else {
        json_fail(json, value, "expected %s, found %s", wanted,
                  cJSON_IsObject(value)  ? "an object"
                  : cJSON_IsArray(value) ? "an array"
                  : cJSON_IsNull(value)  ? "null"
                  : cJSON_IsTrue(value)  ? "true"
                                         : "false");
    }
}

static bool is_present(struct json *json, const cJSON *value, bool right_type, const char *wanted)
{
    if (value && !right_type) {
        json_wrong_type(json, value, wanted);
    }
    return value && !json->failed;
}

const cJSON *json_as_object(struct json *json, const cJSON *value, const char *const *keys)
{
    if (!is_present(json, value, cJSON_IsObject(value), "an object")) {
        return NULL;
    }
    JSON_EACH(json, member, keys ? value : NULL)
    {
        if (words_find(keys, member->string) < 0) {
            json_fail_key(json, member, "unknown key %s%s", json_quote(json, member->string),
                          json_suggest(json, member->string, keys));
        }
    }
    return json->failed ? NULL : value;
}

const cJSON *json_as_array(struct json *json, const cJSON *value)
{
    return is_present(json, value, cJSON_IsArray(value), "an array") ? value : NULL;
}

const char *json_as_string(struct json *json, const cJSON *value, const char *fallback)
{
    if (value && json_origin(json, value)->typed) {
        return json_origin(json, value)->typed;
    }
    return is_present(json, value, cJSON_IsString(value), "a string") ? value->valuestring
                                                                      : fallback;
}

bool json_as_boolean(struct json *json, const cJSON *value, bool fallback)
{
    return is_present(json, value, cJSON_IsBool(value), "true or false") ? cJSON_IsTrue(value)
                                                                         : fallback;
}

double json_as_number(struct json *json, const cJSON *value, double min, double max,
                      double fallback)
{
    if (!is_present(json, value, cJSON_IsNumber(value), "a number")) {
        return fallback;
    }
    if (value->valuedouble < min || value->valuedouble > max) {
        json_fail(json, value, "%.15g is out of range; use %.15g to %.15g", value->valuedouble, min,
                  max);
        return fallback;
    }
    return value->valuedouble;
}

long double json_as_exact(struct json *json, const cJSON *value)
{
    double number = json_as_number(json, value, -DBL_MAX, DBL_MAX, 0);
    return number != 0 && json_origin(json, value)->whole != 0 ? json_origin(json, value)->whole
                                                               : number;
}

int64_t json_as_integer(struct json *json, const cJSON *value, int64_t min, int64_t max,
                        int64_t fallback)
{
    bool whole = value && cJSON_IsNumber(value) && value->valuedouble == floor(value->valuedouble);
    if (!is_present(json, value, whole, "a whole number")) {
        return fallback;
    }
    double number = json_as_number(json, value, (double)min, (double)max, 0);
    return json->failed ? fallback : (int64_t)number;
}

unsigned json_as_choice(struct json *json, const cJSON *value, const char *const *words,
                        unsigned fallback)
{
    const char *word = json_as_string(json, value, NULL);
    int index = word ? words_find(words, word) : (int)fallback;
    if (index < 0) {
        json_fail(json, value, "unknown value %s%s", json_quote(json, word),
                  json_suggest(json, word, words));
        return fallback;
    }
    return (unsigned)index;
}

const cJSON *json_one_of(struct json *json, const cJSON *object, const char *const *keys)
{
    const cJSON *found = NULL;
    JSON_EACH(json, member, object)
    {
        if (words_find(keys, member->string) < 0) {
            continue;
        }
        if (found) {
            json_fail_key(json, member, "\"%s\" and \"%s\" cannot stand in one object",
                          found->string, member->string);
        }
        found = member;
    }
    if (object && !found) {
        json_fail(json, object, "%s is missing", list_words(json, "", keys));
    }
    return json->failed ? NULL : found;
}

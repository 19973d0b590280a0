/* A cJSON tree whose values know where they were written, and strict ways to read them.
 *
 * The first failure sticks: it sets the message, and every later call does nothing but return its
 * fallback. So a reader states what it wants, and looks at `failed` only when it matters. A value
 * that is null stands for an absent key everywhere. */
#ifndef SIM_INPUT_SCENARIO_JSON_H
#define SIM_INPUT_SCENARIO_JSON_H

#include <cJSON.h>

#include "sim/input/scenario/scenario.h"

struct json_origin {
    struct scenario_place key, value;
    const cJSON *parent;
    long double whole; /* a number without fraction or exponent, exact to 64 bits; else 0 */
    const char *typed; /* from the command line, where 12 may as well be a string */
};

struct json {
    cJSON *root;
    ARRAY(struct json_origin) origins;
    ARRAY(void *) blocks;
    bool failed;
    struct error *error;
};

/* A list of words that ends in null. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Building. A result belongs to the caller until it is attached or made the root. */
cJSON *json_parse(struct json *json, const void *bytes, size_t size, struct scenario_place start);
cJSON *json_adopt(struct json *json, cJSON *value, struct scenario_place place);
void json_attach(struct json *json, cJSON *parent, const char *key, cJSON *value);
void json_free(struct json *json);

/* Frees `block` along with the tree. */
void *json_keep(struct json *json, void *block);

struct json_origin *json_origin(const struct json *json, const cJSON *value);

/* Failing, with "FILE:LINE:COLUMN: threads[0].loop: " in front. */
__attribute__((format(printf, 3, 4))) void json_fail(struct json *json, const cJSON *value,
                                                     const char *format, ...);
__attribute__((format(printf, 3, 4))) void json_fail_key(struct json *json, const cJSON *value,
                                                         const char *format, ...);

/* A user's word in double quotes, shortened and safe to print. */
const char *json_quote(struct json *json, const char *word);

/* "; did you mean ...?" if one of the words is close, or else a list of them. */
const char *json_suggest(struct json *json, const char *typed, const char *const *words);

/* Reading. */
const cJSON *json_get(const cJSON *object, const char *key);
const cJSON *json_require(struct json *json, const cJSON *object, const char *key);
void json_wrong_type(struct json *json, const cJSON *value, const char *wanted);

/* These give the value back if it is of that type, and null otherwise. Null `keys` allow any. */
const cJSON *json_as_object(struct json *json, const cJSON *value, const char *const *keys);
const cJSON *json_as_array(struct json *json, const cJSON *value);

const char *json_as_string(struct json *json, const cJSON *value, const char *fallback);
bool json_as_boolean(struct json *json, const cJSON *value, bool fallback);
double json_as_number(struct json *json, const cJSON *value, double min, double max,
                      double fallback);
/* Any number, and a whole one with the digits that a double would lose. 0 if it is absent. */
long double json_as_exact(struct json *json, const cJSON *value);
int64_t json_as_integer(struct json *json, const cJSON *value, int64_t min, int64_t max,
                        int64_t fallback);

/* The index of the value among `words`. */
unsigned json_as_choice(struct json *json, const cJSON *value, const char *const *words,
                        unsigned fallback);

/* The member that has one of `keys`. Two are an error, and so is none. */
const cJSON *json_one_of(struct json *json, const cJSON *object, const char *const *keys);

/* The index of `word`, or -1. */
int words_find(const char *const *words, const char *word);

#define JSON_EACH(json, item, container)                                                           \
    for (const cJSON *(item) = json_first(container); (item) && !(json)->failed;                   \
         (item) = (item)->next)

static inline const cJSON *json_first(const cJSON *container)
{
    return container ? container->child : NULL;
}

#endif

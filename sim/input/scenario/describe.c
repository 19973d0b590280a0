/* Only the form is checked here. Whether the program has these names shows after the build. */
#include "sim/input/scenario/describe.h"

static const char *const kernels[] = {"rtbn", "ee445m", "g8rtos", NULL};
static const char *const roles[] = {"init",           "launch",       "yield",  "wait",  "signal",
                                    "init_semaphore", "lock",         "unlock", "sleep", "kill",
                                    "add_thread",     "add_periodic", "other",  NULL};

static struct scenario_word read_word(struct json *json, const cJSON *value)
{
    struct scenario_word word = {.text = json_as_string(json, value, NULL)};
    if (value) {
        word.place = json_origin(json, value)->value;
    }
    return word;
}

/* `keys` are roles as well. The first two are required, and the first is the put's. */
static void read_channels(struct json *json, const cJSON *list, const char *const *keys,
                          struct scenario_description *given)
{
    JSON_EACH(json, item, json_as_array(json, list))
    {
        const cJSON *channel = json_as_object(json, item, keys);
        const char *put = json_as_string(json, json_require(json, channel, keys[0]), NULL);
        json_require(json, channel, keys[1]);
        JSON_EACH(json, function, channel)
        {
            *ARRAY_PUSH(&given->calls) =
                (struct scenario_call){read_word(json, function), function->string, put};
        }
    }
}

void describe_read(struct json *json, const cJSON *describe, struct scenario_description *given)
{
    describe = json_as_object(json, describe,
                              WORDS("like", "running", "blocked", "sleep", "priority",
                                    "thread_name", "most_urgent", "calls", "fifos", "mailboxes"));
    const cJSON *like = json_get(describe, "like");
    given->like = like ? kernels[json_as_choice(json, like, kernels, 0)] : NULL;
    given->running = read_word(json, json_get(describe, "running"));
    given->blocked = read_word(json, json_get(describe, "blocked"));
    given->sleep = read_word(json, json_get(describe, "sleep"));
    given->priority = read_word(json, json_get(describe, "priority"));
    given->thread_name = read_word(json, json_get(describe, "thread_name"));
    given->higher_is_urgent =
        json_as_choice(json, json_get(describe, "most_urgent"), WORDS("lowest", "highest"), 0) == 1;
    JSON_EACH(json, call, json_as_object(json, json_get(describe, "calls"), NULL))
    {
        *ARRAY_PUSH(&given->calls) =
            (struct scenario_call){{call->string, json_origin(json, call)->key},
                                   .role = roles[json_as_choice(json, call, roles, 0)]};
    }
    read_channels(json, json_get(describe, "fifos"), WORDS("put", "get", "clear"), given);
    read_channels(json, json_get(describe, "mailboxes"), WORDS("send", "receive"), given);
}

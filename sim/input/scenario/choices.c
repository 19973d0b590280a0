/* The kernel's variants are listed in firmware/sources.def, in the order of these axes. */
#include "sim/input/scenario/choices.h"

#include <string.h>

enum choice_axis { SCHEDULER, SEMAPHORE, SUSPEND, SLEEP, MUTEX, OPTIMIZE };

static const char *const paths[] = {"kernel.scheduler",
                                    "kernel.semaphore",
                                    "kernel.suspend",
                                    "kernel.sleep",
                                    "kernel.mutex",
                                    "optimize",
                                    NULL};

/* The default comes first. */
static const char *const words[][8] = {
#define SOURCES(...)
#define VARIANTS(axis, ...) {__VA_ARGS__},
#include "firmware/sources.def"
    [OPTIMIZE] = {"Og", "O0", "O1", "O2", "Os"},
};

static const cJSON *setting_of(const struct json *json, enum choice_axis axis)
{
    const char *dot = strchr(paths[axis], '.');
    return dot ? json_get(json_get(json->root, "kernel"), dot + 1)
               : json_get(json->root, paths[axis]);
}

static const char *read_word(struct json *json, enum choice_axis axis, const cJSON *value)
{
    return words[axis][json_as_choice(json, value, words[axis], 0)];
}

static const char *chosen(struct json *json, enum choice_axis axis)
{
    return read_word(json, axis, setting_of(json, axis));
}

void choices_read(struct json *json, struct scenario *scenario)
{
    struct scenario_kernel *kernel = &scenario->kernel;
    kernel->scheduler = chosen(json, SCHEDULER);
    kernel->semaphore = chosen(json, SEMAPHORE);
    kernel->suspend = chosen(json, SUSPEND);
    kernel->sleep = chosen(json, SLEEP);
    kernel->mutex = chosen(json, MUTEX);
    kernel->is_debug =
        json_as_boolean(json, json_get(json_get(json->root, "kernel"), "debug"), false);
    for (enum choice_axis axis = SCHEDULER; axis <= MUTEX && !kernel->place.file; axis++) {
        if (setting_of(json, axis)) {
            kernel->place = json_origin(json, setting_of(json, axis))->value;
        }
    }
    scenario->optimize = setting_of(json, OPTIMIZE) ? chosen(json, OPTIMIZE) : NULL;
    if (strcmp(kernel->scheduler, "cooperative") == 0 && strcmp(kernel->semaphore, "spin") == 0) {
        json_fail(json, setting_of(json, SEMAPHORE),
                  "a spinning thread never gives up the CPU, and the cooperative scheduler never "
                  "takes it; use the \"cooperative\" semaphore, or the \"round_robin\" scheduler");
    }
}

bool choices_match(struct json *json, const cJSON *when)
{
    bool all = true;
    JSON_EACH(json, condition, json_as_object(json, when, paths))
    {
        enum choice_axis axis = (enum choice_axis)words_find(paths, condition->string);
        bool listed = cJSON_IsArray(condition);
        bool any = !listed && read_word(json, axis, condition) == chosen(json, axis);
        JSON_EACH(json, item, listed ? condition : NULL)
        {
            any |= read_word(json, axis, item) == chosen(json, axis);
        }
        all &= any;
    }
    return all;
}

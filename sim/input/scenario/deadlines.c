#include "sim/input/scenario/deadlines.h"

#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/pins.h"
#include "sim/input/scenario/quantity.h"
#include "sim/support/string_list.h"

/* The threads of the user's own C show only in the run. */
static void check_thread(struct json *json, const cJSON *member, const struct scenario *scenario)
{
    struct string_list threads = {0};
    for (size_t i = 0; i < scenario->names.count; i++) {
        const struct scenario_name *name = &scenario->names.items[i];
        if (name->kind != SCENARIO_THREAD) {
            continue;
        }
        string_list_add(&threads, name->name);
        if (name->period_cycles > 0 && strcmp(name->name, member->string) == 0) {
            json_fail_key(json, member, "this thread has a period; give it a \"deadline\" there");
        }
    }
    bool has_other_code = scenario->sources.count > 0 || scenario->project || scenario->image;
    if (!has_other_code && !string_list_has(&threads, member->string)) {
        json_fail_key(json, member, "no thread %s%s", json_quote(json, member->string),
                      threads.count
                          ? json_suggest(json, member->string, (const char *const *)threads.items)
                          : "");
    }
    string_list_free(&threads);
}

void deadlines_read(struct json *json, const cJSON *deadlines, struct scenario *scenario)
{
    JSON_EACH(json, member, json_as_object(json, deadlines, NULL))
    {
        check_thread(json, member, scenario);
        const cJSON *source =
            json_require(json, json_as_object(json, member, WORDS("released_by", "within", "edge")),
                         "released_by");
        struct scenario_deadline deadline = {
            .thread = member->string,
            .released_by = json_as_string(json, source, ""),
            .within = json_as_time(json, json_require(json, member, "within"), 1, MAX_TICKS, 0),
        };
        deadline.is_pin = pin_by_name(deadline.released_by, &deadline.pin);
        const cJSON *edge = json_get(member, "edge");
        unsigned choice = json_as_choice(json, edge, WORDS("falling", "rising", "both"), 0);
        deadline.on_fall = choice != 1;
        deadline.on_rise = choice != 0;
        if (edge && !deadline.is_pin) {
            json_fail_key(json, edge, "\"edge\" is for a pin, such as PF4 or SW1");
        }
        if (!json->failed) {
            deadline.place = json_origin(json, member)->key;
            deadline.source_place = json_origin(json, source)->value;
            *ARRAY_PUSH(&scenario->deadlines) = deadline;
        }
    }
}

/* Only the form of an expectation is checked here. Which paths exist depends on the run. */
#include "sim/input/scenario/expectations.h"

#include <float.h>
#include <string.h>

#include "sim/input/scenario/choices.h"

const char *const expectation_conditions[] = {"equals",   "when",   "min",     "max",
                                              "contains", "lacks",  "same_as", "times",
                                              "within",   "timing", NULL};

static const cJSON *read_exact(struct json *json, const cJSON *value, const char *wanted)
{
    if (cJSON_IsNumber(value)) {
        json_as_number(json, value, -DBL_MAX, DBL_MAX, 0);
    } else if (value && !cJSON_IsString(value) && !cJSON_IsBool(value)) {
        json_wrong_type(json, value, wanted);
    }
    return value;
}

static void read_conditions(struct json *json, const cJSON *entry,
                            struct scenario_expectation *expectation)
{
    expectation->exact = read_exact(json, json_get(entry, "equals"), "a number, string or boolean");
    const cJSON *min = json_get(entry, "min");
    const cJSON *max = json_get(entry, "max");
    expectation->has_min = min != NULL;
    expectation->has_max = max != NULL;
    expectation->min = json_as_exact(json, min);
    expectation->max = json_as_exact(json, max);
    if (min && max && expectation->min > expectation->max) {
        json_fail(json, max, "%.15Lg is below the minimum of %.15Lg", expectation->max,
                  expectation->min);
    }
    expectation->contains = json_as_string(json, json_get(entry, "contains"), NULL);
    expectation->lacks = json_as_string(json, json_get(entry, "lacks"), NULL);

    const cJSON *times = json_get(entry, "times");
    const cJSON *within = json_get(entry, "within");
    const cJSON *same_as =
        times || within ? json_require(json, entry, "same_as") : json_get(entry, "same_as");
    expectation->same_as = json_as_string(json, same_as, NULL);
    expectation->times = json_as_number(json, times, -DBL_MAX, DBL_MAX, 1);
    expectation->within = json_as_number(json, within, 0, DBL_MAX, 0);
}

static void read_entry(struct json *json, const cJSON *member, const cJSON *entry,
                       struct scenario *scenario)
{
    struct scenario_expectation expectation = {
        .path = member->string, .times = 1, .place = json_origin(json, entry)->key};
    const cJSON *when = json_get(entry, "when");
    const cJSON *timing = json_get(entry, "timing");
    expectation.is_timing = json_as_boolean(json, timing, false);
    if (!cJSON_IsObject(entry)) {
        expectation.exact =
            read_exact(json, entry, "a value, or conditions such as {\"min\": 1, \"max\": 2}");
    } else if (cJSON_GetArraySize(entry) == (when != NULL) + (timing != NULL)) {
        json_fail(json, entry, "this expects nothing; add \"equals\", \"min\" or \"max\"");
    } else {
        read_conditions(json, json_as_object(json, entry, expectation_conditions), &expectation);
    }
    if (cJSON_IsNumber(expectation.exact)) {
        expectation.number = json_as_exact(json, expectation.exact);
    }
    if (choices_match(json, when)) {
        *ARRAY_PUSH(&scenario->expectations) = expectation;
    }
}

void expectations_read(struct json *json, const cJSON *expect, struct scenario *scenario)
{
    JSON_EACH(json, member, json_as_object(json, expect, NULL))
    {
        if (strncmp(member->string, "functions.", strlen("functions.")) == 0) {
            scenario->profile = SCENARIO_PROFILE_FUNCTIONS;
        }
        if (!cJSON_IsArray(member)) {
            read_entry(json, member, member, scenario);
            continue;
        }
        if (!member->child) {
            json_fail(json, member,
                      "this list expects nothing; for an empty list in the report, "
                      "expect 0 of its \"count\"");
        }
        JSON_EACH(json, entry, member)
        {
            if (json_as_object(json, entry, NULL)) {
                read_entry(json, member, entry, scenario);
            }
        }
    }
}

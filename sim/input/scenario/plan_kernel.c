/* The `kernel` block. A setting that the chosen scheduler has no use for is checked and then left
 * aside, so that one scenario can be compared across schedulers. */
#include "sim/input/scenario/model.h"

#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"
#include "sim/support/string_list.h"

#define SHORTEST_SLICE_CYCLES 160U /* a switch takes half of that */
#define LONGEST_SLICE_CYCLES  (1U << 24)
#define SHORTEST_SLOT_US      10U
#define LONGEST_SLOT_US       50000000U

/* These reach the kernel through the generated main. */
#define MAIN_SETTINGS "slice", "first_tick", "schedule", "background"

/* The table names each copy of a thread by itself. */
static const char *read_entry(struct model *model, const cJSON *value)
{
    struct json *json = model->json;
    const char *wanted = json_as_string(json, value, NULL);
    const char *entry = NULL;
    struct string_list names = {0};
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        for (unsigned copy = 0; wanted && copy < thread->routine.copies; copy++) {
            string_list_add(&names, thread->routine.names[copy]);
            if (strcmp(names.items[names.count - 1], wanted) == 0) {
                entry = thread->routine.entries[copy];
            }
        }
    }
    if (wanted && !entry) {
        json_fail(json, value, "no thread %s%s", json_quote(json, wanted),
                  names.count ? json_suggest(json, wanted, (const char *const *)names.items) : "");
    }
    string_list_free(&names);
    return entry;
}

static void read_slot(struct model *model, const cJSON *row)
{
    struct json *json = model->json;
    row = json_as_object(json, row, WORDS("thread", "slot"));
    const cJSON *length = json_require(json, row, "slot");
    uint64_t ticks = json_as_time(json, length, SHORTEST_SLOT_US * HW_TICKS_PER_US,
                                  (uint64_t)LONGEST_SLOT_US * HW_TICKS_PER_US, 0);
    if (ticks % HW_TICKS_PER_US != 0) {
        json_fail(json, length, "a slot lasts a whole number of microseconds");
    }
    if (row && model->slots.count == MAX_STEPS) {
        json_fail(json, row, "more slots than the limit of %u", MAX_STEPS);
    }
    *ARRAY_PUSH(&model->slots) = (struct model_slot){
        read_entry(model, json_require(json, row, "thread")), (uint32_t)(ticks / HW_TICKS_PER_US)};
}

static bool is_scheduled(const struct model *model, const char *entry)
{
    for (size_t i = 0; i < model->slots.count; i++) {
        if (model->slots.items[i].entry == entry) {
            return true;
        }
    }
    return entry == model->background;
}

static void check_schedule(struct model *model, const cJSON *kernel)
{
    if (model->slots.count == 0) {
        json_fail(model->json, json_get(kernel, "scheduler"),
                  "the fixed scheduler needs a table, such as "
                  "\"schedule\": [{\"thread\": \"pid\", \"slot\": \"300us\"}]");
    }
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        for (unsigned copy = 0; copy < thread->routine.copies; copy++) {
            if (!is_scheduled(model, thread->routine.entries[copy])) {
                json_fail(model->json, thread->source,
                          "thread \"%s\" would never run; give it a slot in kernel.schedule, or "
                          "make it kernel.background",
                          thread->routine.names[copy]);
            }
        }
    }
}

/* A file may keep them for its threads' sake, but on the command line they would mislead. */
static void refuse_idle_settings(struct json *json, const cJSON *kernel)
{
    JSON_EACH(json, setting, kernel)
    {
        if (words_find(WORDS(MAIN_SETTINGS), setting->string) >= 0 &&
            json_origin(json, setting)->value.line == 0) {
            json_fail(json, setting, "this has no effect, since the program has its own main");
        }
    }
}

void plan_kernel(struct model *model)
{
    struct json *json = model->json;
    const cJSON *kernel = json_as_object(
        json, json_get(json->root, "kernel"),
        WORDS("scheduler", "semaphore", "suspend", "sleep", "mutex", "debug", MAIN_SETTINGS));
    model->slice_cycles =
        (uint32_t)json_as_cycles(json, json_get(kernel, "slice"), SHORTEST_SLICE_CYCLES,
                                 LONGEST_SLICE_CYCLES, CYCLES_PER_MS);
    model->first_tick =
        (uint32_t)json_as_integer(json, json_get(kernel, "first_tick"), 0, UINT32_MAX, 0);
    JSON_EACH(json, row, json_as_array(json, json_get(kernel, "schedule")))
    {
        read_slot(model, row);
    }
    json_keep(json, model->slots.items);
    model->background = read_entry(model, json_get(kernel, "background"));

    if (!model->has_main) {
        refuse_idle_settings(json, kernel);
    } else if (strcmp(model->scenario->kernel.scheduler, "fixed") == 0) {
        check_schedule(model, kernel);
    } else {
        model->slots.count = 0;
    }
}

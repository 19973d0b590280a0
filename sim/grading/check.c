/* Every check runs by itself, side by side with the others. Their results are then read in order,
 * so that a fault is told once: by the first check that it breaks. */
#include "sim/grading/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check_run.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/packing.h"
#include "sim/output/report/values.h"
#include "sim/support/interrupt.h"
#include "sim/support/nearest.h"
#include "sim/support/parallel.h"

struct check_item {
    const struct check *check;
    cJSON *entry; /* or a string, which says why it could not be run */
};

struct checklist {
    struct check_request request;
    ARRAY(struct check_item) items;
};

static void run_in_child(void *context, size_t index, struct text *result)
{
    const struct checklist *list = context;
    struct string_list settings = {0};
    struct error error;
    cJSON *entry = check_run(&list->request, list->items.items[index].check, &settings, &error);
    packing_pack(entry ? entry : cJSON_CreateString(error.message), result);
}

static void collect(void *context, size_t index, const struct text *result)
{
    struct checklist *list = context;
    list->items.items[index].entry =
        result ? packing_unpack(result)
               : cJSON_CreateString("ticklab: the process of a check died");
}

static bool has_status(const cJSON *entry, const char *status)
{
    return strcmp(lookup_string(entry, "status"), status) == 0;
}

static bool holds(const cJSON *entry)
{
    return has_status(entry, CHECK_PASSED) || has_status(entry, CHECK_ADVICE) ||
           has_status(entry, CHECK_ABSENT);
}

/* The lab's own steps use everything, and so come after all of our programs. */
static bool comes_after(const struct check *check, const struct check *earlier)
{
    if (!check->file) {
        return earlier->file != NULL;
    }
    char *list = string_format(" %s ", check->after ? check->after : "");
    bool is_listed = text_lists(list, earlier->name, strlen(earlier->name));
    free(list);
    return is_listed;
}

/* The earlier check that explains why this one does not hold, or null. */
static const cJSON *explanation_of(const struct checklist *list, size_t index)
{
    const struct check_item *item = &list->items.items[index];
    const char *where = lookup_string(item->entry, "findings.0.where");
    for (const struct check_item *earlier = list->items.items; earlier < item; earlier++) {
        bool is_same_fault =
            *where && strcmp(where, lookup_string(earlier->entry, "findings.0.where")) == 0;
        if (!holds(earlier->entry) && (is_same_fault || comes_after(item->check, earlier->check))) {
            return earlier->entry;
        }
    }
    return NULL;
}

static void set_status(cJSON *entry, const char *status)
{
    cJSON_ReplaceItemInObject(entry, "status", cJSON_CreateString(status));
    cJSON_ReplaceItemInObject(entry, "findings", cJSON_CreateArray());
}

static bool has_no_step(const struct checklist *list)
{
    for (size_t i = 0; i < list->items.count; i++) {
        const struct check_item *item = &list->items.items[i];
        if (!item->check->file && strcmp(item->check->entry, "main") != 0 &&
            !has_status(item->entry, CHECK_ABSENT)) {
            return false;
        }
    }
    return true;
}

/* If a step has been renamed to main, then main is not the lab's main program. */
static void forget_renamed_main(struct checklist *list)
{
    bool lacks_a_step = false;
    for (size_t i = 0; i < list->items.count; i++) {
        struct check_item *item = &list->items.items[i];
        if (lacks_a_step && strcmp(item->check->entry, "main") == 0 && !holds(item->entry)) {
            set_status(item->entry, CHECK_ABSENT);
        }
        lacks_a_step |= has_status(item->entry, CHECK_ABSENT);
    }
}

static cJSON *conclude(struct checklist *list, unsigned lab)
{
    forget_renamed_main(list);
    bool passed = true;
    for (size_t i = 0; i < list->items.count; i++) {
        cJSON *entry = list->items.items[i].entry;
        bool is_open = !has_status(entry, CHECK_PASSED) && !has_status(entry, CHECK_ABSENT);
        const cJSON *explanation = is_open ? explanation_of(list, i) : NULL;
        bool is_own_gap = has_status(entry, CHECK_NOT_WRITTEN) &&
                          !cJSON_Compare(lookup_node(entry, "findings"),
                                         lookup_node(explanation, "findings"), true);
        if (explanation && !is_own_gap) {
            const char *root = lookup_string(explanation, "waits_for");
            set_status(entry, CHECK_WAITING);
            cJSON_AddStringToObject(entry, "waits_for",
                                    *root ? root : lookup_string(explanation, "name"));
        }
        cJSON_AddBoolToObject(entry, "passed", holds(entry));
        passed &= holds(entry);
    }
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "lab", lab);
    cJSON *checks = cJSON_AddArrayToObject(result, "checks");
    cJSON *unchecked = cJSON_AddArrayToObject(result, "unchecked");
    bool is_no_lab = has_no_step(list);
    if (is_no_lab) {
        cJSON_AddItemToArray(
            unchecked, cJSON_CreateString("Only the kernel was judged, since the course's test "
                                          "programs are not here. ticklab run judges your main."));
    }
    for (size_t i = 0; i < list->items.count; i++) {
        struct check_item *item = &list->items.items[i];
        if (!has_status(item->entry, CHECK_ABSENT)) {
            cJSON_AddItemToArray(checks, item->entry);
            item->entry = NULL;
        } else if (!is_no_lab) {
            char *sentence =
                string_format("%s was not found as %s.", item->check->title, item->check->entry);
            cJSON_AddItemToArray(unchecked, cJSON_CreateString(sentence));
            free(sentence);
        }
    }
    cJSON_AddBoolToObject(result, "passed", passed);
    return result;
}

cJSON *check_lab(const struct check_request *request, struct error *error)
{
    struct string_list notes = {0};
    unsigned lab = check_recognise(request, &notes, error);
    struct checklist list = {.request = {request->folder, .jobs = 1}};
    for (size_t i = 0; lab && i < check_count; i++) {
        if (check_table[i].labs & 1U << lab) {
            ARRAY_PUSH(&list.items)->check = &check_table[i];
        }
    }
    parallel_run(&(struct parallel){list.items.count, request->jobs, "checks", run_in_child,
                                    collect, &list});
    bool is_whole = lab && (!interrupt_requested() || error_set(error, "ticklab: interrupted"));
    for (size_t i = 0; is_whole && i < list.items.count; i++) {
        const char *failure = cJSON_GetStringValue(list.items.items[i].entry);
        is_whole = !failure || error_set(error, "%s", failure);
    }
    cJSON *result = is_whole ? conclude(&list, lab) : NULL;
    cJSON *said = result ? cJSON_AddArrayToObject(result, "notes") : NULL;
    for (size_t i = 0; said && i < notes.count; i++) {
        cJSON_AddItemToArray(said, create_text(notes.items[i], strlen(notes.items[i])));
    }
    for (size_t i = 0; i < list.items.count; i++) {
        cJSON_Delete(list.items.items[i].entry);
    }
    free(list.items.items);
    string_list_free(&notes);
    return result;
}

bool check_repeat(const struct check_request *request, const char *name,
                  struct string_list *settings, double *end_s, struct error *error)
{
    struct string_list notes = {0};
    unsigned lab = check_recognise(request, &notes, error);
    string_list_free(&notes);
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; lab && i < check_count; i++) {
        const struct check *check = &check_table[i];
        if (!(check->labs & 1U << lab)) {
            continue;
        }
        if (strcmp(check->name, name) == 0) {
            cJSON *entry = check_run(request, check, settings, error);
            *end_s = lookup_number(entry, "end_us") / 1e6;
            bool has_run = entry && (*end_s > 0 || error_set(error, "%s: the lab has no %s",
                                                             request->folder, check->entry));
            cJSON_Delete(entry);
            return has_run;
        }
        nearest_offer(&nearest, check->name);
    }
    return lab &&
           (nearest.best
                ? error_set(error, "ticklab: Lab %u has no check \"%s\"; did you mean \"%s\"?", lab,
                            name, nearest.best)
                : error_set(error, "ticklab: Lab %u has no check \"%s\"", lab, name));
}
